"""Any other law, by quadrature of its density."""

import math

import numpy as np

from phasefit._common.types import Floats
from phasefit._scipy_laws import Measure, StandardizedLaw
from phasefit._service_times.base import CappedMoments, power_integral


class Integrated(CappedMoments):
    """Every result is a sum of positive terms, so that far tails keep their digits."""

    def __init__(self, law: StandardizedLaw, tail_index: float) -> None:
        self._measure = measure = Measure(law, tail_index)
        self._zero = -law.loc / law.scale  # the standard law's value at time zero
        super().__init__(law, tail_index, law.scale * measure.moment(1, about=self._zero))
        self.corners = law.loc + law.scale * measure.corners

        # For each point y: P(Y >= y) and E[(Y - y)+], but for the Pareto tail.
        self._points = np.append(measure.points, measure.points[-1])
        self._mass_from = _sums_from(measure.weights)
        self._excess_from = _sums_from(np.diff(self._points) * self._mass_from[1:])

    def sf(self, x: Floats) -> Floats:
        return self._beyond(x)[0]

    def residual(self, h: Floats) -> Floats:
        return np.where(h > 0, np.minimum(self._beyond(h)[1] / self.mean, 1), 1.0)

    def correlation_time(self) -> float:
        scale = self.law.scale
        return scale / self.mean * scale * self._measure.moment(2, about=self._zero)

    def capped_moment(self, order: int, limit: float) -> float:
        measure, y = self._measure, self._standard(np.array([limit]))
        left, _ = self._panel_around(y)
        whole = slice(np.searchsorted(measure.points, left[0], side="right"))
        nodes, masses = measure.between(left, y)
        times = self.law.loc + self.law.scale * np.append(measure.points[whole], nodes)
        weights = np.append(measure.weights[whole], masses)
        total = float(weights * times @ np.minimum(times / limit, 1) ** (order - 1))
        reach = self.law.loc + self.law.scale * measure.reach
        if not measure.tail_mass or limit <= reach:
            return total + limit * float(self.sf(np.asarray(limit)))
        # The Pareto tail adds reach^order, and the integral of order x^(order - 1) sf(x).
        span = math.log(limit) - math.log(reach)
        log_factor = math.log(measure.tail_mass * reach) - (order - 1) * span
        onward = power_integral(order - self.tail_index, span, log_factor)
        return total + math.exp(log_factor) + order * onward

    def _beyond(self, time: Floats) -> tuple[Floats, Floats]:
        """P(S > time) and E[(S - time)+]."""
        measure, y = self._measure, self._standard(np.ravel(time))
        _, right = self._panel_around(y)
        nodes, masses = measure.between(y, right)
        following = np.searchsorted(measure.points, right, side="right")
        mass = self._mass_from[following]
        excess = self._excess_from[following] + (self._points[following] - y) * mass
        mass = mass + masses.sum(axis=1)
        excess += (masses * (nodes - y[:, None])).sum(axis=1)
        if measure.tail_mass:
            start, index = np.maximum(y, measure.reach), self.tail_index
            span = np.log(start) - math.log(measure.reach)
            mass += measure.tail_mass * np.exp(-index * span)
            excess += measure.tail_mass * (
                measure.reach * np.exp((1 - index) * span) / (index - 1) + (start - y)
            )
        return mass.reshape(np.shape(time)), self.law.scale * excess.reshape(np.shape(time))

    def _standard(self, time: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.minimum((time - self.law.loc) / self.law.scale, np.finfo(float).max)

    def _panel_around(self, y: Floats) -> tuple[Floats, Floats]:
        """The edges on either side of each point; the point itself if it is in no panel."""
        edges = self._measure.edges
        following = np.searchsorted(edges, y, side="right")
        inside = (following > 0) & (following < len(edges))
        left, right = y.copy(), y.copy()
        left[inside], right[inside] = edges[following[inside] - 1], edges[following[inside]]
        return left, right


def _sums_from(terms: Floats) -> Floats:
    """The sum from each term to the last, and then zero."""
    return np.append(np.cumsum(terms[::-1])[::-1], 0.0)
