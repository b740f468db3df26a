"""Means, percentiles and service levels from a run's batches, with their confidence intervals."""

# A number is also an ArrayLike, and takes the earlier overload.
# mypy: disable-error-code=overload-overlap

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from phasefit._common.errors import warn_caller
from phasefit._common.types import Floats, Real
from phasefit._common.underflow import tolerates_underflow
from phasefit._core.queues import tally
from phasefit._distributions import Atomic
from phasefit.queues._traces.times import MeasuredTimes, at_shares, at_times

BATCHES = 50

_ROUNDING = 1e-9  # a control that varies by less than this share of its terms is a constant
_KEPT_BITS = 6  # 64 bins to a doubling, so that none is wider than 1.6% of its time
_DROPPED_BITS = 52 - _KEPT_BITS
_DOUBLINGS = 40  # on either side of the mean size
_BINS = 2 * _DOUBLINGS << _KEPT_BITS
_LIGHTEST_STEP = 1e-4  # lighter atoms are interpolated
_LEAST_JOBS = 100  # a tail that holds fewer may have been missed altogether


class BatchMeans:
    """A regression on pairs of batch means whose expectations are known to be equal."""

    def __init__(self, sides: Iterable[tuple[Floats, Floats | float]], confidence: float) -> None:
        from scipy import special

        errors = [(left - right) / np.max(left + right) for left, right in sides]
        controls = np.array([error / error.std() for error in errors if error.std() > _ROUNDING])
        offsets = controls.mean(axis=1)
        self._centered = controls.T - offsets
        # A law of two atoms repeats a control.
        self._inverse = np.linalg.pinv(self._centered, _ROUNDING)
        self._weights = 1 / BATCHES - offsets @ self._inverse
        self._freedom = BATCHES - 1 - round(np.trace(self._inverse @ self._centered))
        self.errors_per_half_width = float(special.stdtrit(self._freedom, (1 + confidence) / 2))

    def estimate(self, responses: Floats) -> tuple[Floats, Floats]:
        """Each row where the controls are zero, and its standard error."""
        deviations = responses.T - responses.mean(axis=1)
        residuals = deviations - self._centered @ (self._inverse @ deviations)
        spread = np.linalg.norm(residuals, axis=0)
        errors = spread * np.linalg.norm(self._weights) / math.sqrt(self._freedom)
        estimates = responses @ self._weights
        # With one server the controls determine the wait, and rounding is the only error left.
        return estimates, np.maximum(errors, _ROUNDING * abs(estimates))


class Histograms:
    """The core's `Tally`, for each batch."""

    def __init__(self, mean_size: float) -> None:
        least = np.ldexp(mean_size, -_DOUBLINGS)
        self._first = int(least.view(np.int64)) >> _DROPPED_BITS
        self._counts = np.zeros((BATCHES, 4, _BINS), np.int64)
        self._extremes = np.repeat([[np.inf], [0.0]], _BINS, axis=1)

    def add(self, batch: int, waits: Floats, sizes: Floats) -> None:
        tally(self._counts[batch], self._extremes, self._first, _DROPPED_BITS, waits, sizes)

    def waits(self) -> tuple[Floats, Floats]:
        """Times from zero up, and in a row for each, how many jobs of each batch exceed it."""
        return _above(self._counts[:, 2], *self._edges())

    def responses(self, table: Atomic | None) -> tuple[Floats, Floats]:
        """Likewise. A job that starts at once takes just its size, and sizes may have atoms."""
        parts = self._started_at_once(table), _above(self._counts[:, 3], *self._edges())
        times = np.union1d(parts[0][0], parts[1][0])
        at_once, later = ([np.interp(times, x, batch) for batch in above.T] for x, above in parts)
        return times, np.add(at_once, later).T

    def _started_at_once(self, table: Atomic | None) -> tuple[Floats, Floats]:
        least, greatest = self._extremes
        times, above = _above(self._counts[:, 1], np.nextafter(least, -np.inf), greatest)
        if table is None:
            return times, above
        # A bin may hold several atoms. The table parts them, as size and wait are independent.
        steps = np.append(table.atoms[table.weights >= _LIGHTEST_STEP], table.atoms[-1])
        times = np.union1d(times, np.append(steps, np.nextafter(steps, 0)))
        tails = np.append(np.cumsum(table.weights[::-1])[::-1], 0)
        shares = tails[np.searchsorted(table.atoms, times, "right")]
        return times, np.outer(shares, self._counts[:, 1].sum(axis=1))

    def _edges(self) -> tuple[Floats, Floats]:
        bits = (self._first + np.arange(_BINS + 1, dtype=np.int64)) << _DROPPED_BITS
        edges = np.append(0.0, bits[1:].view(np.float64))
        return edges[:-1], edges[1:]


