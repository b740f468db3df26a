"""Bounds, and what they rest on."""

import enum
from dataclasses import dataclass
from typing import NamedTuple


class Basis(str, enum.Enum):
    """How far a pair of bounds can be trusted, from most to least."""

    EXACT = "exact"
    """Proved at this load."""
    LIGHT_TRAFFIC = "proved only in light traffic"
    """Proved as the load tends to zero. At other loads it is a conjecture, and may fail."""
    CONJECTURED = "conjectured"
    """Not proved at any load, though no counterexample is known."""
    ESTIMATE = "an estimate, not a bound"
    """Some laws with these moments are known to fall slightly outside."""

    def __str__(self) -> str:
        return self.value


@dataclass(frozen=True)
class Bounds:
    """The range of `quantity` over the laws of `family` that share `order` moments.

    Each side is the value for one extreme law, which matches `lower_order` or `upper_order` of the
    moments. Its standard error is 0 unless it was simulated.
    """

    lower: float
    upper: float
    basis: Basis
    lower_standard_error: float
    upper_standard_error: float
    lower_order: int
    upper_order: int
    order: int
    family: str
    quantity: str


class Side(NamedTuple):
    value: float
    order: int
    standard_error: float = 0.0


def between(
    first: Side, second: Side, basis: Basis, order: int, family: str, quantity: str
) -> Bounds:
    """The bounds that two extreme laws give, whichever of them is the higher."""
    lower, upper = sorted([first, second])
    return Bounds(
        lower=lower.value,
        upper=upper.value,
        basis=basis,
        lower_standard_error=lower.standard_error,
        upper_standard_error=upper.standard_error,
        lower_order=lower.order,
        upper_order=upper.order,
        order=order,
        family=family,
        quantity=quantity,
    )
