"""Durations and points in time, of any library."""

import datetime
import numbers
from typing import Any

import numpy as np
from numpy.typing import NDArray

from phasefit._common.arguments import float_array, real_array
from phasefit._common.arrays import arrow_column, is_from, is_missing, plain_array
from phasefit._common.errors import InputError
from phasefit._common.types import Floats

_SECOND = np.timedelta64(1, "s")
_DURATIONS = datetime.timedelta | np.timedelta64
_TIMES = datetime.date | np.datetime64
_UNITS = {1: "m8[s]", 10**3: "m8[ms]", 10**6: "m8[us]", 10**9: "m8[ns]"}
_EXACT_INTEGERS = 2**53  # a float holds every integer below this


def seconds(name: str, values: object) -> Floats:
    """Durations in seconds, and numbers as they are. Missing entries are NaN."""
    array = _array(name, values)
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


def has_unit(durations: object) -> bool:
    array = plain_array("durations", durations)
    return array.dtype.kind == "m" or _holds(array, _DURATIONS)


def since_first(name: str, times: Any) -> tuple[NDArray[Any], Any]:
    """A vector of times less the first one that is present, and that first one.

    Timestamps, integers and short decimals give exact timedelta64 values, in which the number 1
    counts as a second. Other numbers give floats. Missing entries are NaT or NaN.
    """
    if is_from("pandas", getattr(times, "dtype", None), "DatetimeTZDtype"):
        times = getattr(times, "dt", times).tz_convert(None)
    array = _array(name, times)
    if array.ndim != 1:
        raise ValueError(f"{name} must hold one time for each job, got shape {array.shape}")
    if _holds(array, _TIMES):
        array = _in_utc(name, array)
    elif array.dtype.kind not in "mM":
        array = seconds(name, array) if _holds(array, _DURATIONS) else real_array(name, array)
    missing = np.isnan(array)
    if missing.all():
        return np.full(len(array), np.nan), None
    start = missing.argmin()
    if array.dtype.kind == "f":
        exact = _exactly(times, array.astype(np.float64, copy=False), missing)
    else:
        exact = array if array.dtype.kind in "mM" else array.astype(np.int64).view("m8[s]")
    return exact - exact[start], array[start]


def decimal_scale(values: Floats) -> int | None:
    """The least of 1, 1000, 10**6 and 10**9 that makes every value whole, up to rounding."""

    def is_whole(part: Floats, scale: int) -> bool:
        small = (np.abs(part) < _EXACT_INTEGERS / scale).all()
        return bool(small and not (snapped(part * scale) % 1).any())

    # The first few values rule out most scales at no cost.
    return next((s for s in _UNITS if is_whole(values[:64], s) and is_whole(values, s)), None)


def snapped(values: Floats) -> Floats:
    """Make whole, in place, those of a vector that only rounding keeps from being whole."""
    for start in range(0, len(values), 2**14):  # in the cache
        part = values[start : start + 2**14]
        whole = np.rint(part)
        np.copyto(part, whole, where=np.abs(whole - part) * 2.0**52 <= np.abs(whole))
    return values


def _exactly(given: Any, floats: Floats, missing: NDArray[np.bool_]) -> NDArray[Any]:
    """Numbers that NumPy read as `floats`, as timedelta64 if they are decimals or integers."""
    present = floats[~missing] if missing.any() else floats
    if scale := decimal_scale(present):
        return np.rint(floats * scale).astype(_UNITS[scale])
    # One missing entry turns a column of long integers into floats, so read them one by one.
    items = given if (column := arrow_column(given)) is None else column.to_pylist()
    if all(isinstance(item, numbers.Integral) or is_missing(item) for item in items):
        integers = [int(item) for item in items if not is_missing(item)]
        if max(integers) - min(integers) < 2**63:
            exact = np.full(len(floats), "NaT", "m8[s]")
            exact[~missing] = [integer - integers[0] for integer in integers]
            return exact
    return floats


def _array(name: str, values: object) -> NDArray[Any]:
    """`plain_array`, but NumPy may not lend the unit of some entries to the bare numbers."""
    array = plain_array(name, values)
    if array.dtype.kind == "m" and array.dtype != _SECOND.dtype:
        _refuse_bare_numbers(name, values)
    return array


def _refuse_bare_numbers(name: str, values: object) -> None:
    for item in values if isinstance(values, list | tuple) else ():
        if isinstance(item, list | tuple):
            _refuse_bare_numbers(name, item)
        elif not isinstance(item, np.timedelta64) and not has_unit(item) and np.any(item):
            raise _mixed(name, item)


def _mixed(name: str, item: object) -> TypeError:
    return TypeError(f"{name} mixes durations with {item!r}; give every entry a unit")


def _holds(array: NDArray[Any], kind: Any) -> bool:
    """Whether the first object that is not missing is of this kind."""
    present = (item for item in array.flat if not is_missing(item))
    return array.dtype.kind == "O" and isinstance(next(present, None), kind)


def _seconds_of(name: str, item: Any) -> float:
    if is_missing(item):
        return np.nan
    if not isinstance(item, _DURATIONS):
        raise _mixed(name, item)
    if type(item) is datetime.timedelta:
        return item.total_seconds()
    return float(seconds(name, getattr(item, "asm8", item)))  # pandas keeps nanoseconds there


def _in_utc(name: str, times: NDArray[Any]) -> NDArray[np.datetime64]:
    if len({bool(getattr(item, "tzinfo", None)) for item in times if not is_missing(item)}) > 1:
        raise InputError(
            f"{name} mixes times with and without a time zone",
            "give each time its zone, as with time.replace(tzinfo=zone)",
        )

    def convert(item: Any) -> np.datetime64:
        if is_missing(item):
            return np.datetime64("NaT")
        if getattr(item, "tzinfo", None):
            item = item.astimezone(datetime.timezone.utc).replace(tzinfo=None)
        return np.datetime64(getattr(item, "asm8", item))

    return np.array([convert(item) for item in times])
