"""A fit beside the law or the data that it came from."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from phasefit._common.arguments import float_array
from phasefit._distributions import Distribution
from phasefit._distributions.checks import Floats, check_each
from phasefit.plot._style import BLUE, GREY, VERMILION

_POINTS = 400
_BODY = 0.98  # of the source's positive part, which the density panel shows
_LAW_TAIL = 1e-6  # the tail panel follows a law down to this


def fit_comparison(
    fit: Distribution, source: Any, *, ax: Sequence[Axes] | None = None
) -> tuple[Axes, Axes]:
    """Draw the density, and the tail P(X > x) on log axes, of `fit` and of its `source`.

    `source` is a SciPy or phasefit law, or an array of observations. `ax` is a pair of axes, for
    the density and the tail; the pair is returned. Mass at zero is given in the legend.
    """
    if not isinstance(fit, Distribution):
        raise TypeError(f"fit must be one phasefit distribution, not {type(fit).__name__}")
    shown = _Law(source) if hasattr(source, "cdf") else _Data(source)
    density, tail = _two_axes(ax)
    label = _label(f"Fit ({fit.n:,} phase{'s' * (fit.n > 1)})", fit.mass_at_zero)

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


class _Law:
    def __init__(self, law: Any) -> None:
        if not hasattr(law, "pdf"):
            raise TypeError("source has no density; pass a sample of it instead")
        self._law = law
        # SciPy's frozen laws and its newer classes name these differently.
        self._sf, self._isf = (law.sf, law.isf) if hasattr(law, "sf") else (law.ccdf, law.iccdf)
        if np.ndim(self._sf(0.0)) or not self._sf(0.0) > 0:
            raise ValueError("source must be one law with valid parameters and values above zero")
        self._positive = float(self._sf(0.0))
        self._label = _label("Source", 1 - self._positive)
        self.floor = _LAW_TAIL * self._positive
        self.end = float(self._isf(self.floor))

    def quantile(self, q: float) -> float:
        return float(self._isf((1 - q) * self._positive))

    def draw_density(self, ax: Axes, x: Floats) -> None:
        ax.plot(x, self._law.pdf(x), color=BLUE, label=self._label)

    def draw_tail(self, ax: Axes, x: Floats) -> None:
        ax.plot(x, self._sf(x), color=BLUE, label=self._label)


class _Data:
    def __init__(self, observations: object) -> None:
        values = float_array("source", observations).ravel()
        check_each("source", values, (values >= 0) & (values < np.inf), "finite and not negative")
        self._count, self._positive = values.size, np.sort(values[values > 0])
        if not self._positive.size:
            raise ValueError("source needs at least one observation above zero")
        zero = 1 - self._positive.size / values.size
        self._label = _label(f"Data ({values.size:,} values)", zero)
        self.floor, self.end = 1 / values.size, float(self._positive[-1])

    def quantile(self, q: float) -> float:
        return float(self._positive[int(q * self._positive.size)])

    def draw_density(self, ax: Axes, x: Floats) -> None:
        start, width = 0.0, x[-1] / np.clip(np.sqrt(self._positive.size), 8, 60)
        if (self._positive % 1 == 0).all():  # else bins would hold unequally many whole numbers
            start, width = 0.5, np.ceil(width)
        counts, edges = np.histogram(self._positive, np.arange(start, x[-1] + width, width))
        heights = counts / (self._count * width)
        ax.stairs(heights, edges, fill=True, color=GREY, alpha=0.6, label=self._label)

    def draw_tail(self, ax: Axes, x: Floats) -> None:
        # Ranks evenly spaced on either axis: every one of the largest values, and few of the rest.
        size = self._positive.size
        by_height = size - np.geomspace(1, size, _POINTS).round().astype(np.intp)
        by_value = np.searchsorted(self._positive, x).clip(max=size - 1)
        values = np.unique(self._positive[np.append(by_height, by_value)])
        share = (size - np.searchsorted(self._positive, values)) / self._count
        values, share = np.append(min(x[0], values[0]), values), np.append(share[0], share)
        ax.step(values, share, where="pre", color=BLUE, label=self._label)


def _label(name: str, mass_at_zero: float) -> str:
    return f"{name}, {100 * mass_at_zero:.3g}% at zero" if mass_at_zero else name


def _two_axes(ax: Sequence[Axes] | None) -> tuple[Axes, Axes]:
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(1, 2, figsize=(9.6, 4.0), layout="constrained")[1]
    if isinstance(ax, Axes) or len(ax) != 2:
        raise TypeError("ax must be a pair of axes, such as plt.subplots(1, 2) gives")
    return ax[0], ax[1]
