"""Any library's array as NumPy's, with its missing entries still missing."""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

_MISSING_TYPES = ("NoneType", "MaskedConstant", "NAType", "NaTType")  # the last two are pandas'


def plain_array(name: str, values: object, dtype: type | None = None) -> NDArray[Any]:
    """`values`, as a view where possible. A missing entry is NaN, NaT or what `is_missing` finds.

    `np.asarray` alone drops masks, and fills the nulls of some Arrow columns with other entries.
    """
    try:
        return np.asarray(values if type(values) is np.ndarray else _unmasked(values), dtype)
    except ValueError as error:
        raise ValueError(f"{name} must be a number or a rectangular array: {error}") from None


def is_missing(item: object) -> bool:
    if isinstance(item, float | np.floating | np.datetime64 | np.timedelta64):
        return bool(np.isnan(item))
    return type(item).__name__ in _MISSING_TYPES


def is_from(library: str, value: object, *classes: str) -> bool:
    """Whether `value` is of one of a library's classes. Asking does not load the library."""
    module = sys.modules.get(library)
    return module is not None and isinstance(value, tuple(getattr(module, c) for c in classes))


def arrow_column(values: Any) -> Any:
    """`values` as an Arrow column that is not encoded, if Arrow holds them; else None."""
    if _is_on_arrow(values):
        values = sys.modules["pyarrow"].array(values)
    if not is_from("pyarrow", values, "Array", "ChunkedArray"):
        return None
    types = sys.modules["pyarrow"].types
    if types.is_run_end_encoded(values.type):
        from pyarrow.compute import run_end_decode

        return run_end_decode(values)
    if not types.is_dictionary(values.type):
        return values
    if not types.is_string_view(values.type.value_type):
        return values.cast(values.type.value_type)
    # Polars writes these, and Arrow cannot decode them.
    arrow = sys.modules["pyarrow"]
    decoded = [
        arrow.array(chunk.dictionary.to_pylist(), "large_string").take(chunk.indices)
        for chunk in getattr(values, "chunks", [values])
    ]
    return arrow.chunked_array(decoded, "large_string")


def frame_columns(values: Any) -> list[Any] | None:
    """The columns of a data frame of pandas, Polars or Arrow; else None."""
    if is_from("pandas", values, "DataFrame"):
        return [column for _, column in values.items()]
    if is_from("polars", values, "DataFrame"):
        return list(values.get_columns())
    return list(values.columns) if is_from("pyarrow", values, "Table", "RecordBatch") else None


def _unmasked(values: Any) -> Any:
    if isinstance(values, int | float | str | np.generic):
        return values
    if isinstance(values, list | tuple):
        holds_arrays = any(
            issubclass(kind, list | tuple) or _may_hide_missing(kind)
            for kind in set(map(type, values))
        )
        return list(map(_unmasked, values)) if holds_arrays else values
    if isinstance(values, np.ma.MaskedArray):
        if not np.ma.is_masked(values):
            return values.data
        if values is np.ma.masked:
            return None
        if values.dtype.kind in "mM":
            return values.filled(values.dtype.type("NaT"))
        missing: Any = np.nan if values.dtype.kind in "iuf" else None
        return np.where(values.mask, missing, values.data)
    if (column := arrow_column(values)) is not None:
        return column.to_numpy(zero_copy_only=False)
    if is_from("polars", values, "Series") and values.dtype.is_integer() and values.null_count():
        return values.cast(float)  # Polars would choose float32 for a small integer type
    columns = frame_columns(values)
    is_safe = is_from("pandas", values, "DataFrame") and not any(map(_is_on_arrow, columns or ()))
    if columns and not is_safe:
        arrays = [np.asarray(_unmasked(column)) for column in columns]
        if len({array.dtype.kind == "m" for array in arrays}) > 1:  # it would keep the bare ticks
            raise ValueError("some columns hold durations, and others do not")
        return np.stack(arrays, axis=1)
    return values


def _is_on_arrow(values: object) -> bool:
    return is_from("pandas", getattr(values, "dtype", None), "ArrowDtype")


def _may_hide_missing(kind: type) -> bool:
    return (
        hasattr(kind, "__array__") and kind is not np.ndarray and not issubclass(kind, np.generic)
    )
