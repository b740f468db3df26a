"""What the analysis needs of a service time S with mean m.

Everything follows from r(h) = E[(S - h)+] / m, the survival function of the residual life, which
is also the correlation of the number in the system at lag h.
"""

import abc
import math
from collections.abc import Callable

import numpy as np
from scipy import special

from phasefit._common.quadrature import edges_within, octaves, quadrature
from phasefit._common.types import Floats
from phasefit._scipy_laws import StandardizedLaw

LONGEST = 1e300
_LOG_LONGEST = math.log(LONGEST)


class Service(abc.ABC):
    """A law with a finite mean. `corners` are the times at which r is known not to be smooth."""

    corners: Floats = np.empty(0)

    def __init__(self, law: StandardizedLaw, tail_index: float, mean: float) -> None:
        if not 0 < mean < np.inf:
            raise ValueError(f"the mean of {law.name} must be positive and finite, got {mean:g}")
        self.law, self.tail_index, self.mean = law, tail_index, float(mean)

    @property
    def has_variance(self) -> bool:
        return self.tail_index > 2

    @abc.abstractmethod
    def sf(self, x: Floats) -> Floats:
        """P(S > x)."""

    @abc.abstractmethod
    def residual(self, h: Floats) -> Floats:
        """r(h)."""

    @abc.abstractmethod
    def correlation_time(self) -> float:
        """E[S^2] / m, twice the integral of r. Only for a law that has a variance."""

    @abc.abstractmethod
    def variance_ratio(self, length: float) -> float:
        """The variance of a time average in equilibrium, over that of one observation."""

    def cumulant_ratio(self, order: int, length: float) -> float:
        """A time average's cumulant in equilibrium, over the load, by quadrature."""
        fraction, weights = self.window(0.0, length)
        return float(order * (order - 1) * weights @ ((1 - fraction) * fraction ** (order - 2)))

    def window(self, begin: float, length: float) -> tuple[Floats, Floats]:
        """Points u and weights that integrate r(begin + u length) g(u) over 0 <= u <= 1."""
        nodes, weights = quadrature(lambda s: self.residual(begin + s), self.edges(begin, length))
        return nodes / length, weights / length

    def edges(self, begin: float, length: float) -> Floats:
        """First panels for a function of r(begin + s), 0 <= s <= length."""
        return edges_within(0, length, octaves(self.mean / 16, length), self.corners - begin)

    def time_at(self, falling: Callable[[Floats], Floats | float], level: float) -> float:
        """Where a function of time that falls to zero crosses `level`; inf beyond `LONGEST`."""
        from scipy import optimize

        def gap(log_time: float) -> float:
            value = float(falling(np.asarray(math.exp(log_time))))
            return math.log(max(value, 5e-324)) - math.log(level)

        near = math.log(self.mean)
        step = 1.0 if gap(near) > 0 else -1.0
        while True:
            far = min(max(near + step, -_LOG_LONGEST), _LOG_LONGEST)
            if (gap(far) > 0) != (step > 0):
                return math.exp(optimize.brentq(gap, near, far, xtol=1e-15, maxiter=500))
            if abs(far) == _LOG_LONGEST:
                return math.inf if step > 0 else 0.0
            near, step = far, 2 * step


class CappedMoments(Service):
    """A law whose variance ratio comes from the moments of min(S, limit)."""

    @abc.abstractmethod
    def capped_moment(self, order: int, limit: float) -> float:
        """E[min(S, limit)^order] / limit^(order - 1)."""

    def variance_ratio(self, length: float) -> float:
        # With c = min(s, t), a job of length s adds c^2 / t - c^3 / (3 t^2) + (s - c).
        capped = self.capped_moment(2, length) - self.capped_moment(3, length) / 3
        return float(capped / self.mean + self.residual(np.asarray(length)))


def power_integral(power: float, span: float, log_factor: float) -> float:
    """exp(log_factor) times the integral of x^(power - 1) from 1 to exp(span).

    It neither cancels near `power` 0, where it turns into a logarithm, nor overflows on the way.
    """
    size = math.exp(max(power, 0) * span + log_factor)
    return float(span * special.exprel(-abs(power) * span) * size)
