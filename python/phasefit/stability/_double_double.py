"""Arrays of numbers with about 104 bits and an unbounded exponent.

NumPy's long double is a plain double on some platforms, so it cannot judge float64 results. These
are the error-free sum of Knuth and product of Dekker, which need only IEEE arithmetic.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from phasefit._common.types import Floats

_SPLITTER = 2.0**27 + 1
_EXPONENT_OF_ZERO = -(2**24)  # so that a zero never sets the scale of a sum


class DoubleDouble:
    """(high + low) * 2**exponent, where |high| is in [0.5, 1) and |low| at most half its ulp.

    Values must be finite. `low` may underflow harmlessly, so callers switch that warning off.
    """

    def __init__(self, high: ArrayLike, low: ArrayLike = 0.0, exponent: Any = 0) -> None:
        total, error = _exact_sum(np.asarray(high, np.float64), np.asarray(low, np.float64))
        self.high, shift = np.frexp(total)
        self.low = np.ldexp(error, -shift)
        self.exponent = np.where(total == 0, _EXPONENT_OF_ZERO, exponent + shift).astype(np.intc)

    def __add__(self, other: "DoubleDouble") -> "DoubleDouble":
        exponent = np.maximum(self.exponent, other.exponent)
        mine, theirs = self.exponent - exponent, other.exponent - exponent
        high, error = _exact_sum(np.ldexp(self.high, mine), np.ldexp(other.high, theirs))
        low = error + (np.ldexp(self.low, mine) + np.ldexp(other.low, theirs))
        return DoubleDouble(high, low, exponent)

    def __mul__(self, other: "DoubleDouble") -> "DoubleDouble":
        high, error = _exact_product(self.high, other.high)
        low = error + (self.high * other.low + self.low * other.high)
        return DoubleDouble(high, low, self.exponent + other.exponent)

    def reciprocal(self) -> "DoubleDouble":
        guess = 1 / self.high
        product, error = _exact_product(guess, self.high)
        residual = (1 - product) - error - guess * self.low
        return DoubleDouble(guess, guess * residual, -self.exponent)

    def relative_distance(self, target: Floats) -> Floats:
        """|self/target - 1|."""
        negated = DoubleDouble(-target)
        difference = self + negated
        distance = np.ldexp(difference.high / negated.high, difference.exponent - negated.exponent)
        return np.asarray(np.abs(distance))


def _exact_sum(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    total = a + b
    from_b = total - a
    return total, (a - (total - from_b)) + (b - from_b)


def _exact_product(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    product = a * b
    (a1, a2), (b1, b2) = _halves(a), _halves(b)
    return product, ((a1 * b1 - product) + a1 * b2 + a2 * b1) + a2 * b2


def _halves(a: Floats) -> tuple[Floats, Floats]:
    spread = _SPLITTER * a
    upper = spread - (spread - a)
    return upper, a - upper
