"""Each row's 99th percentile from its raw moments, as a user of NumPy and SciPy would find it."""

import numpy as np
from scipy import special

from bench.workload import Column

_TAIL = 0.01
_ROWS_IN_CACHE = 16_384


def mixture_percentiles(mu1: Column, mu2: Column, mu3: Column) -> Column:
    """Of the mixture that `fit_erlangs` gives, without its care at borders and for bad input."""
    m2, m3 = mu2 / mu1**2, mu3 / (mu1 * mu2)
    pieces = (slice(row, row + _ROWS_IN_CACHE) for row in range(0, len(mu1), _ROWS_IN_CACHE))
    found = [_search(*_two_erlangs(m2[rows], m3[rows])) for rows in pieces]
    return np.asarray(mu1 * np.concatenate(found))


def _two_erlangs(m2: Column, m3: Column) -> tuple[Column, Column, Column, Column]:
    """The order, the probability of the slow Erlang, and the fast and slow rates, for mean 1."""
    least = np.maximum(1 / (m2 - 1), m2 / (m3 - m2) - 1)
    distance = np.abs(m3 - 2 * m2 + 1) * m2 / (m2 - 1) ** 2
    n = np.floor(least * (3 - 8 / (distance + 4))) + 1
    variance = m2 * n / (n + 1) - 1
    lean = (m2 * m3 * n * n / ((n + 1) * (n + 2)) - 3 * variance - 1) / variance
    width = np.sqrt(lean * lean + 4 * variance)
    below = (width - lean) / 2
    return n, below / width, n / (1 - below), n / (1 - below + width)


def _search(n: Column, p: Column, fast: Column, slow: Column) -> Column:
    """Newton's method on the logarithm of the tail, inside a bracket, on the rows still open."""
    whole = n.astype(int)
    orders = np.arange(whole.max() + 1)
    unit, log_gamma = special.gammainccinv(orders, _TAIL)[whole], special.gammaln(orders)[whole]
    low, high = unit / fast, unit / slow
    # Wilson and Hilferty's percentile of the Erlang in which ours falls.
    is_slow = p > _TAIL
    z = -special.ndtri(np.where(is_slow, _TAIL / p, (_TAIL - p) / (1 - p)))
    guess = n * (1 - 1 / (9 * n) + z / (3 * np.sqrt(n))) ** 3 / np.where(is_slow, slow, fast)
    t, rows = np.clip(guess, low, high), np.arange(len(n))
    found = np.empty_like(t)
    while rows.size:
        branches = (1 - p, fast * t), (p, slow * t)
        tail = sum(share * special.gammaincc(n, x) for share, x in branches)
        slope = sum(share * np.exp(n * np.log(x) - x - log_gamma) for share, x in branches)
        step = np.log(tail / _TAIL) * tail / slope
        found[rows] = moved = t * (1 + step)
        low, high = np.where(step > 0, t, low), np.where(step > 0, high, t)
        t = np.where((low < moved) & (moved < high), moved, np.sqrt(low * high))
        is_open = np.flatnonzero((np.abs(step) > 1e-6) & (high > low * (1 + 1e-12)))
        rows = rows[is_open]
        t, low, high, n, p, fast, slow, log_gamma = (
            column[is_open] for column in (t, low, high, n, p, fast, slow, log_gamma)
        )
    return np.asarray(found)
