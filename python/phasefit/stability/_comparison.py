"""How far apart the float32 fit and the float64 fit are as distributions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from phasefit._common.arguments import proper_fraction
from phasefit._common.columns import Columns
from phasefit._common.types import Floats
from phasefit._fitting import AnyBatch, Family, Fitter, Form, Method
from phasefit.stability._rounding import in_pieces

# The shares of the nonzero part at whose quantiles the search for the KS distance starts. They
# crowd toward both ends.
_LEVELS = np.sin(np.linspace(0, np.pi / 2, 14)) ** 2
_HALVINGS = 4


class Comparison(NamedTuple):
    """The float32 fit of each triple against its float64 fit, from `compare`.

    Attributes:
        n32, n64: The number of phases of each fit, or 0 where that type has no fit.
        ks: The Kolmogorov-Smirnov distance, which is the largest difference between the two cdfs.
            It is NaN unless both types have a fit.
        quantile_ratio: The tail quantile of the float32 fit over that of the float64 fit. It is 1
            if both are zero, and NaN unless both types have a fit.

    Examples:
        >>> pf.stability.compare(1, [3, 2.000001], 12).ks < 1e-6
        array([ True, False])
    """

    n32: NDArray[np.int32]
    n64: NDArray[np.int32]
    ks: Floats
    quantile_ratio: Floats


def compare(
    mu1: ArrayLike,
    mu2: ArrayLike,
    mu3: ArrayLike,
    *,
    family: Family = "ec",
    method: Method = "improved",
    form: Form = "raw",
    tail: float = 1e-3,
) -> Comparison:
    """Fit each triple in float32 and in float64, and measure how far apart the two fits are.

    Both fits match the moments. They are still different distributions where the triple is so close
    to a border that only float32 takes it to be on that border.

    Args:
        mu1, mu2, mu3: The moments, which broadcast against each other.
        family, method, form: As for `rounding_error`.
        tail: The probability beyond the quantile that is compared. The default compares the 99.9th
            percentiles.

    Returns:
        A `Comparison` of arrays in the broadcast shape.

    Notes:
        The KS distance is searched for at zero and at 20 quantiles, so it can be a few percent too
        low. That makes a row cost about as much as 50 evaluations of a cdf or a quantile.

    Examples:
        >>> result = pf.stability.compare(1, 2.000001, 12, tail=1e-4)
        >>> print(result.n32, result.n64, f"{result.ks:.3f} {result.quantile_ratio:.2f}")
        3 2 0.125 2.03
    """
    tail = proper_fraction("tail", tail)
    columns = Columns({"mu1": mu1, "mu2": mu2, "mu3": mu3}, np.float64)
    fitter = Fitter(family, method=method, rtol=columns.precision, errors="mask")

    @np.errstate(all="ignore")
    def measure(moments: Sequence[Floats]) -> list[ArrayLike]:
        single = replace(fitter, dtype=np.float32).many(*moments, form=form)
        double = fitter.many(*moments, form=form)
        top, bottom = single.isf(tail), double.isf(tail)
        ratio = np.where(top == bottom, 1.0, top / bottom)
        return [single.n, double.n, _ks_distance(single, double), ratio]

    return Comparison(*in_pieces(columns, measure, [np.int32, np.int32, np.float64, np.float64]))


def _ks_distance(first: AnyBatch, second: AnyBatch) -> Floats:
    """The largest difference on a grid of the second's quantiles, and then around that place."""
    at_zero = second.mass_at_zero

    def difference(level: float | Floats) -> Floats:
        beyond = (1 - at_zero) * (1 - level)
        return np.abs(first.sf(second.isf(np.nan_to_num(beyond))) - beyond)

    differences = np.array([difference(level) for level in _LEVELS[:-1]])
    place = differences.argmax(axis=0)
    largest: Floats = differences.max(axis=0)
    low, level, high = _LEVELS[np.maximum(place - 1, 0)], _LEVELS[place], _LEVELS[place + 1]
    for _ in range(_HALVINGS):
        levels = np.array([low, (low + level) / 2, level, (level + high) / 2, high])
        inner = np.array([difference(levels[1]), largest, difference(levels[3])])
        place, largest = inner.argmax(axis=0), inner.max(axis=0)
        low, level, high = (np.choose(place + shift, levels) for shift in range(3))
    return largest
