"""Durations and points in time, of any library, as seconds."""

import datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

from phasefit._common.arguments import float_array, real_array
from phasefit._common.arrays import is_from, is_missing, plain_array
from phasefit._common.types import Floats

_SECOND = np.timedelta64(1, "s")
_DURATIONS = datetime.timedelta | np.timedelta64
_TIMES = datetime.date | np.datetime64


def seconds(name: str, values: object) -> Floats:
    """Durations in seconds, and numbers as they are. Missing entries are NaN."""
    array = plain_array(name, values)
    if array.dtype.kind == "M" or _holds(array, _TIMES):
        raise TypeError(
            f"{name} holds points in time, not durations; subtract the start from the end, "
            "or take the gaps with np.diff"
        )
    if _holds(array, _DURATIONS):
        each = (_seconds_of(name, item) for item in array.flat)
        return np.fromiter(each, np.float64, array.size).reshape(array.shape)
    if array.dtype.kind != "m":
        return float_array(name, array)
    if np.datetime_data(array.dtype)[0] in ("Y", "M", "generic") and not np.isnat(array).all():
        raise TypeError(f"{array.dtype} has no length in seconds; give {name} in days or less")
    return np.asarray(array / _SECOND)


def seconds_since_first(name: str, times: Any) -> Floats:
    """Timestamps or numbers, less the first of them. Missing entries are NaN.

    The subtraction comes first: as a float, a time since 1970 is good to a quarter microsecond.
    """
    if is_from("pandas", getattr(times, "dtype", None), "DatetimeTZDtype"):
        times = getattr(times, "dt", times).tz_convert(None)
    array = plain_array(name, times)
    if _holds(array, _TIMES):
        array = np.array([_in_utc(item) for item in array.flat]).reshape(array.shape)
    elif _holds(array, _DURATIONS):
        array = seconds(name, array)
    elif array.dtype.kind not in "mM":
        array = real_array(name, array)
        array = array.astype(np.float64 if array.dtype.kind == "f" else np.int64)
    present = array[~np.isnan(array)]
    return seconds(name, array - present[0]) if present.size else np.full(array.shape, np.nan)


def _holds(array: NDArray[Any], kind: Any) -> bool:
    """Whether the first object that is not missing is of this kind."""
    present = (item for item in array.flat if not is_missing(item))
    return array.dtype.kind == "O" and isinstance(next(present, None), kind)


def _seconds_of(name: str, item: Any) -> float:
    if is_missing(item):
        return np.nan
    if not isinstance(item, _DURATIONS):
        raise TypeError(f"{name} mixes durations with {item!r}; give every entry a unit")
    if type(item) is datetime.timedelta:
        return item.total_seconds()
    return float(seconds(name, getattr(item, "asm8", item)))  # pandas keeps nanoseconds there


def _in_utc(item: Any) -> np.datetime64:
    if is_missing(item):
        return np.datetime64("NaT")
    if getattr(item, "tzinfo", None):
        item = item.astimezone(datetime.timezone.utc).replace(tzinfo=None)
    return np.datetime64(getattr(item, "asm8", item))
