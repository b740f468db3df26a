"""Exact rational functions of coordinates and rounding errors, and rigorous limits on them."""

import math
from collections import defaultdict

import numpy as np
from flint import fmpq, fmpq_mpoly_ctx

RING = fmpq_mpoly_ctx.get(("x", 64), "lex")
COORDINATES = 4  # the first variables of the ring; the others are errors
UNBOUNDED = fmpq(2) ** 9999  # stands for infinity in a limit, and fails every test of the proof


class NotProved(Exception):
    pass


class Ratio:
    """A quotient of two polynomials with rational coefficients, in lowest terms."""

    def __init__(self, top, bottom=1):
        top, bottom = RING.constant(1) * top, RING.constant(1) * bottom
        common = top.gcd(bottom) * bottom.leading_coefficient()
        self.top, self.bottom = top / common, bottom / common

    def __add__(self, other):
        other = ratio(other)
        return Ratio(self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom)

    def __mul__(self, other):
        return Ratio(self.top * ratio(other).top, self.bottom * ratio(other).bottom)

    def __pow__(self, power):
        return Ratio(self.top**power, self.bottom**power)

    def __rtruediv__(self, other):
        return Ratio(self.bottom, self.top) * other

    def __truediv__(self, other):
        return self * (1 / ratio(other))

    def __neg__(self):
        return self * -1

    def __sub__(self, other):
        return self + -other

    def __rsub__(self, other):
        return -self + other

    __radd__, __rmul__ = __add__, __mul__

    def number(self):
        """The value if it is a constant, and otherwise None."""
        if self.top.is_constant() and self.bottom.is_constant():
            return self.top.leading_coefficient() / self.bottom.leading_coefficient()
        return None


def ratio(value):
    return value if isinstance(value, Ratio) else Ratio(value)


class Space:
    """The ranges of the variables. Coordinates start at 0, and errors are small around 0 or 1."""

    def __init__(self):
        self.lengths = []  # of the coordinates' ranges; None is unbounded
        self.errors = []  # their centres and radii

    def between(self, low, high=None):
        """A new coordinate."""
        self.lengths.append(None if high is None else fmpq(high - low))
        assert len(self.lengths) <= COORDINATES
        return Ratio(RING.gen(len(self.lengths) - 1) + low)

    def near(self, centre, radius):
        """A new error."""
        if not radius < 1:
            raise NotProved("a rounding error has no small bound")
        self.errors.append((centre, fmpq(radius)))
        return Ratio(RING.gen(COORDINATES + len(self.errors) - 1))

    def unrounded(self, value):
        """`value` with every error around 1 set to 1."""
        ones = {COORDINATES + i: 1 for i, (centre, _) in enumerate(self.errors) if centre}
        return Ratio(value.top.subs(ones), value.bottom.subs(ones))

    def limits(self, value):
        """Numbers that `value` stays between.

        A quotient of two sums of nonnegative functions lies between the least and the greatest
        quotient of their coefficients.
        """
        pairs = self._coefficients(value)
        if pairs is None:
            return -UNBOUNDED, UNBOUNDED
        ends = [
            top / bottom if bottom else top / abs(top) * UNBOUNDED
            for tops, bottoms in pairs
            for top in tops
            for bottom in bottoms
            if top or bottom
        ]
        return min(ends), max(ends)

    def size(self, value):
        """A bound on the absolute value."""
        low, high = self.limits(value)
        return max(-low, high)

    def is_nonnegative(self, value):
        return self.limits(value)[0] >= 0

    def is_positive(self, value):
        """Everywhere but perhaps at the ends of a coordinate's range."""
        lows = [low for (low, _), _ in self._coefficients(value) or [((-1, -1), None)]]
        return min(lows) >= 0 and max(lows) > 0

    def _coefficients(self, value):
        """The ranges of the coefficients of top and bottom, in a basis of nonnegative functions.

        It is None unless those of the bottom have one sign, which is then made positive.
        """
        degrees = np.maximum(value.top.degrees(), value.bottom.degrees())[:COORDINATES]
        tops, bottoms = (
            self._enclose(p, list(map(int, degrees))) for p in (value.top, value.bottom)
        )
        if all(high <= 0 for _, high in bottoms):
            tops, bottoms = ([(-high, -low) for low, high in ends] for ends in (tops, bottoms))
        if any(low < 0 for low, _ in bottoms):
            return None
        return list(zip(tops, bottoms, strict=True))

    def _enclose(self, polynomial, degrees):
        """Expand to first order in the errors, and bound all higher orders by a remainder."""
        parts = defaultdict(lambda: np.full([degree + 1 for degree in degrees], fmpq(0)))
        for exponents, coefficient in polynomial.terms():
            place = tuple(map(int, exponents[:COORDINATES]))
            powers = [(i, int(n)) for i, n in enumerate(exponents[COORDINATES:]) if n]
            factors = [(i, n * self.errors[i][1]) for i, n in powers if self.errors[i][0]]
            offsets = tuple(i for i, n in powers if not self.errors[i][0] for _ in range(n))
            # The factors multiply to 1 + (a linear part of at most s) + (at most s^2).
            s = sum(radius for _, radius in factors)
            assert s <= 1
            size = math.prod(self.errors[i][1] for i in offsets)
            parts[offsets][place] += coefficient * size
            for i, radius in () if offsets else factors:
                parts[i,][place] += coefficient * radius
            parts["remainder"][place] += abs(coefficient) * size * (s + s * s if offsets else s * s)
        centre = self._in_positive_basis(parts[()])
        del parts[()]
        spread = sum(abs(self._in_positive_basis(part)) for part in parts.values())
        return list(zip((centre - spread).flat, (centre + spread).flat, strict=True))

    def _in_positive_basis(self, coefficients):
        """Bernstein's basis for each bounded coordinate, and plain powers for the others."""
        for axis, length in enumerate(self.lengths):
            n = coefficients.shape[axis] - 1
            if length is not None and n:
                change = [
                    [length**m * math.comb(n - m, j - m) if m <= j else 0 for m in range(n + 1)]
                    for j in range(n + 1)
                ]
                changed = np.tensordot(np.array(change, object), coefficients, (1, axis))
                coefficients = np.moveaxis(changed, 0, axis)
        return coefficients
