"""From moments to atoms, through the coefficients z_j of Stieltjes' continued fraction.

The lower principal representation of order j has its atoms at the roots of w_j, where

    w_{-1} = 1,   w_0 = x,   w_j = x^[j even] w_{j-1} - z_j w_{j-2},   z_j = g_j / g_{j-1},

g_0 = 1, and g_j is the gap between m_j and the least value that m_1..m_{j-1} allow. The upper
representation of order j on [0, B] is the lower one of order j + 1 whose z_{j+1} puts a root at B,
so Gauss, Radau and Lobatto rules are one construction. The z_j are exact fractions.
"""

import decimal
import itertools
import operator
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import TypeVar

from phasefit.bounds._exact_moments import Moment

Polynomial = list[Fraction]  # the constant term first
FractionOrDecimal = TypeVar("FractionOrDecimal", Fraction, Decimal)

_FIRST_DIGITS = 24
_SETTLED = Decimal("1e-18")


@dataclass(frozen=True)
class Gap:
    """How far a moment is inside one end of its range, and how much of that may be rounding."""

    width: Fraction
    error: Fraction


class ContinuedFraction:
    """The coefficients of the moments accepted so far."""

    def __init__(self, moments: Sequence[Moment]) -> None:
        self.coefficients: list[Fraction] = []
        self._moments = [Moment(Fraction(1)), *moments]
        self._last_gap = Fraction(1)
        self._before: Polynomial = [Fraction(1)]
        self._last: Polynomial = [Fraction(0), Fraction(1)]

    def gap_below(self) -> Gap:
        """The next moment less the least that it could be."""
        return self._expectation(self._touching(self._last))

    def gap_above(self, limit: Fraction) -> Gap:
        """The most that the next moment could be on [0, limit], less that moment."""
        nodes = self._next_polynomial(self.closing_coefficient(limit))
        square = self._touching(nodes)
        # Synthetic division by limit - x leaves a polynomial that is nonnegative on [0, limit].
        quotient = itertools.accumulate(reversed(square[1:]), lambda q, c: q * limit + c)
        return self._expectation([-c for c in quotient][::-1])

    def accept(self, gap: Fraction) -> None:
        """Take in the next moment, given the width of its `gap_below`."""
        coefficient = gap / self._last_gap
        self._before, self._last = self._last, self._next_polynomial(coefficient)
        self.coefficients.append(coefficient)
        self._last_gap = gap

    def closing_coefficient(self, limit: Fraction) -> Fraction:
        """The next coefficient that puts an atom at `limit`."""
        *_, before, last = _values(self.coefficients, limit)
        return (limit if len(self.coefficients) % 2 else 1) * last / before

    def _next_polynomial(self, coefficient: Fraction) -> Polynomial:
        raised = [Fraction(0)] * (len(self.coefficients) % 2) + self._last
        pairs = itertools.zip_longest(raised, self._before, fillvalue=Fraction(0))
        return [a - coefficient * b for a, b in pairs]

    def _touching(self, nodes: Polynomial) -> Polynomial:
        """The square of `nodes`, with a root at 0 left simple."""
        square = [Fraction(0)] * (2 * len(nodes) - 1)
        for (i, a), (j, b) in itertools.product(enumerate(nodes), repeat=2):
            square[i + j] += a * b
        return square[1:] if nodes[0] == 0 else square

    def _expectation(self, polynomial: Polynomial) -> Gap:
        # The polynomial touches zero at the extreme law's atoms, so its coefficients are also the
        # derivatives of the gap by the moments.
        terms = list(zip(polynomial, self._moments, strict=False))
        return Gap(
            width=sum((c * moment.value for c, moment in terms), Fraction(0)),
            error=sum((abs(c) * moment.error for c, moment in terms), Fraction(0)),
        )


def quadrature(coefficients: Sequence[Fraction]) -> tuple[list[float], list[float]]:
    """The ascending atoms and the weights of the law with these positive coefficients.

    The precision doubles until the result stops changing, so each float is right to its last place.
    """
    previous: list[Decimal] = []
    digits = _FIRST_DIGITS
    while True:
        context = decimal.Context(prec=digits, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
        with decimal.localcontext(context):
            rounded = [Decimal(z.numerator) / z.denominator for z in coefficients]
            atoms = [Decimal(0)] if len(rounded) % 2 == 0 else []
            atoms += [_root(rounded, rank) for rank in range((len(rounded) + 1) // 2, 0, -1)]
            weights = [_weight(rounded, atom) for atom in atoms]
            pairs = zip(weights, previous, strict=False)
            if previous and all(abs(new - old) <= _SETTLED * new for new, old in pairs):
                return list(map(float, atoms)), list(map(float, weights))
        previous = weights
        digits *= 2


def _values(
    coefficients: Sequence[FractionOrDecimal], x: FractionOrDecimal
) -> list[FractionOrDecimal]:
    """w_{-1}(x), w_0(x), ..., w_n(x)."""
    values = [type(x)(1), x]
    for j, z in enumerate(coefficients, start=1):
        values.append((values[-1] if j % 2 else x * values[-1]) - z * values[-2])
    return values


def _root(coefficients: Sequence[Decimal], rank: int) -> Decimal:
    """The `rank`-th largest root of w_n, by bisection on Sturm's count of the roots above x."""
    low, high = Decimal(0), 2 * sum(coefficients, Decimal(0))
    while low < (middle := (low + high) / 2) < high:
        negative = [value < 0 for value in _values(coefficients, middle)]
        if sum(map(operator.ne, negative, negative[1:])) >= rank:
            low = middle
        else:
            high = middle
    return low


def _weight(coefficients: Sequence[Decimal], atom: Decimal) -> Decimal:
    """Christoffel's formula: 1 / weight is the sum of w_{2i-1}(atom)^2 / g_{2i}."""
    gaps = [Decimal(1), *itertools.accumulate(coefficients, operator.mul)]
    terms = zip(_values(coefficients, atom)[::2], gaps[::2], strict=False)
    return 1 / sum((value * value / gap for value, gap in terms), Decimal(0))
