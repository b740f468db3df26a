"""Dates with times of day, from text."""

import datetime as dt
import re
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from phasefit._common.types import Floats
from phasefit._files.table import has_empty, matches

DATE_ORDERS = ("ymd", "dmy", "mdy")
STAND_IN_YEAR = 2000
"""For dates that have none. It has a 29th of February."""
MIDNIGHT = r"[T ](?:0?0:00(?::00(?:\.0+)?)?Z?|12:00(?::00)? ?[Aa][Mm])$"
"""The time that databases write after a date which has none."""

_TICK = dt.timedelta(microseconds=1)
_NARROW_SPACE = "\u202f"
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_MONTH = f"(?:{'|'.join(_MONTHS)})[a-z]*"
_ZONE = (
    r"(?P<zone>Z|UTC|GMT|(?-i:[A-Z]{1,4}T|MSK))?"
    r"(?:(?P<sign>[+-])(?P<zone_hour>\d\d?):?(?P<zone_minute>\d\d)?(?: [A-Z]{3,5})?)?"
)
# The year may be missing, or follow the time as in Tue Apr 01 08:00:00 2031.
_TIMESTAMP = (
    r"(?i)^\[?(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    rf"(?P<first>\d{{1,4}}|{_MONTH})[-/. ] ?(?P<second>\d\d?|{_MONTH})"
    r"(?:\.?,? +|(?:[-/. ]|, )(?P<third>\d{4}|\d\d?)(?:[T ,:_]+|\]?$))"
    r"(?:(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<seconds>\d\d)(?:[.,](?P<fraction>\d+))?)?"
    rf"[ \xa0{_NARROW_SPACE}]?(?P<half>[ap]m)? ?{_ZONE}(?: (?P<late_year>\d{{4}}))?)?\]?$"
)
# ISO 8601's basic format, as in 20310401T080000Z, and how its marks are put in.
_BASIC = {
    r"^(\d{4})(\d\d)(\d\d)(T\d| \d\d?:)": r"\1-\2-\3\4",
    r"(\dT\d\d)(\d\d)(\d\d)": r"\1:\2:\3",
}
_IS_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ][\d:]+(?:\.(\d+))?(Z|[+-][\d:]+)?)?")

Integers = NDArray[np.int64]


def stands_for_timestamp(cell: str) -> bool:
    """A date needs marks or a month's name, or three numbers of a list would be one."""
    for basic, marked in _BASIC.items():
        cell = re.sub(basic, marked, cell)
    has_marks = re.search(r"(?i)[a-z]|([-/.]).*\1\d\d|^\d\d?([-/]\d\d?|\.\d\d\.) ", cell)
    return bool(has_marks and re.match(_TIMESTAMP, cell))


def has_timestamps(cells: pa.Array) -> bool:
    return bool(matches(_with_marks(pc.utf8_trim_whitespace(cells)), _TIMESTAMP).any())


def _with_marks(cells: pa.Array) -> pa.Array:
    if matches(cells, next(iter(_BASIC))).any():
        for basic, marked in _BASIC.items():
            cells = pc.replace_substring_regex(cells, basic, marked)
    return cells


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
        parts = pc.extract_regex(_with_marks(pc.utf8_trim_whitespace(cells)), _TIMESTAMP)
        self._parts = {
            field.name: pc.ascii_lower(part).fill_null("")
            for field, part in zip(parts.type, parts.flatten(), strict=True)
        }
        has_year = self._length("third") > 0
        self.lacks_year = ~has_year & (self._length("late_year") == 0)
        late_year = pc.if_else(self.lacks_year, str(STAND_IN_YEAR), self._parts["late_year"])
        self._parts["third"] = pc.if_else(has_year, self._parts["third"], late_year)

    def zones(self) -> pa.Array:
        """UTC where the offset from it is known, or else the zone's abbreviation, or nothing."""
        zones = pc.ascii_upper(self._parts["zone"])
        is_known = pc.or_(pc.is_in(zones, pa.array(["Z", "GMT"])), self._length("sign") > 0)
        return pc.if_else(is_known, "UTC", zones)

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
        zone_hour, zone_minute = self._number("zone_hour"), self._number("zone_minute")
        is_end_of_day = (hour == 24) & (minute == 0) & (second == 0)
        exists = np.where(has_half, hour <= 12, (hour < 24) | is_end_of_day)
        exists &= (minute < 60) & (second <= 60) & (zone_hour < 24) & (zone_minute < 60)
        hour = np.where(has_half, hour % 12 + 12 * self._equals("half", "pm"), hour)
        zone = 60 * zone_hour + zone_minute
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


class TimeFormat:
    """A pattern of `strptime`, which reads each distinct cell in turn."""

    def __init__(self, pattern: str) -> None:
        self.pattern = pattern
        fields = set(re.findall("%(.)", pattern))
        self.has_date = bool(fields & set("YyGmbBdjcx"))
        self.lacks_year = self.has_date and not fields & set("YyGcx")
        self._sample_parts = dt.datetime(2031, 11, 22, 10, 44, 55).strftime(pattern).split(" ")

    def read(self, cells: pa.Array) -> pa.Array:
        """Timestamps, on the first day of 1970 if the pattern has no date. Null for other text."""
        encoded = pc.utf8_trim_whitespace(cells).dictionary_encode()
        times = list(map(self._parsed, encoded.dictionary.to_pylist()))
        zone = "UTC" if self.has_date and "%z" in self.pattern else None
        return pa.array(times, pa.int64()).view(pa.timestamp("us", zone)).take(encoded.indices)

    def _parsed(self, text: str) -> int | None:
        parts, pattern = text.split(" "), self.pattern
        if len(parts) == len(self._sample_parts) and "%f" not in pattern:
            # As a number, 01:02:03 is 10203, which strptime would read as 10:20:03.
            pairs = zip(parts, self._sample_parts, strict=True)
            text = " ".join(p.zfill(len(s)) if (p + s).isdecimal() else p for p, s in pairs)
        if self.lacks_year or not self.has_date:
            year = STAND_IN_YEAR if self.has_date else 1970
            text, pattern = f"{year} {text}", f"%Y {pattern}"
        try:
            time = dt.datetime.strptime(text, pattern)
        except ValueError:
            return None
        return (time - dt.datetime(1970, 1, 1, tzinfo=time.tzinfo and dt.timezone.utc)) // _TICK
