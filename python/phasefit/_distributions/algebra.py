"""Laws made from laws. Operands are independent, even when they are the same object."""

from __future__ import annotations

import functools
from collections.abc import Iterable

from numpy.typing import ArrayLike

from phasefit._common.underflow import tolerates_underflow
from phasefit._distributions.base import Distribution, phase_type
from phasefit._distributions.checks import probability_vector
from phasefit._distributions.general import PhaseType
from phasefit._distributions.markov.chain import Chain
from phasefit._distributions.markov.operations import first_to_end, last_to_end, mixed


@tolerates_underflow
def mixture(weights: ArrayLike, laws: Iterable[Distribution]) -> PhaseType:
    """`laws[i]` with probability `weights[i]`. What the weights lack of 1 is mass at zero."""
    chains = _chains("mixture(weights, laws)", laws)
    shares = probability_vector("weights", weights, len(chains), "one for each law")
    return PhaseType._from_chain(mixed(shares, chains))


@tolerates_underflow
def minimum(*laws: Distribution) -> PhaseType:
    """The first to end. Its order is the product of theirs."""
    return PhaseType._from_chain(functools.reduce(first_to_end, _chains("minimum(a, b)", laws)))


@tolerates_underflow
def maximum(*laws: Distribution) -> PhaseType:
    """The last to end. For two laws of orders m and n, its order is m n + m + n."""
    return PhaseType._from_chain(functools.reduce(last_to_end, _chains("maximum(a, b)", laws)))


def _chains(usage: str, laws: Iterable[Distribution]) -> list[Chain]:
    chains = [phase_type(f"each law of {usage}", law)._chain() for law in laws]
    if not chains:
        raise ValueError(f"{usage} needs at least one distribution")
    return chains
