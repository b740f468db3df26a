"""The arrays of a batch: new ones, a user's own, and ones to be overwritten."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from phasefit._common.arguments import check_each, real_array
from phasefit._common.columns import Columns, aligned_empty, is_plain, promoted_type
from phasefit._common.errors import InputError
from phasefit._common.pairing import check_paired
from phasefit._common.status import Status
from phasefit._fitting.batch.chunked import ChunkedColumns

# Each column's name and type: a count of phases first, status last. None stands for the batch's
# floating-point type.
ColumnTypes = dict[str, type[np.generic] | None]


def allocate(
    layout: ColumnTypes, shape: tuple[int, ...], real: np.dtype[Any]
) -> tuple[NDArray[Any], ...]:
    return tuple(
        aligned_empty(shape, np.dtype(kind or real), place)
        for place, kind in enumerate(layout.values())
    )


def check_reusable(arrays: dict[str, NDArray[Any]], columns: Columns | ChunkedColumns) -> None:
    """Refuse, before anything is written, arrays that cannot take the fits of `columns`."""
    remedy = "pass a whole batch from an earlier call on like input, or leave `out` out"
    shape, dtype = arrays["p"].shape, arrays["p"].dtype
    if shape != columns.shape:
        raise InputError(f"out has shape {shape} but the input {columns.shape}", remedy)
    if dtype != columns.dtype:
        raise InputError(
            f"out holds {dtype} but the fit is in {columns.dtype}", f"pass dtype='{dtype}'"
        )
    for name, array in arrays.items():
        if not (array.flags.writeable and is_plain(array)):
            raise InputError(f"out.{name} is read-only or not contiguous", remedy)
        if columns.overlaps(array):
            raise InputError(f"out.{name} overlaps the input, which would be lost", remedy)
    for first, second in itertools.combinations(arrays, 2):
        if np.may_share_memory(arrays[first], arrays[second]):
            raise InputError(f"out.{first} overlaps out.{second}", remedy)


def adopt(layout: ColumnTypes, values: Sequence[object]) -> tuple[NDArray[Any], ...]:
    """A user's columns in the types of `layout`, once every row is seen to be valid."""
    check_paired(values)
    arrays = {
        name: np.asarray(given) if kind is np.bool_ else real_array(name, given)
        for (name, kind), given in zip(layout.items(), values, strict=True)
    }
    if len({array.shape for array in arrays.values()}) > 1:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise ValueError(f"a batch's arrays must have one shape, got {shapes}")
    status = arrays["status"]
    if status.size and all(map(_is_blank, values)):
        return _adopt_blank(layout, arrays)
    check_each("status", status, np.isin(status, [s.value for s in Status]), "a Status")
    failed = status > Status.ADJUSTED.value
    count, n = next(iter(arrays.items()))
    counted = np.where(failed, n == 0, (n >= 1) & (n < 2**31) & (n == np.floor(n)))
    check_each(count, n, counted, "a whole number from 1, and 0 where the fit failed")
    for name, array in arrays.items():
        if layout[name] is np.bool_:
            check_each(name, array, (array == 0) | (array == 1), "true or false")
        elif name in ("p", "p_x"):
            check_each(name, array, failed | ((array >= 0) & (array <= 1)), "between 0 and 1")
        elif layout[name] is None:
            positive = (array > 0) & (array < np.inf)
            check_each(name, array, failed | positive, "positive and finite")
    real = promoted_type([arrays[name].dtype for name, kind in layout.items() if kind is None])
    return tuple(arrays[name].astype(kind or real, copy=False) for name, kind in layout.items())


def _is_blank(column: object) -> bool:
    return isinstance(column, np.ndarray) and column.flags.writeable and not column.any()


def _adopt_blank(layout: ColumnTypes, arrays: dict[str, NDArray[Any]]) -> tuple[NDArray[Any], ...]:
    """New arrays, for `out`. None is converted, since the fits would then go to the copy."""
    real = promoted_type([arrays["p"].dtype])
    for name, array in arrays.items():
        if array.dtype != (needed := np.dtype(layout[name] or real)):
            raise InputError(
                f"arrays of zeros make a blank batch for `out`, but {name} holds {array.dtype}",
                f"create it with dtype={needed.name!r}",
            )
    arrays["status"][...] = Status.NOT_FINITE.value  # zero would say that the row has a fit
    return tuple(arrays.values())
