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
"""The choices of `kind` in `principal`, for annotations."""


class AtomicPrincipal(Atomic):
    """A principal representation among all laws, from `principal`. It is a `pf.queues.Atomic`.

    Attributes:
        defect: 0, since the law matches every moment. Compare `LimitingPrincipal`.

    Examples:
        >>> law = pf.bounds.principal([1, 2])
        >>> law.atoms, law.weights
        (array([0., 2.]), array([0.5, 0.5]))
    """

    __slots__ = ()
    defect: ClassVar[float] = 0.0


class HyperexponentialPrincipal(ChainLaw):
    """A principal representation among mixtures of exponentials, from `principal`.

    It is a phase-type law. Each atom is the mean of a phase, and an atom at 0 is mass at zero.

    Attributes:
        defect: 0, since the law matches every moment. Compare `LimitingPrincipal`.

    Examples:
        >>> law = pf.bounds.principal([1, 4], family="hyperexponential")
        >>> law.atoms, law.n, law.mass_at_zero
        (array([0., 2.]), 1, 0.5)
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
        """The same law, by its weights and rates.

        Returns:
            A `pf.Hyperexponential`, whose weights leave out the mass at zero.

        Examples:
            >>> pf.bounds.principal([1, 4], family="hyperexponential").to_hyperexponential()
            Hyperexponential(weights=(0.5,), rates=(0.5,))
        """
        atoms, weights = (np.array(part[-self.n :]) for part in self._parameters)
        return Hyperexponential(weights, 1 / atoms)

    def to_json(self) -> str:
        """The saved form of `to_hyperexponential`.

        Returns:
            JSON text, which loads as a `pf.Hyperexponential`.

        Examples:
            >>> law = pf.bounds.principal([1, 4], family="hyperexponential")
            >>> pf.Distribution.from_json(law.to_json())
            Hyperexponential(weights=(0.5,), rates=(0.5,))
        """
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
    """An upper representation without a `limit`, from `principal`. It is not a law.

    It is the limit of laws in which a vanishing mass moves off to infinity.

    Attributes:
        atoms, weights: Those of the lower representation of all moments but the last.
        defect: The rest of the last moment, which the vanishing mass carries.

    Examples:
        >>> pf.bounds.principal([1, 3], "upper")
        LimitingPrincipal(atoms=array([1.]), weights=array([1.]), defect=2.0)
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
    """The law with these raw moments whose next moment is the least or the greatest possible.

    It has about half as many atoms as there are moments. In the hyperexponential family it is a
    phase-type fit to five, seven or more moments.

    Args:
        moments: Any number of raw moments, from the mean up. Integers, fractions and decimals are
            exact. A float counts as known to two units in its last place, so high moments in floats
            soon stop determining the atoms, the sooner the narrower the law.
        kind: "lower" for the least next moment, or "upper" for the greatest.
        family: "atomic" for all laws, or "hyperexponential" for mixtures of exponentials, with or
            without mass at zero.
        limit: The largest value of a law, or in the hyperexponential family the largest mean of a
            phase.

    Returns:
        An `AtomicPrincipal` or a `HyperexponentialPrincipal`, by the family; but for "upper"
        without a `limit`, a `LimitingPrincipal`. Atoms and weights are right to the last place for
        the moments as given.

    Raises:
        MomentError: If the moments determine no such law. The message names the first at fault.

    Notes:
        The `status` of a `MomentError` gives the cause:

        - `NOT_FINITE` or `NOT_POSITIVE`, of the moment itself.
        - `IMPOSSIBLE`, if it is outside the range that the earlier moments and `limit` leave.
          The message gives the end of that range.
        - `DEGENERATE`, if it is at an end of that range, within rounding, so that a single law
          has these moments. The bounds on queues accept this case.
        - `UNDEFINED`, if rounding could be more than 1e-5 of its distance from an end.
        - `OUT_OF_RANGE`, if an atom or a weight does not fit a float. No moment is named.

    References:
        The principal representations of Markov and Krein, as used by Gupta and Osogami (2011).

    Examples:
        Three moments of the exponential law give the Gauss-Laguerre nodes, 2 - sqrt(2) and
        2 + sqrt(2):

        >>> pf.bounds.principal([1, 2, 6]).atoms.round(4)
        array([0.5858, 3.4142])

        Four phases match seven moments of the law with P(X > x) = exp(-sqrt(x)):

        >>> from math import factorial
        >>> moments = [factorial(2 * j) for j in range(1, 8)]
        >>> law = pf.bounds.principal(moments, family="hyperexponential")
        >>> law.n, round(law.moment(7)) == moments[6]
        (4, True)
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
