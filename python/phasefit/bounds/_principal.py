"""Principal representations: the laws at the two extremes of a moment sequence."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, Literal, get_args, overload

import numpy as np
from numpy.typing import ArrayLike

from phasefit._common.arguments import check_choice
from phasefit._common.status import Status
from phasefit._common.types import Floats, Real
from phasefit._common.underflow import tolerates_underflow
from phasefit._distributions import Atomic, Chain, ChainLaw, Hyperexponential, PhaseType
from phasefit.bounds._exact_moments import Number, to_float
from phasefit.bounds._sequence import Family, MomentSequence

Kind = Literal["lower", "upper"]


class AtomicPrincipal(Atomic):
    """A principal representation among all laws."""

    __slots__ = ()
    defect: ClassVar[float] = 0.0


class HyperexponentialPrincipal(ChainLaw):
    """A principal representation among mixtures of exponentials, and a phase-type distribution.

    Each atom is the mean of an exponential phase. An atom at 0 is mass at zero.
    """

    __slots__ = ()
    _names = ("atoms", "weights")
    defect: ClassVar[float] = 0.0

    def __init__(self, atoms: ArrayLike, weights: ArrayLike) -> None:
        means = Atomic(atoms, weights)
        self._parameters = (tuple(means.atoms.tolist()), tuple(means.weights.tolist()))
        self._status = Status.OK

    @property
    def atoms(self) -> Floats:
        """The means of the phases, ascending."""
        return Atomic(*self._parameters).atoms

    @property
    def weights(self) -> Floats:
        """The probability of each atom."""
        return Atomic(*self._parameters).weights

    @property
    def n(self) -> int:
        """The number of phases."""
        return int(np.count_nonzero(self._parameters[0]))

    @property
    def mass_at_zero(self) -> float:
        """The probability of exactly zero."""
        atoms, weights = self._parameters
        return float(weights[0]) if atoms[0] == 0 else 0.0

    def to_hyperexponential(self) -> Hyperexponential:
        """The same law, by its weights and rates."""
        atoms, weights = (np.array(part[-self.n :]) for part in self._parameters)
        return Hyperexponential(weights, 1 / atoms)

    def to_json(self) -> str:
        """The saved form of `to_hyperexponential()`."""
        return self.to_hyperexponential().to_json()

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), self._parameters

    if TYPE_CHECKING:  # having no rates of its own, it scales to a PhaseType

        def __mul__(self, factor: Real) -> PhaseType: ...  # type: ignore[override]

        def __rmul__(self, factor: Real) -> PhaseType: ...  # type: ignore[override]
        def __truediv__(self, factor: Real) -> PhaseType: ...  # type: ignore[override]

    def _chain(self) -> Chain:
        return self.to_hyperexponential()._chain()._replace(mass_at_zero=self.mass_at_zero)


@dataclass(frozen=True, eq=False)
class LimitingPrincipal:
    """An upper representation on [0, inf), which is a limit of laws and not a law itself.

    `atoms` and `weights` match all but the last moment. A vanishing mass that moves off to infinity
    carries `defect`, the rest of that moment.
    """

    atoms: Floats
    weights: Floats
    defect: float


@overload
def principal(
    moments: Iterable[Number],
    kind: Literal["lower"] = ...,
    family: Literal["atomic"] = ...,
    limit: float = ...,
) -> AtomicPrincipal: ...
@overload
def principal(
    moments: Iterable[Number],
    kind: Literal["lower"] = ...,
    *,
    family: Literal["hyperexponential"],
    limit: float = ...,
) -> HyperexponentialPrincipal: ...
@overload
def principal(
    moments: Iterable[Number], kind: Kind = ..., family: Family = ..., limit: float = ...
) -> AtomicPrincipal | HyperexponentialPrincipal | LimitingPrincipal: ...
@tolerates_underflow
def principal(
    moments: Iterable[Number],
    kind: Kind = "lower",
    family: Family = "atomic",
    limit: float = math.inf,
) -> AtomicPrincipal | HyperexponentialPrincipal | LimitingPrincipal:
    """The law with these raw moments whose next moment is least ("lower") or greatest ("upper").

    `moments` starts at the mean. Integers, fractions and decimals are taken as exact, and floats as
    rounded. `family` is "atomic" for all laws on [0, limit], or "hyperexponential" for mixtures of
    exponentials whose means are at most `limit`.

    An impossible, boundary or too ill-conditioned sequence raises a `MomentError` that names the
    first moment at fault.
    """
    check_choice("kind", kind, get_args(Kind))
    sequence = MomentSequence(moments, family, limit)
    if sequence.boundary:
        raise sequence.boundary.error
    if kind == "upper" and sequence.limit == math.inf:
        finite = Atomic(*sequence.lower(sequence.order - 1))
        defect = to_float(sequence.defect(sequence.order))
        return LimitingPrincipal(finite.atoms, finite.weights, defect)
    rule = sequence.upper() if kind == "upper" else sequence.lower(sequence.order)
    return AtomicPrincipal(*rule) if family == "atomic" else HyperexponentialPrincipal(*rule)
