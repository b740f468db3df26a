"""Which columns hold the moments, in which form, and what the others are called in the output."""

import itertools
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from phasefit._files.table import Note, Table, Wanted, counted, quoted

CLASH_PREFIX = "input_"

_MEANS = ("mean", "mu1")
_SKEWNESSES = ("skewness", "skew")
_SPREADS = {
    "variance": ("variance", "var"),
    "std": ("std", "sd", "stdev", "stddev", "standarddeviation"),
    "scv": ("scv", "cv2"),
}


@dataclass(frozen=True)
class Moments:
    """Three columns and their meaning. `spread` is what the second is, in the "stats" form."""

    indices: tuple[int, ...]
    form: str
    spread: str = "variance"


@dataclass(frozen=True)
class _Convention:
    names: tuple[str, ...]
    forms: tuple[str, ...]
    default_form: str | None
    spread: str = "variance"


_CONVENTIONS = (
    _Convention(("mu1", "mu2", "mu3"), ("raw",), "raw"),
    _Convention(("mean", "m2", "m3"), ("normalized", "raw"), "normalized"),
    *(
        _Convention(names, ("stats",), "stats", spread)
        for spread, spellings in _SPREADS.items()
        for names in itertools.product(_MEANS, spellings, _SKEWNESSES)
    ),
    _Convention(("m1", "m2", "m3"), ("raw", "normalized"), None),
)


def wanted_moments(columns: Sequence[str] | None) -> Wanted:
    if columns:
        return wanted_columns(columns)
    return Wanted(lambda cells: bool(_conventions_in(cells)), least_columns=3)


def wanted_columns(columns: Sequence[str]) -> Wanted:
    def is_header(cells: list[str]) -> bool:
        names = {_key(column) for column in columns if _position(column, len(cells)) is None}
        return bool(names) and names <= set(map(_key, cells))

    positions = (int(column) for column in columns if re.fullmatch("[0-9]{1,2}", column))
    return Wanted(is_header, max([len(columns), 1, *positions]))


def find_column(table: Table, column: str) -> int:
    """The index of the column with this name, in any spelling, or else with this number."""
    names = table.schema.names
    found = [index for index, name in enumerate(names) if name == column]
    found = found or [index for index, name in enumerate(names) if _key(name) == _key(column)]
    if len(found) > 1:
        raise ValueError(
            f"{quoted(column)} is ambiguous: columns {found[0] + 1} and {found[1] + 1} both have "
            "that name; choose by number, with --columns, --samples or --by"
        )
    index = found[0] if found else _position(column, len(names))
    if index is None:
        raise ValueError(f"there is no column {quoted(column)}; {describe_columns(table)}")
    return index


def find_moments(
    table: Table, columns: Sequence[str] | None, form: str | None, spread: str | None, note: Note
) -> Moments:
    names = table.schema.names
    if not columns and not table.has_header and len(names) == 3:
        columns = ["1", "2", "3"]
    if not columns:
        return _recognised(table, form, spread, note)
    indices = tuple(find_column(table, column) for column in columns)
    if len(set(indices)) < 3:
        raise ValueError("--columns names one column twice; name three different ones")
    keys = tuple(_key(names[index]) for index in indices)
    for convention in _CONVENTIONS:
        if convention.names == keys:
            return Moments(indices, _form(convention, form), spread or convention.spread)
    if form is None:
        note("the columns are read as raw moments; if they are not, use --form")
    named_spreads = (kind for kind, spellings in _SPREADS.items() if keys[1] in spellings)
    return Moments(indices, form or "raw", spread or next(named_spreads, "variance"))


def find_observations(table: Table, column: str | None, note: Note) -> list[int]:
    """The named column, or else every cell of a bare list, which may run down or across."""
    names = table.schema.names
    if column:
        return [find_column(table, column)]
    if table.has_header and len(names) > 1:
        raise ValueError(
            f"choose the observations with --samples COLUMN; {describe_columns(table)}"
        )
    if table.has_header:
        note(f"the observations are read from the column {quoted(names[0])}")
    return list(range(len(names)))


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


def _recognised(table: Table, form: str | None, spread: str | None, note: Note) -> Moments:
    names = table.schema.names
    present = _conventions_in(names)
    if not present:
        raise ValueError(
            f"found no moments: {describe_columns(table)}. Name three columns mu1,mu2,mu3 or "
            "mean,m2,m3 or mean,variance,skewness, or choose them with --columns A,B,C; "
            "for observations, use --samples COLUMN"
        )
    suitable = [c for c in present if form in (None, *c.forms) and spread in (None, c.spread)]
    if not suitable:
        listed = ",".join(present[0].names)
        raise ValueError(
            f"columns named {listed} do not go with this --form or --spread; "
            f"leave the option out, or insist with --columns {listed}"
        )
    chosen = suitable[0]
    if len(suitable) > 1:
        note(f"the moments are read from {','.join(chosen.names)}; for others, use --columns")
    indices = tuple(find_column(table, name) for name in chosen.names)
    return Moments(indices, _form(chosen, form), chosen.spread)


def _form(convention: _Convention, form: str | None) -> str:
    if form := form or convention.default_form:
        return form
    raise ValueError(
        "m1,m2,m3 is ambiguous: use --form raw if they are E[X], E[X^2] and E[X^3], "
        "or --form normalized if they are the mean and the normalized moments"
    )


def _conventions_in(names: Sequence[str]) -> list[_Convention]:
    keys = set(map(_key, names))
    return [convention for convention in _CONVENTIONS if keys.issuperset(convention.names)]


def _key(name: str) -> str:
    """A name without letter case, spaces and punctuation between its words."""
    return re.sub(r"[\s_.#\ufeff-]", "", name).casefold() or name


def _position(column: str, width: int) -> int | None:
    is_position = re.fullmatch("[0-9]{1,5}", column) and 1 <= int(column) <= width
    return int(column) - 1 if is_position else None
