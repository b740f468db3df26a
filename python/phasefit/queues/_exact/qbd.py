"""The stationary distribution of a quasi-birth-death process whose level counts the jobs."""

from __future__ import annotations

from typing import overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from phasefit._common.arguments import check_each, number_or_array, real_array
from phasefit._common.types import Floats, Real
from phasefit._common.underflow import tolerates_underflow
from phasefit.queues._results import Result

Counts = NDArray[np.int64]

_FAR = 2**62  # beyond any queue, with room to add the servers


@tolerates_underflow
class NumberOfJobs(Result):
    """Time averages of the jobs present, and of the queue length: the jobs not in service.

    They come from the core's `_levels`. Level j has probability `boundary[j]` until every server is
    busy, and the i-th after those has first R^i weights, where R is `ratio`. `mass` is the sum of
    R^i weights, and `area` that of i R^i weights.
    """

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
        return number_or_array(self._pmf(_counts(jobs)))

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
        return number_or_array(self._at_least(_counts(jobs) + 1))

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
        counts, boundary = _counts(jobs), self._boundary
        full = self._pmf(counts + len(boundary))
        return number_or_array(np.select([counts > 0, counts == 0], [full, full + boundary.sum()]))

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
        levels = np.where(counts < 0, -1, counts + len(self._boundary) + 1)
        return number_or_array(self._at_least(levels))

    @property
    def _boundary(self) -> Floats:
        return np.ravel(self._attached("_levels")["boundary"])

    def _pmf(self, levels: Counts) -> Floats:
        parts = self._attached("_levels")
        weights = parts.get("weights", np.ones_like(parts["mass"]))  # old pickles have none
        return _look_up(parts, levels, np.append(0.0, self._boundary), weights)

    def _at_least(self, levels: Counts) -> Floats:
        parts = self._attached("_levels")
        tails = np.cumsum(self._boundary[::-1])[::-1] + np.vdot(parts["first"], parts["mass"])
        return np.minimum(_look_up(parts, levels, np.append(1.0, tails), parts["mass"]), 1.0)


def _look_up(parts: dict[str, Floats], levels: Counts, below: Floats, reward: Floats) -> Floats:
    """`below` holds the values of level -1 and of the boundary, and `reward` gives the rest."""
    distinct, places = np.unique(levels, return_inverse=True)
    values, reached, phases = [], len(below) - 1, parts["first"].ravel()
    for level in distinct.tolist():
        if level < len(below) - 1:
            values.append(below[max(level + 1, 0)])
        else:
            reached, phases = level, _times_power(phases, parts["ratio"], level - reached)
            values.append(np.vdot(phases, reward))
    return np.array(values, dtype=np.float64)[places.ravel()].reshape(levels.shape)


def _times_power(vector: Floats, matrix: Floats, power: int) -> Floats:
    while power > len(vector):  # a squaring costs as much as this many steps
        power, odd = divmod(power, 2)
        vector, matrix = vector @ matrix if odd else vector, matrix @ matrix
    for _ in range(power):
        vector = vector @ matrix
    return vector


def _counts(jobs: ArrayLike) -> Counts:
    array = real_array("jobs", jobs)
    check_each("jobs", array, array == np.floor(array), "whole numbers")
    return np.asarray(np.clip(array.astype(np.float64), -1, _FAR), dtype=np.int64)
