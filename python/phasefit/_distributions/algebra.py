"""Laws made from laws. Operands are independent, even when they are the same object."""

from __future__ import annotations

import functools
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from phasefit._common.pairing import check_paired
from phasefit._common.underflow import tolerates_underflow
from phasefit._distributions.base import Distribution, phase_type
from phasefit._distributions.checks import probability_vector
from phasefit._distributions.markov.chain import Chain
from phasefit._distributions.markov.operations import first_to_end, last_to_end, mixed
from phasefit._distributions.phase_types import PhaseType


@tolerates_underflow
def mixture(weights: ArrayLike, laws: Iterable[Distribution]) -> PhaseType:
    """The law that is `laws[i]` with probability `weights[i]`.

    Args:
        weights: A probability for each law. What they lack of 1 is mass at zero.
        laws: One or more phase-type laws.

    Returns:
        A law whose number of phases is the sum of theirs.

    Raises:
        ValueError: If there is no law, or the weights are not one probability for each, with a sum
            of at most 1.
        TypeError: If a law is not a `Distribution`. Pass a SciPy law to `fit_shape` first.

    Examples:
        >>> law = pf.mixture([0.5, 0.25], [pf.Erlang(2, 1), pf.Erlang(1, 0.25)])
        >>> law.n, law.mass_at_zero, round(law.mean(), 9)
        (3, 0.25, 2.0)
    """
    check_paired((weights, laws))
    chains = _chains("mixture(weights, laws)", laws)
    shares = probability_vector("weights", weights, len(chains), "one for each law")
    return PhaseType._from_chain(mixed(shares, chains))


@tolerates_underflow
def minimum(*laws: Distribution) -> PhaseType:
    """The law of the first of independent durations to end.

    Args:
        laws: One or more phase-type laws. One that is given twice stands for two durations.

    Returns:
        A law whose number of phases is the product of theirs.

    Raises:
        TypeError: If a law is not a `Distribution`. Pass a SciPy law to `fit_shape` first.
        MemoryError: If the result would have more than `2**22` phases.

    Examples:
        >>> pf.minimum(pf.Erlang(1, 1), pf.Erlang(1, 3))
        PhaseType(alpha=[1.0], S=[[-4.0]])
    """
    return PhaseType._from_chain(functools.reduce(first_to_end, _chains("minimum(a, b)", laws)))


@tolerates_underflow
def maximum(*laws: Distribution) -> PhaseType:
    """The law of the last of independent durations to end.

    Args:
        laws: One or more phase-type laws. One that is given twice stands for two durations.

    Returns:
        A law of `m * n + m + n` phases, for two of `m` and `n`.

    Raises:
        TypeError: If a law is not a `Distribution`. Pass a SciPy law to `fit_shape` first.
        MemoryError: If the result would have more than `2**22` phases.

    Examples:
        >>> law = pf.maximum(pf.Erlang(1, 1), pf.Erlang(1, 1))
        >>> law.n, round(law.mean(), 9)
        (3, 1.5)
    """
    return PhaseType._from_chain(functools.reduce(last_to_end, _chains("maximum(a, b)", laws)))


def _chains(usage: str, laws: Iterable[Distribution]) -> list[Chain]:
    if not np.iterable(laws):
        raise TypeError(f"{usage} takes a list of laws, not {type(laws).__name__}; write [law]")
    chains = [phase_type(f"each law of {usage}", law)._chain() for law in laws]
    if not chains:
        raise ValueError(f"{usage} needs at least one distribution")
    return chains
