"""The law of an average over a run, by its moments."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from typing import Protocol

from phasefit._common.arguments import whole_number
from phasefit._common.types import Whole
from phasefit._common.underflow import tolerates_underflow


class AverageMoments(Protocol):
    mean: float
    bias: float

    def central(self, order: int) -> float: ...


@tolerates_underflow
class TimeAverage:
    """The moments of an average over one run.

    `MGInfinity.time_average` and `MGInfinity.fraction_empty` give it. Moments above the mean are
    computed when first asked for.

    Examples:
        >>> queue = pf.heavytails.MGInfinity(2, pf.Erlang(1, 1))
        >>> queue.time_average(100)
        TimeAverage(mean=2, variance=0.0396, asymptotically_normal=True)
    """

    def __init__(
        self, moments: AverageMoments, normal: bool, remake: Callable[[], TimeAverage]
    ) -> None:
        self._moments, self._normal, self._remake = moments, normal, remake
        self._central = functools.cache(moments.central)

    @property
    def mean(self) -> float:
        """The expected value of the average."""
        return self._moments.mean

    @property
    def bias(self) -> float:
        """The mean less its value in equilibrium, accurate however small."""
        return self._moments.bias

    @property
    def variance(self) -> float:
        """The variance of the average from run to run."""
        return max(self._central(2), 0.0)

    @property
    def std(self) -> float:
        """The square root of `variance`."""
        return math.sqrt(self.variance)

    @property
    def skewness(self) -> float:
        """The skewness of the average. NaN if the variance underflows."""
        return self._central(3) / self.variance / self.std if self.variance else math.nan

    @property
    def kurtosis(self) -> float:
        """The excess kurtosis over a normal law's, as in SciPy. NaN if the variance underflows."""
        return self._central(4) / self.variance / self.variance - 3 if self.variance else math.nan

    @property
    def asymptotically_normal(self) -> bool:
        """False if the service time has an infinite variance, so that no normal interval applies.

        Where it is True, a small `skewness` shows that the run is long enough for such an interval.
        """
        return self._normal

    def central_moment(self, order: Whole) -> float:
        """A central moment of the average.

        Args:
            order: From 2 to 6.

        Returns:
            `E[(average - mean)**order]`.

        Raises:
            InputError: If the moment is too costly to integrate (see `MGInfinity.fraction_empty`).

        Examples:
            Over a very short run the average is Poisson, here with a mean of 2:

            >>> average = pf.heavytails.MGInfinity(2, pf.Erlang(1, 1)).time_average(1e-6)
            >>> [round(average.central_moment(order), 3) for order in (2, 3, 4)]
            [2.0, 2.0, 14.0]
        """
        return self._central(whole_number("order", order, least=2, most=6))

    def __repr__(self) -> str:
        return (
            f"TimeAverage(mean={self.mean:.6g}, variance={self.variance:.6g}, "
            f"asymptotically_normal={self._normal})"
        )

    def __reduce__(self) -> tuple[object, ...]:
        return self._remake, ()
