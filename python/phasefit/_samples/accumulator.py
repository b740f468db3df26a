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
    """The first three moments of observations that arrive in pieces, in constant memory.

    How the data is cut into pieces changes only the rounding. Threads may share an accumulator. It
    can be pickled, in a versioned format that later releases read.

    Examples:
        >>> total = pf.MomentAccumulator()
        >>> for piece in [1, 2, 1], [9, 3], [1, 20, 2]:
        ...     total = total.add(piece)
        >>> total.weight, round(total.fit().mean(), 9)
        (8.0, 4.875)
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
        """Take in every value of `x`.

        Args:
            x, weights, threads, nan_policy: As for `fit_samples`.

        Returns:
            This accumulator.

        Raises:
            MomentError: If a value or a weight is missing, infinite or negative. Its `index` is the
                place in `x`, and none of `x` is taken in.

        Warns:
            UserWarning: If `x` is a data frame of several columns, which are pooled.

        Examples:
            >>> total = pf.MomentAccumulator().add([1, None, 3], weights=2, nan_policy="omit")
            >>> total.weight, total.omitted
            (4.0, 1)
        """
        observations = read_observations(x, weights, nan_policy)
        piece = samples.total(observations.values, observations.weights, thread_count(threads))
        if piece["status"][0]:
            observations.refuse_unusable()
        return self._absorb(piece, observations.omitted)

    def merge(self, other: MomentAccumulator) -> MomentAccumulator:
        """Take in all that another accumulator has seen.

        Args:
            other: The accumulator to read, which is left as it is.

        Returns:
            This accumulator.

        Examples:
            >>> monday, tuesday = pf.MomentAccumulator().add([1, 2]), pf.MomentAccumulator().add(3)
            >>> monday.merge(tuesday).weight
            3.0
        """
        if not isinstance(other, MomentAccumulator):
            raise TypeError(f"can only merge a MomentAccumulator, not {type(other).__name__}")
        return self._absorb(other._snapshot(), other.omitted)

    @property
    def omitted(self) -> int:
        """How many entries `nan_policy="omit"` has left out."""
        return self._omitted

    @property
    def weight(self) -> float:
        """The sum of the weights, or without weights the number of observations."""
        return float(self._summary["weight"][0])

    def stats(self) -> tuple[float, float, float]:
        """The statistics of the observations so far, without correction for bias.

        Returns:
            The mean, variance and skewness. A constant has a skewness of 0. All are NaN if there
            are no observations, or the variance is out of the range of float64.

        Examples:
            >>> pf.MomentAccumulator().add([1, 3]).stats()
            (2.0, 1.0, 0.0)
        """
        mean, variance, skewness = samples.describe(self._snapshot())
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
        """Fit the first three moments of the observations so far.

        Args:
            family, mass_at_zero, method, rtol, max_phases, errors: As for `fit_samples` with one
                sample.

        Returns:
            The law that `fit_samples` gives for all of them.

        Raises:
            MomentError: If the sample has no fit, as an empty or a constant one has not.

        Examples:
            >>> law = pf.MomentAccumulator().add([1, 2, 9]).fit(family="erlangs")
            >>> type(law).__name__, round(law.mean(), 9)
            ('ErlangMixture', 4.0)
        """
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
