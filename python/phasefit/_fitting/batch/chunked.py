"""Arrow and Polars columns, which the kernels read in place, with their chunks and nulls."""

import sys
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from phasefit._common.arrays import arrow_column, is_from
from phasefit._common.columns import is_plain, working_type
from phasefit._common.pairing import check_paired
from phasefit._core.fitting import ChunkedColumn

# By the names that NumPy, Arrow and Polars give them.
_FLOAT_TYPES = dict.fromkeys(("float64", "double", "Float64"), "float64") | dict.fromkeys(
    ("float32", "float", "Float32"), "float32"
)


class ChunkedColumns:
    """What a fit needs of `Columns`, for columns of one length and one floating-point type."""

    def __init__(self, given: Sequence[Any], columns: Sequence[Any], dtype: str) -> None:
        self.given, self.axis_labels = given, check_paired(given)
        self.shape, self.dtype = (len(columns[0]),), np.dtype(dtype)
        self.precision = float(np.finfo(self.dtype).eps)
        self.inputs = tuple(
            ChunkedColumn(column if type(column) is np.ndarray else column.__arrow_c_stream__())
            for column in columns
        )

    def rows(self, flat: list[int]) -> Iterator[tuple[tuple[int, ...], tuple[float, ...]]]:
        return (((row,), tuple(column.at(row) for column in self.inputs)) for row in flat)

    def overlaps(self, array: NDArray[Any]) -> bool:
        return any(column.overlaps(array) for column in self.inputs)


def in_place(given: Sequence[Any], dtype: DTypeLike | None) -> ChunkedColumns | None:
    """None if the inputs need converting or broadcasting, or are all NumPy's."""
    if all(type(values) is np.ndarray for values in given):
        return None
    columns = list(map(_readable, given))
    if any(column is None for column in columns) or len(set(map(len, columns))) > 1:
        return None
    own, *others = {_FLOAT_TYPES.get(str(getattr(c, "dtype", None) or c.type)) for c in columns}
    if own is None or others or (dtype is not None and working_type(dtype) != own):
        return None
    found = ChunkedColumns(given, columns, own)
    return found if all(column.is_aligned() for column in found.inputs) else None


def _readable(values: Any) -> Any:
    """`values` as a contiguous NumPy column or as a source of an Arrow stream; else None."""
    if type(values) is np.ndarray:
        return values if values.ndim == 1 and is_plain(values) else None
    if not is_from("polars", values, "Series"):
        values = arrow_column(values)
    if is_from("pyarrow", values, "Array"):
        values = sys.modules["pyarrow"].chunked_array([values])
    return values if hasattr(values, "__arrow_c_stream__") else None
