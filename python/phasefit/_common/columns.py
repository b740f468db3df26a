"""Users' arrays, broadcast together and fed to the kernels as contiguous columns of one type."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from phasefit._common.arguments import real_array
from phasefit._common.errors import InputError
from phasefit._common.pairing import by_dimension, check_paired

_ROWS_PER_PIECE = 1 << 16  # bounds the memory that conversion takes
_CACHE_LINE, _PAGE = 64, 4096


class Columns:
    """Inputs that broadcast to one `shape`, for arithmetic in `dtype`.

    `precision` is the machine epsilon of the coarsest floating-point input.
    """

    def __init__(self, inputs: Mapping[str, object], dtype: DTypeLike | None = None) -> None:
        inputs = by_dimension(inputs)
        self.given = tuple(inputs.values())
        self.axis_labels = check_paired(self.given)
        self.arrays = [real_array(name, values) for name, values in inputs.items()]
        try:
            self.shape = np.broadcast_shapes(*(array.shape for array in self.arrays))
        except ValueError:
            shapes = ", ".join(
                f"{name} {a.shape}" for name, a in zip(inputs, self.arrays, strict=True)
            )
            raise InputError(
                f"the shapes {shapes} do not broadcast", "give arrays of one shape, or scalars"
            ) from None
        # Python's own numbers adapt to the arrays beside them, as in NumPy 2.
        types = [
            array.dtype
            for array, values in zip(self.arrays, self.given, strict=True)
            if type(values) not in (int, float)
        ]
        self.dtype = promoted_type(types) if dtype is None else working_type(dtype)
        self.precision = max((float(np.finfo(t).eps) for t in types if t.kind == "f"), default=0.0)

    def rows(self, flat: list[int]) -> Iterator[tuple[tuple[int, ...], tuple[float, ...]]]:
        """The index and the values, as given, of each of these flattened rows."""
        picked = [np.broadcast_to(array, self.shape).flat[flat] for array in self.arrays]
        for row, *values in zip(flat, *picked, strict=True):
            yield tuple(map(int, np.unravel_index(row, self.shape))), tuple(map(float, values))

    def overlaps(self, array: NDArray[Any]) -> bool:
        """Whether writing to `array` may change an input."""
        return any(np.may_share_memory(array, given) for given in self.arrays)

    def pieces(self) -> Iterator[tuple[slice, tuple[NDArray[Any], ...]]]:
        """Consecutive runs of the flattened rows. Arrays that need no conversion are one run."""
        if all(map(self._is_ready, self.arrays)):
            yield slice(0, None), tuple(array.reshape(-1) for array in self.arrays)
            return
        start = 0
        for operands in np.nditer(
            self.arrays,
            flags=["buffered", "external_loop", "zerosize_ok"],
            op_dtypes=[np.promote_types(array.dtype, self.dtype) for array in self.arrays],
            order="C",
            buffersize=min(_ROWS_PER_PIECE, max(math.prod(self.shape), 1)),
        ):
            piece = operands if isinstance(operands, tuple) else (operands,)
            yield slice(start, start + len(piece[0])), _narrowed(piece, self.dtype)
            start += len(piece[0])

    def map(
        self, kernel: Callable[..., None], types: Sequence[DTypeLike], *settings: object
    ) -> tuple[Any, ...]:
        """New arrays of `types`, filled by `kernel(inputs, outputs, *settings)`; scalars if 0-d."""
        results = [aligned_empty(self.shape, np.dtype(kind), i) for i, kind in enumerate(types)]
        for rows, inputs in self.pieces():
            kernel(inputs, tuple(result.reshape(-1)[rows] for result in results), *settings)
        return tuple(result[()] for result in results)

    def _is_ready(self, array: NDArray[Any]) -> bool:
        return array.shape == self.shape and array.dtype == self.dtype and is_plain(array)


def aligned_empty(shape: tuple[int, ...], dtype: np.dtype[Any], place: int = 0) -> NDArray[Any]:
    """An output array. A large one starts on a cache line, so that no vector straddles two.

    Each `place` starts elsewhere in its page. Columns that are walked side by side would otherwise
    evict each other from the first-level cache.
    """
    size = math.prod(shape)
    if size < 1 << 12:
        return np.empty(shape, dtype)
    block = np.empty(size + _PAGE // dtype.itemsize, dtype)
    start = -(block.ctypes.data + 5 * _CACHE_LINE * (place + 1)) % _PAGE // dtype.itemsize
    return block[start : start + size].reshape(shape)


def is_plain(array: NDArray[Any]) -> bool:
    """Whether C++ can walk `array` with a pointer."""
    return array.flags.c_contiguous and array.flags.aligned


def working_type(dtype: DTypeLike) -> np.dtype[Any]:
    """`dtype`, which must be float32 or float64."""
    if np.dtype(dtype) not in (np.float32, np.float64):
        raise ValueError(f"dtype must be float32 or float64, got {np.dtype(dtype)}")
    return np.dtype(dtype)


def promoted_type(types: list[np.dtype[Any]]) -> np.dtype[Any]:
    """float32 where NumPy promotes `types` to it, else float64."""
    single = types and np.result_type(*types) == np.float32
    return np.dtype(np.float32 if single else np.float64)


def _narrowed(piece: tuple[NDArray[Any], ...], dtype: np.dtype[Any]) -> tuple[NDArray[Any], ...]:
    """`piece` in `dtype`.

    A value too small or too large for it would become a misleading zero or infinity. It leaves a
    subnormal in its row instead, which the kernels report as out of range.
    """
    tiny = np.finfo(dtype).smallest_subnormal
    with np.errstate(over="ignore", under="ignore"):
        columns = [np.require(wide, dtype, ["C", "A"]) for wide in piece]
        for wide, narrow in zip(piece, columns, strict=True):
            if wide.dtype == dtype or (narrow.all() and not np.isinf(narrow).any()):
                continue
            underflowed, overflowed = narrow == 0, np.isinf(narrow) & np.isfinite(wide)
            narrow[underflowed] = np.sign(wide[underflowed]) * tiny
            narrow[overflowed] = np.sign(wide[overflowed])
            columns[0] = np.where(overflowed & (columns[0] > 0), tiny, columns[0])
    return tuple(columns)
