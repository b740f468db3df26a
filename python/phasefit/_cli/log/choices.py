"""What the user asks of a log, and the columns that this means."""

from __future__ import annotations

import argparse
import dataclasses
import re
import shlex

import pyarrow as pa

from phasefit._cli.reading_options import from_arguments
from phasefit._common.errors import InputError, Remedy
from phasefit._files import (
    Note,
    Table,
    Wanted,
    describe_columns,
    find_column,
    has_column,
    is_text,
    may_name,
    plain_type,
    quoted,
    wanted_columns,
    with_joined,
)

_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")
_COUNT = re.compile(
    "(num|total|request|sample|call|event|hit|job|row|bin|bucket)?(counts?|cnt)"
    "|freq|frequency|occurrences|weights?|n|num|hits|samples|calls|requests"
)
_TELLING_COLUMNS = 6  # of text or numbers, from the left; they may show that a row is a total
_TIMED_COLUMNS = 16  # likewise, of those that may hold the other half of a time


@dataclasses.dataclass(frozen=True)
class Choices:
    """The options of `add_log_options`, and what the command adds to them."""

    samples: str | None = None
    between: list[str] | None = None
    gaps: str | None = None
    sort: bool = False
    pool: bool = False
    weights: str | None = None
    cumulative: bool = False
    drop_invalid: bool = False
    summary_rows: str | None = None
    clock: str | None = None
    date_order: str | None = None
    time_format: str | None = None
    overnight: bool | None = None
    decimal: str | None = None
    threads: int | None = None
    by: str | None = None
    arrivals: str | None = None
    censored: str | None = None
    ended: str | None = None
    masks: bool = False
    """Whether an invalid row is passed on, to fail its group."""
    as_sample: bool = False
    """Whether the command has --weights and --pool to offer."""

    @classmethod
    def of(cls, arguments: argparse.Namespace, **more: object) -> Choices:
        return from_arguments(cls, arguments, as_sample="weights" in arguments, **more)

    def wanted(self) -> Wanted:
        wanted = wanted_columns(self._columns())
        is_named = self.samples or self.between or self.gaps
        return dataclasses.replace(wanted, select=self._select) if is_named else wanted

    def _columns(self) -> list[str]:
        named = self.samples, self.gaps, self.weights, self.by, self.arrivals
        given = [*named, self.censored, self.ended, *(self.between or ())]
        return list(dict.fromkeys(filter(None, given)))

    def _select(self, schema: pa.Schema) -> set[int]:
        """The named columns, and those that may name a total or complete a time."""
        kinds = dict(enumerate(map(plain_type, schema.types)))
        is_plain = (is_text, pa.types.is_integer, pa.types.is_floating)
        telling = [index for index, kind in kinds.items() if any(test(kind) for test in is_plain)]
        selected = {*may_name(self._columns(), schema.names), *telling[:_TELLING_COLUMNS]}
        if self.between or self.gaps or self.arrivals:
            timed = [
                index
                for index, name in enumerate(schema.names)
                if pa.types.is_date(kinds[index]) or is_named_date(name) or "time" in _words(name)
            ]
            selected.update(timed[:_TIMED_COLUMNS])
        return selected


def is_named_date(name: str) -> bool:
    return any(
        re.fullmatch("(start|end|call)?date|(week)?day|datum", word) for word in _words(name)
    )


def _words(name: str) -> list[str]:
    return [word.lower() for word in _WORD.findall(name)]


def find_times(
    table: Table, choices: Choices, note: Note
) -> tuple[Table, list[int], dict[int, int]]:
    """The start, the end, and the column of --gaps or --arrivals, as far as they are named.

    The table gains a column for each DATE+TIME. The last result maps those to their dates.
    """
    observed = [*(choices.between or ()), *filter(None, [choices.gaps])]
    times, dates = [], {}
    for place, column in enumerate([*observed, *filter(None, [choices.arrivals])]):
        if "+" in column and not has_column(table, column):
            date, time = (find_column(table, part) for part in column.split("+", 1))
            times.append(len(table.schema))
            table, dates[times[-1]] = with_joined(table, date, time), date
        elif place < len(observed):
            times.append(find_shown(table, column, note))
        else:
            times.append(find_column(table, column))
    if choices.between and times[0] == times[1]:
        raise InputError("--between names one column twice", "name the start and the end")
    return table, times, dates


def find_observations(table: Table, choices: Choices, note: Note) -> list[int]:
    """The named column, or else every cell of a bare list, which may run down or across."""
    names = table.schema.names
    if choices.samples:
        parts = choices.samples.replace(" ", "").split("-")
        if len(parts) == 2 and set(parts) <= set(names) and choices.samples not in names:
            raise InputError(f"there is no column {quoted(choices.samples)}", Remedy.FROM_TIMES)
        return [find_shown(table, choices.samples, note)]
    indices = [index for index in range(len(names)) if index not in table.row_names]
    if table.has_header and len(indices) != 1 and not choices.pool:
        raise ValueError(
            f"choose the observations with --samples COLUMN; {describe_columns(table)}"
        )
    if table.has_header and not choices.pool:
        _show(table, indices[0], note)
    return indices


def find_shown(table: Table, column: str, note: Note) -> int:
    """`find_column`. One chosen by number has its name shown, in case that was a row of data."""
    index = find_column(table, column)
    if table.has_header and column.isdecimal():
        _show(table, index, note)
    return index


def _show(table: Table, index: int, note: Note) -> None:
    may_be_data = [] if table.delimiter is None else [Remedy.NO_HEADER]
    name = quoted(table.schema.names[index])
    note(f"the observations are read from column {index + 1}, {name}", *may_be_data)


def point_out_counts(table: Table, used: list[int], note: Note) -> None:
    """Say so if another column's name suggests that a row stands for many observations."""
    for index, name in enumerate(table.schema.names):
        if index not in used and _COUNT.fullmatch("".join(_words(name))):
            option = shlex.quote(name) if name.isprintable() else index + 1
            note(
                "each row counts once",
                f"pass --weights {option} if that says how often it occurred, with --cumulative "
                "for a running total",
            )
            return
