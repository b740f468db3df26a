"""The law of an average over a run, by its moments."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from typing import Protocol

from phasefit._common.arguments import whole_number
from phasefit._common.types import Whole
from phasefit._common.underflow import tolerates_underflow


class Moments(Protocol):
    mean: float
    bias: float

    def central(self, order: int) -> float: ...


@tolerates_underflow
class TimeAverage:
    """The moments of a time average, as `MGInfinity.time_average` and `fraction_empty` give them.

    Those above the mean are computed when first asked for.
    """

    def __init__(self, moments: Moments, normal: bool, remake: Callable[[], TimeAverage]) -> None:
        self._moments, self._normal, self._remake = moments, normal, remake
        self._central = functools.cache(moments.central)

    @property
    def mean(self) -> float:
        return self._moments.mean

    @property
    def bias(self) -> float:
        """The mean less its value in equilibrium, computed without that subtraction."""
        return self._moments.bias

    @property
    def variance(self) -> float:
        return max(self._central(2), 0.0)

    @property
    def std(self) -> float:
        return math.sqrt(self.variance)

    @property
    def skewness(self) -> float:
        """NaN if the variance underflows."""
        return self._central(3) / self.variance / self.std if self.variance else math.nan

    @property
    def kurtosis(self) -> float:
        """The excess over a normal law's, as in SciPy. NaN if the variance underflows."""
        return self._central(4) / self.variance / self.variance - 3 if self.variance else math.nan

    @property
    def asymptotically_normal(self) -> bool:
        """False if no normal confidence interval applies, however long the run."""
        return self._normal

    def central_moment(self, order: Whole) -> float:
        """E[(average - mean)**order], for an order from 2 to 6."""
        return self._central(whole_number("order", order, least=2, most=6))

    def __repr__(self) -> str:
        return (
            f"TimeAverage(mean={self.mean:.6g}, variance={self.variance:.6g}, "
            f"asymptotically_normal={self._normal})"
        )

    def __reduce__(self) -> tuple[object, ...]:
        return self._remake, ()
