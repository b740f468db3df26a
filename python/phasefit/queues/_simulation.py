"""M/G/k by simulation: batch means, corrected by control variates."""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from phasefit._common.arguments import positive_number, proper_fraction, whole_number
from phasefit._common.seeds import Seed, new_generator
from phasefit._common.types import Floats, LawLike, Whole
from phasefit._common.underflow import tolerates_underflow
from phasefit._core.queues import serve
from phasefit.queues._checks import check_stable
from phasefit.queues._job_sizes import JobSizes

MOST_SERVERS = 10_000  # a customer costs time in proportion to the servers
LONGEST_DEFAULT_RUN = 300_000_000

_SHORTEST_DEFAULT_RUN = 10_000_000
_BATCHES = 50
_CHUNK = 2**14  # customers per call of the core: they stay in cache, and Ctrl-C is seen in between
_ROUNDING = 1e-9  # a control that varies by less than this share of its terms is a constant


@dataclass(frozen=True)
class SimulationResult:
    """Estimates for M/G/k. `standard_error` and `confidence_interval` are those of `mean_wait`."""

    utilization: float
    mean_wait: float
    standard_error: float
    confidence_interval: tuple[float, float]
    mean_response: float
    prob_wait: float
    prob_wait_standard_error: float
    customers: int


@tolerates_underflow
def simulate_mgk(
    arrival_rate: float,
    service: LawLike | ArrayLike,
    servers: Whole,
    *,
    customers: Whole | None = None,
    confidence: float = 0.95,
    random_state: Seed = None,
) -> SimulationResult:
    """Simulate first come first served with Poisson arrivals and identical servers.

    `service` is a law of phasefit's or SciPy's, an `Atomic`, or observed sizes, which are
    drawn independently with replacement. By default the run is 10 million customers, or as many
    more as the interval needs; past 300 million it is refused. A shorter run than needed gets
    a `RuntimeWarning`.
    """
    from scipy import special

    arrival_rate = positive_number("arrival_rate", arrival_rate)
    servers = whole_number("servers", servers, most=MOST_SERVERS)
    confidence = proper_fraction("confidence", confidence)
    jobs = JobSizes.of(service)
    utilization = check_stable(arrival_rate * jobs.mean / servers)
    rng = new_generator(random_state)
    batch = -(-_run_length(customers, *jobs.shortest_run(arrival_rate, servers)) // _BATCHES)

    workload = np.zeros(servers)
    means = [_run(workload, jobs, arrival_rate, batch, rng) for _ in range(1 + _BATCHES)]
    columns = np.transpose(means[1:])  # the first batch is the warm-up
    controls = _controls(columns, jobs, arrival_rate, servers)
    (wait, waited), (error, waited_error), freedom = _regress(columns[:2], controls)
    half_width = error * float(special.stdtrit(freedom, (1 + confidence) / 2))
    wait = max(wait, 0.0)
    return SimulationResult(
        utilization=utilization,
        mean_wait=wait,
        standard_error=error,
        confidence_interval=(max(wait - half_width, 0.0), wait + half_width),
        mean_response=wait + jobs.mean,
        prob_wait=min(max(waited, 0.0), 1.0),
        prob_wait_standard_error=waited_error,
        customers=batch * _BATCHES,
    )


def _run_length(customers: Whole | None, needed: float, reason: str) -> int:
    problem = f"a trustworthy interval takes about {needed:.1e} customers, because {reason}"
    if customers is None:
        if needed > LONGEST_DEFAULT_RUN:
            raise ValueError(f"{problem}; pass customers to run anyway, or use pf.queues.mgk")
        return max(math.ceil(needed), _SHORTEST_DEFAULT_RUN)
    customers = whole_number("customers", customers, least=_BATCHES)
    if customers < needed:
        message = f"{problem}; with {customers:,} the error may be larger than it says"
        warnings.warn(message, RuntimeWarning, stacklevel=4)
    return customers


def _run(
    workload: Floats, jobs: JobSizes, arrival_rate: float, count: int, rng: np.random.Generator
) -> Floats:
    """The means of the core's `ArrivalSums` over the next `count` customers."""
    sums = np.zeros(8)
    for done in range(0, count, _CHUNK):
        chunk = min(_CHUNK, count - done)
        gaps = rng.exponential(1 / arrival_rate, chunk)
        sums += serve(workload, jobs.draw(chunk, rng), gaps)
    return sums / count


def _controls(columns: Floats, jobs: JobSizes, arrival_rate: float, servers: int) -> Floats:
    """Batch means whose expectation is zero, one row each, scaled to a spread of one."""
    wait, _, work, idle, work_times_idle, gap, size, size_squared = columns
    load = arrival_rate * jobs.mean
    in_service = arrival_rate * jobs.second / 2  # the mean work left in the jobs being served
    sides = [
        ((servers - load) * work, in_service + work_times_idle),  # the squared work has no drift
        (work, in_service + load * wait),  # Brumelle's formula
        (idle, servers - load),  # Little's law
        (gap, 1 / arrival_rate),
        (size, jobs.mean),
        (size_squared, jobs.second),
    ]
    errors = [(left - right) / np.max(left + right) for left, right in sides]
    return np.array([error / error.std() for error in errors if error.std() > _ROUNDING])


def _regress(responses: Floats, controls: Floats) -> tuple[list[float], list[float], int]:
    """Each response where the controls are zero, its standard error, and the degrees of freedom."""
    offsets = controls.mean(axis=1)
    centered = controls.T - offsets
    inverse = np.linalg.pinv(centered, _ROUNDING)  # a law of two atoms repeats a control
    weights = 1 / _BATCHES - offsets @ inverse
    deviations = responses.T - responses.mean(axis=1)
    residuals = deviations - centered @ (inverse @ deviations)
    freedom = _BATCHES - 1 - round(np.trace(inverse @ centered))
    errors = np.linalg.norm(residuals, axis=0) * np.linalg.norm(weights) / math.sqrt(freedom)
    estimates = responses @ weights
    # With one server the controls determine the wait, and rounding is the only error left.
    return estimates.tolist(), np.maximum(errors, _ROUNDING * abs(estimates)).tolist(), freedom
