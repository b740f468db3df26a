"""A chain from a user's (alpha, S) or from saved fields, or an error that names the broken rule."""

import itertools
import math
from typing import Any

import numpy as np

from phasefit._common.arguments import check_each, float_array, probability, real_array
from phasefit._common.errors import InputError
from phasefit._common.pairing import labels_of
from phasefit._common.types import Floats, SparseMatrix
from phasefit._distributions.checks import (
    EPSILON,
    missing_mass,
    precision_of,
    probability_vector,
    vector,
)
from phasefit._distributions.markov.chain import Chain, reached, sparse_matrix


def chain_from_generator(alpha: object, generator: Any) -> Chain:
    from scipy import sparse

    _check_same_phases(alpha, generator)
    is_sparse = hasattr(generator, "tocoo")
    precision = precision_of("S", generator.tocoo().data if is_sparse else generator)
    generator = generator if is_sparse else float_array("S", generator)
    shape = generator.shape
    if len(shape) != 2 or shape[0] != shape[1] or not shape[0]:
        raise ValueError(f"S must be a square matrix of at least one phase, got shape {shape}")
    if np.ndim(alpha := real_array("alpha", alpha)) == 2 and len(alpha) == 1:
        alpha = alpha[0]
    start = probability_vector("alpha", alpha, shape[0], "one for each row of S")

    matrix = sparse.csr_array(generator, dtype=np.float64, copy=True)
    entries = matrix.tocoo()
    off = entries.row != entries.col
    moves = sparse_matrix(shape[0], entries.row[off], entries.col[off], entries.data[off])
    _check_moves(moves)
    chain = Chain(start, missing_mass("alpha", start), moves, _exit_rates(matrix, precision))
    _check_absorbing(chain)
    return chain


def _check_same_phases(alpha: object, generator: object) -> None:
    """Only the same labels are compared, since a table often names its columns but not its rows."""
    indexes = [index for _, index in (*labels_of(alpha)[-1:], *labels_of(generator))]
    labels = [list(index) for index in indexes if index is not None]
    if any(a != b and set(a) == set(b) for a, b in itertools.combinations(labels, 2)):
        raise InputError(
            "alpha and the rows and columns of S list the phases in different orders",
            "put them in one order",
            "pass .to_numpy() to pair them by position",
        )


def chain_from_saved(
    alpha: Any, mass_at_zero: Any, sources: Any, targets: Any, move_rates: Any, exit_rates: Any
) -> Chain:
    exits, rates = vector("exit_rates", exit_rates), vector("move_rates", move_rates)
    alpha = probability_vector("alpha", alpha, len(exits), "one for each exit rate")
    zero = probability("mass_at_zero", mass_at_zero)
    if not exits.size or abs(math.fsum(alpha.tolist()) + zero - 1) > 1e-12:
        raise ValueError("alpha and mass_at_zero must sum to 1, over at least one phase")
    for name, values in (("exit_rates", exits), ("move_rates", rates)):
        check_each(name, values, (values >= 0) & (values < np.inf), "finite and not negative")
    ends = [vector("sources", sources), vector("targets", targets)]
    if any(len(end) != len(rates) or not np.isin(end, np.arange(len(exits))).all() for end in ends):
        raise ValueError("sources and targets must each name a phase for every move rate")
    check_each("targets", ends[1], ends[0] != ends[1], "other than sources")
    moves = sparse_matrix(len(exits), ends[0].astype(np.intp), ends[1].astype(np.intp), rates)
    chain = Chain(alpha, zero, moves, exits)
    _check_absorbing(chain)
    return chain


def _check_moves(moves: SparseMatrix) -> None:
    entries = moves.tocoo()
    for bad in np.flatnonzero(~((entries.data >= 0) & (entries.data < np.inf)))[:1]:
        raise ValueError(
            "S must be finite and not negative off the diagonal, but "
            f"S[{entries.row[bad]}, {entries.col[bad]}] is {float(entries.data[bad])!r}"
        )


def _check_absorbing(chain: Chain) -> None:
    for trapped in np.flatnonzero(~reached(chain.moves.T.tocsr(), chain.exits > 0))[:1]:
        raise ValueError(
            f"every phase must lead to absorption, but phase {trapped} reaches no row of S whose "
            "sum is negative; S holds the transient phases only"
        )


def _exit_rates(matrix: SparseMatrix, precision: float) -> Floats:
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
    for bad in np.flatnonzero(exits < -8 * rounding * (precision / EPSILON))[:1]:
        raise ValueError(
            f"each row of S must sum to at most 0, but row {bad} sums to {float(-exits[bad])!r}"
        )
    return np.where(exits > rounding, exits, 0.0)
