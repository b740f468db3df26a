"""Finding a column by its name or number, and naming those that pass to the output."""

import re
from collections.abc import Collection, Sequence

from phasefit._common.errors import InputError, Remedy, counted
from phasefit._files.table import Table, Wanted, quoted

CLASH_PREFIX = "input_"


def wanted_columns(columns: Sequence[str]) -> Wanted:
    def is_header(cells: list[str]) -> bool:
        names = {column_key(column) for column in columns if _position(column, len(cells)) is None}
        return bool(names) and names <= set(map(column_key, cells))

    positions = (int(column) for column in columns if re.fullmatch("[0-9]{1,2}", column))
    return Wanted(is_header, max([len(columns), 1, *positions]))


def find_column(table: Table, column: str) -> int:
    """The index of the column with this name, in any spelling, or else with this number."""
    names = table.schema.names
    found = [index for index, name in enumerate(names) if name == column]
    found = found or [
        index for index, name in enumerate(names) if column_key(name) == column_key(column)
    ]
    if len(found) > 1:
        both = f"columns {found[0] + 1} and {found[1] + 1} both have that name"
        raise InputError(
            f"{quoted(column)} is ambiguous: {both}", Remedy.COLUMN_NUMBER, "rename one"
        )
    index = found[0] if found else _position(column, len(names))
    if index is None:
        raise ValueError(f"there is no column {quoted(column)}; {describe_columns(table)}")
    return index


def describe_columns(table: Table) -> str:
    names = table.schema.names
    if not table.has_header:
        return f"the table has no header and {counted(len(names), 'column')}, numbered from 1"
    return "the columns are " + ", ".join(map(quoted, names[:12])) + ", ..." * (len(names) > 12)


def passed_names(names: Sequence[str], reserved: Collection[str]) -> list[str]:
    """`names`, with a prefix on any that is reserved or repeated."""
    taken, used = {*names, *reserved}, set(reserved)
    renamed = []
    for number, name in enumerate(names, 1):
        if name in used:
            name = CLASH_PREFIX + name
            while name in taken:
                name = f"{name}_{number}"
            taken.add(name)
        used.add(name)
        renamed.append(name)
    return renamed


def column_key(name: str) -> str:
    """A name without letter case, spaces and punctuation between its words."""
    return re.sub(r"[\s_.#\ufeff-]", "", name).casefold() or name


def _position(column: str, width: int) -> int | None:
    is_position = re.fullmatch("[0-9]{1,5}", column) and 1 <= int(column) <= width
    return int(column) - 1 if is_position else None
