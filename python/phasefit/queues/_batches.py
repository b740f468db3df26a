"""The batches of a simulation, and what is known of their means."""

from __future__ import annotations

import numpy as np

from phasefit._common.types import Floats
from phasefit._core.queues import serve
from phasefit._scipy_laws import Draw
from phasefit.queues._batch_means import BATCHES
from phasefit.queues._histograms import Histograms
from phasefit.queues._job_sizes import JobSizes

_CHUNK = 2**14  # customers per call of the core: they stay in cache, and Ctrl-C is seen in between


def serve_batches(
    draw_gaps: Draw, jobs: JobSizes, servers: int, batch: int, rng: np.random.Generator
) -> tuple[Floats, Histograms]:
    """The batch means of the core's `ArrivalSums`, one row each, and the batches' histograms."""
    workload, sums, histograms = (
        np.zeros(servers),
        np.zeros((1 + BATCHES, 8)),
        Histograms(jobs.mean),
    )
    for number in range(1 + BATCHES):  # the first is the warm-up
        for done in range(0, batch, _CHUNK):
            gaps = draw_gaps(min(_CHUNK, batch - done), rng)
            sizes = jobs.draw(len(gaps), rng)
            more, waits = serve(workload, sizes, gaps)
            sums[number] += more
            if number:
                histograms.add(number - 1, waits, sizes)
    return sums[1:].T / batch, histograms


def controls(
    columns: Floats, jobs: JobSizes, arrival_rate: float, servers: int, is_poisson: bool
) -> list[tuple[Floats, Floats | float]]:
    """Pairs of batch means with equal expectations."""
    wait, _, work, idle, work_times_idle, gap, size, size_squared = columns
    load = arrival_rate * jobs.mean
    in_service = arrival_rate * jobs.second / 2  # the mean work left in the jobs being served
    time_averages = [  # which only Poisson arrivals see
        ((servers - load) * work, in_service + work_times_idle),  # the squared work has no drift
        (work, in_service + load * wait),  # Brumelle's formula
        (idle, servers - load),  # Little's law
    ]
    draws = [(gap, 1 / arrival_rate), (size, jobs.mean), (size_squared, jobs.second)]
    return [*time_averages, *draws] if is_poisson else [*draws]
