"""The map of how long a simulation of each fit must run."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm
from matplotlib.ticker import LogFormatterMathtext

from phasefit._fitting import Family, Fitter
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

if TYPE_CHECKING:
    from typing_extensions import Unpack

_DECADES = range(3, 12)


@overload
def draws_map(family: Family = ..., **options: Unpack[PlaneOptions]) -> Axes: ...  # type: ignore[overload-overlap]
@overload
def draws_map(family: Sequence[Family], **options: Unpack[PlaneOptions]) -> Grid: ...
def draws_map(
    family: Family | Sequence[Family] = "ec",
    *,
    points: Points | None = None,
    m2_range: Range | None = None,
    m3_range: Range | None = None,
    log: bool = False,
    ax: Panels | None = None,
) -> Axes | Grid:
    """Map the draws that a simulation of each fit needs to show its third moment to 1%.

    Args:
        family: "ec", "aph" or "erlangs". Several give a panel each.
        points, m2_range, m3_range, log: As for `region_map`.
        ax: The axes to draw on, one for each family.

    Returns:
        The axes, or an array of them for several families.

    Examples:
        >>> [panel.get_title() for panel in pf.plot.draws_map(["ec", "erlangs"])]
        ['family "ec"', 'family "erlangs"']
    """
    families: list[Any] = one_or_more("family", family)
    plane = Plane(points, m2_range, m3_range, log, ((0.95, 3), (0.95, 10)))
    m2, m3 = plane.m2_grid(701), plane.m3_grid(523)[:, None]
    fits = [Fitter(name, errors="mask").many(1, m2, m3, form="normalized") for name in families]
    sheet = Sheet(ax, 1, len(families))
    scale = BoundaryNorm([10.0**decade for decade in _DECADES], 256, extend="both")
    for panel, name, fit in zip(sheet.grid.flat, families, fits, strict=True):
        plane.frame(panel)
        draws = np.ma.masked_array(fit.draws_needed(), ~fit.ok)
        mesh = panel.pcolormesh(m2, m3[:, 0], draws, cmap="magma_r", norm=scale, rasterized=True)
        panel.set_title(f'family "{name}"', size=11)
    sheet.grid[0, 0].figure.colorbar(
        mesh,
        ax=list(sheet.grid.flat),
        format=LogFormatterMathtext(),
        label="draws for the third moment to 1%",
    )
    return sheet.finish(plane.points, None if points is None else ())
