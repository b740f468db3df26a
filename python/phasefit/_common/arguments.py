"""Checks of what users pass in, shared by every module."""

import numbers
import operator
from collections.abc import Collection
from decimal import Decimal
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray

_MOST_RTOL = 0.01


def real_array(name: str, values: object) -> NDArray[Any]:
    """`values` as an integer or float array, a view where possible. Missing entries are NaN."""
    if isinstance(values, np.ma.MaskedArray):
        data = real_array(name, values.data)
        return np.where(values.mask, np.nan, data) if values.mask.any() else data
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{name} must be a number or a rectangular array: {error}") from None
    if array.dtype.kind in "iuf":
        return array
    if array.dtype.kind == "O":
        floats = [_real_or_missing(name, item) for item in array.flat]
        return np.array(floats, dtype=np.float64).reshape(array.shape)
    kinds = {"b": "booleans", "c": "complex numbers", "S": "text", "T": "text", "U": "text"}
    found = kinds.get(array.dtype.kind, f"{array.dtype} values")
    raise TypeError(f"{name} must hold real numbers, not {found}; convert it to float first")


def float_array(name: str, values: object) -> NDArray[np.float64]:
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
    """`value` as one finite float above zero."""
    number = real_number(name, value)
    if not 0 < number < np.inf:
        raise ValueError(f"{name} must be positive and finite, got {number!r}")
    return number


def whole_number(name: str, value: object, least: int = 1, most: int | None = None) -> int:
    """`value` as an int between `least` and `most`."""
    if isinstance(value, bool) or not isinstance(value, SupportsIndex):
        raise TypeError(f"{name} must be a whole number, got {value!r}")
    number = operator.index(value)
    if number < least or (most is not None and number > most):
        allowed = f"at least {least}" if most is None else f"between {least} and {most}"
        raise ValueError(f"{name} must be {allowed}, got {number}")
    return number


def read_rtol(rtol: float | None) -> float:
    """The relative precision that a user claims for the input; 0 if none."""
    value = 0.0 if rtol is None else real_number("rtol", rtol)
    if not 0 <= value <= _MOST_RTOL:
        raise ValueError(
            f"rtol, the relative precision of the input, must be between 0 and {_MOST_RTOL}; "
            f"got {rtol!r}"
        )
    return value


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    """Refuse a `value` that is not one of `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}; got {value!r}")


def _real_or_missing(name: str, item: object) -> float:
    if item is None or item is np.ma.masked or type(item).__name__ == "NAType":  # pandas.NA
        return np.nan
    if isinstance(item, bool) or not isinstance(item, numbers.Real | Decimal):
        raise TypeError(f"{name} must hold real numbers, not {item!r}; convert it to float first")
    try:
        return float(item)
    except OverflowError:
        return -np.inf if item < 0 else np.inf
