"""Chains made from independent chains."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from phasefit._common.types import Floats, SparseMatrix
from phasefit._distributions.checks import missing_mass
from phasefit._distributions.markov.chain import Chain, check_fits_sparse, sparse_column


def mixed(shares: Floats, chains: Sequence[Chain]) -> Chain:
    from scipy import sparse

    inherited = float(shares @ [chain.mass_at_zero for chain in chains])
    zero = min(missing_mass("weights", shares) + inherited, 1.0)
    alpha = [share * chain.alpha for share, chain in zip(shares, chains, strict=True)]
    moves = sparse.csr_array(sparse.block_diag([chain.moves for chain in chains]))
    exits = np.concatenate([chain.exits for chain in chains])
    return Chain(np.concatenate(alpha), zero, moves, exits)


def in_series(a: Chain, b: Chain) -> Chain:
    check_fits_sparse(a.n + b.n)
    moves = _blocks([[a.moves, sparse_column(a.exits) @ sparse_column(b.alpha).T], [None, b.moves]])
    alpha = np.concatenate([a.alpha, a.mass_at_zero * b.alpha])
    exits = np.concatenate([a.exits * b.mass_at_zero, b.exits])
    return Chain(alpha, a.mass_at_zero * b.mass_at_zero, moves, exits)


def restarted(chain: Chain, weights: Floats) -> Chain:
    """`chain` without mass at zero, started in proportion to `weights`."""
    return chain._replace(alpha=weights / math.fsum(weights.tolist()), mass_at_zero=0.0)


def first_to_end(a: Chain, b: Chain) -> Chain:
    """Phase (i, j) is number i * b.n + j."""
    from scipy import sparse

    check_fits_sparse(a.n * b.n)
    moves = sparse.csr_array(sparse.kronsum(b.moves, a.moves))
    zero = a.mass_at_zero + b.mass_at_zero * (1 - a.mass_at_zero)
    with np.errstate(over="ignore"):  # PhaseType refuses the result
        exits = np.add.outer(a.exits, b.exits).ravel()
    return Chain(np.outer(a.alpha, b.alpha).ravel(), zero, moves, exits)


def last_to_end(a: Chain, b: Chain) -> Chain:
    """Both run, then only `a`, or only `b`."""
    from scipy import sparse

    both = first_to_end(a, b)
    b_ends = sparse.kron(sparse.identity(a.n), sparse_column(b.exits), format="csr")
    a_ends = sparse.kron(sparse_column(a.exits), sparse.identity(b.n), format="csr")
    moves = _blocks([[both.moves, b_ends, a_ends], [None, a.moves, None], [None, None, b.moves]])
    alpha = np.concatenate([both.alpha, b.mass_at_zero * a.alpha, a.mass_at_zero * b.alpha])
    exits = np.concatenate([np.zeros(both.n), a.exits, b.exits])
    return Chain(alpha, a.mass_at_zero * b.mass_at_zero, moves, exits)


def _blocks(rows: Any) -> SparseMatrix:
    from scipy import sparse

    return sparse.csr_array(sparse.bmat(rows))
