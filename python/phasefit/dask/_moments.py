"""Lazy fits of moment triples."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from phasefit._common.extras import require
from phasefit._samples.statistics import batch_fitter
from phasefit.dask._partitions import (
    holds_series,
    is_number,
    one_frame,
    rows_from,
    rows_of,
    same_chunks,
)


def fit_many(
    mu1: Any, mu2: Any, mu3: Any, *, mass_at_zero: bool = True, threads: int = 1, **options: Any
) -> Any:
    """`phasefit.fit_many`, or with `mass_at_zero=False` `fit_aph_many`, on each partition.

    Dask arrays give a dict of Dask arrays, like a batch's `columns()`. Dask series give a Dask data
    frame, like its `to_pandas()`. Each task uses `threads` threads: Dask itself fills the cores.
    """
    if "out" in options:
        raise TypeError("a lazy fit cannot reuse arrays; leave out `out`")
    inputs = {"mu1": mu1, "mu2": mu2, "mu3": mu3}
    from_series = holds_series(inputs)
    if not from_series:
        inputs |= same_chunks(inputs)
    fit = partial(batch_fitter(mass_at_zero), threads=threads, **options)
    # A fit of no rows checks the options now, and gives the types of the result.
    empty = fit(*(value if is_number(value) else _no_rows(value) for value in inputs.values()))
    if from_series:
        fit = partial(fit, dtype=empty.dtype)
        frame = one_frame(inputs)
        meta = empty.to_pandas().set_axis(frame._meta.index)
        return frame.map_partitions(_fit_partition, fit=fit, meta=meta)
    record = np.dtype([(name, column.dtype) for name, column in empty.columns().items()])
    shape = next(value.shape for value in inputs.values() if not is_number(value))
    records = require("dask.array", "dask").map_blocks(
        _fit_chunk,
        *inputs.values(),
        fit=fit,
        record=record,
        meta=np.empty((0,) * len(shape), record),
    )
    return {name: records[name] for name in empty.columns()}


def _no_rows(lazy: Any) -> Any:
    return np.empty(0, lazy.dtype) if isinstance(lazy.dtype, np.dtype) else lazy._meta


def _fit_partition(frame: Any, *, fit: Any, partition_info: Any = None) -> Any:
    with rows_of(frame, partition_info["number"]):
        return fit(frame["mu1"], frame["mu2"], frame["mu3"]).to_pandas()


def _fit_chunk(
    *moments: Any, fit: Any, record: np.dtype[np.void], block_info: Any = None
) -> NDArray[np.void]:
    with rows_from(tuple(start for start, _ in block_info[None]["array-location"])):
        fits = fit(*moments)
    records = np.empty(fits.shape, record)
    for name, column in fits.columns().items():
        records[name] = column
    return records
