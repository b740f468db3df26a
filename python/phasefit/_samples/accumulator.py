"""The moments of one stream of observations."""

from __future__ import annotations

import threading
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from phasefit._common.threads import thread_count
from phasefit._common.types import Durations, NanPolicy, Whole
from phasefit._core import samples
from phasefit._distributions import EC, ErlangMixture, MinimalAPH
from phasefit._fitting import (
    MAX_PHASES,
    AnyFit,
    Family,
    Fitter,
    Method,
    SingleErrors,
    SingleOptions,
)
from phasefit._samples.observations import read_observations
from phasefit._samples.saved import empty_summaries, load_summaries, save_summaries
from phasefit._samples.statistics import Statistics

if TYPE_CHECKING:
    from typing_extensions import Unpack


class MomentAccumulator:
    """The first three moments of observations that arrive in pieces.

    Its size does not grow with the data. Accumulators of separate parts can be pickled and merged.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._summary = empty_summaries(1)
        self._omitted = 0

    def add(
        self,
        x: Durations,
        *,
        weights: ArrayLike | None = None,
        threads: Whole | None = None,
        nan_policy: NanPolicy = "raise",
    ) -> MomentAccumulator:
        """Take in every value of `x`, and return this accumulator.

        A NaN, infinite or negative entry raises a `MomentError` whose `index` is its place in `x`,
        and none of `x` is taken in. With `nan_policy="omit"`, an entry whose value or weight is
        missing is left out.
        """
        observations = read_observations(x, weights, nan_policy)
        piece = samples.total(observations.values, observations.weights, thread_count(threads))
        if piece["status"][0]:
            observations.refuse_unusable()
        return self._absorb(piece, observations.omitted)

    def merge(self, other: MomentAccumulator) -> MomentAccumulator:
        """Take in all that `other` has seen, and return this accumulator."""
        if not isinstance(other, MomentAccumulator):
            raise TypeError(f"can only merge a MomentAccumulator, not {type(other).__name__}")
        return self._absorb(other._snapshot(), other.omitted)

    @property
    def omitted(self) -> int:
        """How many entries `nan_policy="omit"` has left out.

        >>> pf.MomentAccumulator().add([1, None, 3], nan_policy="omit").omitted
        1
        """
        return self._omitted

    @property
    def weight(self) -> float:
        """The sum of the weights: without weights, the number of observations."""
        return float(self._summary["weight"][0])

    def stats(self) -> tuple[float, float, float]:
        """The mean, variance (divisor n) and skewness. NaN while there are no observations."""
        mean, variance, skewness, _ = samples.statistics(self._snapshot())
        return float(mean[0]), float(variance[0]), float(skewness[0])

    @overload
    def fit(
        self,
        *,
        family: Literal["ec"] | None = ...,
        mass_at_zero: Literal[True] = ...,
        **options: Unpack[SingleOptions],
    ) -> EC: ...
    @overload
    def fit(
        self, *, mass_at_zero: Literal[False], **options: Unpack[SingleOptions]
    ) -> MinimalAPH: ...
    @overload
    def fit(self, *, mass_at_zero: bool, **options: Unpack[SingleOptions]) -> EC | MinimalAPH: ...
    @overload
    def fit(self, *, family: Literal["aph"], **options: Unpack[SingleOptions]) -> MinimalAPH: ...
    @overload
    def fit(
        self, *, family: Literal["erlangs"], **options: Unpack[SingleOptions]
    ) -> ErlangMixture: ...
    @overload
    def fit(
        self,
        *,
        family: Family | None = ...,
        mass_at_zero: bool = ...,
        **options: Unpack[SingleOptions],
    ) -> AnyFit: ...
    def fit(
        self,
        *,
        family: Family | None = None,
        mass_at_zero: bool = True,
        method: Method = "improved",
        rtol: float | None = None,
        max_phases: Whole = MAX_PHASES,
        errors: SingleErrors = "raise",
    ) -> AnyFit:
        """Fit the observations so far. The keywords are those of `fit_samples` for one sample."""
        return self._fit(Fitter(family, mass_at_zero, method, rtol, max_phases, errors))

    def __repr__(self) -> str:
        mean, variance, skewness = self.stats()
        return (
            f"<MomentAccumulator: weight {self.weight:g}, mean {mean:g}, variance {variance:g}, "
            f"skewness {skewness:g}>"
        )

    def __getstate__(self) -> dict[str, Any]:
        return {**save_summaries(self._snapshot()), "omitted": self._omitted}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._lock = threading.Lock()
        self._summary = load_summaries(state)
        self._omitted = state.get("omitted", 0)

    def _fit(self, fitter: Fitter) -> AnyFit:
        return Statistics(*samples.statistics(self._snapshot())).fit_one(fitter)

    def _snapshot(self) -> NDArray[np.void]:
        with self._lock:
            return self._summary.copy()

    def _absorb(self, summary: NDArray[np.void], omitted: int) -> MomentAccumulator:
        with self._lock:
            self._omitted += omitted
            samples.merge_into_groups(self._summary, np.zeros(1, np.int64), summary)
        return self
