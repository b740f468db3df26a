"""A moment sequence, checked one moment at a time against the range that the earlier ones leave."""

import math
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, get_args

from phasefit._common.arguments import check_choice, real_number
from phasefit._common.errors import MomentError, refusal
from phasefit._common.status import Status
from phasefit.bounds._exact_moments import Moment, Number, exact_moments, shown, to_float
from phasefit.bounds._stieltjes import ContinuedFraction, Gap, quadrature

Family = Literal["atomic", "hyperexponential"]
"""The choices of `family` in `principal` and `mgk_wait`, for annotations."""

# The largest share of a gap that may be rounding. The atoms move by about that share at most.
_LARGEST_DOUBT = Fraction(1, 10**5)

Rule = tuple[list[float], list[float]]  # ascending atoms, and their weights


@dataclass(frozen=True)
class Boundary:
    """The first moment at an end of its range, and the coefficients of the one law that has it."""

    error: MomentError
    coefficients: list[Fraction]


class MomentSequence:
    """Moments that some law of `family` on [0, limit] has. Any others raise `MomentError`."""

    def __init__(
        self,
        moments: Iterable[Number],
        family: Family,
        limit: float = math.inf,
        *,
        is_only_family: bool = False,
    ) -> None:
        check_choice("family", family, get_args(Family))
        self.family, self._is_only_family = family, is_only_family
        self.limit = real_number("limit", limit)
        if not self.limit > 0:
            raise ValueError(f"limit must be positive, got {self.limit!r}")
        self.moments = exact_moments(moments)
        self.order = len(self.moments)
        self.mean = to_float(self.moments[0].value)
        self.boundary: Boundary | None = None
        self._atom_moments = [
            moment.divided_by(self._factor(order))
            for order, moment in enumerate(self.moments, start=1)
        ]
        self._fraction = ContinuedFraction(self._atom_moments)
        for order in range(1, self.order + 1):
            self._examine(order)
            if self.boundary:
                self._check_remaining(order, _rule(self.boundary.coefficients))
                break

    def lower(self, order: int) -> Rule:
        """The lower principal representation of the first `order` moments."""
        return _rule(self._fraction.coefficients[:order])

    def upper(self) -> Rule:
        """The upper principal representation of all the moments, for a finite limit."""
        return _rule(self._closed())

    def extremes(self, *, odd: bool) -> Iterator[tuple[int, Rule]]:
        """The laws on one side of a bracket, tightest first, with the moments that each matches.

        The lower representations of odd order make one side, and those of even order the other. An
        upper representation is on the side opposite to the lower one of its order.
        """
        if self.boundary:
            yield self.order, _rule(self.boundary.coefficients)
        elif self.limit < math.inf and self.order % 2 != odd:
            yield self.order, self.upper()
        for order in range(len(self._fraction.coefficients), 0, -1):
            if order % 2 == odd:
                yield order, self.lower(order)

    def defect(self, order: int) -> Fraction:
        """The part of moment `order` that the lower representation of the earlier ones lacks."""
        return math.prod(self._fraction.coefficients[:order], start=Fraction(self._factor(order)))

    def _factor(self, order: int) -> int:
        """A law's moment over that of its atoms."""
        return math.factorial(order) if self.family == "hyperexponential" else 1

    def _closed(self) -> list[Fraction]:
        closing = self._fraction.closing_coefficient(Fraction(self.limit))
        return [*self._fraction.coefficients, closing]

    def _examine(self, order: int) -> None:
        below = self._fraction.gap_below()
        if error := self._check_gap(order, below, "least"):
            self.boundary = Boundary(error, self._fraction.coefficients)
            return
        if self.limit < math.inf:
            above = self._fraction.gap_above(Fraction(self.limit))
            if error := self._check_gap(order, above, "most"):
                self.boundary = Boundary(error, self._closed())
                return
        self._fraction.accept(below.width)

    def _check_gap(self, order: int, gap: Gap, end: str) -> MomentError | None:
        """Raise if the moment is out of range or lost in rounding; if at the end, say why."""
        if gap.width * _LARGEST_DOUBT > gap.error:
            return None
        value = self.moments[order - 1].value
        subject = f"moment {order} is {shown(value)}"
        laws = self._laws(order, bounded=end == "most")
        if gap.width < -gap.error:
            extreme = value + (1 if end == "most" else -1) * gap.width * self._factor(order)
            cause = f"{subject}, but it is at {end} {shown(extreme)} for {laws}"
            raise refusal(Status.IMPOSSIBLE, cause, self._remedy(end))
        if gap.width > gap.error:
            share = float(gap.error / gap.width)
            raise refusal(
                Status.UNDEFINED,
                f"{subject}, which is too ill-conditioned: rounding to floats leaves its distance "
                f"from the {end} possible in doubt by a share of {share:.1g}",
                f"pass exact integers or fractions, or stop before moment {order}",
            )
        earlier = f"for that law, ask for the lower representation and stop before moment {order}"
        return refusal(
            Status.DEGENERATE,
            f"{subject}, on the boundary: {'within rounding ' if gap.error else ''}it is the {end} "
            f"possible for {laws}, so a single law has these moments",
            "raise limit" if end == "most" else earlier,
        )

    def _laws(self, order: int, bounded: bool) -> str:
        if self.family == "atomic":
            laws = f"a law on [0, {self.limit:g}]" if bounded else "a nonnegative law"
        else:
            laws = "a mixture of exponentials"
            if bounded:
                laws += f" of means up to {self.limit:g}"
        return f"{laws} with the moments before it" if order > 1 else laws

    def _remedy(self, end: str) -> str:
        if end == "most":
            return "raise limit"
        if self._is_only_family:
            return "check the moments, since this queue has bounds for no other laws"
        if self.family == "hyperexponential":
            return "try the atomic family, which holds every law"
        return "check that these are raw moments E[X], E[X^2], ..., given to enough digits"

    def _check_remaining(self, last_free: int, law: Rule) -> None:
        """Past a boundary, every moment must be that of the one law left."""
        atoms, weights = (list(map(Fraction, part)) for part in law)
        for order, moment in enumerate(self._atom_moments[last_free:], start=last_free + 1):
            forced = sum((p * x**order for x, p in zip(atoms, weights, strict=True)), Fraction(0))
            if abs(moment.value - forced) > order * self._slack(moment):
                remedy = self._remedy("least") if last_free > 1 else "raise limit"
                if any(earlier.error for earlier in self.moments[:last_free]):
                    remedy += ", or pass exact integers or fractions"
                raise refusal(
                    Status.IMPOSSIBLE,
                    f"moment {last_free} is on the boundary, which leaves a single law; its moment "
                    f"{order} is {shown(forced * self._factor(order))}, not "
                    f"{shown(self.moments[order - 1].value)}",
                    remedy,
                )

    @staticmethod
    def _slack(moment: Moment) -> Fraction:
        """Room for the rounding of the law's atoms, and of the moments that they came from."""
        return 2**10 * max(moment.error, moment.value * Fraction(sys.float_info.epsilon))


def _rule(coefficients: Sequence[Fraction]) -> Rule:
    atoms, weights = quadrature(coefficients)
    positive = atoms[1:] if len(coefficients) % 2 == 0 else atoms
    if not all(sys.float_info.min <= value < math.inf for value in (*positive, *weights)):
        raise refusal(
            Status.OUT_OF_RANGE,
            "an atom or a weight of these moments is beyond the range of floats",
            "change the unit of time, lower limit or pass fewer moments",
        )
    return atoms, weights
