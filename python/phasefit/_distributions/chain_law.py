"""Moments, distribution functions and variates of any law that has a chain."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from phasefit._common.arguments import number_or_array
from phasefit._common.errors import InputError
from phasefit._common.seeds import Key
from phasefit._common.types import Floats
from phasefit._common.underflow import tolerates_underflow
from phasefit._core import evaluation, sampling
from phasefit._core.evaluation import Function
from phasefit._distributions.base import Distribution
from phasefit._distributions.functions import points_of
from phasefit._distributions.markov.chain import Chain, sparse_column
from phasefit._distributions.markov.resolvent import Resolvent, scaled_moments, transform, unscale

if TYPE_CHECKING:
    from numpy.random import BitGenerator

_MOST_PRINTED_PHASES = 8
_MOST_MOVES_PER_PHASE = 1000


class _Engine:
    """A chain as the core takes it, with the time scales that guide the core."""

    def __init__(self, chain: Chain) -> None:
        from scipy import sparse

        self.chain = chain = chain.reachable()
        mass = chain.positive_mass()
        moves = sparse.hstack([chain.moves, sparse_column(chain.exits)], format="csr")
        columns = (part.tolist() for part in (moves.indptr, moves.indices, moves.data))
        self.core = evaluation.Chain(chain.alpha.tolist(), chain.mass_at_zero, mass, *columns)
        with np.errstate(over="ignore", invalid="ignore"):
            resolvent = Resolvent(chain)
            occupancy = resolvent.occupancy(chain.alpha / (mass or 1))
            means = occupancy.sum(), resolvent.times(np.ones(chain.n)).max()
            self.positive_mean, self.longest_mean = np.nan_to_num(means, nan=np.inf).tolist()
            mean_moves = float(occupancy @ chain.total_rates())
        self.is_walked = mean_moves <= _MOST_MOVES_PER_PHASE * chain.n

    def evaluate(self, function: Function, points: Floats) -> Floats:
        try:
            return self.core.evaluate(self.positive_mean, self.longest_mean, function, points)
        except ValueError as error:
            raise InputError(
                str(error), "ask for an earlier time or a less extreme probability"
            ) from None

    def sample(self, shape: tuple[int, ...], key: Key, threads: int) -> Floats:
        if self.is_walked:
            return sampling.sample_chain(self.core, shape, key, threads)
        # Fast cycles with a slow exit: inverting the tail is quicker than walking them.
        return self.evaluate(Function.isf, np.asarray(1 - np.random.default_rng(key).random(shape)))


def _in_own_unit(chain: Chain) -> Chain:
    """The chain with its fastest rate near 1, so that a rare phase's share cannot underflow."""
    exponents = np.frexp(chain.total_rates())[1]
    shift = np.clip(min(exponents.max(), exponents.min() + 900), -1000, 1000)
    factor = math.ldexp(1, -int(shift))
    return chain._replace(moves=chain.moves * factor, exits=chain.exits * factor)


class ChainLaw(Distribution):
    __slots__ = ("_prepared",)

    _prepared: _Engine

    @property
    def n(self) -> int:
        """The number of phases."""
        return len(self._parameters[0])

    def var(self) -> float:
        digits, half_exponent = self._scaled_variance()
        return unscale(digits, 2 * half_exponent)

    def std(self) -> float:
        digits, half_exponent = self._scaled_variance()
        return unscale(math.sqrt(digits), half_exponent)

    @tolerates_underflow
    def _scaled_variance(self) -> tuple[float, int]:
        """(v, e) for v 4^e. The subtraction loses at most a factor of n + 1."""
        _, (mean, mean_exponent), (square, exponent) = scaled_moments(self._chain(), 2)
        half = exponent // 2
        return unscale(square, exponent % 2) - unscale(mean, mean_exponent - half) ** 2, half

    @tolerates_underflow
    def _moment(self, order: int) -> float:
        return unscale(*scaled_moments(self._chain(), order)[-1])

    @tolerates_underflow
    def _draws_needed(self, order: int, rtol: float) -> float:
        moments = scaled_moments(_in_own_unit(self._chain()), 2 * order)
        (low, low_exponent), (high, high_exponent) = moments[order], moments[-1]
        if not low:
            return math.nan
        exponent = high_exponent - 2 * low_exponent
        digits, rtol_exponent = math.frexp(rtol)
        excess = high / low / low - unscale(1.0, -exponent)
        return unscale(excess / digits / digits, exponent - 2 * rtol_exponent)

    @tolerates_underflow
    def _evaluate(self, function: Function, points: ArrayLike) -> object:
        return number_or_array(self._engine().evaluate(function, points_of(function, points)))

    @tolerates_underflow
    def _transform(self, points: NDArray[Any]) -> object:
        return number_or_array(transform(self._engine().chain, points))

    @tolerates_underflow
    def _sample(self, shape: tuple[int, ...], key: Key, threads: int) -> Floats:
        return self._engine().sample(shape, key, threads)

    def _sample_one(self, source: BitGenerator) -> float:
        engine = self._engine()
        if not engine.is_walked:
            return super()._sample_one(source)
        with source.lock:
            return sampling.one_of_chain(engine.core, source.capsule)

    def _engine(self) -> _Engine:
        if not hasattr(self, "_prepared"):
            with np.errstate(under="ignore"):
                self._prepared = _Engine(self._chain())
        return self._prepared

    @tolerates_underflow
    def _description(self) -> str:
        if self.n <= _MOST_PRINTED_PHASES:
            return self._in_full()
        return (
            f"<{type(self).__name__} of {self.n:,} phases: mean {self.mean():.6g}, "
            f"standard deviation {self.std():.6g}, mass at zero {self.mass_at_zero:.6g}>"
        )

    def _in_full(self) -> str:
        return super()._description()
