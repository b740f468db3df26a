"""The functions of a law with a density, at as many times as a large sample has."""

from collections.abc import Callable

import numpy as np

from phasefit._common.types import Floats
from phasefit._distributions import ChainLaw, Distribution
from phasefit._scipy_laws import StandardizedLaw, quietly
from phasefit._shape.matching import MOST_PHASES

_KNOT_SPACING = 1 / 400  # in log t; a spline then errs by 5e-13 times the fourth derivative


class Smooth:
    """A law with a density, and perhaps mass at zero, with the methods of `Steps`."""

    def __init__(self, law: StandardizedLaw) -> None:
        self._law, own = law, law.standard
        self.mass_at_zero = own.mass_at_zero if isinstance(own, Distribution) else 0.0
        self._is_slow = isinstance(own, ChainLaw) and own.n <= MOST_PHASES

    def tail(self, t: Floats, inclusive: bool = False) -> Floats:
        above = np.exp(self._log("sf", t)) if self._is_slow else self._law.at("sf", t)
        return np.where(t == 0, 1.0, above) if inclusive else above

    def quantile(self, q: Floats) -> Floats:
        return self._law.at("isf", 1 - q)

    def log_at(self, t: Floats) -> Floats:
        with quietly():
            densities: Floats = self._log("pdf", t) - np.log(self._law.scale)
            return np.where(t == 0, np.log(self.mass_at_zero), densities)

    def log_between(self, lower: Floats, upper: Floats) -> Floats:
        """From whichever tail is the smaller, so that nothing cancels."""
        with quietly():
            is_late = (self.tail(lower) < 0.5) | (upper == np.inf)
            larger = np.where(is_late, self._log("sf", lower), self._log("cdf", upper))
            smaller = np.where(is_late, self._log("sf", upper), self._log("cdf", lower))
            return np.where(larger > -np.inf, larger + np.log(-np.expm1(smaller - larger)), -np.inf)

    def _log(self, function: str, t: Floats) -> Floats:
        law = self._law
        y = (t - law.loc) / law.scale
        if own := getattr(law.standard, f"log{function}", None):
            return _by_spline(own, y) if self._is_slow else np.asarray(own(y))
        return np.asarray(np.log(getattr(law.standard, function)(y)))


def _by_spline(function: Callable[[Floats], Floats], t: Floats) -> Floats:
    """`function` is slow, and smooth in log t. It is interpolated if that takes fewer calls."""
    is_inside = (t > 0) & (t < np.inf)
    logs = np.log(t[is_inside])
    count = int(np.ptp(logs) / _KNOT_SPACING) + 8 if logs.size else 0
    if logs.size <= count:
        return function(t)
    knots = logs.min() + _KNOT_SPACING * (np.arange(count) - 3)
    heights = function(np.exp(knots))
    if not np.isfinite(heights).all():
        return function(t)
    from scipy.interpolate import CubicSpline

    at_zero, at_infinity = function(np.array([0.0, np.inf]))
    values: Floats = np.where(t > 0, at_infinity, at_zero)
    values[is_inside] = CubicSpline(knots, heights)(logs)
    return values
