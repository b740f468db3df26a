"""Fit observations: all of them, along an axis, by label or in sliding windows."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from phasefit._common.arguments import real_array, whole_number
from phasefit._common.threads import thread_count
from phasefit._core import samples
from phasefit._samples.accumulator import MomentAccumulator
from phasefit._samples.grouped import GroupedAccumulator
from phasefit._samples.observations import Observations, read_observations
from phasefit._samples.statistics import Statistics, observation_errors


def fit_samples(
    x: ArrayLike,
    *,
    weights: ArrayLike | None = None,
    axis: int | None = None,
    by: ArrayLike | None = None,
    window: int | None = None,
    mass_at_zero: bool = True,
    threads: int | None = None,
    **options: Any,
) -> Any:
    """Fit the first three moments of the observed durations `x`.

    By default all of `x` is one sample, and the result is an `EC`, or with `mass_at_zero=False` a
    `MinimalAPH`. `options` are then `method`, `rtol`, `max_phases` and `errors`, as in `fit`.

    With `axis`, each line of `x` along it is a sample. With `window`, each run of that many values
    (along `axis`, if `x` has several) is one. Both give a batch. With `by`, which holds a label for
    each value, each group is a sample and the result is a `GroupedFits`. In these three cases
    `options` also take `dtype`, `out` and `errors="mask"`, as in `fit_many`.

    `weights` count each value that many times. A NaN, infinite or negative entry raises a
    `MomentError` whose `index` is its place in `x`, or under `errors="mask"` fails its samples.
    """
    errors = observation_errors(options)
    if by is not None:
        if axis is not None or window is not None:
            raise ValueError("by cannot be combined with axis or window; fit each group in turn")
        groups = GroupedAccumulator()
        groups.add(x, by=by, weights=weights, errors=errors)
        return groups.fit(mass_at_zero=mass_at_zero, threads=threads, **options)
    if axis is None and window is None:
        sample = MomentAccumulator().add(x, weights=weights, threads=threads)
        return sample.fit(mass_at_zero=mass_at_zero, **options)

    axis = _checked_axis(axis, real_array("x", x).ndim)
    observations = read_observations(x, weights, axis=axis)
    statistics = _along(observations, axis, window, thread_count(threads))
    if errors == "raise" and statistics.status.any():
        observations.refuse_unusable()
    return statistics.fit_each(mass_at_zero, {"threads": threads, **options})


def _checked_axis(axis: int | None, dimensions: int) -> int:
    if dimensions == 0:
        raise ValueError("x is one number, but axis and window need an array")
    if axis is None and dimensions > 1:
        raise ValueError(f"x has {dimensions} dimensions; give the axis that windows slide along")
    checked = whole_number("axis", 0 if axis is None else axis, -dimensions, dimensions - 1)
    return checked % dimensions


def _along(observations: Observations, axis: int, window: int | None, threads: int) -> Statistics:
    """The statistics of each line along `axis`, or of each window of each line."""
    values, weights = observations
    *others, length = np.moveaxis(values, axis, -1).shape
    table = math.prod(others), length
    values = np.moveaxis(values, axis, -1).reshape(table)
    if weights is not None:
        weights = np.moveaxis(weights, axis, -1).reshape(table)
    if window is None:
        columns = samples.row_statistics(values, weights, threads)
        return Statistics._make(column.reshape(others) for column in columns)
    width = whole_number("window", window)
    if width > length:
        raise ValueError(f"window is {width}, but x has only {length} values to slide over")
    columns = samples.window_statistics(values, weights, width, threads)
    shape = *others, length - width + 1
    return Statistics._make(np.moveaxis(column.reshape(shape), -1, axis) for column in columns)
