"""Adaptive quadrature and interpolation over hundreds of orders of magnitude.

`scipy.integrate.quad` evaluates one point at a time and can miss a narrow peak or a far tail
without a word. Here the range is cut into octaves, which are halved until the function is close to
a polynomial on each, with one array call per round.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev, legendre
from numpy.typing import ArrayLike

from phasefit._common.types import Floats

Function = Callable[[Floats], Floats]

# The probes reach almost to the ends of a panel, so that no jump can hide outside them.
_PROBES = chebyshev.chebpts2(17) * (1 - 1e-11)
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_PROBES, 16))
# The rule's degree is twice the probes', so its error is about the square of the tolerance.
_NODES, _WEIGHTS = legendre.leggauss(16)
_MOST_PANELS = 20_000


def octaves(low: float, high: float) -> Floats:
    """The powers of two strictly between two positive numbers."""
    powers = np.exp2(np.arange(np.floor(np.log2(low)), np.ceil(np.log2(high))))
    return np.asarray(powers[(powers > low) & (powers < high)])


def edges_within(low: float, high: float, *points: ArrayLike) -> Floats:
    """`low`, `high` and those of `points` that lie between them, in ascending order."""
    return np.unique(np.clip(np.concatenate([[low, high], *map(np.ravel, points)]), low, high))


def gauss_rule(left: Floats, right: Floats) -> tuple[Floats, Floats]:
    """The nodes and weights of each panel, along a new last axis."""
    return _spread(_NODES, left, right), (right - left)[..., None] / 2 * _WEIGHTS


def refine(
    function: Function, edges: Floats, *, tolerance: float = 1e-8, far_tail: bool = True
) -> Floats:
    """`edges`, with panels halved until `function` is smooth on each.

    A panel is done when its last Chebyshev coefficients are below `tolerance` times its values, or
    its error is below 1e-13 of the integral: from there on if the `far_tail` matters, else in all.
    """
    left, right = edges[:-1], edges[1:]
    size, error = _size_and_error(function, left, right)
    onward = np.cumsum(size[::-1])[::-1]
    total = onward[0]
    negligible = np.maximum(1e-13 * np.where(far_tail, onward, total), 1e-300)
    while True:
        middle = left + (right - left) / 2
        rough = (error > tolerance * size) & (error > negligible) & (left < middle)
        rough &= middle < right
        if not rough.any() or len(edges) + rough.sum() > _MOST_PANELS:
            break
        edges = np.concatenate([edges, middle[rough]])
        left, right = np.append(left[rough], middle[rough]), np.append(middle[rough], right[rough])
        negligible = np.tile(negligible[rough], 2)
        size, error = _size_and_error(function, left, right)
    if error[rough].sum() > 1e-7 * total:
        raise ValueError("the law's functions are too noisy or too jagged to integrate accurately")
    return np.sort(edges)


def quadrature(function: Function, edges: Floats) -> tuple[Floats, Floats]:
    """Nodes and weights that integrate `function` times any low power, from edge to edge."""
    edges = refine(function, edges)
    nodes, weights = gauss_rule(edges[:-1], edges[1:])
    return nodes.ravel(), (weights * function(nodes)).ravel()


class Interpolant:
    """A piecewise polynomial copy of a costly function, good to about 1e-11."""

    def __init__(self, function: Function, edges: Floats) -> None:
        self.edges = refine(function, edges, tolerance=1e-10, far_tail=False)
        values = function(_spread(_PROBES, self.edges[:-1], self.edges[1:]))
        self._coefficients = _TO_COEFFICIENTS @ values.T

    def __call__(self, x: Floats) -> Floats:
        panel = np.searchsorted(self.edges[1:-1], x)
        left, right = self.edges[panel], self.edges[panel + 1]
        position = 2 * (x - left) / (right - left) - 1
        # Clenshaw's recurrence. `chebval` would need all 17 coefficients of every point at once.
        last, before = np.zeros_like(x), np.zeros_like(x)
        for coefficients in self._coefficients[:0:-1]:
            last, before = coefficients[panel] + 2 * position * last - before, last
        return np.asarray(self._coefficients[0][panel] + position * last - before)


def _spread(points: Floats, left: Floats, right: Floats) -> Floats:
    return left[..., None] + (right - left)[..., None] / 2 * (1 + points)


def _size_and_error(function: Function, left: Floats, right: Floats) -> tuple[Floats, Floats]:
    values = function(_spread(_PROBES, left, right))
    last_coefficients = np.abs(values @ _TO_COEFFICIENTS[-2:].T).max(axis=1)
    return np.abs(values).mean(axis=1) * (right - left), last_coefficients * (right - left)
