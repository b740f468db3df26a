"""M/G/k by simulation: batch means, corrected by control variates."""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass

import numpy as np

from phasefit._common.arguments import positive_number, proper_fraction, whole_number
from phasefit._common.seeds import Seed, new_generator
from phasefit._common.types import Durations, LawLike, NanPolicy, Whole
from phasefit._common.underflow import tolerates_underflow
from phasefit._distributions import Distribution
from phasefit._scipy_laws import Draw
from phasefit.queues._batch_means import BATCHES, BatchMeans
from phasefit.queues._batches import controls, serve_batches
from phasefit.queues._checks import check_stable
from phasefit.queues._job_sizes import JobSizes
from phasefit.queues._simulated_times import SimulatedTimes
from phasefit.queues._waiting_times import attached

MOST_SERVERS = 10_000  # a customer costs time in proportion to the servers
LONGEST_DEFAULT_RUN = 300_000_000

_SHORTEST_DEFAULT_RUN = 10_000_000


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

    @property
    def wait(self) -> SimulatedTimes:
        """The service levels and percentiles of the time before service, with their intervals."""
        times: SimulatedTimes = attached(self, "_wait")
        return times

    @property
    def response(self) -> SimulatedTimes:
        """The same for the time until departure."""
        times: SimulatedTimes = attached(self, "_response")
        return times


@tolerates_underflow
def simulate_mgk(
    arrival_rate: float,
    service: LawLike | Durations,
    servers: Whole,
    *,
    customers: Whole | None = None,
    confidence: float = 0.95,
    nan_policy: NanPolicy = "raise",
    random_state: Seed = None,
) -> SimulationResult:
    """Simulate first come first served with Poisson arrivals and identical servers.

    Args:
        arrival_rate: Jobs per unit of time.
        service: A law of phasefit's or SciPy's, an `Atomic`, or observed sizes, which are drawn
            independently with replacement.
        servers: How many there are, at most 10,000.
        customers: By default 10 million, or as many more as the interval needs.
        confidence: The level of every interval.
        nan_policy: With "omit", missing observed sizes are left out.
        random_state: A seed or a generator.

    Returns:
        A `SimulationResult`.

    Raises:
        ValueError: If the queue is unstable, `service` lacks three finite moments, or the default
            run would take over 300 million customers.
        TypeError: If `service` is neither one law nor sizes.

    Warns:
        RuntimeWarning: If `customers` is too few for the interval to be trusted.

    >>> run = pf.queues.simulate_mgk(1.5, [0.5, 1.5], 2, customers=10**6, random_state=0)
    >>> print(f"{run.mean_wait:.1f} {run.wait.cdf(1):.1f} {run.wait.ppf(0.9):.0f}")
    0.8 0.7 2
    """
    arrival_rate = positive_number("arrival_rate", arrival_rate)
    servers = whole_number("servers", servers, most=MOST_SERVERS)
    confidence = proper_fraction("confidence", confidence)
    jobs = JobSizes.of(service, nan_policy)
    check_stable(arrival_rate * jobs.mean / servers)
    rng = new_generator(random_state)
    customers = run_length(customers, *jobs.shortest_run(arrival_rate, servers))
    return simulate(arrival_rate, jobs, servers, customers, confidence, rng)


def simulate(
    arrival_rate: float,
    jobs: JobSizes,
    servers: int,
    customers: int,
    confidence: float,
    rng: np.random.Generator,
    gaps: Distribution | None = None,
) -> SimulationResult:
    """The run itself, with Poisson arrivals unless their `gaps` have a law."""
    utilization = check_stable(arrival_rate * jobs.mean / servers)
    batch = -(-customers // BATCHES)
    draw_gaps: Draw = (
        gaps.rvs if gaps else lambda size, rng: rng.exponential(1 / arrival_rate, size)
    )
    columns, histograms = serve_batches(draw_gaps, jobs, servers, batch, rng)
    means = BatchMeans(controls(columns, jobs, arrival_rate, servers, not gaps), confidence)
    (wait, waited), (error, waited_error) = np.array(means.estimate(columns[:2])).tolist()
    half_width = error * means.errors_per_half_width
    wait = max(wait, 0.0)
    result = SimulationResult(
        utilization=utilization,
        mean_wait=wait,
        standard_error=error,
        confidence_interval=(max(wait - half_width, 0.0), wait + half_width),
        mean_response=wait + jobs.mean,
        prob_wait=min(max(waited, 0.0), 1.0),
        prob_wait_standard_error=waited_error,
        customers=batch * BATCHES,
    )
    vars(result).update(
        _wait=SimulatedTimes._of(*histograms.waits(), batch, means),
        _response=SimulatedTimes._of(*histograms.responses(jobs.table), batch, means),
    )
    return result


def run_length(customers: Whole | None, needed: float, reason: str) -> int:
    problem = f"a trustworthy interval takes about {needed:.1e} customers, because {reason}"
    if customers is None:
        if needed > LONGEST_DEFAULT_RUN:
            raise ValueError(f"{problem}; pass customers to run anyway, or use pf.queues.mgk")
        return max(math.ceil(needed), _SHORTEST_DEFAULT_RUN)
    customers = whole_number("customers", customers, least=BATCHES)
    if customers < needed:
        message = f"{problem}; with {customers:,} the error may be larger than it says"
        warnings.warn(message, RuntimeWarning, stacklevel=4)
    return customers
