"""The normalized moments of four families (Osogami and Harchol-Balter on Coxians, Section 4)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from phasefit._common.arguments import check_each
from phasefit._common.columns import Columns
from phasefit._common.types import Floats


class NormalizedMoments(NamedTuple):
    """The two moments of a law that do not depend on the unit of time.

    They are float64, and right to 8 epsilons. A law on a range narrower than about 1e-7 of its
    place has an `m2` within rounding of 1, which the region tests take for a constant.

    Attributes:
        m2: `mu2/mu1**2`, which is 1 plus the SCV.
        m3: `mu3/(mu1*mu2)`.

    Examples:
        >>> int(pf.regions.min_phases(*pf.regions.uniform(0, 1)))
        7
    """

    m2: Floats
    m3: Floats


def uniform(low: ArrayLike, high: ArrayLike) -> NormalizedMoments:
    """The normalized moments of the uniform law.

    Args:
        low, high: The ends of its range, with `0 <= low < high`.

    Returns:
        The `NormalizedMoments`, in the broadcast shape.

    References:
        Osogami and Harchol-Balter (2003), the Coxian paper, Section 4.

    Examples:
        >>> print("{:.4f} {:.4f}".format(*pf.regions.uniform(0, 1)))
        1.3333 1.5000
    """
    return _symmetric(low, high, 3)


def triangular(low: ArrayLike, high: ArrayLike) -> NormalizedMoments:
    """The normalized moments of the symmetric triangular law.

    Args:
        low, high: The ends of its range, with `0 <= low < high`.

    Returns:
        The `NormalizedMoments`, in the broadcast shape.

    References:
        Osogami and Harchol-Balter (2003), the Coxian paper, Section 4.

    Examples:
        >>> print("{:.4f} {:.4f}".format(*pf.regions.triangular(0, 1)))  # 7/6 and 9/7
        1.1667 1.2857
    """
    return _symmetric(low, high, 6)


@np.errstate(under="ignore")
def pareto(alpha: ArrayLike) -> NormalizedMoments:
    """The normalized moments of the Pareto law, which are the same for any lower bound.

    Args:
        alpha: The tail index, above 3. The density is proportional to `x**(-alpha - 1)`.

    Returns:
        The `NormalizedMoments`, in the shape of `alpha`.

    Raises:
        ValueError: If `alpha` is not finite, or not above 3, where there is no third moment.

    References:
        Osogami and Harchol-Balter (2003), the Coxian paper, Section 4.

    Examples:
        >>> print(*pf.regions.pareto(4))
        1.125 1.5
    """
    (alpha,) = _finite(alpha=alpha)
    check_each("alpha", alpha, alpha > 3, "above 3 for a third moment (else use bounded_pareto)")
    return NormalizedMoments(1 + 1 / alpha / (alpha - 2), 1 + 2 / alpha / (alpha - 3))


@np.errstate(over="ignore", under="ignore")
def bounded_pareto(alpha: ArrayLike, low: ArrayLike, high: ArrayLike) -> NormalizedMoments:
    """The normalized moments of the Pareto law cut off to a range.

    Args:
        alpha: Any positive number. The density is proportional to `x**(-alpha - 1)`.
        low, high: The ends of the range, with `0 < low < high`.

    Returns:
        The `NormalizedMoments`, in the broadcast shape. One beyond the range of float64 is
        infinite.

    References:
        Osogami and Harchol-Balter (2003), the Coxian paper, Section 4.

    Examples:
        >>> m2, m3 = pf.regions.bounded_pareto(2, 1, [10, 1000])
        >>> m2.round(3), m3.round(3)
        (array([1.407, 3.461]), array([ 2.15 , 72.382]))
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
