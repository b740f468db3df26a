"""The absorbing Markov chain behind a phase-type law."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from phasefit._arguments import float_array
from phasefit._distributions._checks import (
    EPSILON,
    Floats,
    missing_mass,
    probability_vector,
)

SparseMatrix = Any  # scipy.sparse.csr_array; SciPy loads on first use

_MOST_DENSE_PHASES = 10_000


class Chain(NamedTuple):
    """Start probabilities, rates between phases and rates of absorption.

    The exit rates and the mass at zero are kept rather than taken from the sums of S and alpha,
    where rounding would swamp the small ones.
    """

    alpha: Floats
    mass_at_zero: float
    moves: SparseMatrix
    exits: Floats

    @property
    def n(self) -> int:
        return len(self.alpha)

    def total_rates(self) -> Floats:
        return np.asarray(self.moves.sum(axis=1) + self.exits)

    def generator(self) -> SparseMatrix:
        phases = np.arange(self.n)
        return self.moves - sparse_matrix(self.n, phases, phases, self.total_rates())


def sparse_matrix(n: int, rows: object, columns: object, rates: object) -> SparseMatrix:
    from scipy import sparse

    matrix = sparse.csr_array((rates, (rows, columns)), shape=(n, n), dtype=np.float64)
    matrix.eliminate_zeros()
    return matrix


def series_chain(rates: Floats, onward: Floats, starts: dict[int, float], zero: float) -> Chain:
    """Phases in a row. Phase i leads to the next with probability `onward[i]`, or else ends."""
    n = len(rates)
    alpha = np.zeros(n)
    for phase, probability in starts.items():
        alpha[phase] += probability
    moves = sparse_matrix(n, np.arange(n - 1), np.arange(1, n), rates[:-1] * onward)
    return Chain(alpha, zero, moves, rates * np.append(1 - onward, 1))


def check_fits_dense(n: int, remedy: str) -> None:
    if n > _MOST_DENSE_PHASES:
        raise MemoryError(
            f"a dense matrix of {n:,} phases takes {8 * n * n / 2**30:,.1f} GiB, and the limit is "
            f"{_MOST_DENSE_PHASES:,} phases; {remedy}"
        )


def chain_from_generator(alpha: object, generator: Any) -> Chain:
    """The chain of a user's (alpha, S), or an error that names the broken rule."""
    from scipy import sparse

    if sparse.issparse(generator):
        float_array("S", generator.tocoo().data)
    else:
        generator = float_array("S", generator)
    shape = generator.shape
    if len(shape) != 2 or shape[0] != shape[1] or not shape[0]:
        raise ValueError(f"S must be a square matrix of at least one phase, got shape {shape}")
    if np.ndim(alpha := float_array("alpha", alpha)) == 2 and len(alpha) == 1:
        alpha = alpha[0]
    start = probability_vector("alpha", alpha, shape[0], "one for each row of S")

    matrix = sparse.csr_array(generator, dtype=np.float64, copy=True)
    entries = matrix.tocoo()
    off = entries.row != entries.col
    moves = sparse_matrix(shape[0], entries.row[off], entries.col[off], entries.data[off])
    check_moves(moves)
    chain = Chain(start, missing_mass("alpha", start), moves, _exit_rates(matrix))
    check_absorbing(chain)
    return chain


def check_moves(moves: SparseMatrix) -> None:
    entries = moves.tocoo()
    for bad in np.flatnonzero(~((entries.data >= 0) & (entries.data < np.inf)))[:1]:
        raise ValueError(
            "S must be finite and not negative off the diagonal, but "
            f"S[{entries.row[bad]}, {entries.col[bad]}] is {float(entries.data[bad])!r}"
        )


def check_absorbing(chain: Chain) -> None:
    from scipy.sparse.csgraph import dijkstra

    exits = np.flatnonzero(chain.exits)
    steps = np.full(chain.n, np.inf)
    if exits.size:
        steps = dijkstra(graph_of(chain.moves.T), indices=exits, unweighted=True, min_only=True)
    for trapped in np.flatnonzero(np.isinf(steps))[:1]:
        raise ValueError(
            f"every phase must lead to absorption, but phase {trapped} reaches no row of S whose "
            "sum is negative; S holds the transient phases only"
        )


def graph_of(moves: SparseMatrix) -> SparseMatrix:
    """`moves` with the 32-bit indices that SciPy's graph routines need."""
    graph = moves.tocsr(copy=True)
    graph.indices, graph.indptr = graph.indices.astype(np.int32), graph.indptr.astype(np.int32)
    return graph


def _exit_rates(matrix: SparseMatrix) -> Floats:
    """Minus the row sums. One that the rounding of the diagonal explains is zero."""
    diagonal = matrix.diagonal()
    for bad in np.flatnonzero(~((diagonal < 0) & (diagonal > -np.inf)))[:1]:
        raise ValueError(
            f"the diagonal of S must be negative and finite, but S[{bad}, {bad}] is "
            f"{float(diagonal[bad])!r}; S holds the transient phases only"
        )
    data, bounds = matrix.data.tolist(), matrix.indptr.tolist()
    exits = np.array([-math.fsum(data[bounds[i] : bounds[i + 1]]) for i in range(len(diagonal))])
    rounding = -diagonal * EPSILON * np.sqrt(np.diff(matrix.indptr))
    for bad in np.flatnonzero(exits < -8 * rounding)[:1]:
        raise ValueError(
            f"each row of S must sum to at most 0, but row {bad} sums to {float(-exits[bad])!r}"
        )
    return np.where(exits > rounding, exits, 0.0)
