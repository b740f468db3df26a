"""Which columns hold the moments and in which form."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from phasefit._common.errors import InputError
from phasefit._files import (
    Note,
    Table,
    Wanted,
    column_key,
    describe_columns,
    find_column,
    wanted_columns,
)
from phasefit._fitting import Form

_MEANS = ("mean", "mu1")
_SKEWNESSES = ("skewness", "skew")
_SPREADS = {
    "variance": ("variance", "var"),
    "std": ("std", "sd", "stdev", "stddev", "standarddeviation"),
    "scv": ("scv", "cv2"),
}


@dataclass(frozen=True)
class MomentColumns:
    """Three columns and their meaning. `spread` is what the second is, in the "stats" form."""

    indices: tuple[int, ...]
    form: Form
    spread: str = "variance"


@dataclass(frozen=True)
class _Convention:
    names: tuple[str, ...]
    forms: tuple[Form, ...]
    default_form: Form | None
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


def find_moments(
    table: Table, columns: Sequence[str] | None, form: Form | None, spread: str | None, note: Note
) -> MomentColumns:
    names = table.schema.names
    if not columns and not table.has_header and len(names) == 3:
        columns = ["1", "2", "3"]
    if not columns:
        return _recognised(table, form, spread, note)
    indices = tuple(find_column(table, column) for column in columns)
    if len(set(indices)) < 3:
        raise InputError("--columns names one column twice", "name three different ones")
    keys = tuple(column_key(names[index]) for index in indices)
    for convention in _CONVENTIONS:
        if convention.names == keys:
            return MomentColumns(indices, _form(convention, form), spread or convention.spread)
    if form is None:
        note("the columns are read as raw moments; if they are not, use --form")
    named_spreads = (kind for kind, spellings in _SPREADS.items() if keys[1] in spellings)
    return MomentColumns(indices, form or "raw", spread or next(named_spreads, "variance"))


def _recognised(table: Table, form: Form | None, spread: str | None, note: Note) -> MomentColumns:
    names = table.schema.names
    present = _conventions_in(names)
    if not present:
        raise InputError(
            f"found no moments: {describe_columns(table)}.",
            "name three columns mu1,mu2,mu3 or mean,m2,m3 or mean,variance,skewness",
            "choose them with --columns A,B,C; for observations, use --samples COLUMN",
        )
    suitable = [c for c in present if form in (None, *c.forms) and spread in (None, c.spread)]
    if not suitable:
        listed = ",".join(present[0].names)
        raise InputError(
            f"columns named {listed} do not go with this --form or --spread",
            f"leave the option out, or insist with --columns {listed}",
        )
    chosen = suitable[0]
    if len(suitable) > 1:
        note(f"the moments are read from {','.join(chosen.names)}; for others, use --columns")
    indices = tuple(find_column(table, name) for name in chosen.names)
    return MomentColumns(indices, _form(chosen, form), chosen.spread)


def _form(convention: _Convention, form: Form | None) -> Form:
    if form := form or convention.default_form:
        return form
    raise InputError(
        "m1,m2,m3 is ambiguous",
        "use --form raw if they are E[X], E[X^2] and E[X^3]",
        "--form normalized if they are the mean and the normalized moments",
    )


def _conventions_in(names: Sequence[str]) -> list[_Convention]:
    keys = set(map(column_key, names))
    return [convention for convention in _CONVENTIONS if keys.issuperset(convention.names)]
