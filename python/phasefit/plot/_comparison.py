"""Fits beside the law or the data that they came from."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from typing import TypeAlias

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from phasefit._common.arguments import flag
from phasefit._common.errors import InputError, counted
from phasefit._common.types import CensoredData, Durations, LawLike, NanPolicy
from phasefit._common.underflow import tolerates_underflow
from phasefit._distributions import Distribution, phase_type
from phasefit.plot._sources import POINTS, Continuous, Discrete, label_of, read_source
from phasefit.plot._style import (
    BLACK,
    BLUE,
    GREEN,
    ORANGE,
    PURPLE,
    SKY,
    VERMILION,
    is_axes,
    plain_legend,
    plot_named,
)

Fits: TypeAlias = Distribution | Sequence[Distribution] | Mapping[str, Distribution]

_BODY = 0.98  # of the source's positive part, which the density panel shows
_COLOURS = (VERMILION, GREEN, PURPLE, ORANGE, BLACK, SKY)
_DASHES = ("--", "-.", ":", (0, (6, 1)), (0, (3, 1, 1, 1, 1, 1)))


@tolerates_underflow
def fit_comparison(
    fit: Fits,
    source: LawLike | Durations | CensoredData,
    *,
    ax: Sequence[Axes] | None = None,
    qq: bool | None = None,
    weights: ArrayLike | None = None,
    censored: ArrayLike | None = None,
    nan_policy: NanPolicy = "raise",
) -> tuple[Axes, ...]:
    """Draw the density, the tail P(X > x) and the quantiles of fits against their `source`.

    The last two have logarithmic axes, so quantiles of zero are left out.

    Args:
        fit: A phase-type law, a list of them, or a mapping from labels to them. Mass at zero is
            given in the legend.
        source: Any SciPy or phasefit law, or observed durations. Those and a discrete law are drawn
            as a histogram.
        ax: The axes for the density, the tail and, if there are three, the quantiles.
        qq: Whether to draw the quantile-quantile panel. By default it is drawn if `ax` has room for
            it or, without `ax`, if `fit` is a list or a mapping.
        weights, censored, nan_policy: As for `pf.fit_shape`. Censored observations are drawn as
            their Kaplan-Meier estimate. Intervals cannot be drawn.

    Returns:
        The two or three axes.

    Raises:
        TypeError: If a fit is not a phase-type law, or `ax` does not hold the right number of axes.
        ValueError: If there is no fit, or `source` has a bad value or none above zero.

    Examples:
        >>> x = np.random.default_rng(0).lognormal(size=1000)
        >>> fits = {"Moments": pf.fit_samples(x), "Shape": pf.fit_shape(x, phases=4)}
        >>> density, tail, quantiles = pf.plot.fit_comparison(fits, x)
        >>> quantiles.get_ylabel()
        'Quantile of the fit'
    """
    fits = _labelled(fit)
    shown = read_source(source, weights, censored, nan_policy)
    axes = _axes(ax, qq, is_single=isinstance(fit, Distribution))
    density, tail = axes[:2]

    near = np.linspace(0, 1.15 * shown.quantile(_BODY), POINTS + 1)[1:]
    far = np.geomspace(shown.quantile(0.02) / 2, 2 * shown.end, POINTS)
    shown.draw_density(density, near)
    shown.draw_tail(tail, far)
    styles = zip(itertools.cycle(_COLOURS), itertools.cycle(_DASHES))
    for (label, law), (colour, dashes) in zip(fits, styles, strict=False):
        plot_named(density, label, near, law.pdf(near), color=colour, linestyle=dashes)
        plot_named(tail, label, far, law.sf(far), color=colour, linestyle=dashes)

    density.set(xlabel="x", ylabel="Density", xlim=(0, near[-1]), ylim=(0, None))
    density.locator_params(axis="x", nbins=5)
    plain_legend(density)
    tail.set(xscale="log", yscale="log", xlim=(far[0], far[-1]), ylim=(shown.floor / 2, 1.5))
    tail.set(xlabel="x", ylabel="P(X > x)")
    plain_legend(tail, loc="lower left")
    if len(axes) == 3:
        _draw_quantiles(axes[2], fits, shown)
    return axes


def _draw_quantiles(
    ax: Axes, fits: list[tuple[str, Distribution]], shown: Continuous | Discrete
) -> None:
    """At levels evenly spaced in their odds, from the first percentile to the source's last."""
    least = min(shown.floor, 0.02) / 2
    tails = 1 / (1 + np.geomspace(1 / 99, 1 / least - 1, POINTS // 4))
    known = shown.at_tails(tails)
    tails, known = tails[known > 0], known[known > 0]
    ends = shown.quantile(0.01) / 1.5, 1.5 * max(shown.end, known.max(initial=0))
    ax.plot(ends, ends, color=BLUE, linewidth=1, label="Exact fit")
    for (label, law), colour, marker in zip(
        fits, itertools.cycle(_COLOURS), itertools.cycle("o^sDv"), strict=False
    ):
        plot_named(ax, label, known, law.isf(tails), marker, color=colour, markersize=3)
    ax.set(xscale="log", yscale="log", xlim=ends, ylim=(ends[0] / 2, 2 * ends[1]))
    ax.set(xlabel="Quantile of the source", ylabel="Quantile of the fit")
    plain_legend(ax, loc="upper left")


def _labelled(fit: Fits) -> list[tuple[str, Distribution]]:
    if isinstance(fit, Mapping):
        named = list(fit.items())
    elif isinstance(fit, list | tuple):
        named = [(f"Fit {number}", law) for number, law in enumerate(fit, 1)]
    else:
        named = [("Fit", phase_type("fit", fit))]
    if not named:
        raise InputError("fit is empty", "give at least one law")
    return [
        (label_of(f"{name} ({counted(phase_type('fit', law).n, 'phase')})", law.mass_at_zero), law)
        for name, law in named
    ]


def _axes(ax: Sequence[Axes] | None, qq: bool | None, is_single: bool) -> tuple[Axes, ...]:
    allowed = (2, 3) if qq is None else (3 if flag("qq", qq) else 2,)
    if ax is None:
        import matplotlib.pyplot as plt

        panels = allowed[0] if is_single else allowed[-1]
        ax = plt.subplots(1, panels, figsize=(4.8 * panels, 4.0), layout="constrained")[1]
    axes = tuple(ax) if np.iterable(ax) else ()
    if len(axes) not in allowed or not all(map(is_axes, axes)):
        raise TypeError(
            "ax must be a pair of axes, such as plt.subplots(1, 2) gives, or three with the "
            "quantile-quantile panel"
        )
    return axes
