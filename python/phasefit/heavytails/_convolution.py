"""Convolutions on [0, 1] of functions whose detail may crowd towards zero."""

from math import factorial

import numpy as np
from numpy.polynomial import Polynomial

from phasefit._common.errors import InputError
from phasefit._common.quadrature import Interpolant, edges_within, gauss_rule
from phasefit._common.types import Floats

_MOST_PANELS = 400  # The work of `convolved` grows with the square.


def integral(f: Interpolant, weight: Polynomial) -> float:
    """Of f(u) weight(u)."""
    nodes, weights = gauss_rule(f.edges[:-1], f.edges[1:])
    return float((weights * f(nodes) * weight(nodes)).sum())


def integral_of_convolution(f: Interpolant, g: Interpolant, weight: Polynomial) -> float:
    """Of (f*g)(u) weight(u), as that of f(s) g(x) weight(s + x) over s + x <= 1."""
    edges = edges_within(0, 1, f.edges, 1 - g.edges)
    s, outer = gauss_rule(edges[:-1], edges[1:])
    outer *= f(s)
    # The integral over x covers whole panels of g, and then a part of one.
    panel = np.searchsorted(g.edges[1:-1], 1 - s)
    x_whole, whole = gauss_rule(g.edges[:-1], g.edges[1:])
    x_part, part = gauss_rule(g.edges[panel], 1 - s)
    whole, part = whole * g(x_whole), part * g(x_part)
    total = 0.0
    for j in range(weight.degree() + 1):  # the Taylor series of the weight about s
        running = np.append(0, (whole * x_whole**j).sum(axis=1).cumsum())
        inner = running[panel] + (part * x_part**j).sum(axis=-1)
        total += (outer * weight.deriv(j)(s) * inner).sum() / factorial(j)
    return float(total)


def convolved(f: Interpolant, g: Interpolant) -> Interpolant:
    """f*g."""
    if len(f.edges) + len(g.edges) > 2 * _MOST_PANELS:
        raise InputError(
            "this moment of the fraction of time empty is too costly to integrate, because the "
            "service law has too many atoms or the run is too long",
            "estimate it with simulate",
        )

    def on_each_panel(panels: Floats) -> Floats:
        return np.array([_first_half(f, g, u) + _first_half(g, f, u) for u in panels])

    return Interpolant(on_each_panel, g.edges)


def _first_half(near: Interpolant, far: Interpolant, u: Floats) -> Floats:
    """The integral of near(s) far(u - s) up to u / 2, where a tiny s keeps its digits."""
    u = u[:, None]
    cuts = np.hstack([np.broadcast_to(near.edges, (len(u), len(near.edges))), u - far.edges])
    cuts = np.sort(np.clip(cuts, 0, u / 2), axis=1)
    row, panel = np.nonzero(np.diff(cuts, axis=1))
    nodes, weights = gauss_rule(cuts[row, panel], cuts[row, panel + 1])
    pieces = (weights * near(nodes) * far(u[row] - nodes)).sum(axis=1)
    return np.bincount(row, pieces, minlength=len(u)).astype(np.float64)
