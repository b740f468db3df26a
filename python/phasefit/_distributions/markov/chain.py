"""The absorbing Markov chain behind a phase-type law."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from phasefit._common.errors import InputError
from phasefit._common.types import Floats, SparseMatrix

_MOST_DENSE_PHASES = 10_000
_MOST_SPARSE_PHASES = 2**22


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

    def positive_mass(self) -> float:
        return min(math.fsum(self.alpha.tolist()), 1.0) if self.mass_at_zero else 1.0

    def is_ordered(self) -> bool:
        """Whether every move goes to a later phase."""
        sources = np.repeat(np.arange(self.n), np.diff(self.moves.indptr))
        return bool((sources < self.moves.indices).all())

    def reachable(self) -> Chain:
        """The chain without the phases that it never visits, unless that would leave none."""
        has_way_in = self.alpha > 0
        has_way_in[self.moves.indices[self.moves.data > 0]] = True
        if has_way_in.all() and self.is_ordered():  # the usual case, which needs no search
            return self
        visited = np.flatnonzero(reached(self.moves, self.alpha > 0))
        if visited.size in (0, self.n):
            return self
        moves = self.moves[visited][:, visited]
        return Chain(self.alpha[visited], self.mass_at_zero, moves, self.exits[visited])

    def generator(self) -> SparseMatrix:
        phases = np.arange(self.n)
        return self.moves - sparse_matrix(self.n, phases, phases, self.total_rates())


def sparse_matrix(n: int, rows: Any, columns: Any, rates: Any) -> SparseMatrix:
    from scipy import sparse

    matrix = sparse.csr_array((rates, (rows, columns)), shape=(n, n), dtype=np.float64)
    matrix.eliminate_zeros()
    return matrix


def sparse_column(values: Floats) -> SparseMatrix:
    from scipy import sparse

    return sparse.csr_array(values[:, None])


def series_chain(rates: Floats, onward: Floats, starts: dict[int, float], zero: float) -> Chain:
    """Phases in a row. Phase i leads to the next with probability `onward[i]`, or else ends."""
    n = len(rates)
    alpha = np.zeros(n)
    for phase, probability in starts.items():
        alpha[phase] += probability
    with np.errstate(under="ignore"):
        flows = rates[:-1] * onward
    if np.any((onward > 0) & (flows < np.finfo(np.float64).tiny)):
        raise InputError(
            "a rate times its continue probability underflows, so the later phases would be lost",
            "use a larger unit of time",
        )
    moves = sparse_matrix(n, np.arange(n - 1), np.arange(1, n), flows)
    return Chain(alpha, zero, moves, rates * np.append(1 - onward, 1))


def check_fits_dense(n: int, remedy: str) -> None:
    if n > _MOST_DENSE_PHASES:
        raise MemoryError(
            f"a dense matrix of {n:,} phases takes {8 * n * n / 2**30:,.1f} GiB, and the limit is "
            f"{_MOST_DENSE_PHASES:,} phases; {remedy}"
        )


def check_fits_sparse(n: int) -> None:
    if n > _MOST_SPARSE_PHASES:
        raise MemoryError(
            f"this needs a matrix of {n:,} phases, and the limit is {_MOST_SPARSE_PHASES:,} even "
            "for a sparse one; use laws of fewer phases"
        )


def reached(moves: SparseMatrix, starts: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """A mask of the phases that `moves` lead to from those of the mask `starts`."""
    from scipy.sparse.csgraph import dijkstra

    if not starts.any():
        return starts
    graph = moves.tocsr(copy=True)  # the graph routines need 32-bit indices
    graph.indices, graph.indptr = graph.indices.astype(np.int32), graph.indptr.astype(np.int32)
    steps = dijkstra(graph, indices=np.flatnonzero(starts), unweighted=True, min_only=True)
    return np.asarray(steps < np.inf)
