"""The normalized moments of four families (Osogami and Harchol-Balter, "Necessary and sufficient
conditions for representing general distributions by Coxians", Section 4).

Arguments broadcast. Results are float64, within 8 epsilons, and NumPy scalars for scalars.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from phasefit._common.arguments import check_each
from phasefit._common.columns import Columns
from phasefit._common.types import Floats


class NormalizedMoments(NamedTuple):
    """m2 = mu2/mu1**2 and m3 = mu3/(mu1 mu2), which do not depend on the unit of time."""

    m2: Floats
    m3: Floats


def uniform(low: ArrayLike, high: ArrayLike) -> NormalizedMoments:
    """Of the uniform law on [low, high], where 0 <= low < high."""
    return _symmetric(low, high, 3)


def triangular(low: ArrayLike, high: ArrayLike) -> NormalizedMoments:
    """Of the symmetric triangular law on [low, high], where 0 <= low < high."""
    return _symmetric(low, high, 6)


@np.errstate(under="ignore")
def pareto(alpha: ArrayLike) -> NormalizedMoments:
    """Of the Pareto law, whose tail is x**-alpha. Its third moment needs alpha > 3."""
    (alpha,) = _finite(alpha=alpha)
    check_each("alpha", alpha, alpha > 3, "above 3 for a third moment (else use bounded_pareto)")
    return NormalizedMoments(1 + 1 / alpha / (alpha - 2), 1 + 2 / alpha / (alpha - 3))


@np.errstate(over="ignore", under="ignore")
def bounded_pareto(alpha: ArrayLike, low: ArrayLike, high: ArrayLike) -> NormalizedMoments:
    """Of the Pareto law cut off to [low, high], where alpha > 0 and 0 < low < high.

    A moment beyond the range of float64 is infinite.
    """
    from scipy.special import exprel

    alpha, low, high = _finite(alpha=alpha, low=low, high=high)
    check_each("alpha", alpha, alpha > 0, "positive")
    check_each("low", low, (low > 0) & (low < high), "above 0 and below high")
    alpha = np.minimum(alpha, 1e100)  # a constant to every digit; keeps the products finite
    width = (high - low) / low
    span = np.where(np.isfinite(width), np.log1p(width), np.log(high) - np.log(low))

    # The printed form is 0/0 at whole alpha and cancels for a narrow range. But mu_k is
    # proportional to low**k exprel((k - alpha) span), and exprel(x) = exp(max(x, 0)) exprel(-|x|).
    f0, f1, f2, f3 = (exprel(-np.abs(k - alpha) * span) for k in range(4))

    def grown(factor: Floats, power: Floats) -> Floats:
        """factor (high/low)**power, without overflow on the way."""
        half = high ** (power / 2) / low ** (power / 2)
        return np.asarray(half * factor * half)

    m2 = np.maximum(grown(f0 / f1 * (f2 / f1), np.clip(np.minimum(alpha, 2 - alpha), 0, 1)), 1)
    m3 = np.maximum(grown(f0 / f1 * (f3 / f2), np.clip(np.minimum(alpha, 3 - alpha), 0, 1)), m2)
    return NormalizedMoments(m2, m3)


@np.errstate(under="ignore")
def _symmetric(low: ArrayLike, high: ArrayLike, divisor: int) -> NormalizedMoments:
    """Of a law without skew whose variance is (half the width)**2 / divisor."""
    low, high = _finite(low=low, high=high)
    check_each("low", low, (low >= 0) & (low < high), "at least 0 and below high")
    width = (high - low) / high
    scv = (width / (2 - width)) ** 2 / divisor
    return NormalizedMoments(1 + scv, 1 + 2 * scv / (1 + scv))


def _finite(**arguments: ArrayLike) -> list[Floats]:
    columns = Columns(arguments)
    arrays = [np.broadcast_to(array, columns.shape).astype(np.float64) for array in columns.arrays]
    for name, array in zip(arguments, arrays, strict=True):
        check_each(name, array, np.isfinite(array), "finite")
    return arrays
