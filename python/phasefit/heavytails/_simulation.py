"""A simulation of the M/G/infinity queue, in blocks of arrivals and in bounded memory."""

import dataclasses
import math

import numpy as np
from numpy.typing import NDArray

from phasefit._common.errors import InputError
from phasefit._common.quadrature import edges_within, octaves
from phasefit._common.types import Floats
from phasefit._scipy_laws import Draw
from phasefit._service_times import Service

_BLOCK = 2**16
_MOST_JOBS = 1e11


@dataclasses.dataclass(frozen=True, eq=False)
class Simulation:
    """What `MGInfinity.simulate` saw. Each array has a row for each replication.

    Attributes:
        time_average: The average number in the system over the run.
        fraction_empty: The fraction of the run during which the system was empty.
        counts: The number in the system at each of `times`, in the shape
            `(replications, *times.shape)`.

    Examples:
        >>> queue = pf.heavytails.MGInfinity(2, pf.Erlang(1, 1))
        >>> runs = queue.simulate(10, start=5, times=[0, 1], replications=3, random_state=0)
        >>> runs.time_average.shape, runs.counts.shape, runs.counts[:, 0].tolist()
        ((3,), (3, 2), [5, 5, 5])
    """

    time_average: Floats
    fraction_empty: Floats
    counts: NDArray[np.int64]


@dataclasses.dataclass(frozen=True)
class Experiment:
    service: Service
    draw: Draw
    arrival_rate: float
    start: int | None
    warmup: float
    length: float
    times: Floats

    def run(self, replications: int, rng: np.random.Generator) -> Simulation:
        horizon = float(self.times.max(initial=self.warmup + self.length))
        load = self.arrival_rate * self.service.mean
        jobs = self.arrival_rate * horizon + (load if self.start is None else self.start)
        if jobs * replications > _MOST_JOBS:
            raise InputError(
                f"this would simulate about {jobs * replications:.2g} jobs, and the limit is "
                f"{_MOST_JOBS:g}",
                "ask for fewer replications, a shorter run or earlier times",
                "take the exact moments from time_average",
            )
        rows = max(int(_BLOCK / (jobs + 1)), 1)
        tallies = []
        for done in range(0, replications, rows):
            tally = _Tally(self, min(rows, replications - done))
            present = rng.poisson(load, tally.rows) if self.start is None else self.start
            self._add_first_jobs(tally, np.broadcast_to(present, tally.rows), horizon, rng)
            self._add_arrivals(tally, horizon, rng)
            tallies.append(tally.results())
        return Simulation(*map(np.concatenate, zip(*tallies, strict=True)))

    def _add_first_jobs(
        self, tally: "_Tally", present: NDArray[np.int64], horizon: float, rng: np.random.Generator
    ) -> None:
        most = int(present.max())
        for done in range(0, most, _BLOCK):
            real = np.arange(done, min(done + _BLOCK, most)) < present[:, None]
            departures = np.zeros(real.shape)
            departures[real] = residual_lives(self.service, int(real.sum()), horizon, rng)
            tally.add(np.zeros(real.shape), departures)

    def _add_arrivals(self, tally: "_Tally", horizon: float, rng: np.random.Generator) -> None:
        clock = np.zeros((tally.rows, 1))
        while (behind := horizon - clock.min()) >= 0:
            shape = (tally.rows, min(math.ceil(self.arrival_rate * behind) + 1, _BLOCK))
            arrivals = clock + rng.exponential(1 / self.arrival_rate, shape).cumsum(axis=1)
            tally.add(arrivals, arrivals + self.draw(shape, rng))
            clock = arrivals[:, -1:]


class _Tally:
    """Running totals for some replications, fed with jobs in order of arrival."""

    def __init__(self, experiment: Experiment, rows: int) -> None:
        self.rows, self._length = rows, experiment.length
        self._run = experiment.warmup, experiment.warmup + experiment.length
        self._times, self._columns = np.unique(experiment.times, return_inverse=True)
        self._shape = experiment.times.shape
        self._work, self._idle = np.zeros(rows), np.zeros(rows)
        self._busy_until = np.full((rows, 1), experiment.warmup)
        self._changes = np.zeros((rows, len(self._times) + 1), np.int64)

    def add(self, arrivals: Floats, departures: Floats) -> None:
        if len(self._times):
            row = np.arange(self.rows)[:, None]
            np.add.at(self._changes, (row, np.searchsorted(self._times, arrivals)), 1)
            np.add.at(self._changes, (row, np.searchsorted(self._times, departures)), -1)
        arrivals, departures = np.clip(arrivals, *self._run), np.clip(departures, *self._run)
        self._work += (departures - arrivals).sum(axis=1)
        busy_until = np.maximum.accumulate(np.hstack([self._busy_until, departures]), axis=1)
        self._idle += np.maximum(arrivals - busy_until[:, :-1], 0).sum(axis=1)
        self._busy_until = busy_until[:, -1:]

    def results(self) -> tuple[Floats, Floats, NDArray[np.int64]]:
        """Complete once every row has had an arrival beyond the horizon."""
        counts = self._changes.cumsum(axis=1)[:, self._columns.ravel()]
        empty = np.minimum(self._idle / self._length, 1)
        return self._work / self._length, empty, counts.reshape(self.rows, *self._shape)


def residual_lives(
    service: Service, count: int, horizon: float, rng: np.random.Generator
) -> Floats:
    """Draws with survival function r; inf for those beyond `horizon`.

    Their density is sf / m, which falls, so its value at the start of each octave bounds it there.
    That envelope has an area below 3, and rejection from it is exact for every law.
    """
    lives = np.full(count, np.inf)
    waiting = np.flatnonzero(rng.random(count) >= service.residual(np.asarray(horizon)))
    edges = edges_within(0, horizon, octaves(min(service.mean, horizon) * 2.0**-30, horizon))
    heights, widths = service.sf(edges[:-1]), np.diff(edges)
    shares = heights * widths / (heights @ widths)
    while len(waiting):
        octave = rng.choice(len(shares), len(waiting), p=shares)
        draws = edges[octave] + widths[octave] * rng.random(len(waiting))
        kept = heights[octave] * rng.random(len(waiting)) < service.sf(draws)
        lives[waiting[kept]] = draws[kept]
        waiting = waiting[~kept]
    return lives
