"""The Lomax, lognormal and Weibull laws, starting at zero."""

import math

import numpy as np
from scipy import special

from phasefit._common.types import Floats
from phasefit._scipy_laws import StandardizedLaw
from phasefit._service_times.base import CappedMoments, Service, power_integral


class Lomax(Service):
    """sf(x) = (1 + x / k)^-alpha."""

    def __init__(self, law: StandardizedLaw) -> None:
        self.alpha, self.k = float(law.shapes[0]), law.scale
        super().__init__(law, self.alpha, self.k / (self.alpha - 1))

    def sf(self, x: Floats) -> Floats:
        return np.exp(-self.alpha * self._span(x))

    def residual(self, h: Floats) -> Floats:
        return np.exp((1 - self.alpha) * self._span(h))

    def correlation_time(self) -> float:
        return 2 * self.k / (self.alpha - 2)

    def variance_ratio(self, length: float) -> float:
        if self.alpha > 1000:  # nearly exponential, where both forms below lose digits
            return self.cumulant_ratio(2, length)
        u = length / self.k
        if self.alpha * u < 0.5:
            return float(special.hyp2f1(self.alpha - 1, 1, 3, -u))
        # 2 / u^2 times the integral of (1 + u - x) x^(1 - alpha) from 1 to 1 + u. The printed
        # form divides by (2 - alpha)(3 - alpha).
        span, log_u = float(self._span(np.asarray(length))), math.log(length) - math.log(self.k)
        first = power_integral(2 - self.alpha, span, span - 2 * log_u)
        return 2 * (first - power_integral(3 - self.alpha, span, -2 * log_u))

    def _span(self, x: Floats) -> Floats:
        """ln(1 + x / k), even where x / k overflows."""
        return np.logaddexp(0, _log_ratio(x, self.k))


class Lognormal(CappedMoments):
    """ln(S / eta) is normal with mean 0 and standard deviation sigma."""

    def __init__(self, law: StandardizedLaw) -> None:
        self.sigma, self.eta = float(law.shapes[0]), law.scale
        super().__init__(law, np.inf, _exp(math.log(self.eta) + self.sigma**2 / 2))

    def sf(self, x: Floats) -> Floats:
        return special.ndtr(-self._score(x))

    def residual(self, h: Floats) -> Floats:
        longer = special.ndtr(self.sigma - self._score(h))
        return np.maximum(longer - h * self.sf(h) / self.mean, 0)

    def correlation_time(self) -> float:
        return _exp(math.log(self.eta) + 1.5 * self.sigma**2)

    def capped_moment(self, order: int, limit: float) -> float:
        score, shift = float(self._score(np.asarray(limit))), order * self.sigma
        log_shorter = shift * (shift / 2 - score) + special.log_ndtr(score - shift)
        return _exp(math.log(limit) + np.logaddexp(log_shorter, special.log_ndtr(-score)))

    def _score(self, x: Floats) -> Floats:
        return _log_ratio(x, self.eta) / self.sigma


class Weibull(CappedMoments):
    """sf(x) = exp(-(x / beta)^phi)."""

    def __init__(self, law: StandardizedLaw) -> None:
        self.phi, self.beta = float(law.shapes[0]), law.scale
        super().__init__(law, np.inf, _exp(math.log(self.beta) + math.lgamma(1 + 1 / self.phi)))

    def sf(self, x: Floats) -> Floats:
        return np.exp(-self._hazard(x))

    def residual(self, h: Floats) -> Floats:
        hazard = self._hazard(h)
        # A narrow law's hazard underflows well before h is negligible.
        early = 1 - np.minimum(h, self.mean) / self.mean
        return np.where(hazard < 1e-17, early, special.gammaincc(1 / self.phi, hazard))

    def correlation_time(self) -> float:
        return 2 * self.beta * _exp(math.lgamma(2 / self.phi) - math.lgamma(1 / self.phi))

    def capped_moment(self, order: int, limit: float) -> float:
        shape, at = 1 + order / self.phi, np.asarray(limit)
        log_whole = math.log(limit) - order * float(_log_ratio(at, self.beta)) + math.lgamma(shape)
        share = special.gammainc(shape, self._hazard(at))
        return (_exp(log_whole + math.log(share)) if share else 0.0) + limit * float(self.sf(at))

    def _hazard(self, x: Floats) -> Floats:
        return np.exp(np.minimum(self.phi * _log_ratio(x, self.beta), 700))


def _log_ratio(x: Floats, scale: float) -> Floats:
    with np.errstate(divide="ignore"):
        return np.log(x) - math.log(scale)


def _exp(x: float) -> float:
    return math.exp(x) if x < 709 else math.inf
