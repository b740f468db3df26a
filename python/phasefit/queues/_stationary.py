"""The stationary law of a quasi-birth-death process, as the core returns it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phasefit._common.types import Floats

Counts = NDArray[np.int64]


class Stationary(NamedTuple):
    """Level j has probability `boundary[j]`, and level len(boundary) + i has `first` R^i 1."""

    boundary: Floats
    entering: Floats  # the probability flow up into the first level that repeats
    returns: Floats  # the rates within a repeating level, with all above it removed
    exits: Floats  # and its total rates down
    first: Floats
    ratio: Floats  # R
    mass: Floats  # the sum of R^i 1
    area: Floats  # the sum of i R^i 1

    @property
    def prob_repeating(self) -> float:
        return min(float(self.first @ self.mass), 1.0)

    @property
    def mean_excess(self) -> float:
        """The mean number of levels above the first that repeats."""
        return float(self.first @ self.area)

    def pmf(self, levels: Counts) -> Floats:
        """The probability of each level, which may be negative."""
        return self._look_up(levels, np.append(0.0, self.boundary), np.ones(len(self.first)))

    def at_least(self, levels: Counts) -> Floats:
        """The probability of each level or a higher one."""
        tails = np.cumsum(self.boundary[::-1])[::-1] + self.prob_repeating
        return np.minimum(self._look_up(levels, np.append(1.0, tails), self.mass), 1.0)

    def _look_up(self, levels: Counts, from_minus_one: Floats, reward: Floats) -> Floats:
        distinct, places = np.unique(levels, return_inverse=True)
        values = []
        reached, phases = len(self.boundary), self.first
        for level in distinct.tolist():
            if level < len(self.boundary):
                values.append(from_minus_one[max(level + 1, 0)])
            else:
                reached, phases = level, _times_power(phases, self.ratio, level - reached)
                values.append(phases @ reward)
        return np.array(values, dtype=np.float64)[places.ravel()].reshape(levels.shape)


def _times_power(vector: Floats, matrix: Floats, power: int) -> Floats:
    while power > len(vector):  # a squaring costs as much as this many steps
        power, odd = divmod(power, 2)
        vector, matrix = vector @ matrix if odd else vector, matrix @ matrix
    for _ in range(power):
        vector = vector @ matrix
    return vector