def _above(counts: NDArray[np.int64], starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """For counts that are spread evenly from the start to the end of their bins."""
    used = np.flatnonzero(counts.any(axis=0))
    passed = np.cumsum(np.vstack([np.zeros(BATCHES), counts[:, used].T]), axis=0)
    corners = np.append(0.0, np.maximum(np.column_stack([starts[used], ends[used]]), 0))
    above = np.repeat(passed[-1] - passed, 2, axis=0)[: len(corners)]
    is_last = np.append(corners[:-1] < corners[1:], True)  # of those at one time
    return corners[is_last], above[is_last]


@dataclass(frozen=True, eq=False, repr=False)
class SimulatedTimes(MeasuredTimes):
    """A simulation's waits or response times, with `cdf`, `sf` and `ppf` as on a law.

    Notes:
        Values are interpolated in a histogram whose bins are at most 1.6% of their time wide. The
        atoms of the sizes keep their places. Where the density jumps, a share can be off by a
        quarter of the jump times the bin's width, which the intervals do not include.

    Examples:
        >>> run = pf.queues.simulate_mgk(0.5, pf.Erlang(1, 1), 1, customers=10**6, random_state=0)
        >>> print(f"{run.wait.cdf(1):.2f} {run.response.ppf(0.5):.1f}")  # 1 - exp(-1/2)/2, 2 ln 2
        0.70 1.4
    """

    _times: Floats
    _tail: Floats
    _low: Floats  # the confidence band of the tail
    _high: Floats

    @classmethod
    def _of(cls, times: Floats, above: Floats, batch: int, means: BatchMeans) -> SimulatedTimes:
        """From how many of each batch's `batch` customers exceed each time."""
        tail, errors = means.estimate(above / batch)
        low, high = (tail + sign * means.errors_per_half_width * errors for sign in (-1, 1))
        # Batch means are far from normal where most are zero. There the tail is only bounded.
        seen = np.count_nonzero(np.count_nonzero(above, axis=1) >= BATCHES // 3)
        low[seen:] = 0
        high[seen:] = max(high[seen], _LEAST_JOBS / batch / BATCHES)
        tail, low = np.minimum.accumulate([tail, low], axis=1)
        return cls(times, *np.clip([tail, low, np.maximum.accumulate(high[::-1])[::-1]], 0, 1))

    @overload
    def cdf_interval(self, x: Real) -> tuple[float, float]: ...
    @overload
    def cdf_interval(self, x: ArrayLike) -> tuple[Floats, Floats]: ...
    def cdf_interval(self, x: ArrayLike) -> object:
        """The confidence interval of a service level, at the run's `confidence`.

        Args:
            x: A time, or an array of them.

        Returns:
            The low and the high end for `cdf(x)`. Where fewer than a third of the run's batches
            exceed `x`, the tail is only bounded and the high end is 1.

        Examples:
            >>> run = pf.queues.simulate_mgk(0.5, [1], 1, customers=10**6, random_state=0)
            >>> print("{:.2f} {:.2f}".format(*run.wait.cdf_interval(0.5)))  # exp(1/4)/2
            0.64 0.64
        """
        return tuple(at_times(partial(self._share, tail), x) for tail in (self._high, self._low))

    @overload
    def ppf_interval(self, q: Real) -> tuple[float, float]: ...
    @overload
    def ppf_interval(self, q: ArrayLike) -> tuple[Floats, Floats]: ...
    def ppf_interval(self, q: ArrayLike) -> object:
        """The confidence interval of a percentile, at the run's `confidence`.

        Args:
            q: A probability, or an array of them.

        Returns:
            The low and the high end for `ppf(q)`. The high end is infinite for a percentile so far
            out that fewer than a third of the run's batches may reach it.

        Examples:
            >>> run = pf.queues.simulate_mgk(0.5, [1], 1, customers=10**6, random_state=0)
            >>> print("{:.1f} {:.1f}".format(*run.wait.ppf_interval(0.75)))  # 2 ln 1.5
            0.8 0.8
            >>> run.wait.ppf_interval(1 - 1e-6)[1]
            inf
        """
        return tuple(at_shares(partial(self._time, tail), q) for tail in (self._low, self._high))

    def _sf(self, x: Floats) -> Floats:
        return np.interp(x, self._times, self._tail, left=1)

    def _ppf(self, q: Floats) -> Floats:
        least_seen = self._high[-1]  # the least tail probability whose time the run bounds
        if np.any(1 - q < least_seen):
            warn_caller(
                f"this run is too short for percentiles past 1 - {least_seen:.1e}, which may "
                "be far too low; simulate more customers",
                RuntimeWarning,
            )
        return self._time(self._tail, q)

    def _unchecked_ppf(self, q: float) -> float:
        return float(self._time(self._tail, np.asarray(q)))

    def _share(self, tail: Floats, x: Floats) -> Floats:
        return 1 - np.interp(x, self._times, tail, left=1)

    @tolerates_underflow
    def _time(self, tail: Floats, q: Floats) -> Floats:
        """The least time at which `tail` is down to 1 - q."""
        found = np.searchsorted(-tail, q - 1)
        before, after = np.maximum(found - 1, 0), np.minimum(found, len(tail) - 1)
        drop = tail[before] - tail[after]
        early = (1 - q - tail[after]) / np.where(drop > 0, drop, np.inf)
        start, end = self._times[before], self._times[after]
        # Not `start` itself, which is a rounding short of an atom at `end`.
        time = np.maximum(end - early * (end - start), np.nextafter(start, end))
        return np.where(found < len(tail), time, np.inf)

    def __repr__(self) -> str:
        median, high = map(self._unchecked_ppf, (0.5, 0.99))
        return f"<SimulatedTimes: median {median:.4g}, 99th percentile {high:.4g}>"
