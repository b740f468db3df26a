"""Maps of the regions of the fit, and of the number of phases that moments need."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from phasefit import regions
from phasefit._common.arguments import flag, whole_number
from phasefit._common.types import Floats
from phasefit._fitting import Method, fit_many
from phasefit.plot._plane import (
    Grid,
    Panels,
    Plane,
    PlaneOptions,
    Points,
    Range,
    Sheet,
    one_or_more,
)
from phasefit.plot._style import BLACK, BLUE, GREEN, ORANGE, PURPLE, SKY, VERMILION

if TYPE_CHECKING:
    from typing_extensions import Unpack

_BANDS_DRAWN = 40
_ORDERS_OUTLINED = 8


def region_map(
    *,
    points: Points | None = None,
    m2_range: Range | None = None,
    m3_range: Range | None = None,
    log: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Map the regions of `pf.regions.classify`: the bands of U, the line M, and L.

    Args:
        points: Your own points to mark, as a pair (m2, m3) of numbers or arrays. Those that are not
            finite are left out.
        m2_range, m3_range: The (low, high) ends of an axis, within 1e100. By default the plot's
            own, widened to hold `points`.
        log: Whether the axes are logarithmic.
        ax: The axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Raises:
        ValueError: If a range is empty, too wide, or not positive on logarithmic axes.

    Examples:
        >>> ax = pf.plot.region_map(points=([1.4, 2.5], [3, 3.5]), m2_range=(1, 4))
        >>> print(*ax.get_xlim())
        1.0 4.0
    """
    plane = Plane(points, m2_range, m3_range, log, ((0.9, 3), (0.9, 6)))
    sheet = Sheet(ax)
    panel: Axes = sheet.grid[0, 0]
    plane.frame(panel)
    right, top = max(plane.m2_range[1], 2), plane.capped(np.inf)
    height = plane.at(0, 0.93)[1]
    borders = [right, *(1 + 1 / np.arange(1, _BANDS_DRAWN)), 1]
    for index in range(_BANDS_DRAWN):
        m2 = np.geomspace(borders[index + 1], borders[index], 100)
        colour, label = _tint(SKY, 0.6 if index % 2 else 0.3), None if index else "U, by index"
        panel.fill_between(m2, plane.capped(2 * m2 - 1), top, color=colour, lw=0, label=label)
        if (end := min(m2[-1], (height + 1) / 2)) > m2[0]:
            plane.label(panel, f"$U_{{{index}}}$", (m2[0], height), (end, height))
    m2 = np.geomspace(1, right, 300)
    panel.plot(m2, 2 * m2 - 1, color=BLUE, lw=2, label="M: $m_3 = 2 m_2 - 1$")
    panel.fill_between(m2, m2, 2 * m2 - 1, color=_tint(ORANGE, 0.45), lw=0, label="L: mass at zero")
    across = plane.at(0.8, 0)[0]
    plane.label(panel, "$L$", (across, across), (across, 2 * across - 1))
    k = np.arange(1, 6)
    panel.plot(1 + 1 / k, 1 + 2 / k, "o", ms=5, color=BLUE, mfc="white", label="Erlang-1 to 5")
    sheet.finish(plane.points)
    return panel


