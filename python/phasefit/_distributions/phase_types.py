"""Coxian, hyperexponential and general laws, which are computed from their Markov chain."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from phasefit._common.arguments import probability
from phasefit._common.errors import InputError
from phasefit._common.pairing import check_paired
from phasefit._common.status import Status
from phasefit._common.types import AnySparse, Floats
from phasefit._distributions.chain_law import ChainLaw
from phasefit._distributions.checks import (
    each_a_probability,
    missing_mass,
    probability_vector,
    rate_vector,
)
from phasefit._distributions.markov.chain import Chain, series_chain, sparse_matrix
from phasefit._distributions.markov.from_matrix import chain_from_generator, chain_from_saved


class Coxian(ChainLaw):
    """Phases in series, after each of which the duration may end.

    It has the costs and limits of a `PhaseType`.

    Args:
        rates: The rate of each phase, positive and finite.
        continue_probabilities: The probability of going on from each phase but the last.
        mass_at_zero: The probability of exactly zero.

    Examples:
        >>> round(pf.Coxian([2, 0.5], [0.25]).mean(), 9)
        1.0
    """

    __slots__ = ()
    _names = ("rates", "continue_probabilities", "mass_at_zero")
    _rate_names = ("rates",)

    def __init__(
        self, rates: ArrayLike, continue_probabilities: ArrayLike, *, mass_at_zero: float = 0.0
    ) -> None:
        rates = rate_vector("rates", rates)
        onward = each_a_probability(
            "continue_probabilities", continue_probabilities, len(rates) - 1, "one less than rates"
        )
        zero = probability("mass_at_zero", mass_at_zero)
        self._parameters = (tuple(rates.tolist()), tuple(onward.tolist()), zero)
        self._status = Status.OK

    @property
    def rates(self) -> Floats:
        """The rate of each phase."""
        return _read_only(self._parameters[0])

    @property
    def continue_probabilities(self) -> Floats:
        """The probability of going on from each phase but the last."""
        return _read_only(self._parameters[1])

    @property
    def mass_at_zero(self) -> float:
        """The probability of exactly zero."""
        return float(self._parameters[2])

    def _chain(self) -> Chain:
        zero = self.mass_at_zero
        return series_chain(self.rates, self.continue_probabilities, {0: 1 - zero}, zero)


class Hyperexponential(ChainLaw):
    """A mixture of exponential laws.

    It has the costs of a `PhaseType`, but can be evaluated at any time, however many its phases.

    Args:
        weights: The probability of each branch. What they lack of 1 is mass at zero, unless it is
            within 8 float64 epsilons.
        rates: The rate of each branch, positive and finite.

    Raises:
        ValueError: If a parameter is out of range, the lengths differ, or the weights sum to more
            than 1.

    Examples:
        >>> law = pf.Hyperexponential([0.5, 0.25], rates=[1, 0.5])
        >>> law.mass_at_zero, round(law.mean(), 9)
        (0.25, 1.0)
    """

    __slots__ = ()
    _names = ("weights", "rates")
    _rate_names = ("rates",)

    def __init__(self, weights: ArrayLike, rates: ArrayLike) -> None:
        check_paired((weights, rates))
        rates = rate_vector("rates", rates)
        weights = probability_vector("weights", weights, len(rates), "one for each rate")
        missing_mass("weights", weights)
        self._parameters = (tuple(weights.tolist()), tuple(rates.tolist()))
        self._status = Status.OK

    @property
    def weights(self) -> Floats:
        """The probability of each branch."""
        return _read_only(self._parameters[0])

    @property
    def rates(self) -> Floats:
        """The rate of each branch."""
        return _read_only(self._parameters[1])

    @property
    def mass_at_zero(self) -> float:
        """The probability of exactly zero."""
        return missing_mass("weights", self.weights)

    def _chain(self) -> Chain:
        return Chain(self.weights, self.mass_at_zero, sparse_matrix(self.n, [], [], []), self.rates)


class PhaseType(ChainLaw):
    """Any phase-type law, as the time to absorption of a Markov chain.

    Args:
        alpha: The probability of starting in each phase. What it lacks of 1 is mass at zero, unless
            that is within 8 float64 epsilons.
        S: The generator among the phases, dense or sparse. Every phase must lead to absorption. A
            row that sums to zero within the rounding of its diagonal has no exit.

    Raises:
        ValueError: If the shapes do not match, `alpha` is not probabilities with a sum of at most
            1, or `S` is no such generator.

    Notes:
        The law is evaluated by uniformization, and at late times by repeated squaring, on one
        thread and without vector instructions. The time for a point grows as `n**2`, after up to
        `n**3` for the call, so pass all points in one call. The time for a variate grows with the
        phases visited.

        - Above 5,000 phases, times are evaluated only up to about `2**18` mean stays of the fastest
          phase, or fewer if there are many moves. From 1,025 phases a later time can also be
          refused, where the chances of the phases differ by a factor over 1e280. Both raise
          `ValueError`, unless the tail has underflowed by then and `pdf`, `cdf` or `sf` is asked
          for.
        - A dense matrix may have 10,000 phases, and a sparse one `2**22`. More raise `MemoryError`
          at once. A chain with moves to earlier phases counts as dense.

    Examples:
        A task of mean 1 is followed, half of the time, by a repair of mean 1/2 and a new try.

        >>> law = pf.PhaseType([1, 0], [[-1, 0.5], [2, -2]])
        >>> round(law.mean(), 9)
        2.5
    """

    __slots__ = ()
    _names = ("alpha", "mass_at_zero", "sources", "targets", "move_rates", "exit_rates")
    _rate_names = ("move_rates", "exit_rates")

    def __init__(self, alpha: ArrayLike, S: ArrayLike | AnySparse) -> None:
        self._parameters = _parameters_of(chain_from_generator(alpha, S))
        self._status = Status.OK

    @classmethod
    def _from_chain(cls, chain: Chain) -> PhaseType:
        with np.errstate(over="ignore"):
            if not np.isfinite(chain.total_rates()).all():
                raise InputError("the rates out of a phase overflow", "use a shorter unit of time")
        return cls._from_fit(_parameters_of(chain), Status.OK)

    @classmethod
    def _from_named(cls, parameters: dict[str, Any]) -> PhaseType:
        return cls._from_chain(chain_from_saved(**parameters))

    @property
    def alpha(self) -> Floats:
        """The probability of starting in each phase."""
        return _read_only(self._parameters[0])

    @property
    def S(self) -> Floats:
        """The generator among the transient phases, as a dense matrix."""
        return _read_only(self.representation()[1])

    @property
    def mass_at_zero(self) -> float:
        """The probability of exactly zero."""
        return float(self._parameters[1])

    def _chain(self) -> Chain:
        _, zero, *moves, exits = self._parameters
        return Chain(self.alpha, zero, sparse_matrix(self.n, *moves), np.array(exits))

    def _in_full(self) -> str:
        return f"{type(self).__name__}(alpha={self.alpha.tolist()}, S={self.S.tolist()})"


def _parameters_of(chain: Chain) -> tuple[Any, ...]:
    entries = chain.moves.sorted_indices().tocoo()
    used = entries.data > 0
    moves = (tuple(part[used].tolist()) for part in (entries.row, entries.col, entries.data))
    return (
        tuple(chain.alpha.tolist()),
        float(chain.mass_at_zero),
        *moves,
        tuple(chain.exits.tolist()),
    )


def _read_only(values: ArrayLike) -> Floats:
    array = np.asarray(values, dtype=np.float64)
    array.flags.writeable = False
    return array
