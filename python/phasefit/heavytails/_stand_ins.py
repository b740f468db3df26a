"""Lighter-tailed laws with the same mean and the same tail quantile.

Each family has two solutions. The narrower is taken: its tail stays below a Lomax tail beyond the
matched quantile, and the other's does not.
"""

from __future__ import annotations

import math

import numpy as np
from scipy import optimize, special, stats

from phasefit._common.arguments import proper_fraction
from phasefit._common.errors import InputError
from phasefit._common.types import FrozenLaw, LawLike
from phasefit._common.underflow import tolerates_underflow
from phasefit._service_times import read_service


@tolerates_underflow
def match_lognormal(service: LawLike, tail: float) -> FrozenLaw:
    """A lognormal stand-in with the mean of `service` and one quantile of its tail.

    All its moments are finite, so `pf.fit_distribution` accepts it.

    Args:
        service: The law to stand in for, with a finite mean.
        tail: A probability. Both laws exceed the same time with it.

    Returns:
        A frozen `scipy.stats.lognorm`, the narrower of the two that match.

    Raises:
        InputError: If that time is not above the mean, or further above than a lognormal law can
            reach.

    References:
        Fishman and Adan (2003), Table 3.

    Examples:
        >>> from scipy import stats
        >>> lomax = stats.lomax(1.4)
        >>> for law in lomax, pf.heavytails.match_lognormal(lomax, 1e-3):
        ...     print(f"{law.mean():.1f} {law.isf(1e-3):.1f} {law.isf(1e-6):.0f}")
        2.5 137.9 19306
        2.5 137.9 3012
    """
    target = _MeanAndQuantile(service, tail)
    # ln(quantile / mean) = z sigma - sigma^2 / 2
    z = max(-float(special.ndtri(target.tail)), 0.0)
    target.require_ratio_below(z * z / 2, "lognormal")
    sigma = 2 * target.log_ratio / (z + math.sqrt(z * z - 2 * target.log_ratio))
    return stats.lognorm(sigma, scale=target.mean * math.exp(-sigma * sigma / 2))


@tolerates_underflow
def match_weibull(service: LawLike, tail: float) -> FrozenLaw:
    """A Weibull stand-in with the mean of `service` and one quantile of its tail.

    It follows a Lomax law less closely than `match_lognormal`, and usually needs a shorter run.

    Args:
        service, tail: As for `match_lognormal`.

    Returns:
        A frozen `scipy.stats.weibull_min`, the narrower of the two that match. All its moments are
        finite.

    Raises:
        InputError: As for `match_lognormal`, with the reach of a Weibull law.

    References:
        Fishman and Adan (2003), equation (31) and Table 5.

    Examples:
        >>> from scipy import stats
        >>> law = pf.heavytails.match_weibull(stats.lomax(1.4), 1e-3)
        >>> print(f"{law.mean():.1f} {law.isf(1e-3):.1f} {law.args[0]:.4f}")
        2.5 137.9 0.3326
    """
    target = _MeanAndQuantile(service, tail)
    log_hazard = math.log(-math.log(target.tail))

    def log_ratio(y: float) -> float:
        """ln(quantile / mean) at shape 1 / y. It is concave, and zero at zero."""
        return y * log_hazard - math.lgamma(1 + y)

    def slope(y: float) -> float:
        return log_hazard - float(special.digamma(1 + y))

    peak = optimize.brentq(slope, 0, math.exp(log_hazard) + 1) if slope(0) > 0 else 0.0
    target.require_ratio_below(log_ratio(peak), "Weibull")
    y = optimize.brentq(lambda y: log_ratio(y) - target.log_ratio, 0, peak, xtol=1e-300)
    return stats.weibull_min(1 / y, scale=target.mean * math.exp(-math.lgamma(1 + y)))


class _MeanAndQuantile:
    """What a stand-in must match: the mean, and the logarithm of quantile over mean."""

    def __init__(self, service: LawLike, tail: float) -> None:
        self.tail = proper_fraction("tail", tail)
        model = read_service(service)
        self.name, self.mean = model.law.name, model.mean
        quantile = model.time_at(model.sf, self.tail)
        if not model.sf(np.asarray(self.mean * (1 + 1e-12))):
            raise InputError(f"{self.name} is a constant, so it has no tail", "use it as it is")
        if quantile <= self.mean * (1 + 1e-12):
            raise InputError(
                f"the time that {self.name} exceeds with probability {self.tail:g} is "
                f"{quantile:.6g}, not above its mean {self.mean:.6g}, so it is not in the tail",
                "choose a smaller tail",
            )
        self.log_ratio = math.log(quantile / self.mean)

    def require_ratio_below(self, log_most: float, family: str) -> None:
        if self.log_ratio > log_most:
            raise InputError(
                f"no {family} law matches {self.name}: the time exceeded with probability "
                f"{self.tail:g} is {math.exp(self.log_ratio):.6g} times the mean, and a {family} "
                f"law reaches at most {math.exp(log_most):.6g} times",
                "choose a smaller tail",
                "try the other family",
            )