def order_sets(
    orders: int | Sequence[int] = (2, 3, 4, 7),
    *,
    mass_at_zero: bool = True,
    families: bool = True,
    points: Points | None = None,
    m2_range: Range | None = None,
    m3_range: Range | None = None,
    log: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Map the nested sets S(n) that n phases can match, and the simple sets S_V(n) inside them.

    Args:
        orders: The numbers of phases n, each at least 2.
        mass_at_zero: Whether the laws of S(n) may have mass at zero.
        families: Whether to draw the uniform, triangular, Pareto and bounded Pareto laws on top.
        points, m2_range, m3_range, log, ax: As for `region_map`.

    Returns:
        The axes.

    Examples:
        >>> ax = pf.plot.order_sets([2, 7], families=False, points=pf.regions.uniform(0, 1))
        >>> "your points" in ax.get_legend_handles_labels()[1]
        True
    """
    given: list[Any] = one_or_more("orders", orders)
    counts = sorted({whole_number("each order", order, 2) for order in given}, reverse=True)
    plane = Plane(points, m2_range, m3_range, log, ((0.95, 2.3), (0.95, 3.8)))
    sheet = Sheet(ax)
    panel: Axes = sheet.grid[0, 0]
    plane.frame(panel)
    keys: list[Any] = []
    for place, n in enumerate(counts, 1):
        colour = _tint(SKY, 0.1 + 0.7 * place / len(counts))
        m2, lower, upper = _order_bounds(plane, n, mass_at_zero)
        panel.fill_between(m2, lower, upper, fc=colour, ec=BLUE, lw=1)
        keys.insert(0, Patch(fc=colour, ec=BLUE, label=f"$S({n})$"))
        # With mass at zero, S_V(n) is the part of S(n) that has no upper bound.
        m2, lower, _ = _order_bounds(plane, n, True)
        simple = m2 >= n / (n - 1)
        outline = np.append(n / (n - 1), m2[simple]), np.append(plane.capped(np.inf), lower[simple])
        panel.plot(*outline, "--", color=BLACK, lw=1)
    top = plane.m3_range[1]
    corners = [*(n / (n - 1) for n in counts), min(plane.m2_range[1], top / 1.5)]
    for n, (left, right) in zip(counts, pairwise(corners), strict=True):
        if left < right <= top / 1.5:
            plane.label(panel, f"$S({n})$", (left, top), (right, top), lift=0.03)
    keys.append(Line2D([], [], ls="--", color=BLACK, lw=1, label="edge of $S_V(n)$"))
    if flag("families", families):
        _draw_families(panel)
    sheet.finish(plane.points, keys)
    return panel


@overload
def phase_count(method: Method = ..., **options: Unpack[PlaneOptions]) -> Axes: ...  # type: ignore[overload-overlap]
@overload
def phase_count(method: Sequence[Method], **options: Unpack[PlaneOptions]) -> Grid: ...
def phase_count(
    method: Method | Sequence[Method] = "improved",
    *,
    points: Points | None = None,
    m2_range: Range | None = None,
    m3_range: Range | None = None,
    log: bool = False,
    ax: Panels | None = None,
) -> Axes | Grid:
    """Map the phases that `pf.fit` uses beyond the fewest possible, which are written on the map.

    Args:
        method: As for `pf.fit`. Several give a panel each.
        points, m2_range, m3_range, log: As for `region_map`.
        ax: The axes to draw on, one for each method.

    Returns:
        The axes, or an array of them for several methods. Four make two rows.

    Examples:
        >>> [panel.get_title() for panel in pf.plot.phase_count(["improved", "stable"])]
        ['method "improved"', 'method "stable"']
    """
    methods: list[Any] = one_or_more("method", method)
    plane = Plane(points, m2_range, m3_range, log, ((0.95, 2.5), (0.95, 4.2)))
    m2, m3 = plane.m2_grid(701), plane.m3_grid(523)[:, None]
    least = regions.min_phases(m2, m3)
    fits = [fit_many(1, m2, m3, form="normalized", method=name, errors="mask") for name in methods]
    rows = 2 if len(methods) == 4 else 1
    sheet = Sheet(ax, rows, len(methods) // rows)
    colours = [_tint(SKY, 0.3), to_rgb(ORANGE), to_rgb(PURPLE)]
    for panel, name, fit in zip(sheet.grid.flat, methods, fits, strict=True):
        plane.frame(panel)
        extra = np.ma.masked_array(fit.n - least, ~fit.ok)
        panel.pcolormesh(
            m2, m3[:, 0], extra, cmap=ListedColormap(colours), vmin=-0.5, vmax=2.5, rasterized=True
        )
        _outline_orders(panel, plane)
        panel.set_title(f'method "{name}"', size=11)
    names = ["least possible (as numbered)", "one phase more", "two phases more"]
    keys = [Patch(color=c, label=t) for c, t in zip(colours, names, strict=True)]
    return sheet.finish(plane.points, keys)


def _order_bounds(plane: Plane, n: int, mass_at_zero: bool) -> tuple[Floats, Floats, Floats]:
    """m2 and the bounds of m3 along S(n), with points at its corners."""
    start, corner = (n + 1) / n, n / (n - 1)
    beyond = np.geomspace(corner * (1 + 1e-9), max(2 * plane.m2_range[1], 3), 400)
    m2 = np.concatenate([np.linspace(start, corner, 100), beyond])
    lower, upper = regions.m3_bounds(m2, n, mass_at_zero)
    return m2, plane.capped(lower), plane.capped(upper)


def _outline_orders(ax: Axes, plane: Plane) -> None:
    across, height = plane.at(0.94, 0.94)
    for n in range(2, _ORDERS_OUTLINED + 1):
        ax.fill_between(*_order_bounds(plane, n, True), fc="none", ec=BLACK, lw=0.4)
        left, right = n / (n - 1), (n - 1) / (n - 2) if n > 2 else plane.m2_range[1]
        if left < right and height > 1.5 * left:
            plane.label(ax, str(n), (left, height), (right, height))
        if n > 2 and across > 2:
            plane.label(
                ax, str(n), (across, across + across / (n + 1)), (across, across + across / n)
            )


def _draw_families(ax: Axes) -> None:
    low = np.linspace(0.999, 0, 200)
    ratio = 1 + np.geomspace(1e-2, 1e12, 1000)
    ends = {"marker": "o", "markevery": [-1], "ms": 5}
    curves: list[tuple[str, regions.NormalizedMoments, dict[str, Any]]] = [
        ("triangular", regions.triangular(low, 1), {"color": ORANGE, "lw": 4.5, **ends, "ms": 8}),
        ("uniform", regions.uniform(low, 1), {"color": BLACK, "lw": 1.5, **ends}),
        ("Pareto", regions.pareto(3 + np.geomspace(1e2, 1e-9, 500)), {"color": GREEN}),
        (
            r"bounded Pareto, $\alpha = 1$",
            regions.bounded_pareto(1, 1, ratio),
            {"color": VERMILION},
        ),
        (r"bounded Pareto, $\alpha = 2$", regions.bounded_pareto(2, 1, ratio), {"color": PURPLE}),
    ]
    for label, moments, style in curves:
        ax.plot(*moments, label=label, **{"lw": 2, **style})


def _tint(colour: str, strength: float) -> tuple[float, float, float]:
    """`colour` thinned with white. Unlike transparency, this does not add up where sets nest."""
    red, green, blue = (1 - strength * (1 - part) for part in to_rgb(colour))
    return red, green, blue
