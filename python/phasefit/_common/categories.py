"""Categorical columns of Polars and Arrow, read by their codes instead of their labels."""

import sys
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from phasefit._common.arrays import is_from

_Codes: TypeAlias = NDArray[np.integer[Any]]
_ROWS_IN_CACHE = 1 << 14


def pieces(rows: int) -> Iterator[slice]:
    """Runs of rows whose codes can be widened and looked up without leaving the cache."""
    return (slice(i, min(i + _ROWS_IN_CACHE, rows)) for i in range(0, rows, _ROWS_IN_CACHE))


def factorized(column: Any) -> tuple[Any, _Codes] | None:
    """A shorter column of the same library, and the codes for which `short[codes]` is `column`.

    The short one has only entries of `column`, nulls included, so an unused category never shows.
    It may repeat some. The result is None if `column` is no categorical, or this would not pay.
    """
    is_polars = is_from("polars", column, "Series")
    codes = _polars_codes(column) if is_polars else _arrow_codes(column)
    if codes is None or not codes.size or (size := int(codes.max()) + 2) > codes.size:
        return None
    rows = np.zeros(size, np.int64)  # one for each code; that of a null, -1, comes last
    for piece in pieces(codes.size):
        rows[codes[piece].astype(np.intp)] = np.arange(piece.start, piece.stop)
    return column.gather(rows) if is_polars else column.take(rows), codes


def _polars_codes(column: Any) -> _Codes | None:
    if not is_from("polars", column.dtype, "Categorical", "Enum"):
        return None
    codes = column.to_physical()
    return np.asarray(codes.cast(int).fill_null(-1) if codes.null_count() else codes)


def _arrow_codes(column: Any) -> _Codes | None:
    if not is_from("pyarrow", getattr(column, "type", None), "DictionaryType"):
        return None
    arrow = sys.modules["pyarrow"]
    try:  # each chunk may have its own dictionary
        whole = column.combine_chunks() if isinstance(column, arrow.ChunkedArray) else column
    except (arrow.ArrowInvalid, arrow.ArrowNotImplementedError):
        return None
    codes = whole.indices
    return np.asarray(codes.cast("int64").fill_null(-1) if codes.null_count else codes)
