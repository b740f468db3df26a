"""Times of day that have no date. They are never taken for whole times where that may be wrong."""

import re
import shlex
from collections.abc import Mapping, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from phasefit._cli.log.choices import Choices, is_named_date
from phasefit._common.errors import InputError, Remedy, WayOut
from phasefit._files import (
    DAY,
    MIDNIGHT,
    Block,
    Instants,
    Note,
    Table,
    TimeFormat,
    cell_text,
    column_key,
    is_present,
    is_temporal,
    is_text,
    matches,
    plain,
    quoted,
    stands_for_timestamp,
    ticks,
)

_CLOCK = re.compile(r"\s*\d\d?:\d\d")
_DISORDER = 3600  # a log that is written as jobs end may step back this far within a day
_RARE = 0.1  # of the steps; in a shuffled log about half go back


class TimesOfDay:
    """Watches the columns that `find_times` gives: a start and an end, a series, or both."""

    def __init__(
        self,
        table: Table,
        times: Sequence[int],
        joined_dates: Mapping[int, int],
        observed: Sequence[int],
        choices: Choices,
        note: Note,
    ) -> None:
        self._table, self._used = table, {*times, *observed}
        self._pair = times[:2] if choices.between else []
        self._series = times[len(self._pair) :]
        dates = [joined_dates.get(index) for index in self._pair]
        self._end_lacks_own_date = None not in dates and len(set(dates)) == 1
        self._choices, self._note = choices, note
        self._is_decided = self._lack_dates = False
        self._dates: dict[int, int] = {}  # for a column of times, the column of their dates
        self._first_date: pa.Scalar | None = None
        self._last: int | None = None
        self._day = self._steps = self._falls = self._long_falls = 0
        self._first_fall = ""
        self._has_told_of_ends = False

    def completed(self, block: Block, times: list[Instants]) -> list[Instants]:
        """The `times` of the pair and then of the series, counted on past midnight."""
        if not self._is_decided and all(is_present(column).any() for column in times):
            self._decide(block, times)
        if self._dates and self._choices.overnight is None:
            self._check_dates(block, times)
        if self._lack_dates and any(column["whole"].max() > DAY for column in times):
            self._lack_dates = False  # the hours have been counted on already
        if self._choices.overnight is False or not (self._lack_dates or self._end_lacks_own_date):
            return times
        times = [column.copy() for column in times]  # one column may be both start and arrival
        if self._pair:
            self._move_ends(block, *times[:2])
        if self._series and self._lack_dates:
            self._move_series(block, times[-1])
        return times

    def finish(self) -> None:
        """Sorting would fold several days into one, so falls that may be nights are refused."""
        if not (self._lack_dates and self._falls):
            return
        are_rare = self._falls < _RARE * self._steps and not self._choices.sort
        may_be_nights = self._is_sorted() and (self._falls == self._long_falls or are_rare)
        if self._first_date is not None:
            if may_be_nights:
                self._note("the times jump back, but their date stays the same", Remedy.OVERNIGHT)
        elif may_be_nights:
            cause = "the time of day is far earlier than the one before it. Has a day passed?"
            raise InputError(cause, *self.remedies(), Remedy.ONE_DAY, place=self._first_fall)
        else:
            self._note("the times have no date, and are taken to be of one day", *self.remedies())

    def remedies(self) -> list[WayOut]:
        """For a time that is earlier than the one before it."""
        if self._choices.overnight is not None or self._first_date is not None:
            return []
        if self._end_lacks_own_date:
            return [Remedy.OVERNIGHT]
        return [Remedy.JOIN_DATE, Remedy.OVERNIGHT] if self._lack_dates else []

    def _is_sorted(self) -> bool:
        return self._choices.sort or self._choices.arrivals is not None

    def _decide(self, block: Block, times: list[Instants]) -> None:
        indices, pattern = [*self._pair, *self._series], self._choices.time_format
        rows = (int(is_present(column).argmax()) for column in times)
        cells = [cell_text(block.columns[i], row) for i, row in zip(indices, rows, strict=True)]
        self._is_decided = True
        if pattern and not TimeFormat(pattern).has_date:
            self._lack_dates = True
        else:
            self._lack_dates = all(map(_CLOCK.match, cells))
        unused = [index for index in range(len(block.columns)) if index not in self._used]
        if self._lack_dates and (dates := [i for i in unused if self._holds_dates(block, i)]):
            self._dates = {index: self._partner(index, dates) for index in indices}
        for index, cell in zip(indices, cells, strict=True):
            if _is_bare_date(cell) and not pattern:
                self._check_no_clock_beside(block, index, unused)

    def _holds_dates(self, block: Block, index: int) -> bool:
        if not (cell := _first_cell(block.columns[index])):
            return False
        is_named_so = is_named_date(self._table.schema.names[index])
        return _is_bare_date(cell) or (is_named_so and ":" not in cell)

    def _partner(self, index: int, dates: list[int]) -> int:
        """The date that is named alike, or else the nearest to the left, or else to the right."""
        names = self._table.schema.names
        return min(
            dates,
            key=lambda d: (not _go_together(names[d], names[index]), d > index, abs(d - index)),
        )

    def _check_no_clock_beside(self, block: Block, date: int, unused: list[int]) -> None:
        names = self._table.schema.names
        for index in unused:
            is_its_time = _go_together(names[date], names[index])
            if is_its_time and _CLOCK.match(_first_cell(block.columns[index])):
                cause = f"{self._table.name(date)} holds dates without their times of day"
                whole_days = "pass --time-format with the pattern of the dates to count whole days"
                raise InputError(cause, f"name both, as in {self._joined(date, index)}", whole_days)

    def _check_dates(self, block: Block, times: list[Instants]) -> None:
        dates = {index: _comparable(block.columns[date]) for index, date in self._dates.items()}
        if self._pair and dates[self._pair[0]].type == dates[self._pair[1]].type:
            differ = pc.not_equal(*(dates[index] for index in self._pair))
            self._refuse(block, pc.and_(differ, is_present(times[1])), self._pair)
        for index in self._series:
            known = pc.if_else(is_present(times[-1]), dates[index], None)
            if self._first_date is None and known.null_count < len(known):
                self._first_date = known.drop_null()[0]
            if self._first_date is not None:
                self._refuse(block, pc.not_equal(known, self._first_date), self._series)

    def _refuse(self, block: Block, differ: pa.Array, indices: Sequence[int]) -> None:
        if (row := pc.index(differ, True).as_py()) < 0:
            return
        date = self._dates[indices[-1]]
        groups = filter(None, (self._pair, self._series))
        joined = " and ".join(",".join(self._joined(self._dates[i], i) for i in g) for g in groups)
        cell = cell_text(block.columns[date], row)
        remedy = f"join each time to its date, as in {joined}"
        if not (_is_bare_date(cell) or stands_for_timestamp(f"{cell} 0:00")):
            if cell.isdecimal() and len(cell) >= 5:
                remedy += ", with a --time-format for both"
            else:
                remedy = f"write whole dates there and {remedy}"
        raise InputError(
            f"the date changes to {quoted(cell)}, but the times in {self._table.name(*indices)} "
            "have none",
            remedy,
            Remedy.ONE_DAY,
            place=self._table.where(block, row, date),
        )

    def _joined(self, date: int, time: int) -> str:
        names = "+".join(self._table.schema.names[index] for index in (date, time))
        by_name = self._table.has_header and names.isprintable() and "," not in names
        return shlex.quote(names) if by_name else f"{date + 1}+{time + 1}"

    def _move_ends(self, block: Block, start: Instants, end: Instants) -> None:
        fall = np.where(is_present(start) & is_present(end), start["whole"] - end["whole"], 0)
        # An end at midnight exactly is also how logs write that there was none.
        is_next_day = (
            fall > 0 if self._choices.overnight else (fall > DAY / 2) & (end["whole"] % DAY > 0)
        )
        if is_next_day.any() and not (self._choices.overnight or self._has_told_of_ends):
            self._has_told_of_ends = True
            place = block.place(int(is_next_day.argmax()))
            self._note(
                f"ends over 12 hours before their starts are read as the next day's, from {place}",
                "pass --no-overnight if such rows are invalid",
            )
        end["whole"] += DAY * is_next_day

    def _move_series(self, block: Block, times: Instants) -> None:
        rows = np.flatnonzero(is_present(times))
        if not len(rows):
            return
        whole = times["whole"][rows]
        steps = np.diff(whole, prepend=whole[0] if self._last is None else self._last)
        self._last = int(whole[-1])
        if self._choices.overnight:
            slack = _DISORDER if self._is_sorted() else 0
            days = self._day + np.cumsum((steps < -slack).astype(int) - (steps > DAY - slack))
            times["whole"][rows] += DAY * days
            self._day = int(days[-1])
            return
        falls = rows[steps < -_DISORDER]
        if len(falls) and not self._falls:
            self._first_fall = self._table.where(block, int(falls[0]), *self._series)
        self._steps, self._falls = self._steps + len(steps), self._falls + len(falls)
        self._long_falls += int(np.count_nonzero(steps < -DAY / 2))


def _go_together(date: str, time: str) -> bool:
    return column_key(time).replace("time", "date") == column_key(date)


def _is_bare_date(cell: str) -> bool:
    return stands_for_timestamp(cell) and ":" not in re.sub(MIDNIGHT, "", cell)


def _first_cell(column: pa.Array) -> str:
    """The first that is not empty, of a column that may hold dates or times."""
    if (cells := _comparable(column)).null_count == len(cells):
        return ""
    return cell_text(column, pc.index(cells.is_valid(), True).as_py())


def _comparable(column: pa.Array) -> pa.Array:
    """Null where a cell is empty, or of a type that no date has."""
    cells = plain(column)
    if is_text(cells.type):
        return pc.if_else(matches(cells, r"\S"), cells, None)
    if is_temporal(cells.type):
        return ticks(cells)
    return cells if pa.types.is_integer(cells.type) else pa.nulls(len(cells), pa.int64())
