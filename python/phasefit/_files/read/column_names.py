"""Finding a column by its name or number, and naming those that pass to the output."""

import re
from collections.abc import Collection, Sequence

from phasefit._common.errors import InputError, Remedy, counted
from phasefit._files.table import Table, Wanted, quoted

CLASH_PREFIX = "input_"


def wanted_columns(columns: Sequence[str]) -> Wanted:
    def is_header(cells: list[str]) -> bool:
        keys = set(map(column_key, cells))
        meant = (_parts(c) if column_key(c) not in keys else [c] for c in columns)
        names = [n for parts in meant for n in parts if _position(n, len(cells)) is None]
        return bool(names) and keys.issuperset(map(column_key, names))

    parts = [part for column in columns for part in _parts(column)]
    positions = (int(part) for part in parts if re.fullmatch("[0-9]{1,2}", part))
    return Wanted(is_header, max([len(columns), 1, *positions]))


def may_name(columns: Sequence[str], names: Sequence[str]) -> set[int]:
    """The places among `names` that `columns` may refer to, a struct's included."""
    keys, found = list(map(column_key, names)), set()
    for part in {*columns, *(part for column in columns for part in _parts(column))}:
        wanted = column_key(part)
        found |= {index for index, key in enumerate(keys) if wanted.startswith(key)}
        if part.isdecimal():  # a number beyond the columns is that of a struct's field
            position = _position(part, len(names))
            found |= set(range(len(names))) if position is None else {position}
    return found


def has_column(table: Table, column: str) -> bool:
    """Whether a column has this name, which then wins over any meaning of a + or = in it."""
    return column_key(column) in map(column_key, table.schema.names)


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
    listed = ", ".join(map(quoted, names[:12]))
    return f"the columns are {listed}, ..." if len(names) > 12 else f"the columns are {listed}"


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


def _parts(column: str) -> list[str]:
    """The columns in DATE+TIME or in COLUMN=VALUE."""
    return column.split("=")[:1] if "=" in column else column.split("+", 1)


def _position(column: str, width: int) -> int | None:
    is_position = re.fullmatch("[0-9]{1,5}", column) and 1 <= int(column) <= width
    return int(column) - 1 if is_position else None
