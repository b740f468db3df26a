"""Fit observations: all of them, along an axis, by label or in sliding windows."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Literal, overload

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from phasefit._common.arguments import whole_number
from phasefit._common.arrays import plain_array
from phasefit._common.threads import thread_count
from phasefit._common.types import By, Durations, NanPolicy, Whole
from phasefit._core import samples
from phasefit._distributions import EC, ErlangMixture, MinimalAPH
from phasefit._fitting import (
    MAX_PHASES,
    AnyBatch,
    AnyFit,
    BatchOptions,
    ECBatch,
    ErlangMixtureBatch,
    Errors,
    Family,
    Fitter,
    Method,
    MinimalAPHBatch,
    SingleOptions,
)
from phasefit._samples.accumulator import MomentAccumulator
from phasefit._samples.grouped import GroupedAccumulator, GroupedFits
from phasefit._samples.observations import Observations, read_observations
from phasefit._samples.statistics import Statistics

if TYPE_CHECKING:
    from typing_extensions import Unpack


class _One(SingleOptions, total=False):
    weights: ArrayLike | None
    nan_policy: NanPolicy
    threads: Whole | None
    axis: None
    by: None
    window: None


class _Many(BatchOptions, total=False):
    weights: ArrayLike | None
    nan_policy: NanPolicy


class _Along(_Many, total=False):
    window: Whole | None


@overload
def fit_samples(
    x: Durations,
    *,
    by: By,
    family: Literal["ec"] | None = ...,
    mass_at_zero: Literal[True] = ...,
    **options: Unpack[_Many],
) -> GroupedFits[ECBatch]: ...
@overload
def fit_samples(
    x: Durations, *, by: By, mass_at_zero: Literal[False], **options: Unpack[_Many]
) -> GroupedFits[MinimalAPHBatch]: ...
@overload
def fit_samples(
    x: Durations, *, by: By, mass_at_zero: bool, **options: Unpack[_Many]
) -> GroupedFits[ECBatch | MinimalAPHBatch]: ...
@overload
def fit_samples(
    x: Durations, *, by: By, family: Literal["aph"], **options: Unpack[_Many]
) -> GroupedFits[MinimalAPHBatch]: ...
@overload
def fit_samples(
    x: Durations, *, by: By, family: Literal["erlangs"], **options: Unpack[_Many]
) -> GroupedFits[ErlangMixtureBatch]: ...
@overload
def fit_samples(
    x: Durations,
    *,
    by: By,
    family: Family | None = ...,
    mass_at_zero: bool = ...,
    **options: Unpack[_Many],
) -> GroupedFits[AnyBatch]: ...
@overload
def fit_samples(
    x: Durations,
    *,
    axis: Whole,
    family: Literal["ec"] | None = ...,
    mass_at_zero: Literal[True] = ...,
    **options: Unpack[_Along],
) -> ECBatch: ...
@overload
def fit_samples(
    x: Durations, *, axis: Whole, mass_at_zero: Literal[False], **options: Unpack[_Along]
) -> MinimalAPHBatch: ...
@overload
def fit_samples(
    x: Durations, *, axis: Whole, mass_at_zero: bool, **options: Unpack[_Along]
) -> ECBatch | MinimalAPHBatch: ...
@overload
def fit_samples(
    x: Durations, *, axis: Whole, family: Literal["aph"], **options: Unpack[_Along]
) -> MinimalAPHBatch: ...
@overload
def fit_samples(
    x: Durations, *, axis: Whole, family: Literal["erlangs"], **options: Unpack[_Along]
) -> ErlangMixtureBatch: ...
@overload
def fit_samples(
    x: Durations,
    *,
    axis: Whole,
    family: Family | None = ...,
    mass_at_zero: bool = ...,
    **options: Unpack[_Along],
) -> AnyBatch: ...
@overload
def fit_samples(
    x: Durations,
    *,
    window: Whole,
    family: Literal["ec"] | None = ...,
    mass_at_zero: Literal[True] = ...,
    **options: Unpack[_Many],
) -> ECBatch: ...
@overload
def fit_samples(
    x: Durations, *, window: Whole, mass_at_zero: Literal[False], **options: Unpack[_Many]
) -> MinimalAPHBatch: ...
@overload
def fit_samples(
    x: Durations, *, window: Whole, mass_at_zero: bool, **options: Unpack[_Many]
) -> ECBatch | MinimalAPHBatch: ...
@overload
def fit_samples(
    x: Durations, *, window: Whole, family: Literal["aph"], **options: Unpack[_Many]
) -> MinimalAPHBatch: ...
@overload
def fit_samples(
    x: Durations, *, window: Whole, family: Literal["erlangs"], **options: Unpack[_Many]
) -> ErlangMixtureBatch: ...
@overload
def fit_samples(
    x: Durations,
    *,
    window: Whole,
    family: Family | None = ...,
    mass_at_zero: bool = ...,
    **options: Unpack[_Many],
) -> AnyBatch: ...
@overload
def fit_samples(
    x: Durations,
    *,
    family: Literal["ec"] | None = ...,
    mass_at_zero: Literal[True] = ...,
    **options: Unpack[_One],
) -> EC: ...
@overload
def fit_samples(
    x: Durations, *, mass_at_zero: Literal[False], **options: Unpack[_One]
) -> MinimalAPH: ...
@overload
def fit_samples(
    x: Durations, *, mass_at_zero: bool, **options: Unpack[_One]
) -> EC | MinimalAPH: ...
@overload
def fit_samples(x: Durations, *, family: Literal["aph"], **options: Unpack[_One]) -> MinimalAPH: ...
@overload
def fit_samples(
    x: Durations, *, family: Literal["erlangs"], **options: Unpack[_One]
) -> ErlangMixture: ...
@overload
def fit_samples(
    x: Durations, *, family: Family | None = ..., mass_at_zero: bool = ..., **options: Unpack[_One]
) -> AnyFit: ...
def fit_samples(
    x: Durations,
    *,
    weights: ArrayLike | None = None,
    axis: Whole | None = None,
    by: By | None = None,
    window: Whole | None = None,
    family: Family | None = None,
    mass_at_zero: bool = True,
    threads: Whole | None = None,
    method: Method = "improved",
    rtol: float | None = None,
    max_phases: Whole = MAX_PHASES,
    errors: Errors = "raise",
    dtype: DTypeLike | None = None,
    out: AnyBatch | None = None,
    nan_policy: NanPolicy = "raise",
) -> AnyFit | AnyBatch | GroupedFits[AnyBatch]:
    """Fit the first three moments of `x`: numbers, or timedeltas, which are read in seconds.

    By default all of `x` is one sample. `family` chooses the law: "ec" an `EC`, "aph" a
    `MinimalAPH` and "erlangs", for a simulation, an `ErlangMixture`. Without it the family is "ec",
    or "aph" if `mass_at_zero` is False. `method`, `rtol`, `max_phases` and `errors` are as in
    `fit`.

    With `axis`, each line of `x` along it is a sample. With `window`, each run of that many values
    (along `axis`, if `x` has several) is one. Both give a batch. With `by`, which holds a label for
    each value or is a list of such columns, each group is a sample and the result is a
    `GroupedFits`. In these three cases `dtype`, `out` and `errors="mask"` apply too, as in
    `fit_many`.

    `weights` count each value that many times. A NaN, infinite or negative entry raises a
    `MomentError` whose `index` is its place in `x`, or under `errors="mask"` fails its samples.
    `nan_policy="omit"` leaves out an entry whose value, weight or label is missing.
    """
    fitter = Fitter(family, mass_at_zero, method, rtol, max_phases, errors, dtype, threads, out)
    if by is not None:
        if axis is not None or window is not None:
            raise ValueError("by cannot be combined with axis or window; fit each group in turn")
        groups, bad_entries = GroupedAccumulator(), fitter.observation_errors
        groups.add(x, by=by, weights=weights, errors=bad_entries, nan_policy=nan_policy)
        return groups._fit(fitter)
    if axis is None and window is None:
        sample = MomentAccumulator().add(x, weights=weights, threads=threads, nan_policy=nan_policy)
        return sample._fit(fitter)

    axis = _checked_axis(axis, plain_array("x", x).ndim)
    observations = read_observations(x, weights, nan_policy, axis=axis)
    width = None if window is None else _checked_width(window, observations.values.shape[axis])
    if width and observations.weights is None and observations.values.ndim == 1:
        fits = fitter.windows(observations.values, width)
        if fits is not None:
            return fits
    statistics = _along(observations, axis, width, thread_count(threads))
    if fitter.observation_errors == "raise" and statistics.status.any():
        observations.refuse_unusable()
    return statistics.fit_each(fitter)


def _checked_axis(axis: Whole | None, dimensions: int) -> int:
    if dimensions == 0:
        raise ValueError("x is one number, but axis and window need an array")
    if axis is None and dimensions > 1:
        raise ValueError(f"x has {dimensions} dimensions; give the axis that windows slide along")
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
