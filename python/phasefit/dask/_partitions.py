"""Lining up lazy inputs, and telling where in them an error arose."""

import math
import numbers
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeAlias

from numpy.typing import ArrayLike

from phasefit._common.errors import MomentError, moved
from phasefit._common.extras import require

if TYPE_CHECKING:
    from dask.array import Array as DaskArray
    from dask.dataframe import DataFrame as DaskFrame
    from dask.dataframe import Series as DaskSeries
    from dask.delayed import Delayed as Delayed

    Lazy: TypeAlias = DaskArray | DaskSeries | ArrayLike
else:
    DaskArray = DaskFrame = DaskSeries = Delayed = Lazy = object

__all__ = ["DaskArray", "DaskFrame"]


def is_number(value: object) -> bool:
    return isinstance(value, numbers.Real)


def holds_series(inputs: Mapping[str, Any]) -> bool:
    """Whether the lazy inputs are series rather than arrays."""
    dask = require("dask", "dask")
    lazy = {name: value for name, value in inputs.items() if dask.is_dask_collection(value)}
    if not lazy:
        raise TypeError(
            f"none of {', '.join(inputs)} is a Dask array or series; "
            "for data in memory use the functions of phasefit itself"
        )
    for name, value in lazy.items():
        if not hasattr(value, "chunks") and not hasattr(value, "to_frame"):
            raise TypeError(
                f"{name} must be a Dask array or series, not a {type(value).__name__}; "
                "from a data frame, pass a column such as frame['time']"
            )
    kinds = {hasattr(value, "to_frame") for value in lazy.values()}
    if len(kinds) > 1:
        raise TypeError("Dask arrays and series do not mix; use series.to_dask_array(lengths=True)")
    return kinds.pop()


def one_frame(inputs: Mapping[str, Any]) -> Any:
    """Series and numbers as the columns of a lazy frame, so that their source is read once."""
    for name, value in inputs.items():
        if not is_number(value) and not hasattr(value, "divisions"):
            raise TypeError(f"beside a Dask series, {name} must be a Dask series or one number")
    first = next(name for name, value in inputs.items() if not is_number(value))
    others = {name: value for name, value in inputs.items() if name != first}
    frame = inputs[first].to_frame(name=first)
    return frame.assign(**others) if others else frame


def same_chunks(inputs: Mapping[str, Any]) -> dict[str, Any]:
    """The inputs that are not single numbers, as Dask arrays of one shape, cut alike."""
    array = require("dask.array", "dask")
    arrays = {name: array.asanyarray(v) for name, v in inputs.items() if not is_number(v)}
    if any(math.isnan(value.size) for value in arrays.values()):
        raise ValueError("the chunk sizes are unknown; call compute_chunk_sizes() on each array")
    return dict(zip(arrays, array.broadcast_arrays(*arrays.values()), strict=True))


@contextmanager
def rows_from(corner: tuple[int, ...]) -> Iterator[None]:
    """Turn an error's place in the chunk that starts at `corner` into its place in the array."""
    try:
        yield
    except MomentError as error:
        index = tuple(i + start for i, start in zip(error.index or (), corner, strict=True))
        raise moved(error, index=index) from None


@contextmanager
def rows_of(frame: Any, partition: int) -> Iterator[None]:
    """Name an error's row by its partition and index: its place in the whole is not known."""
    try:
        yield
    except MomentError as error:
        (row,) = error.index or ()
        raise moved(error, f"partition {partition}, index {frame.index[row]}") from None
