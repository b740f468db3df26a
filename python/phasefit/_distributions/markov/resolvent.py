"""Linear systems in a chain's generator, solved without a subtraction.

After Grassmann, Taksar and Heyman (1985): each pivot is the sum of the rates that leave a phase,
so slow exits survive beside fast cycles.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from phasefit._distributions.checks import Floats
from phasefit._distributions.markov.chain import Chain, check_fits_dense


class Resolvent:
    """(shift I - S)^-1 of a chain. An ordered chain may have a vector of shifts, for `times`."""

    def __init__(self, chain: Chain, shift: complex | NDArray[Any] = 0.0) -> None:
        exits = np.add.outer(chain.exits, shift)
        self._lower: NDArray[Any] | None = None
        self._upper = chain.moves
        if not chain.is_ordered():
            self._eliminate(chain, exits)
        self.pivots = (self._upper.sum(axis=1) + exits.T).T

    def _eliminate(self, chain: Chain, exits: NDArray[Any]) -> None:
        """Redirect every move to an earlier phase to where that phase leads."""
        from scipy import sparse

        check_fits_dense(chain.n, "number the phases so that every move goes to a later one")
        rates = chain.moves.toarray().astype(exits.dtype)
        for k in range(chain.n - 1):
            callers = k + 1 + np.flatnonzero(rates[k + 1 :, k])
            rates[callers, k] /= rates[k, k + 1 :].sum() + exits[k]
            rates[callers, k + 1 :] += np.outer(rates[callers, k], rates[k, k + 1 :])
            exits[callers] += rates[callers, k] * exits[k]
        self._lower = np.tril(rates, -1)
        self._upper = sparse.csr_array(np.triu(rates, 1))

    def times(self, column: Floats) -> NDArray[Any]:
        """The resolvent times a column, with a further axis for a vector of shifts."""
        x: NDArray[Any] = (column + np.zeros_like(self.pivots.T)).T
        if self._lower is not None:
            for k in range(len(x)):
                x[k] += self._lower[k, :k] @ x[:k]
        for k in reversed(range(len(x))):
            targets, rates = self._moves_from(k)
            x[k] = (x[k] + rates @ x[targets]) / self.pivots[k]
        return x

    def occupancy(self, start: Floats) -> Floats:
        """A row times the resolvent: the mean time spent in each phase."""
        x = start.copy()
        for k in range(len(x)):
            targets, rates = self._moves_from(k)
            x[targets] += x[k] * (rates / self.pivots[k])
        x /= self.pivots
        if self._lower is not None:
            for k in reversed(range(len(x))):
                x[:k] += x[k] * self._lower[k, :k]
        return x

    def _moves_from(self, phase: int) -> tuple[NDArray[np.intp], NDArray[Any]]:
        row = slice(*self._upper.indptr[phase : phase + 2])
        return self._upper.indices[row], self._upper.data[row]


def scaled_moments(chain: Chain, count: int) -> list[tuple[float, int]]:
    """The raw moments of orders 0 to `count`, each as (m, e) for m 2^e, which cannot overflow."""
    resolvent = Resolvent(chain)
    moments, row, exponent = [(1.0, 0)], chain.alpha, 0
    for order in range(1, count + 1):
        row = resolvent.occupancy(row)
        shift = math.frexp(row.max())[1]
        row, exponent = order * np.ldexp(row, -shift), exponent + shift
        moments.append((float(row.sum()), exponent))
    return moments


def transform(chain: Chain, points: NDArray[Any]) -> NDArray[Any]:
    """E[exp(-s X)] at each s, infinite where a real s diverges. Every phase must be reachable."""

    def at(shift: Any) -> Any:
        resolvent = Resolvent(chain, shift)
        value = chain.mass_at_zero + chain.alpha @ resolvent.times(chain.exits)
        if np.iscomplexobj(shift):
            return value
        value = np.where(shift == np.inf, chain.mass_at_zero, value)
        return np.where((resolvent.pivots <= 0).any(axis=0), np.inf, value)

    if not points.size or not chain.alpha.any():
        return np.where(np.isnan(points), points, 1)
    flat = points.ravel()
    shifts = np.array_split(flat, 1 + flat.size * chain.n // 2**22) if chain.is_ordered() else flat
    with np.errstate(all="ignore"):
        return np.hstack([at(shift) for shift in shifts]).reshape(points.shape)


def unscale(digits: float, exponent: int) -> float:
    try:
        return math.ldexp(digits, exponent)
    except OverflowError:
        return math.inf
