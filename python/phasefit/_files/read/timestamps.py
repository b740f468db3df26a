"""Dates with times of day, from text."""

import re
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from phasefit._common.types import Floats
from phasefit._files.table import has_empty

DATE_ORDERS = ("ymd", "dmy", "mdy")

_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_MONTH = f"(?:{'|'.join(_MONTHS)})[a-z]*"
TIMESTAMP = (
    r"(?i)^\[?(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    rf"(?P<first>\d{{1,4}}|{_MONTH})[-/. ] ?(?P<second>\d\d?|{_MONTH})(?:[-/. ]|, )"
    r"(?P<third>\d{4}|\d\d?)(?:[T ,:_]+(?P<hour>\d\d?):(?P<minute>\d\d)"
    r"(?::(?P<seconds>\d\d)(?:[.,](?P<fraction>\d+))?)? ?(?P<half>[ap]m)?"
    r" ?(?P<utc>Z|UTC|GMT)?(?:(?P<sign>[+-])(?P<zone_hour>\d\d):?(?P<zone_minute>\d\d)?"
    r"(?: [A-Z]{3,5})?)?)?\]?$"
)
_IS_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ][\d:]+(?:\.(\d+))?(Z|[+-][\d:]+)?)?")

Integers = NDArray[np.int64]


def stands_for_timestamp(cell: str) -> bool:
    """A date needs marks or a month's name, or three numbers of a list would be one."""
    return bool(re.match(TIMESTAMP, cell) and re.search(r"(?i)[a-z]|([-/.]).*\1\d\d", cell))


def from_iso(cells: pa.Array) -> pa.Array | None:
    """Timestamps by Arrow's own quick cast, if every cell is empty or ISO 8601 like the first."""
    if has_empty(cells):
        cells = pc.if_else(pc.equal(cells, ""), None, cells)
    sample = (cells.drop_null() if cells.null_count else cells)[:1].to_pylist()
    if not sample or not (match := _IS_ISO.fullmatch(sample[0])):
        return None
    unit = "us" if len(match[1] or "") <= 6 else "ns"
    if unit == "ns":  # which would wrap round outside these years
        least, most = pc.min_max(cells).as_py().values()
        if least < "1678" or most >= "2262":
            return None
    try:
        return cells.cast(pa.timestamp(unit, "UTC" if match[2] else None))
    except pa.ArrowInvalid:
        return None


class Days(NamedTuple):
    """Dates as counts of days, where they exist."""

    since_1970: Integers
    exists: NDArray[np.bool_]


class Written:
    """The parts of timestamps in any of the usual notations. Which part is the day is left open."""

    def __init__(self, cells: pa.Array) -> None:
        parts = pc.extract_regex(pc.utf8_trim_whitespace(cells), TIMESTAMP)
        self._parts = {
            field.name: pc.ascii_lower(part).fill_null("")
            for field, part in zip(parts.type, parts.flatten(), strict=True)
        }
        self.has_zone = (self._length("utc") > 0) | (self._length("sign") > 0)

    def days(self, order: str) -> Days:
        """The dates, if their parts are in this order. Four digits at the start are the year."""
        given, iso = self._in_order(order), self._in_order("ymd")
        is_iso = (self._length("first") == 4) & (self._number("first") >= 0)
        return Days._make(np.where(is_iso, *pair) for pair in zip(iso, given, strict=True))

    def _in_order(self, order: str) -> Days:
        names = dict(zip(order, ("first", "second", "third"), strict=True))
        year, day = self._number(names["y"]), self._number(names["d"])
        named = pc.index_in(
            pc.utf8_slice_codeunits(self._parts[names["m"]], 0, 3), pa.array(_MONTHS)
        )
        month = np.maximum(self._number(names["m"]), np.asarray(named.fill_null(-2)) + 1)
        digits = self._length(names["y"])
        exists = np.isin(digits, (2, 4)) & (year >= 0) & (self._length(names["d"]) <= 2)
        year = np.where(digits == 2, 1969 + (year - 69) % 100, year)  # as POSIX has it
        months = ((year - 1970) * 12 + month - 1).astype("M8[M]")
        first, following = (m.astype("M8[D]").astype(np.int64) for m in (months, months + 1))
        exists &= (month >= 1) & (month <= 12) & (day >= 1) & (day <= following - first)
        return Days(np.where(exists, first + day - 1, 0), exists)

    def time_of_day(self) -> tuple[Integers, Floats]:
        """Whole seconds since midnight, in UTC if there is a zone; and billionths, or NaN."""
        hour, minute, second = map(self._number, ("hour", "minute", "seconds"))
        has_half = self._length("half") > 0
        exists = (minute < 60) & (second <= 60) & (hour <= np.where(has_half, 12, 24))
        hour = np.where(has_half, hour % 12 + 12 * self._equals("half", "pm"), hour)
        zone = 60 * self._number("zone_hour") + self._number("zone_minute")
        minute = minute + np.where(self._equals("sign", "-"), zone, -zone)
        billionths = pc.binary_join_element_wise("0.", self._parts["fraction"], "0e9", "")
        seconds = (60 * hour + minute) * 60 + second
        return seconds, np.where(exists, np.asarray(billionths.cast(pa.float64())), np.nan)

    def _number(self, name: str) -> Integers:
        """Zero for a part that is absent, and -1 for a word."""
        digits = pc.ascii_lpad(self._parts[name], 1, "0")
        return np.asarray(pc.if_else(pc.ascii_is_decimal(digits), digits, "-1").cast(pa.int64()))

    def _length(self, name: str) -> NDArray[np.int32]:
        return np.asarray(pc.binary_length(self._parts[name]))

    def _equals(self, name: str, text: str) -> NDArray[np.bool_]:
        return np.asarray(pc.equal(self._parts[name], text), bool)
