"""Lining up lazy inputs, and telling where in them an error arose."""

import math
import numbers
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from phasefit._common.arrays import plain_array
from phasefit._common.errors import InputError, MomentError, moved
from phasefit._common.extras import require
from phasefit._common.pairing import by_dimension, check_paired
from phasefit._common.types import By
from phasefit._samples import label_array

if TYPE_CHECKING:
    from dask.array import Array as DaskArray
    from dask.dataframe import DataFrame as DaskFrame
    from dask.dataframe import Series as DaskSeries
    from dask.delayed import Delayed as Delayed

    Lazy: TypeAlias = DaskArray | DaskSeries | ArrayLike
    LazyBy: TypeAlias = Lazy | DaskFrame | By | Sequence[Lazy]
else:
    DaskArray = DaskFrame = DaskSeries = Delayed = Lazy = LazyBy = object

__all__ = ["DaskArray", "DaskFrame"]

_ONE_FRAME = "take them from one data frame, so that their rows belong together"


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
    series = {name: value for name, value in inputs.items() if not is_number(value)}
    first, *others = series
    if others and not all(value.known_divisions for value in series.values()):
        frame = _side_by_side(series)
    else:  # Dask lines these up by their index
        frame = series[first].to_frame(name=first)
        frame = frame.assign(**{name: series[name] for name in others}) if others else frame
    numbers = {name: value for name, value in inputs.items() if name not in series}
    return frame.assign(**numbers) if numbers else frame


def _side_by_side(series: Mapping[str, Any]) -> Any:
    """Partition beside partition. Dask itself would shuffle them, and pair rows at random."""
    if len({value.npartitions for value in series.values()}) > 1:
        raise InputError(f"{', '.join(series)} differ in their partitions", _ONE_FRAME)
    meta = _joined(*(value._meta for value in series.values()), names=list(series))
    return require("dask.dataframe", "dask").map_partitions(
        _joined, *series.values(), names=list(series), meta=meta, align_dataframes=False
    )


def _joined(*parts: Any, names: list[str]) -> Any:
    if not all(part.index.equals(parts[0].index) for part in parts):
        raise InputError(f"the partitions of {', '.join(names)} hold different rows", _ONE_FRAME)
    columns = {name: part.array for name, part in zip(names, parts, strict=True)}
    return require("pandas").DataFrame(columns, index=parts[0].index, copy=False)


def same_chunks(inputs: Mapping[str, Any]) -> dict[str, Any]:
    """The inputs that are not single numbers, as Dask arrays of one shape, cut alike."""
    array = require("dask.array", "dask")
    inputs = by_dimension(inputs)
    check_paired(inputs.values())
    arrays = {name: _lazy(name, v) for name, v in inputs.items() if not is_number(v)}
    if any(math.isnan(value.size) for value in arrays.values()):
        raise InputError("the chunk sizes are unknown", "call compute_chunk_sizes() on each array")
    shape = np.broadcast_shapes(*(value.shape for value in arrays.values()))
    for name, value in arrays.items():
        if value.shape != shape:  # broadcasting would drop a mask
            arrays[name] = value.map_blocks(partial(plain_array, name), dtype=value.dtype)
    return dict(zip(arrays, array.broadcast_arrays(*arrays.values()), strict=True))


def _lazy(name: str, values: Any) -> Any:
    if hasattr(values, "chunks") and hasattr(values, "dask"):
        return values
    held = label_array(values) if name.startswith("by") else plain_array(name, values)
    return require("dask.array", "dask").from_array(
        held, chunks=-1 if held.dtype == object else "auto"
    )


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
