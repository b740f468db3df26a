"""Runs a batch kernel over users' arrays."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from phasefit._common.columns import Columns
from phasefit._common.errors import Remedy
from phasefit._common.status import Status
from phasefit._common.threads import thread_count
from phasefit._common.types import Whole
from phasefit._core import fitting as core
from phasefit._fitting.batch import SomeBatch
from phasefit._fitting.batch_arrays import allocate, check_reusable
from phasefit._fitting.dataframes import shared_index
from phasefit._fitting.messages import triple_error
from phasefit._fitting.options import Options

Arrays = tuple[NDArray[Any], ...]
Kernel = Callable[[Arrays, Arrays, core.Options, int], int]

# A batch keeps the input of this many failed rows, to quote it in their errors.
_FAILURES_KEPT = 100
_ROWS_PER_SCAN = 1 << 16


def fit_columns(
    kernel: Kernel,
    kind: type[SomeBatch],
    columns: Columns,
    options: Options,
    threads: Whole | None,
    out: SomeBatch | None,
) -> SomeBatch:
    threads = thread_count(threads)
    index = shared_index(columns.given, columns.shape)
    if out is None:
        out = kind._of(allocate(kind._layout, columns), index)
    elif isinstance(out, kind):
        check_reusable(out.columns(), columns)
        out._hold(out._arrays, index)
    else:
        raise TypeError(
            f"out must be the {kind.__name__} of an earlier call, not {type(out).__name__}"
        )

    flat = [array.reshape(-1) for array in out._arrays]
    first_failure = None
    for rows, inputs in columns.pieces():
        failure = kernel(inputs, tuple(array[rows] for array in flat), options.core, threads)
        if first_failure is None and failure < len(inputs[0]):
            first_failure = rows.start + failure
    if first_failure is not None:
        kept = list(islice(_failed_rows(flat[-1], first_failure), _FAILURES_KEPT))
        for place, values in columns.rows(kept):
            out._failures[place] = triple_error(Status(out.status[place]), values, options)
        if options.errors == "raise":
            raise out._error(next(iter(out._failures)), *[Remedy.MASK] * (out.status.size > 1))
    return out


def _failed_rows(status: NDArray[np.uint8], start: int) -> Iterator[int]:
    for first in range(start, len(status), _ROWS_PER_SCAN):
        failed = status[first : first + _ROWS_PER_SCAN] > Status.ADJUSTED.value
        yield from (first + np.flatnonzero(failed)).tolist()
