"""Fit each line of an array, or each sliding window of it."""

import math

import numpy as np

from phasefit._common.arguments import whole_number
from phasefit._common.arrays import plain_array
from phasefit._common.coordinates import shared_coordinates
from phasefit._common.errors import InputError
from phasefit._common.pairing import labels_of
from phasefit._common.threads import thread_count
from phasefit._common.types import NanPolicy, Whole
from phasefit._core import samples
from phasefit._fitting import AnyBatch, Fitter
from phasefit._samples.observations import Observations, read_observations
from phasefit._samples.statistics import Statistics


def fit_lines(
    fitter: Fitter,
    x: object,
    weights: object,
    axis: Whole | None,
    window: Whole | None,
    nan_policy: NanPolicy,
) -> AnyBatch:
    axis = _checked_axis(axis, plain_array("x", x).ndim)
    observations = read_observations(x, weights, nan_policy, axis=axis)
    width = None if window is None else _checked_width(window, observations.values.shape[axis])
    fits, labels = None, labels_of(x)
    if width and observations.weights is None and observations.values.ndim == 1:
        fits = fitter.windows(observations.values, width)
    if fits is None:
        statistics = _along(observations, axis, width, thread_count(fitter.threads))
        if fitter.observation_errors == "raise" and statistics.status.any():
            observations.refuse_unusable()
        fits = statistics.fit_each(fitter)
    slid = ((labels[axis][0], None),) if labels and width else ()  # no label names a window
    return fits._label(None, (*labels[:axis], *slid, *labels[axis + 1 :]), shared_coordinates([x]))


def _checked_axis(axis: Whole | None, dimensions: int) -> int:
    if dimensions == 0:
        raise ValueError("x is one number, but axis and window need an array")
    if axis is None and dimensions > 1:
        raise InputError(f"x has {dimensions} dimensions", "give the axis that windows slide along")
    checked = whole_number("axis", 0 if axis is None else axis, -dimensions, dimensions - 1)
    return checked % dimensions


def _checked_width(window: Whole, length: int) -> int:
    width = whole_number("window", window)
    if width > length:
        raise ValueError(f"window is {width}, but x has only {length} values to slide over")
    return width


def _along(observations: Observations, axis: int, width: int | None, threads: int) -> Statistics:
    """The statistics of each line along `axis`, or of each window of each line."""
    values, weights, _ = observations
    *others, length = np.moveaxis(values, axis, -1).shape
    table = math.prod(others), length
    values = np.moveaxis(values, axis, -1).reshape(table)
    if weights is not None:
        weights = np.moveaxis(weights, axis, -1).reshape(table)
    if width is None:
        columns = samples.row_statistics(values, weights, threads)
        return Statistics._make(column.reshape(others) for column in columns)
    columns = samples.window_statistics(values, weights, width, threads)
    shape = *others, length - width + 1
    return Statistics._make(np.moveaxis(column.reshape(shape), -1, axis) for column in columns)
