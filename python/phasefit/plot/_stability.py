"""Where rounding is harmless: by the appendix's bound, and as measured."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, to_rgba
from matplotlib.patches import Patch
from numpy.typing import ArrayLike, DTypeLike

from phasefit._common.arguments import flag, positive_number
from phasefit._common.columns import working_type
from phasefit._common.errors import InputError
from phasefit._common.types import Floats
from phasefit._fitting import Form, Method
from phasefit.plot._plane import (
    Grid,
    Panels,
    Plane,
    PlaneOptions,
    Points,
    Range,
    Sheet,
    one_or_more,
    read_points,
    read_range,
)
from phasefit.plot._style import BLUE, GREEN, GREY, VERMILION
from phasefit.stability import (
    Formulas,
    Precision,
    PrecisionName,
    boundary,
    in_region,
    rounding_error,
)

if TYPE_CHECKING:
    from typing_extensions import Unpack

_INSIDE = to_rgba(BLUE, 0.2)
_LEVELS = 10.0 ** np.arange(-16, 1, 2)  # of the colour scale
_COLOURS = {"phasefit": BLUE, "printed": VERMILION, "literal": GREEN}
_BOTH_TYPES = "float32", "float64"
_FAILURE = 0.01  # the error from which a fit counts as failed
_CELLS = 240, 180
_MOST_BELOW_GAMMA_LINE = 9  # the bound's largest value there, reached by a single phase


@overload
def stability_region(
    eps: float = ..., tol: float = ..., **options: Unpack[PlaneOptions]
) -> Axes: ...
@overload
def stability_region(
    eps: Sequence[float], tol: float = ..., **options: Unpack[PlaneOptions]
) -> Grid: ...
def stability_region(
    eps: float | Sequence[float] = 1e-5,
    tol: float = 0.01,
    *,
    points: Points | None = None,
    m2_range: Range | None = None,
    m3_range: Range | None = None,
    log: bool = False,
    ax: Panels | None = None,
) -> Axes | Grid:
    """Map the set that is `pf.stability.in_region`.

    Args:
        eps: The relative error of each parameter. Several give a panel each, and [1e-5, 1e-9] is
            the paper's pair.
        tol: The relative error allowed in the mean, `m2` and `m3`.
        points, m2_range, m3_range, log: As for `region_map`.
        ax: The axes to draw on, one for each `eps`.

    Returns:
        The axes, or an array of them for several `eps`.

    References:
        Osogami and Harchol-Balter (2003), the conference paper, Fig. 8, with the bound corrected.

    Examples:
        >>> left, right = pf.plot.stability_region([1e-5, 1e-9], points=([3, 1.4], [20, 60]))
        >>> left.figure is right.figure
        True
    """
    errors = [positive_number("eps", value) for value in one_or_more("eps", eps)]
    tol = positive_number("tol", tol)
    home = ((0.9, 100), (0.7, 1e8)) if flag("log", log) else ((0.8, 4), (0, 100))
    plane = Plane(points, m2_range, m3_range, log, home)
    sheet = Sheet(ax, 1, len(errors))
    for number, (panel, error) in enumerate(zip(sheet.grid.flat, errors, strict=True)):
        plane.frame(panel)
        _shade_region(panel, plane, error, tol)
        letter = f"({chr(ord('a') + number)})  " if len(errors) > 1 else ""
        panel.set_title(rf"{letter}parameters off by $\epsilon = {_scientific(error)}$", size=11)
    inside = Patch(fc=_INSIDE, ec=BLUE, label=f"moments within {100 * tol:g}%, by the bound")
    return sheet.finish(plane.points, [inside])


def error_map(
    *,
    dtype: DTypeLike | Sequence[DTypeLike] = _BOTH_TYPES,
    precision: Precision | PrecisionName | Sequence[Precision | PrecisionName] | None = None,
    formulas: Formulas | Sequence[Formulas] = ("printed", "phasefit"),
    method: Method = "improved",
    points: Points | None = None,
    ax: Panels | None = None,
) -> Axes | Grid:
    """Map `pf.stability.rounding_error` over the plane of moments.

    The axes are `m2 - 1` and `m3/m2 - 1`, both logarithmic, so every point on them is feasible.

    Args:
        dtype: "float32" or "float64". Several give a column each.
        precision: Any other types, in place of `dtype`. Each is a `pf.stability.Precision` or the
            name of one.
        formulas: One of `pf.stability.Formulas`. Several give a row each.
        method: As for `pf.fit`. "compact" needs `formulas="phasefit"`.
        points: As for `region_map`, but a point has no place unless `m3 > m2 > 1`.
        ax: The axes to draw on, one for each panel, row by row.

    Returns:
        The axes, or an array of them for several panels.

    Examples:
        >>> printed, ours = pf.plot.error_map(dtype="float32")
        >>> printed.get_title()
        'printed formulas, float32: ...% off by over 1%'
    """
    types: list[Any]
    if precision is None:
        given_types: list[Any] = one_or_more("dtype", dtype)
        types = [working_type(kind).name for kind in given_types]
    elif dtype is _BOTH_TYPES:
        types = one_or_more("precision", precision)
    else:
        raise InputError("dtype and precision both choose the number type", "pass only one of them")
    sources: list[Any] = one_or_more("formulas", formulas)
    m2, m3 = read_points(points)
    feasible = (m2 > 1) & (m3 > m2)
    own_scv, own_rise = m2[feasible] - 1, m3[feasible] / m2[feasible] - 1
    scv_edges = np.geomspace(*read_range("", None, True, (1e-2, 1e3), own_scv), _CELLS[0] + 1)
    rise_edges = np.geomspace(*read_range("", None, True, (1e-2, 1e3), own_rise), _CELLS[1] + 1)
    mu2 = 1 + np.sqrt(scv_edges[1:] * scv_edges[:-1])
    mu3 = mu2 * mu2 * (1 + np.sqrt(rise_edges[1:] * rise_edges[:-1]))[:, None]
    measured = {
        (row, column): rounding_error(1, mu2, mu3, precision=kind, method=method, formulas=source)
        for row, source in enumerate(sources)
        for column, kind in enumerate(types)
    }

    sheet = Sheet(ax, len(sources), len(types))
    colours = colormaps["YlGnBu"].with_extremes(over=VERMILION, bad=GREY)
    norm = BoundaryNorm(_LEVELS, colours.N)
    for (row, column), errors in measured.items():
        panel = sheet.grid[row, column]
        shown = np.clip(errors, _LEVELS[0], 2 * _LEVELS[-1])
        mesh = panel.pcolormesh(
            scv_edges, rise_edges, shown, cmap=colours, norm=norm, rasterized=True
        )
        panel.set(xscale="log", yscale="log", xlabel="$m_2 - 1$", ylabel=r"$m_3\,/\,m_2 - 1$")
        panel.set_title(f"{sources[row]} formulas, {types[column]}: {_summary(errors)}", size=10)
    label = f'largest relative error of a moment, method "{method}"'
    scale = sheet.grid[0, 0].figure.colorbar(
        mesh, ax=list(sheet.grid.flat), extend="max", label=label, aspect=30
    )
    scale.set_ticks(_LEVELS, labels=[f"${_scientific(level)}$" for level in _LEVELS])
    keys = [Patch(color=VERMILION, label="off by over 100%, or no distribution")]
    if any(np.isnan(errors).any() for errors in measured.values()):
        keys.append(Patch(color=GREY, label="fit refused"))
    return sheet.finish((own_scv, own_rise), keys)


def error_by_width(
    mu1: ArrayLike,
    mu2: ArrayLike,
    mu3: ArrayLike,
    bits: Sequence[int] = range(8, 54, 3),
    *,
    formulas: Formulas | Sequence[Formulas] = ("printed", "phasefit"),
    method: Method = "improved",
    form: Form = "raw",
    ax: Panels | None = None,
) -> Grid:
    """Show how the moment error of your triples depends on the width of the number type.

    The left panel has the median and the largest `pf.stability.rounding_error` in machine epsilons,
    among the fits that give a distribution. The right one has the share of triples whose fit is
    off by over 1% or gives no distribution, and the share that phasefit refuses. Every width has
    the range of float64.

    Args:
        mu1, mu2, mu3: The moments, which broadcast against each other. Triples that have no fit in
            float64 are left out.
        bits: The widths of the significand, from 8 to 53.
        formulas: One or more of `pf.stability.Formulas`.
        method, form: As for `pf.fit`.
        ax: The two axes to draw on.

    Returns:
        An array of the two axes.

    Examples:
        >>> errors, failures = pf.plot.error_by_width(1, np.linspace(1.1, 3, 200), 20)
        >>> [line.get_label() for line in failures.lines]
        ['printed, fails', 'phasefit, fails', 'phasefit, refused']
    """
    given_bits: list[int] = one_or_more("bits", bits)
    precisions = sorted(map(Precision, given_bits), key=lambda kind: kind.bits)
    widths, eps = [kind.bits for kind in precisions], np.array([kind.eps for kind in precisions])
    measure = partial(rounding_error, mu1, mu2, mu3, method=method, form=form)
    has_fit = ~np.isnan(measure(precision="float64"))
    if not has_fit.any():
        raise InputError("none of the triples has a fit", "ask pf.fit_many for the reason")
    sources: list[Any] = one_or_more("formulas", formulas)
    figures = {
        source: np.transpose(
            [_figures(measure(precision=kind, formulas=source)[has_fit]) for kind in precisions]
        )
        for source in sources
    }

    sheet = Sheet(ax, 1, 2)
    left, right = sheet.grid.flat
    for source, (median, largest, failed, refused) in figures.items():
        style = {"color": _COLOURS[source], "marker": "o", "markersize": 3}
        left.plot(widths, median / eps, label=f"{source}, median", **style)
        left.plot(widths, largest / eps, label=f"{source}, largest", linestyle="--", **style)
        right.plot(widths, 100 * failed, label=f"{source}, fails", **style)
        if source == "phasefit":
            right.plot(widths, 100 * refused, label="phasefit, refused", linestyle=":", **style)
    left.set(title="Moment error", ylabel="Machine epsilons of that width")
    left.set_yscale("symlog", linthresh=1, linscale=0.5)
    left.set_ylim(bottom=0)
    right.set(title="Fits that are off by over 1%, or refused", ylabel="Share of the triples, %")
    for panel in left, right:
        panel.set_xlabel("Bits of the significand (float32 has 24, and float64 53)")
        panel.spines[["top", "right"]].set_visible(False)
        panel.legend(frameon=False, fontsize=9)
    return sheet.grid.ravel()


def _figures(errors: Floats) -> tuple[float, float, float, float]:
    """The median and the largest finite error, and the shares that fail and that are refused."""
    finite = errors[np.isfinite(errors)]
    median, largest = np.quantile(finite, [0.5, 1]) if finite.size else (np.nan, np.nan)
    return median, largest, float(np.mean(errors > _FAILURE)), float(np.mean(np.isnan(errors)))


def _shade_region(ax: Axes, plane: Plane, eps: float, tol: float) -> None:
    m2 = plane.m2_grid()
    if tol / eps <= _MOST_BELOW_GAMMA_LINE:  # the region is not the area under a curve
        m3 = plane.m3_grid(500)
        inside = in_region(m2, m3[:, None], eps, tol)
        ax.contourf(m2, m3, inside, levels=[0.5, 1.5], colors=[_INSIDE])
        return
    m2 = np.append(1 + 1e-6, m2[m2 > 1 + 1e-6])
    edge = plane.capped(boundary(m2, eps, tol))
    ax.fill_between(m2, m2, edge, color=_INSIDE, lw=0)
    ax.plot(m2, edge, m2, m2, color=BLUE, lw=1.5, zorder=1.5)


def _summary(errors: Any) -> str:
    fitted = errors[~np.isnan(errors)]
    if (fitted > _FAILURE).any():
        return f"{100 * np.mean(fitted > _FAILURE):.2g}% off by over 1%"
    return f"at worst ${_scientific(fitted.max(), 1)}$" if fitted.size else "no fit"


def _scientific(value: float, decimals: int = 3) -> str:
    digits, exponent = f"{value:.{decimals}e}".split("e")
    factor = "" if float(digits) == 1 else rf"{float(digits):g} \times "
    return f"{factor}10^{{{int(exponent)}}}"
