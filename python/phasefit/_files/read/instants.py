"""Reading points in time, timestamps or numbers, so that their differences lose no digit."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from phasefit._common.errors import InputError, Remedy
from phasefit._common.types import Floats
from phasefit._files.read.durations import DurationReader, Notation
from phasefit._files.read.timestamps import (
    DATE_ORDERS,
    STAND_IN_YEAR,
    Days,
    TimeFormat,
    Written,
    from_iso,
    has_timestamps,
    stands_for_timestamp,
)
from phasefit._files.table import (
    DAY,
    PER_SECOND,
    Block,
    Note,
    Table,
    cell_text,
    is_text,
    matches,
    plain,
    plain_type,
    text_bytes,
    ticks,
)

Instants: TypeAlias = NDArray[np.void]
INSTANT = np.dtype([("whole", np.int64), ("billionths", np.float64)])  # NaN billionths: missing


def _seconds(*dates: str) -> NDArray[np.int64]:
    return np.array(dates, "M8[s]").astype(np.int64)


_NUMBERS, _LOCAL = "numbers", "timestamps without a zone"
_PARTS = {"y": "year", "m": "month", "d": "day"}
_MARKERS = [-1, -9, -99, -999, -9999]  # what logs write for an unknown time
_FIRST_DAY, _LAST_DAY, _MARCH = _seconds("0002", "9999", f"{STAND_IN_YEAR}-03")
# The zeros of Windows, SQL Server, spreadsheets and Unix, which stand for a time never set.
_ZEROS = _seconds("1601", "1753", "1899-12-30", "1899-12-31", "1900", "1904", "1969-12-31", "1970")
_WIDEST_ZONE, _YEAR, _TEN_YEARS = 14 * 3600, 365 * DAY, 3653 * DAY
# Digits packed as in 20310401, or the days that a spreadsheet counts.
_DATE_AS_NUMBER = re.compile(
    r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d(\d{4}|\d{6})?|[345]\d{4}([.,]\d+)?"
)
_CLOCK_AS_NUMBER = r"^(?:(?:[01]?\d|2[0-3])[0-5]\d[0-5]\d|(?:[01]\d|2[0-3])[0-5]\d)$"


class _Column(NamedTuple):
    """Times, and the rows of each kind. Only times of one kind can be subtracted."""

    instants: Instants
    kinds: Mapping[str, NDArray[np.bool_] | np.bool_]


def elapsed(start: Instants, end: Instants) -> Floats:
    whole, billionths = end["whole"] - start["whole"], end["billionths"] - start["billionths"]
    return np.asarray(np.where(billionths == 0, whole, (whole * 1e9 + billionths) / 1e9))


def exact_offsets(times: Instants) -> NDArray[Any]:
    """Each time less the first: as integers or nanoseconds where that is exact, else as floats."""
    whole = times["whole"] - times["whole"][0]
    billionths = times["billionths"] - times["billionths"][0]
    if not billionths.any():
        return np.asarray(whole)
    if (billionths % 1).any() or np.abs(whole).max() > 9e9:
        return elapsed(times[:1], times)
    return np.asarray(whole * 10**9 + billionths.astype(np.int64)).view("m8[ns]")


def is_present(instants: Instants) -> NDArray[np.bool_]:
    return np.asarray(~np.isnan(instants["billionths"]))


class InstantReader(DurationReader):
    """Reads columns of times that are all of one kind, with one order of day and month."""

    def __init__(
        self, table: Table, indices: Sequence[int], notation: Notation, note: Note
    ) -> None:
        super().__init__(table, indices, notation, note)
        self._format = TimeFormat(notation.time_format) if notation.time_format else None
        self._orders: tuple[str, ...] = (
            (notation.date_order,) if notation.date_order else DATE_ORDERS
        )
        self._kind: tuple[str, str] | None = None  # and where it was first seen
        self._years: tuple[int, int] | None = None  # of the earliest and latest date, from 1970
        self._sides_of_march: frozenset[bool] = frozenset()  # of the dates without a year

    @property
    def in_seconds(self) -> bool:
        return super().in_seconds or self.has_dates or self._format is not None

    @property
    def has_dates(self) -> bool:
        return self._kind is not None and self._kind[0] != _NUMBERS

    def read(self, block: Block) -> list[Instants]:
        read, written = {}, {}
        for index in self._indices:
            cells = plain(block.columns[index])
            if self._format and not pa.types.is_temporal(cells.type):
                read[index] = self._from_format(self._format, cells)
            elif _is_stamps(cells.type):
                read[index] = _from_stamps(cells)
            elif not (is_text(cells.type) and self._holds_dates(cells)):
                read[index] = _Column(self._from_numbers(cells, block, index), {_NUMBERS: np.True_})
            elif (stamps := from_iso(cells)) is not None:
                read[index] = _from_stamps(stamps)
            else:
                written[index] = Written(cells)
        if written:
            read |= self._from_written(written, block)
        for column in read.values():
            column.instants["billionths"][list(block.faults)] = np.nan
        self._clear_unset([c.instants for c in read.values() if _NUMBERS not in c.kinds])
        for index in self._indices:
            for kind, rows in read[index].kinds.items():
                self._check_kind(kind, rows, read[index].instants, block, index)
        return [read[index].instants for index in self._indices]

    def _expected(self, cell: str) -> str:
        if self._format:
            return f"a time in the format {self._format.pattern!r}"
        return "a date and time" if self.has_dates else "a time"

    def _check_type(self, index: int) -> None:
        if not _is_stamps(plain_type(self._table.schema.types[index])):
            super()._check_type(index)

    def _holds_dates(self, cells: pa.Array) -> bool:
        if stands_for_timestamp(first := cell_text(cells, 0)):
            return True
        if self._kind and not self.has_dates and first[:1].isdigit():
            return False
        return has_timestamps(cells)

    def _from_format(self, time_format: TimeFormat, cells: pa.Array) -> _Column:
        instants, kinds = _from_stamps(time_format.read(cells.cast(pa.string())))
        if not time_format.has_date:
            return _Column(instants, {_NUMBERS: np.True_})
        if time_format.lacks_year:
            self._check_year_is_needless(instants)
        return _Column(instants, kinds)

    def _from_written(self, written: dict[int, Written], block: Block) -> dict[int, _Column]:
        columns = {}
        for (index, parts), days in zip(written.items(), self._days(written, block), strict=True):
            seconds, billionths = parts.time_of_day()
            billionths = np.where(days.exists, billionths, np.nan)
            instants = _joined(DAY * days.since_1970 + seconds, billionths)
            self._check_year_is_needless(instants[parts.lacks_year])
            kinds, zones = {}, parts.zones()
            for zone in pc.unique(zones).to_pylist():
                rows = np.asarray(pc.equal(zones, zone), bool)
                kinds[_kind_of(zone)] = rows & ~parts.lacks_year
                kinds[f"{_kind_of(zone)}, whose year is missing,"] = rows & parts.lacks_year
            columns[index] = _Column(instants, kinds)
        return columns

    def _days(self, written: dict[int, Written], block: Block) -> list[Days]:
        """The dates, in the order under which most of them exist."""
        readings = {order: [w.days(order) for w in written.values()] for order in self._orders}
        found = {order: sum(d.exists.sum() for d in days) for order, days in readings.items()}
        best, *others = sorted(found, key=lambda order: -found[order])
        for rival in others:
            for index, ours, theirs in zip(written, readings[best], readings[rival], strict=True):
                if found[rival] == found[best]:
                    doubtful = ours.since_1970 != theirs.since_1970
                    doubt = "which part is the day, and which the month?"
                elif found[rival] > 0.9 * found[best] and _are_closer(theirs, ours):
                    doubtful = ours.exists & ~theirs.exists
                    doubt = f"it has the {_PARTS[best[0]]} first, but the other dates seem not to."
                else:
                    continue
                self._doubt(doubtful, block, index, doubt, Remedy.DATE_ORDER)
                ours.exists[doubtful] = False
        if others and found[others[0]] < found[best]:
            self._orders = (best,)
            self._note(f"dates are read with the {_PARTS[best[0]]} first")
        return readings[best]

    def _check_year_is_needless(self, instants: Instants) -> None:
        """Refuse dates without a year if a new year or a leap day could lie between them."""
        is_late = instants["whole"][is_present(instants)] >= _MARCH
        self._sides_of_march |= set(np.unique(is_late).tolist())
        if len(self._sides_of_march) > 1:
            cause = "the dates have no year, and the end of February or of a year lies between them"
            raise InputError(cause, "write the year into each date")

    def _clear_unset(self, columns: list[Instants]) -> None:
        """Mark a system's zero, in any zone, as missing if the other dates are ten years later."""
        suspects = []
        for instants in columns:
            whole = np.ascontiguousarray(instants["whole"])
            if whole.min() <= DAY or whole.max() >= _LAST_DAY:
                instants["billionths"][(whole < _FIRST_DAY) | (whole >= _LAST_DAY)] = np.nan
                rows = np.flatnonzero((whole % 900 == 0) & (instants["billionths"] == 0))
                rows = rows[np.abs(whole[rows, None] - _ZEROS).min(axis=1) <= _WIDEST_ZONE]
                suspects.append((instants, rows))
                whole = np.delete(whole, [*rows, *np.flatnonzero(~is_present(instants))])
            if len(whole):
                years = [int(whole.min()) // _YEAR, int(whole.max()) // _YEAR, *(self._years or ())]
                self._years = min(years), max(years)
        for instants, rows in suspects:
            if self._years:
                earliest, latest = (year * _YEAR for year in self._years)
                whole = instants["whole"][rows]
                is_unset = (earliest > whole + _TEN_YEARS) | ((whole == 0) & (latest > _TEN_YEARS))
                instants["billionths"][rows[is_unset]] = np.nan

    def _from_numbers(self, cells: pa.Array, block: Block, index: int) -> Instants:
        if pa.types.is_temporal(cells.type):
            instants = _from_ticks(ticks(cells), PER_SECOND[cells.type.unit])
        elif pa.types.is_integer(cells.type):
            instants = _from_ticks(cells, 1)
        elif pa.types.is_decimal(cells.type):
            numerals = cells.cast(pa.string())
            values = numerals.cast(pa.float64()).to_numpy(zero_copy_only=False)
            instants = _from_numerals(numerals, values)
        elif is_text(cells.type):
            instants = self._from_cells(block, index)
        else:
            instants = _from_floats(cells.cast(pa.float64()).to_numpy(zero_copy_only=False))
        if instants["whole"].min() < 0:
            is_marker = np.isin(instants["whole"], _MARKERS) & (instants["billionths"] == 0)
            instants["billionths"][is_marker] = np.nan
        if self._kind is None and not self.in_seconds:
            self._point_out_packed_digits(cells.filter(is_present(instants)).cast(pa.string()))
        return instants

    def _from_cells(self, block: Block, index: int) -> Instants:
        (cells,) = self._in_one_notation(block, [index])
        values = self._from_text(cells, block, index)
        if self._has_units:
            instants = _from_floats(values)
            instants["billionths"] = np.rint(instants["billionths"])
            return instants
        others = text_bytes(cells).translate(None, b"-0123456789")
        if not others:
            with suppress(pa.ArrowInvalid):
                return _from_ticks(cells.cast(pa.int64()), 1)
        is_bare = self._mark != "," and not others.strip(b".")
        return _from_numerals(cells if is_bare else self._bare(cells), values)

    def _point_out_packed_digits(self, cells: pa.Array) -> None:
        first = cell_text(cells, 0) if len(cells) else ""
        if matches(cells, _CLOCK_AS_NUMBER).all() and matches(cells, r"^0|^\d{5}").any():
            self._note(f"times such as {first} are read as plain numbers", Remedy.TIME_FORMAT)
        elif _DATE_AS_NUMBER.fullmatch(first):
            remedy = "if they are dates, write them as in 2031-04-01 08:00:00"
            self._note(f"times such as {first} are read as plain numbers", remedy)

    def _check_kind(
        self, kind: str, rows: Any, instants: Instants, block: Block, index: int
    ) -> None:
        if self._kind and self._kind[0] == kind:
            return
        if not (rows := rows & is_present(instants)).any():
            return
        place = self._table.where(block, int(rows.argmax()), index)
        if self._kind:
            cause = f"{kind} cannot be subtracted from the {self._kind[0]} of {self._kind[1]}"
            remedy = "write all times alike, and any zone as an offset such as +02:00"
            raise InputError(cause, remedy, place=place)
        self._kind = kind, place
        if kind.startswith(_LOCAL):
            self._note("the times have no zone, so any switch to or from summer time is ignored")


def _is_stamps(kind: pa.DataType) -> bool:
    return bool(pa.types.is_timestamp(kind) or pa.types.is_date(kind))


def _kind_of(zone: str) -> str:
    """An abbreviation such as CST has several meanings, so it only goes with itself."""
    return {"": _LOCAL, "UTC": "timestamps with a zone"}.get(zone, f"timestamps in {zone}")


def _are_closer(days: Days, others: Days) -> bool:
    """Whether the dates that exist in both orders span less time in the first."""
    both = days.exists & others.exists
    return bool(both.any() and np.ptp(days.since_1970[both]) < np.ptp(others.since_1970[both]))


def _joined(whole: NDArray[Any], billionths: NDArray[Any]) -> Instants:
    instants = np.empty(len(whole), INSTANT)
    instants["whole"], instants["billionths"] = whole, billionths
    return instants


def _from_stamps(cells: pa.Array) -> _Column:
    if pa.types.is_date(cells.type):
        cells = cells.cast(pa.timestamp("s"), safe=False)
    instants = _from_ticks(ticks(cells), PER_SECOND[cells.type.unit])
    return _Column(instants, {_kind_of("UTC" if cells.type.tz else ""): np.True_})


def _from_ticks(count: pa.Array, per_unit: int) -> Instants:
    filled = np.asarray(count.fill_null(0) if count.null_count else count).astype(
        np.int64, copy=False
    )
    whole = filled // per_unit
    instants = _joined(whole, (filled - whole * per_unit) * (1e9 / per_unit))
    if count.null_count:
        instants["billionths"][np.asarray(count.is_null(), bool)] = np.nan
    return instants


def _from_numerals(numerals: pa.Array, values: Floats) -> Instants:
    """The whole part and the fraction are read apart: a float holds only 16 of their digits."""
    instants = _from_floats(values)
    tails = pc.ascii_ltrim(numerals, "+-0123456789")
    rows = np.flatnonzero(is_present(instants) & matches(tails, r"^(?:\.\d+)?$"))
    digits = pc.ascii_lpad(tails.take(rows), 1, "0")
    fraction = np.copysign(digits.cast(pa.float64()).to_numpy(), values[rows])
    instants[rows] = _joined(np.rint(values[rows] - fraction), fraction * 1e9)
    if len(long := rows[np.abs(values[rows]) > 2.0**50]):
        whole = pc.replace_substring_regex(numerals.take(long), r"^\+|\..*", "")
        instants["whole"][long] = whole.cast(pa.int64()).to_numpy()
    return instants


def _from_floats(values: Floats) -> Instants:
    held = np.abs(values) < 2.0**62
    whole = np.trunc(np.where(held, values, 0))
    return _joined(whole, np.where(held, values - whole, np.nan) * 1e9)
