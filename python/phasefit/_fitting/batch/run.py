"""Runs a batch kernel over users' arrays."""

from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

from phasefit._common.columns import Columns
from phasefit._common.coordinates import shared_coordinates
from phasefit._common.errors import Remedy
from phasefit._common.pairing import shared_index
from phasefit._common.status import Status
from phasefit._common.threads import thread_count
from phasefit._common.types import Whole
from phasefit._core import fitting as core
from phasefit._fitting.batch.arrays import allocate, check_reusable
from phasefit._fitting.batch.base import Batch, SomeBatch
from phasefit._fitting.batch.chunked import ChunkedColumns, in_place
from phasefit._fitting.kernels import Keywords, cached_by_kind, prepare
from phasefit._fitting.messages import triple_error
from phasefit._fitting.options import Options

_Inputs: TypeAlias = Columns | ChunkedColumns
_NAMES = "mu1", "mu2", "mu3"
# A batch keeps the input of this many failed rows, to quote it in their errors.
_FAILURES_KEPT = 100
_ROWS_PER_SCAN = 1 << 16
_KERNELS_OF_PLAIN_ARRAYS = cached_by_kind(lambda kind, *given: prepare(kind, False, 0.0, *given))


def fit_arrays(
    kind: type[SomeBatch],
    moments: tuple[object, ...],
    keywords: Keywords,
    dtype: DTypeLike | None,
    threads: Whole | None,
    out: SomeBatch | None,
) -> SomeBatch:
    # A few rows of plain arrays take microseconds here. Anything else starts again below.
    if dtype is None and (out is None or type(out) is kind):
        if threads is not None:
            thread_count(threads)
        try:
            kernel, options = _KERNELS_OF_PLAIN_ARRAYS[kind](*keywords)
        except TypeError:  # an unhashable keyword
            pass
        else:
            if found := kernel.few(moments, None if out is None else out._arrays):
                arrays, first_failure = found
                batch = object.__new__(kind) if out is None else out
                batch._hold(arrays)
                if first_failure is not None:
                    given = Columns(dict(zip(_NAMES, moments, strict=True)))
                    _explain(batch, first_failure, given, options)
                return batch

    columns = in_place(moments, dtype) or Columns(dict(zip(_NAMES, moments, strict=True)), dtype)
    kernel, options = prepare(kind, False, columns.precision, *keywords)
    threads = thread_count(threads)
    labels = (
        shared_index(columns.given, columns.shape),
        columns.axis_labels,
        shared_coordinates(moments),
    )
    batch = _room_for(kind, columns, out)._label(*labels)
    first_failure = _fill(batch, kernel, columns, threads)
    if first_failure < batch.status.size:
        _explain(batch, first_failure, columns, options)
    return batch


def _fill(batch: Batch[Any], kernel: "core._Kernel", columns: _Inputs, threads: int) -> int:
    """Returns the first row without a fit, or the number of rows if there is none."""
    if isinstance(columns, ChunkedColumns):
        return kernel.chunks(columns.inputs, batch._arrays, threads)
    flat, first_failure = [array.reshape(-1) for array in batch._arrays], batch.status.size
    for rows, inputs in columns.pieces():
        failure = kernel.many(inputs, tuple(array[rows] for array in flat), threads)
        if failure < len(inputs[0]):
            first_failure = min(first_failure, rows.start + failure)
    return first_failure


def _room_for(kind: type[SomeBatch], columns: _Inputs, out: SomeBatch | None) -> SomeBatch:
    if out is None:
        return kind._of(allocate(kind._layout, columns.shape, columns.dtype))
    if not isinstance(out, kind):
        raise TypeError(
            f"out must be the {kind.__name__} of an earlier call, not {type(out).__name__}"
        )
    check_reusable(out.columns(), columns)
    out._hold(out._arrays)
    return out


def _explain(batch: Batch[Any], first_failure: int, columns: _Inputs, options: Options) -> None:
    """Keep what the errors of the first failed rows will quote, and raise one if asked to."""
    kept = list(islice(_failed_rows(batch.status.reshape(-1), first_failure), _FAILURES_KEPT))
    for place, values in columns.rows(kept):
        batch._failures[place] = partial(triple_error, values=values, options=options)
    if options.errors == "raise":
        remedies = [Remedy.MASK] if batch.status.size > 1 else []
        raise batch._error(next(iter(batch._failures)), *remedies)


def _failed_rows(status: NDArray[np.uint8], start: int) -> Iterator[int]:
    for first in range(start, len(status), _ROWS_PER_SCAN):
        failed = status[first : first + _ROWS_PER_SCAN] > Status.ADJUSTED.value
        yield from (first + np.flatnonzero(failed)).tolist()
