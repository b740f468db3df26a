"""The types that signatures share."""

import datetime
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any, Literal, Protocol, SupportsIndex, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Reals: TypeAlias = NDArray[np.floating[Any]]  # of float32 or float64
Real: TypeAlias = float | np.floating[Any] | np.integer[Any]
Whole: TypeAlias = SupportsIndex | float  # a float must hold a whole number
Durations: TypeAlias = ArrayLike | Sequence[datetime.timedelta | float | None]
Times: TypeAlias = ArrayLike | Sequence[datetime.datetime]
By: TypeAlias = ArrayLike | Sequence[Hashable] | Sequence[ArrayLike]
NanPolicy: TypeAlias = Literal["raise", "omit"]
"""What a missing entry among observations does.

- "raise" treats it as a bad entry, like an infinite one.
- "omit" leaves the observation out.
"""

if TYPE_CHECKING:
    from pandas import DataFrame as DataFrame
    from pyarrow import Table as ArrowTable
    from scipy.sparse import csr_array, sparray, spmatrix
    from scipy.stats import CensoredData as CensoredData
    from scipy.stats._distn_infrastructure import rv_continuous, rv_continuous_frozen
    from xarray import Dataset as Dataset

    AnySparse: TypeAlias = sparray[Any, Any] | spmatrix[Any]
    FrozenLaw: TypeAlias = rv_continuous_frozen[rv_continuous, float]
    SparseMatrix: TypeAlias = csr_array[np.float64, tuple[int, int]]
else:  # their libraries load on first use
    AnySparse = ArrowTable = CensoredData = DataFrame = Dataset = FrozenLaw = SparseMatrix = object

__all__ = ["ArrowTable"]


class ArrowStream(Protocol):
    """A table of Arrow, Polars, DuckDB or any other library with Arrow's stream interface."""

    def __arrow_c_stream__(self) -> object: ...


class LawLike(Protocol):
    """A law of phasefit or of SciPy."""

    def moment(self, order: int, /) -> object: ...
