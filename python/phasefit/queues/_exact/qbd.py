"""The stationary distribution of a quasi-birth-death process whose level counts the jobs."""

from __future__ import annotations

from typing import NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from phasefit._common.arguments import check_each, number_or_array, real_array
from phasefit._common.types import Floats, Real
from phasefit._common.underflow import tolerates_underflow
from phasefit.queues._results import Result

Counts = NDArray[np.int64]

_FAR = 2**62  # beyond any queue, with room to add the servers


class Stationary(NamedTuple):
    """Level j has probability `boundary[j]`, and level len(boundary) + i has first R^i weights."""

    boundary: Floats
    first: Floats
    ratio: Floats  # R
    weights: Floats
    mass: Floats  # the sum of R^i weights

    @classmethod
    def of(cls, parts: dict[str, Floats]) -> Stationary:
        """From the core, or from a pickle. Those of earlier releases have no weights."""
        parts = {"weights": np.ones_like(parts["first"]), **parts}
        return cls(*(parts[n] if n == "ratio" else parts[n].ravel() for n in cls._fields))

    def pmf(self, levels: Counts) -> Floats:
        """The probability of each level, which may be negative."""
        return self._look_up(levels, np.append(0.0, self.boundary), self.weights)

    def at_least(self, levels: Counts) -> Floats:
        """The probability of each level or a higher one."""
        tails = np.cumsum(self.boundary[::-1])[::-1] + self.first @ self.mass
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


def mean_excess(levels: dict[str, Floats]) -> float:
    """The mean number of levels above the first that repeats."""
    return float(np.vdot(levels["first"], levels["area"]))


def _times_power(vector: Floats, matrix: Floats, power: int) -> Floats:
    while power > len(vector):  # a squaring costs as much as this many steps
        power, odd = divmod(power, 2)
        vector, matrix = vector @ matrix if odd else vector, matrix @ matrix
    for _ in range(power):
        vector = vector @ matrix
    return vector


@tolerates_underflow
class NumberOfJobs(Result):
    """Time averages of the jobs present, and of the queue length: the jobs not in service."""

    @property
    def _stationary(self) -> Stationary:
        return Stationary.of(self._attached("_levels"))

    @overload
    def number_pmf(self, jobs: Real) -> float: ...
    @overload
    def number_pmf(self, jobs: ArrayLike) -> Floats: ...
    def number_pmf(self, jobs: ArrayLike) -> object:
        """The probability that exactly this many jobs are present.

        Args:
            jobs: A whole number, or an array of them.

        Returns:
            The share of the time, in the shape of `jobs`.

        Examples:
            >>> pf.queues.mgk(0.5, pf.Erlang(1, 1), 1).number_pmf([0, 1, 2])
            array([0.5  , 0.25 , 0.125])
        """
        return number_or_array(self._stationary.pmf(_counts(jobs)))

    @overload
    def number_sf(self, jobs: Real) -> float: ...
    @overload
    def number_sf(self, jobs: ArrayLike) -> Floats: ...
    def number_sf(self, jobs: ArrayLike) -> object:
        """The probability that more than this many jobs are present.

        Args:
            jobs: A whole number, or an array of them.

        Returns:
            The share of the time, in the shape of `jobs`. A far tail keeps its digits.

        Examples:
            >>> print(f"{pf.queues.mgk(0.1, pf.Erlang(1, 1), 1).number_sf(99):.6g}")
            1e-100
        """
        return number_or_array(self._stationary.at_least(_counts(jobs) + 1))

    @overload
    def queue_length_pmf(self, jobs: Real) -> float: ...
    @overload
    def queue_length_pmf(self, jobs: ArrayLike) -> Floats: ...
    def queue_length_pmf(self, jobs: ArrayLike) -> object:
        """The probability that exactly this many jobs are waiting, besides those in service.

        Args:
            jobs: A whole number, or an array of them.

        Returns:
            The share of the time, in the shape of `jobs`.

        Examples:
            >>> pf.queues.mgk(0.5, pf.Erlang(1, 1), 1).queue_length_pmf([0, 1])
            array([0.75 , 0.125])
        """
        counts, levels = _counts(jobs), self._stationary
        full = levels.pmf(counts + len(levels.boundary))
        empty = full + levels.boundary.sum()
        return number_or_array(np.select([counts > 0, counts == 0], [full, empty]))

    @overload
    def queue_length_sf(self, jobs: Real) -> float: ...
    @overload
    def queue_length_sf(self, jobs: ArrayLike) -> Floats: ...
    def queue_length_sf(self, jobs: ArrayLike) -> object:
        """The probability that more than this many jobs are waiting, besides those in service.

        Args:
            jobs: A whole number, or an array of them.

        Returns:
            The share of the time, in the shape of `jobs`.

        Examples:
            >>> pf.queues.mgk(0.5, pf.Erlang(1, 1), 1).queue_length_sf([0, 1])
            array([0.25 , 0.125])
        """
        counts = _counts(jobs)
        levels = np.where(counts < 0, -1, counts + len(self._stationary.boundary) + 1)
        return number_or_array(self._stationary.at_least(levels))


def _counts(jobs: ArrayLike) -> Counts:
    array = real_array("jobs", jobs)
    check_each("jobs", array, array == np.floor(array), "whole numbers")
    return np.asarray(np.clip(array.astype(np.float64), -1, _FAR), dtype=np.int64)
