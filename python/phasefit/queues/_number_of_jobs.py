"""The distribution of the number of jobs, shared by the results that have one."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from phasefit._common.arguments import real_array
from phasefit._distributions.checks import Floats
from phasefit.queues._stationary import Counts, Stationary

_FAR = 2**62  # beyond any queue, with room to add the servers


@dataclass(frozen=True, eq=False)
class NumberOfJobs:
    """Time averages of the jobs present, and of the queue length: the jobs not in service."""

    _levels: Stationary = field(repr=False)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_levels": self._levels._asdict()}  # no private class in a pickle

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _levels=Stationary(**state["_levels"]))

    def number_pmf(self, jobs: ArrayLike) -> float | Floats:
        """The probability that exactly this many jobs are present."""
        return _scalar_or_array(self._levels.pmf(_counts(jobs)))

    def number_sf(self, jobs: ArrayLike) -> float | Floats:
        """The probability that more than this many jobs are present."""
        return _scalar_or_array(self._levels.at_least(_counts(jobs) + 1))

    def queue_length_pmf(self, jobs: ArrayLike) -> float | Floats:
        """The probability that exactly this many jobs are waiting."""
        counts = _counts(jobs)
        full = self._levels.pmf(counts + len(self._levels.boundary))
        empty = full + self._levels.boundary.sum()
        return _scalar_or_array(np.select([counts > 0, counts == 0], [full, empty]))

    def queue_length_sf(self, jobs: ArrayLike) -> float | Floats:
        """The probability that more than this many jobs are waiting."""
        counts = _counts(jobs)
        levels = np.where(counts < 0, -1, counts + len(self._levels.boundary) + 1)
        return _scalar_or_array(self._levels.at_least(levels))


def _counts(jobs: ArrayLike) -> Counts:
    array = real_array("jobs", jobs)
    if array.dtype.kind == "f" and (array != np.floor(array)).any():
        raise ValueError(f"jobs must be whole numbers, got {array[array != np.floor(array)][0]}")
    return np.asarray(np.clip(array.astype(np.float64), -1, _FAR), dtype=np.int64)


def _scalar_or_array(values: Floats) -> float | Floats:
    return values if values.ndim else float(values)
