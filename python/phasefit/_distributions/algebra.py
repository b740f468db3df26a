"""Laws made from laws. Operands are independent, even when they are the same object."""

import functools
import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from phasefit._common.arguments import positive_number
from phasefit._distributions.base import Distribution
from phasefit._distributions.checks import Floats, missing_mass, probability_vector
from phasefit._distributions.erlang_based import EC
from phasefit._distributions.general import PhaseType
from phasefit._distributions.markov.chain import (
    Chain,
    SparseMatrix,
    check_fits_sparse,
    sparse_column,
)
from phasefit._distributions.markov.resolvent import Resolvent


def mixture(weights: ArrayLike, laws: Iterable[Distribution]) -> PhaseType:
    """`laws[i]` with probability `weights[i]`. What the weights lack of 1 is mass at zero."""
    from scipy import sparse

    chains = _chains("mixture(weights, laws)", laws)
    shares = probability_vector("weights", weights, len(chains), "one for each law")
    inherited = float(shares @ [chain.mass_at_zero for chain in chains])
    zero = min(missing_mass("weights", shares) + inherited, 1.0)
    alpha = [share * chain.alpha for share, chain in zip(shares, chains, strict=True)]
    moves = sparse.csr_array(sparse.block_diag([chain.moves for chain in chains]))
    exits = np.concatenate([chain.exits for chain in chains])
    return PhaseType._from_chain(Chain(np.concatenate(alpha), zero, moves, exits))


def minimum(*laws: Distribution) -> PhaseType:
    """The first to end. Its order is the product of theirs."""
    return PhaseType._from_chain(functools.reduce(_first_to_end, _chains("minimum(a, b)", laws)))


def maximum(*laws: Distribution) -> PhaseType:
    """The last to end. For two laws of orders m and n, its order is m n + m + n."""
    return PhaseType._from_chain(functools.reduce(_last_to_end, _chains("maximum(a, b)", laws)))


def series(first: Distribution, second: Distribution) -> PhaseType:
    a, b = first._chain(), second._chain()
    check_fits_sparse(a.n + b.n)
    moves = _blocks([[a.moves, sparse_column(a.exits) @ sparse_column(b.alpha).T], [None, b.moves]])
    alpha = np.concatenate([a.alpha, a.mass_at_zero * b.alpha])
    exits = np.concatenate([a.exits * b.mass_at_zero, b.exits])
    return PhaseType._from_chain(Chain(alpha, a.mass_at_zero * b.mass_at_zero, moves, exits))


def rescaled(law: Distribution, on_rates: np.ufunc, factor: float) -> Distribution:
    """The law of the same class whose every rate is `on_rates(rate, factor)`."""
    if isinstance(factor, Distribution):
        raise TypeError("a product or a ratio of two laws is not phase-type")
    factor, status = positive_number("the scale factor", factor), law.status
    if not law._rate_names:
        law = PhaseType._from_chain(law._chain())
    parameters = law._named()
    for name in law._rate_names:
        before = np.asarray(parameters[name])
        with np.errstate(over="ignore", under="ignore"):
            parameters[name] = after = on_rates(before, factor)
        if np.any((before > 0) & ((after < np.finfo(float).tiny) | (after == np.inf))):
            raise ValueError(f"a factor of {factor!r} takes {name} out of the range of float64")
    return law._from_named(parameters)._with_status(status)


def positive_part(law: Distribution) -> Distribution:
    if not law.mass_at_zero:
        return law
    if not law.sf(0.0):
        raise ValueError("this law is always zero, so it has no positive part")
    if isinstance(law, EC):
        return EC._from_named({**law._named(), "p": 1.0})
    chain = law._chain()
    return _started_by(chain, chain.alpha)


def stationary_excess(law: Distribution) -> PhaseType:
    chain = positive_part(law)._chain()
    return _started_by(chain, Resolvent(chain).occupancy(chain.alpha))


def _started_by(chain: Chain, weights: Floats) -> PhaseType:
    alpha = weights / math.fsum(weights.tolist())
    return PhaseType._from_chain(chain._replace(alpha=alpha, mass_at_zero=0.0))


def _first_to_end(a: Chain, b: Chain) -> Chain:
    """Phase (i, j) is number i * b.n + j."""
    from scipy import sparse

    check_fits_sparse(a.n * b.n)
    moves = sparse.csr_array(sparse.kronsum(b.moves, a.moves))
    zero = a.mass_at_zero + b.mass_at_zero * (1 - a.mass_at_zero)
    with np.errstate(over="ignore"):  # PhaseType refuses the result
        exits = np.add.outer(a.exits, b.exits).ravel()
    return Chain(np.outer(a.alpha, b.alpha).ravel(), zero, moves, exits)


def _last_to_end(a: Chain, b: Chain) -> Chain:
    """Both run, then only `a`, or only `b`."""
    from scipy import sparse

    both = _first_to_end(a, b)
    b_ends = sparse.kron(sparse.identity(a.n), sparse_column(b.exits), format="csr")
    a_ends = sparse.kron(sparse_column(a.exits), sparse.identity(b.n), format="csr")
    moves = _blocks([[both.moves, b_ends, a_ends], [None, a.moves, None], [None, None, b.moves]])
    alpha = np.concatenate([both.alpha, b.mass_at_zero * a.alpha, a.mass_at_zero * b.alpha])
    exits = np.concatenate([np.zeros(both.n), a.exits, b.exits])
    return Chain(alpha, a.mass_at_zero * b.mass_at_zero, moves, exits)


def _chains(usage: str, laws: Iterable[Distribution]) -> list[Chain]:
    laws = list(laws)
    for law in laws:
        if not isinstance(law, Distribution):
            raise TypeError(f"{usage} takes phasefit distributions, not {type(law).__name__}")
    if not laws:
        raise ValueError(f"{usage} needs at least one distribution")
    return [law._chain() for law in laws]


def _blocks(rows: Any) -> SparseMatrix:
    from scipy import sparse

    return sparse.csr_array(sparse.bmat(rows))
