"""The distribution functions of times that were measured rather than derived."""

# A number is also an ArrayLike, and takes the earlier overload.
# mypy: disable-error-code=overload-overlap

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from phasefit._common.arguments import float_array, number_or_array
from phasefit._common.types import Floats, Real


class MeasuredTimes:
    """As on a distribution, NaN gives NaN, and so does a probability outside [0, 1]."""

    @overload
    def cdf(self, x: Real) -> float: ...
    @overload
    def cdf(self, x: ArrayLike) -> Floats: ...
    def cdf(self, x: ArrayLike) -> object:
        """The share of jobs that take at most `x`, which is the service level.

        Args:
            x: A time, or an array of them.

        Returns:
            The share, in the shape of `x`. NaN gives NaN.

        Examples:
            >>> pf.queues.replay([0, 0, 0, 0], 10, 1).wait.cdf([0, 25])  # waits of 0, 10, 20, 30
            array([0.25, 0.75])
        """
        return at_times(self._cdf, x)

    @overload
    def sf(self, x: Real) -> float: ...
    @overload
    def sf(self, x: ArrayLike) -> Floats: ...
    def sf(self, x: ArrayLike) -> object:
        """The share of jobs that take more than `x`.

        Args:
            x: A time, or an array of them.

        Returns:
            The share, in the shape of `x`. NaN gives NaN.

        Examples:
            >>> pf.queues.replay([0, 0, 0, 0], 10, 1).wait.sf(20)  # waits of 0, 10, 20, 30
            0.25
        """
        return at_times(self._sf, x)

    @overload
    def ppf(self, q: Real) -> float: ...
    @overload
    def ppf(self, q: ArrayLike) -> Floats: ...
    def ppf(self, q: ArrayLike) -> object:
        """The time within which the share `q` of the jobs lies.

        Args:
            q: A probability, or an array of them. 0.99 gives the 99th percentile.

        Returns:
            The least x >= 0 with `cdf(x) >= q`, in the shape of `q`. NaN unless 0 <= q <= 1.

        Warns:
            RuntimeWarning: If the times were simulated, in a run too short to see that percentile.

        Examples:
            >>> pf.queues.replay([0, 0, 0, 0], 10, 1).wait.ppf([0.5, 0.99])
            array([10., 30.])
        """
        return at_shares(self._ppf, q)

    def _cdf(self, x: Floats) -> Floats:
        return 1 - self._sf(x)

    def _sf(self, x: Floats) -> Floats:
        raise NotImplementedError

    def _ppf(self, q: Floats) -> Floats:
        raise NotImplementedError


def at_times(function: Callable[[Floats], Floats], x: ArrayLike) -> object:
    times = float_array("x", x)
    return number_or_array(np.where(np.isnan(times), np.nan, function(times)))


def at_shares(function: Callable[[Floats], Floats], q: ArrayLike) -> object:
    shares = float_array("q", q)
    valid = (shares >= 0) & (shares <= 1)
    values = np.where(shares == 0, 0, function(np.where(valid, shares, 0)))
    return number_or_array(np.where(valid, values, np.nan))


@dataclass(frozen=True, eq=False, repr=False)
class ObservedTimes(MeasuredTimes):
    """The waits or response times of a `replay`, with `cdf`, `sf` and `ppf` as on a law.

    A percentile is one of the times, as with NumPy's method "inverted_cdf".

    Examples:
        >>> waits = pf.queues.replay([0, 0, 0, 0], 10, 1).wait
        >>> waits.cdf(20), waits.ppf(0.5)
        (0.75, 10.0)
    """

    _sorted: Floats

    @classmethod
    def _of(cls, times: Floats) -> ObservedTimes:
        return cls(np.sort(times[~np.isnan(times)]))

    def _cdf(self, x: Floats) -> Floats:
        return np.searchsorted(self._sorted, x, "right") / len(self._sorted)

    def _sf(self, x: Floats) -> Floats:
        count = len(self._sorted)
        return (count - np.searchsorted(self._sorted, x, "right")) / count

    def _ppf(self, q: Floats) -> Floats:
        count = len(self._sorted)
        jobs = np.rint(q * count)  # then compared as `cdf` does, since the product is rounded
        return np.asarray(self._sorted[(jobs - (jobs / count >= q)).astype(np.intp)])

    def __repr__(self) -> str:
        median, high = self.ppf([0.5, 0.99])
        return f"<ObservedTimes: median {median:.6g}, 99th percentile {high:.6g}>"
