"""A fit beside the law or the data that it came from."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike, NDArray

from phasefit._common.arguments import check_each, float_array
from phasefit._common.errors import counted
from phasefit._common.types import Floats, LawLike
from phasefit._common.underflow import tolerates_underflow
from phasefit._distributions import Distribution, phase_type
from phasefit._scipy_laws import Measure, StandardizedLaw, is_law, read_law, tail_index
from phasefit.plot._style import BLUE, GREY, VERMILION

_POINTS = 400
_BODY = 0.98  # of the source's positive part, which the density panel shows
_LAW_TAIL = 1e-6  # the tail panel follows a law down to this


@tolerates_underflow
def fit_comparison(
    fit: Distribution, source: LawLike | ArrayLike, *, ax: Sequence[Axes] | None = None
) -> tuple[Axes, Axes]:
    """Draw the density, and the tail P(X > x) on log axes, of `fit` and of its `source`.

    `source` is any SciPy or phasefit law, or an array of observations. `ax` is a pair of axes, for
    the density and the tail; the pair is returned. Mass at zero is given in the legend.
    """
    label = _label(f"Fit ({counted(phase_type('fit', fit).n, 'phase')})", fit.mass_at_zero)
    shown = _read_source(source)
    density, tail = _two_axes(ax)

    x = np.linspace(0, 1.15 * shown.quantile(_BODY), _POINTS + 1)[1:]
    shown.draw_density(density, x)
    density.plot(x, fit.pdf(x), color=VERMILION, linestyle="--", label=label)
    density.set(xlabel="x", ylabel="Density", xlim=(0, x[-1]), ylim=(0, None))
    density.locator_params(axis="x", nbins=5)
    density.legend()

    x = np.geomspace(shown.quantile(0.02) / 2, 2 * shown.end, _POINTS)
    shown.draw_tail(tail, x)
    tail.plot(x, fit.sf(x), color=VERMILION, linestyle="--", label=label)
    tail.set(xscale="log", yscale="log", xlim=(x[0], x[-1]), ylim=(shown.floor / 2, 1.5))
    tail.set(xlabel="x", ylabel="P(X > x)")
    tail.legend(loc="lower left")
    return density, tail


class _Continuous:
    def __init__(self, law: StandardizedLaw) -> None:
        self._law, positive = law, law.at("sf", 0.0)
        if positive.ndim or not positive > 0:
            raise ValueError("source must be one law with valid parameters and values above zero")
        self._positive = float(positive)
        self._label = _label("Source", 1 - self._positive)
        self.floor = _LAW_TAIL * self._positive
        self.end = float(law.at("isf", self.floor))

    def quantile(self, q: float) -> float:
        return float(self._law.at("isf", (1 - q) * self._positive))

    def draw_density(self, ax: Axes, x: Floats) -> None:
        ax.plot(x, self._law.at("pdf", x), color=BLUE, label=self._label)

    def draw_tail(self, ax: Axes, x: Floats) -> None:
        ax.plot(x, self._law.at("sf", x), color=BLUE, label=self._label)


class _Discrete:
    """Ascending values, whose `masses` are probabilities or counts out of `total`."""

    def __init__(self, name: str, values: Floats, masses: Floats, total: float = 1) -> None:
        self._values, self._masses = values[values > 0], masses[values > 0] / total
        if not self._values.size:
            raise ValueError("source needs at least one value above zero")
        self._label = _label(name, masses[values <= 0].sum() / total)
        self._at_least = np.cumsum(masses[values > 0][::-1])[::-1] / total
        self._bins = np.clip(np.sqrt(total * self._at_least[0]), 8, 60) if total > 1 else 40
        least = 0 if total > 1 else _LAW_TAIL * self._at_least[0]
        last = np.flatnonzero(self._at_least > least)[-1]
        self.floor, self.end = min(self._at_least[last], 1 / total), float(self._values[last])

    def quantile(self, q: float) -> float:
        return float(self._values[self._ranks((1 - q) * self._at_least[0])])

    def draw_density(self, ax: Axes, x: Floats) -> None:
        start, width = 0.0, x[-1] / self._bins
        if (np.diff(self._values) % 1 == 0).all():  # else bins would hold unequally many values
            start, width = (self._values[0] - 0.5) % 1, np.ceil(width)
            start -= width * (start > self._values[0])
        edges = np.arange(start, x[-1] + width, width)
        masses, _ = np.histogram(self._values, edges, weights=self._masses)
        ax.stairs(masses / width, edges, fill=True, color=GREY, alpha=0.6, label=self._label)

    def draw_tail(self, ax: Axes, x: Floats) -> None:
        # Ranks evenly spaced on either axis: every one of the largest values, and few of the rest.
        by_height = self._ranks(np.geomspace(self.floor, self._at_least[0], _POINTS))
        by_value = np.searchsorted(self._values, x).clip(max=self._values.size - 1)
        ranks = np.union1d(by_height, by_value)
        values, share = self._values[ranks], self._at_least[ranks]
        values, share = np.append(min(x[0], values[0]), values), np.append(share[0], share)
        ax.step(values, share, where="pre", color=BLUE, label=self._label)

    def _ranks(self, shares: Floats | float) -> NDArray[np.intp]:
        """The last values that at least these shares reach."""
        return np.maximum(np.searchsorted(-self._at_least, -shares, side="right") - 1, 0)


def _read_source(source: object) -> _Continuous | _Discrete:
    if not is_law(source):
        values = float_array("source", source).ravel()
        check_each("source", values, (values >= 0) & (values < np.inf), "finite and not negative")
        distinct, counts = np.unique(values, return_counts=True)
        return _Discrete(
            f"Data ({counted(values.size, 'value')})", distinct, counts.astype(float), values.size
        )
    law = read_law("source", source, "pdf", "sf", "isf", signed=True)
    if not law.discrete:
        return _Continuous(law)
    measure = Measure(law, tail_index(law))
    return _Discrete("Source", law.loc + measure.points, measure.weights)


def _label(name: str, mass_at_zero: float) -> str:
    return f"{name}, {100 * mass_at_zero:.3g}% at zero" if mass_at_zero else name


def _two_axes(ax: Sequence[Axes] | None) -> tuple[Axes, Axes]:
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(1, 2, figsize=(9.6, 4.0), layout="constrained")[1]
    if isinstance(ax, Axes) or len(ax) != 2:
        raise TypeError("ax must be a pair of axes, such as plt.subplots(1, 2) gives")
    return ax[0], ax[1]
