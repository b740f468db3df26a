"""Linear systems in a chain's generator, solved without a subtraction."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from phasefit._common.types import Floats
from phasefit._core.markov import occupation_times
from phasefit._distributions.markov.chain import Chain, check_fits_dense


class Resolvent:
    """(shift I - S)^-1 of a chain, by substitution if it is ordered, else as a dense inverse.

    An ordered chain may have a vector of shifts, real or complex, for `times`.
    """

    def __init__(self, chain: Chain, shift: float | NDArray[Any] = 0.0) -> None:
        exits = np.add.outer(chain.exits, shift)
        self._moves, self._inverse = chain.moves, None
        self._pivots: NDArray[Any] = (chain.moves.sum(axis=1) + exits.T).T
        if not chain.is_ordered():
            self._inverse = occupation_times(_dense_moves(chain), exits)

    def converges(self) -> NDArray[np.bool_]:
        """For a real shift, whether the integral of exp((S - shift I) t) is finite."""
        holds = self._pivots > 0 if self._inverse is None else (self._inverse >= 0).ravel()
        return np.asarray(holds.all(axis=0))

    def times(self, column: Floats) -> NDArray[Any]:
        """The resolvent times a column, with a further axis for a vector of shifts."""
        if self._inverse is not None:
            return self._inverse @ column
        x: NDArray[Any] = (column + np.zeros_like(self._pivots.T)).T
        for k in reversed(range(len(x))):
            targets, rates = self._moves_from(k)
            x[k] = (x[k] + rates @ x[targets]) / self._pivots[k]
        return x

    def occupancy(self, start: Floats) -> Floats:
        """A row times the resolvent: the mean time spent in each phase."""
        if self._inverse is not None:
            return start @ self._inverse
        x = start.copy()
        for k in range(len(x)):
            targets, rates = self._moves_from(k)
            x[targets] += x[k] * (rates / self._pivots[k])
        return np.asarray(x / self._pivots)

    def _moves_from(self, phase: int) -> tuple[NDArray[Any], NDArray[Any]]:
        row = slice(*self._moves.indptr[phase : phase + 2])
        return self._moves.indices[row], self._moves.data[row]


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
        if np.iscomplexobj(shift) and not chain.is_ordered():
            return chain.mass_at_zero + _at_complex_point(chain, shift)
        resolvent = Resolvent(chain, shift)
        value = chain.mass_at_zero + chain.alpha @ resolvent.times(chain.exits)
        if np.iscomplexobj(shift):
            return value
        value = np.where(resolvent.converges() | np.isnan(shift), value, np.inf)
        return np.where(shift == np.inf, chain.mass_at_zero, value)

    if not points.size or not chain.alpha.any():
        return np.where(np.isnan(points), points, 1)
    flat = points.ravel()
    shifts = np.array_split(flat, 1 + flat.size * chain.n // 2**22) if chain.is_ordered() else flat
    with np.errstate(all="ignore"):
        return np.hstack([at(shift) for shift in shifts]).reshape(points.shape)


def _at_complex_point(chain: Chain, s: complex) -> complex:
    """The core's elimination is real. Here the start is a last row, which outlasts the phases."""
    rates = np.block([[_dense_moves(chain), chain.exits[:, None]], [chain.alpha, 0]]).astype(
        complex
    )
    lost = np.append(np.full(chain.n, s), 0)
    for k in range(chain.n):
        callers = k + 1 + np.flatnonzero(rates[k + 1 :, k])
        shares = rates[callers, k] / (rates[k, k + 1 :].sum() + lost[k])
        rates[callers, k + 1 :] += np.outer(shares, rates[k, k + 1 :])
        lost[callers] += shares * lost[k]
    return complex(rates[-1, -1])


def _dense_moves(chain: Chain) -> Floats:
    check_fits_dense(chain.n, "number the phases so that every move goes to a later one")
    return chain.moves.toarray()


def unscale(digits: float, exponent: int) -> float:
    try:
        return math.ldexp(digits, exponent)
    except OverflowError:
        return math.inf
