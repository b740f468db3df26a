"""The waits and response times of each batch of a simulation, in constant memory."""

import numpy as np
from numpy.typing import NDArray

from phasefit._common.types import Floats
from phasefit._core.queues import tally
from phasefit._distributions import Atomic
from phasefit.queues._batch_means import BATCHES

_KEPT_BITS = 6  # 64 bins to a doubling, so that none is wider than 1.6% of its time
_DROPPED_BITS = 52 - _KEPT_BITS
_DOUBLINGS = 40  # on either side of the mean size
_BINS = 2 * _DOUBLINGS << _KEPT_BITS
_LIGHTEST_STEP = 1e-4  # lighter atoms are interpolated


class Histograms:
    """The core's `Tally`, for each batch."""

    def __init__(self, mean_size: float) -> None:
        least = np.ldexp(mean_size, -_DOUBLINGS)
        self._first = int(least.view(np.int64)) >> _DROPPED_BITS
        self._counts = np.zeros((BATCHES, 4, _BINS), np.int64)
        self._extremes = np.repeat([[np.inf], [0.0]], _BINS, axis=1)

    def add(self, batch: int, waits: Floats, sizes: Floats) -> None:
        tally(self._counts[batch], self._extremes, self._first, _DROPPED_BITS, waits, sizes)

    def waits(self) -> tuple[Floats, Floats]:
        """Times from zero up, and in a row for each, how many jobs of each batch exceed it."""
        return _above(self._counts[:, 2], *self._edges())

    def responses(self, table: Atomic | None) -> tuple[Floats, Floats]:
        """Likewise. A job that starts at once takes just its size, and sizes may have atoms."""
        parts = self._started_at_once(table), _above(self._counts[:, 3], *self._edges())
        times = np.union1d(parts[0][0], parts[1][0])
        at_once, later = ([np.interp(times, x, batch) for batch in above.T] for x, above in parts)
        return times, np.add(at_once, later).T

    def _started_at_once(self, table: Atomic | None) -> tuple[Floats, Floats]:
        least, greatest = self._extremes
        times, above = _above(self._counts[:, 1], np.nextafter(least, -np.inf), greatest)
        if table is None:
            return times, above
        # A bin may hold several atoms. The table parts them, as size and wait are independent.
        steps = np.append(table.atoms[table.weights >= _LIGHTEST_STEP], table.atoms[-1])
        times = np.union1d(times, np.append(steps, np.nextafter(steps, 0)))
        tails = np.append(np.cumsum(table.weights[::-1])[::-1], 0)
        shares = tails[np.searchsorted(table.atoms, times, "right")]
        return times, np.outer(shares, self._counts[:, 1].sum(axis=1))

    def _edges(self) -> tuple[Floats, Floats]:
        bits = (self._first + np.arange(_BINS + 1, dtype=np.int64)) << _DROPPED_BITS
        edges = np.append(0.0, bits[1:].view(np.float64))
        return edges[:-1], edges[1:]


def _above(counts: NDArray[np.int64], starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """For counts that are spread evenly from the start to the end of their bins."""
    used = np.flatnonzero(counts.any(axis=0))
    passed = np.cumsum(np.vstack([np.zeros(BATCHES), counts[:, used].T]), axis=0)
    corners = np.append(0.0, np.maximum(np.column_stack([starts[used], ends[used]]), 0))
    above = np.repeat(passed[-1] - passed, 2, axis=0)[: len(corners)]
    is_last = np.append(corners[:-1] < corners[1:], True)  # of those at one time
    return corners[is_last], above[is_last]
