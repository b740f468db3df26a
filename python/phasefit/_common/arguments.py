"""Checks of what users pass in, shared by every module."""

import datetime
import functools
import numbers
import operator
from collections.abc import Callable, Collection
from decimal import Decimal
from typing import Any, SupportsIndex, get_args

import numpy as np
from numpy.typing import NDArray

from phasefit._common.arrays import is_missing, plain_array
from phasefit._common.errors import MomentError, Remedy, refusal
from phasefit._common.status import Status
from phasefit._common.types import Floats, NanPolicy


def real_array(name: str, values: object) -> NDArray[Any]:
    """`values` as an integer or float array, a view where possible. Missing entries are NaN."""
    array = plain_array(name, values)
    if array.dtype.kind in "iuf":
        return array
    if array.dtype.kind == "O":
        floats = [_real_or_missing(name, item) for item in array.flat]
        return np.array(floats, dtype=np.float64).reshape(array.shape)
    kinds = {"b": "booleans", "c": "complex numbers", "S": "text", "T": "text", "U": "text"}
    found = kinds.get(array.dtype.kind, f"{array.dtype} values")
    raise TypeError(f"{name} must hold real numbers, not {found}; {_conversion(array.dtype.type)}")


def float_array(name: str, values: object) -> Floats:
    """`real_array` in float64."""
    array = real_array(name, values)
    if array.itemsize <= 8:
        return array.astype(np.float64, copy=False)
    with np.errstate(over="ignore"):  # a long double beyond float64 is then refused as infinite
        return array.astype(np.float64)


def real_number(name: str, value: object) -> float:
    """`value` as one float."""
    array = real_array(name, value)
    if array.ndim:
        raise TypeError(f"{name} must be one number, not an array of shape {array.shape}")
    return float(array)


def positive_number(name: str, value: object) -> float:
    return _checked(name, value, lambda x: 0 < x < np.inf, "must be positive and finite")


def nonnegative_number(name: str, value: object) -> float:
    return _checked(name, value, lambda x: 0 <= x < np.inf, "must be finite and not negative")


def probability(name: str, value: object) -> float:
    rule = "is a probability and must be between 0 and 1"
    return _checked(name, value, lambda x: 0 <= x <= 1, rule)


def proper_fraction(name: str, value: object) -> float:
    return _checked(name, value, lambda x: 0 < x < 1, "must lie strictly between 0 and 1")


def read_rtol(rtol: float | None, name: str = "rtol") -> float:
    """The relative precision that a user claims for the input; 0 if none."""
    rule = "is the relative precision of the input, and must be between 0 and 0.01"
    return 0.0 if rtol is None else _checked(name, rtol, lambda x: 0 <= x <= 0.01, rule)


def whole_number(name: str, value: object, least: int = 1, most: int | None = None) -> int:
    """`value`, an integer or a float that holds one, as an int between `least` and `most`."""
    if isinstance(value, float | np.floating) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, SupportsIndex):
        raise TypeError(f"{name} must be a whole number, got {value!r}")
    number = operator.index(value)
    if number < least or (most is not None and number > most):
        allowed = f"at least {least}" if most is None else f"between {least} and {most}"
        raise ValueError(f"{name} must be {allowed}, got {number}")
    return number


def flag(name: str, value: object) -> bool:
    """The truth of `value`, unless it is text, where "False" would be true, or several values."""
    items = np.ravel(np.asarray(value, object))
    if items.size != 1 or isinstance(items[0], str | bytes):
        raise TypeError(f"{name} must be True or False, got {value!r}")
    return bool(value)


def check_each(name: str, values: NDArray[Any], valid: NDArray[np.bool_], rule: str) -> None:
    """Refuse `values`, naming the first entry that is not `valid`."""
    if not valid.all():
        index = np.unravel_index(valid.argmin(), valid.shape)
        entry = f"{name}[{', '.join(map(str, index))}]" if index else "it"
        raise ValueError(f"{name} must be {rule}, but {entry} is {values[index]}")


def number_or_array(values: NDArray[Any] | np.generic) -> Any:
    """A Python number in place of an array of no dimensions."""
    return values if values.ndim else values.item()


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    """Refuse a `value` that is not one of `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}; got {value!r}")


def _checked(name: str, value: object, holds: Callable[[float], bool], rule: str) -> float:
    if not holds(number := real_number(name, value)):
        raise ValueError(f"{name} {rule}, got {number!r}")
    return number


def _conversion(kind: type) -> str:
    """A time span as a float would be in a unit of its own, where fits of them are in seconds."""
    if issubclass(kind, np.timedelta64 | datetime.timedelta):
        return 'for seconds, divide it by np.timedelta64(1, "s")'
    return "convert it to float first"


def _real_or_missing(name: str, item: object) -> float:
    if is_missing(item):
        return np.nan
    if isinstance(item, bool | np.timedelta64) or not isinstance(item, numbers.Real | Decimal):
        raise TypeError(f"{name} must hold real numbers, not {item!r}; {_conversion(type(item))}")
    try:
        return float(item)
    except OverflowError:
        return -np.inf if item < 0 else np.inf


def check_nan_policy(nan_policy: NanPolicy) -> None:
    check_choice("nan_policy", nan_policy, get_args(NanPolicy))


def missing_entries(nan_policy: NanPolicy, **columns: Floats) -> NDArray[np.bool_]:
    """Where any of the `columns`, which have one shape, is NaN. Only "omit" allows that."""
    check_nan_policy(nan_policy)
    missing = np.asarray(functools.reduce(operator.or_, map(np.isnan, columns.values())))
    if nan_policy == "raise" and missing.any():
        index = tuple(map(int, np.unravel_index(missing.argmax(), missing.shape)))
        name = next(name for name, values in columns.items() if np.isnan(values[index]))
        raise missing_value(name, index)
    return missing


def missing_value(name: str, index: tuple[int, ...], remedy: str = "fill it in") -> MomentError:
    cause = f"{name} has a missing value"
    return refusal(Status.NOT_FINITE, cause, remedy, Remedy.OMIT, index=index)
