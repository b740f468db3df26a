"""The law or the data that a fit came from, as a comparison draws them."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from phasefit._common.arguments import check_each
from phasefit._common.arrays import is_from
from phasefit._common.durations import seconds
from phasefit._common.errors import InputError, counted
from phasefit._common.types import Floats, NanPolicy
from phasefit._scipy_laws import Measure, StandardizedLaw, is_law, read_law, tail_index
from phasefit._shape import kaplan_meier, read_records, refuse_beside_law
from phasefit.plot._style import BLUE, GREY

POINTS = 400
_LAW_TAIL = 1e-6  # the tail panel follows a law down to this


class Continuous:
    def __init__(self, law: StandardizedLaw) -> None:
        self._law, positive = law, law.at("sf", 0.0)
        if positive.ndim or not positive > 0:
            raise ValueError("source must be one law with valid parameters and values above zero")
        self._positive = float(positive)
        self._label = label_of("Source", 1 - self._positive)
        self.floor = _LAW_TAIL * self._positive
        self.end = float(law.at("isf", self.floor))

    def quantile(self, q: float) -> float:
        return float(self._law.at("isf", (1 - q) * self._positive))

    def at_tails(self, tails: Floats) -> Floats:
        return self._law.at("isf", tails)

    def draw_density(self, ax: Axes, x: Floats) -> None:
        ax.plot(x, self._law.at("pdf", x), color=BLUE, label=self._label)

    def draw_tail(self, ax: Axes, x: Floats) -> None:
        ax.plot(x, self._law.at("sf", x), color=BLUE, label=self._label)


class Discrete:
    """Ascending values with their probabilities, from a law or from `size` observations.

    What censoring leaves unplaced lies at infinity.
    """

    def __init__(
        self, name: str, values: Floats, masses: Floats, size: float | None = None
    ) -> None:
        shown = (values > 0) & (values < np.inf)
        self._values, self._masses = values[shown], masses[shown]
        if not self._values.size:
            raise ValueError("source needs at least one value above zero")
        self._label = label_of(name, masses[values <= 0].sum())
        self._unplaced = masses[values == np.inf].sum()
        self._at_least = np.cumsum(self._masses[::-1])[::-1] + self._unplaced
        self._bins = np.clip(np.sqrt(size * self._at_least[0]), 8, 60) if size else 40
        last = np.flatnonzero(self._at_least > (0 if size else _LAW_TAIL * self._at_least[0]))[-1]
        self.floor, self.end = self._at_least[last], float(self._values[last])
        if size and not self._unplaced:
            self.floor = min(self.floor, 1 / size)

    def quantile(self, q: float) -> float:
        return float(self._values[self._ranks((1 - q) * self._at_least[0])])

    def at_tails(self, tails: Floats) -> Floats:
        """The values that these shares exceed; NaN where they are zero or not known."""
        is_known = (tails > self._unplaced) & (tails < self._at_least[0])
        return np.where(is_known, self._values[self._ranks(tails)], np.nan)

    def draw_density(self, ax: Axes, x: Floats) -> None:
        start, width = 0.0, x[-1] / self._bins
        if (np.diff(self._values) % 1 == 0).all():  # else bins would hold unequally many values
            start, width = (self._values[0] - 0.5) % 1, np.ceil(width)
            if start > self._values[0]:
                start -= width
        edges = np.arange(start, x[-1] + width, width)
        masses, _ = np.histogram(self._values, edges, weights=self._masses)
        ax.stairs(masses / width, edges, fill=True, color=GREY, alpha=0.6, label=self._label)

    def draw_tail(self, ax: Axes, x: Floats) -> None:
        # Ranks evenly spaced on either axis: every one of the largest values, and few of the rest.
        by_height = self._ranks(np.geomspace(self.floor, self._at_least[0], POINTS))
        by_value = np.searchsorted(self._values, x).clip(max=self._values.size - 1)
        ranks = np.union1d(by_height, by_value)
        values, share = self._values[ranks], self._at_least[ranks]
        values, share = np.append(min(x[0], values[0]), values), np.append(share[0], share)
        ax.step(values, share, where="pre", color=BLUE, label=self._label)

    def _ranks(self, shares: Floats | float) -> NDArray[np.intp]:
        """The last values that at least these shares reach."""
        return np.maximum(np.searchsorted(-self._at_least, -shares, side="right") - 1, 0)


def read_source(
    source: object, weights: object, censored: object, nan_policy: NanPolicy
) -> Continuous | Discrete:
    if not is_law(source):
        return _read_data(source, weights, censored, nan_policy)
    refuse_beside_law("source", weights=weights, censored=censored)
    law = read_law("source", source, "pdf", "sf", "isf", signed=True)
    if not law.discrete:
        return Continuous(law)
    measure = Measure(law, tail_index(law))
    return Discrete("Source", law.loc + measure.points, measure.weights)


def _read_data(
    source: object, weights: object, censored: object, nan_policy: NanPolicy
) -> Discrete:
    if not is_from("scipy.stats", source, "CensoredData"):
        values = seconds("source", source)
        is_usable = (values >= 0) & (values < np.inf) | (np.isnan(values) & (nan_policy == "omit"))
        check_each("source", values, is_usable, "finite and not negative")
    records = read_records(source, weights, censored, None, nan_policy)
    if records.weight_of((records.lower < records.upper) & (records.upper < np.inf)):
        raise InputError("intervals cannot be drawn", "measure the fit with pf.goodness")
    if not records.weight_of((records.upper > 0) & (records.upper < np.inf)):
        raise ValueError("source needs at least one value above zero that is not censored")
    size = round(records.size())
    name = f"Data ({counted(size, 'value')})"
    if hidden := records.weight_of(records.upper == np.inf):
        name = f"{name[:-1]}, {hidden / records.weight_of(records.upper >= 0):.0%} censored)"
    estimate = kaplan_meier(records)
    return Discrete(name, estimate.values, estimate.masses, size)


def label_of(name: str, mass_at_zero: float) -> str:
    return f"{name}, {100 * mass_at_zero:.3g}% at zero" if mass_at_zero else name
