"""M/G/k by simulation: batch means, corrected by control variates."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from phasefit._common.arguments import (
    check_nan_policy,
    positive_number,
    proper_fraction,
    whole_number,
)
from phasefit._common.errors import InputError, warn_caller
from phasefit._common.seeds import Seed, new_generator
from phasefit._common.types import Durations, LawLike, NanPolicy, Whole
from phasefit._common.underflow import tolerates_underflow
from phasefit._distributions import Distribution
from phasefit._scipy_laws import Draw
from phasefit.queues._batch_means import BATCHES, BatchMeans
from phasefit.queues._batches import controls, serve_batches
from phasefit.queues._checks import MOST_SERVERS, check_stable
from phasefit.queues._job_sizes import JobSizes
from phasefit.queues._simulated_times import SimulatedTimes
from phasefit.queues._waiting_times import attached

LONGEST_DEFAULT_RUN = 300_000_000

_SHORTEST_DEFAULT_RUN = 10_000_000


@dataclass(frozen=True)
class SimulationResult:
    """The estimates of a simulation, from `simulate_mgk` or `servers_needed`.

    Attributes:
        utilization: The arrival rate times the mean size, per server. It is not an estimate.
        mean_wait, mean_response: The mean time before service, and until departure.
        standard_error: That of either mean.
        confidence_interval: The low and the high end for `mean_wait`. It covers the randomness of
            the run, not that of observed sizes.
        prob_wait: The share of arrivals that find every server busy.
        prob_wait_standard_error: Its standard error.
        customers: The length of the run, without the warm-up.

    Examples:
        >>> run = pf.queues.simulate_mgk(1, pf.Erlang(1, 1), 2, customers=10**6, random_state=0)
        >>> print(f"{run.mean_wait:.1f} {run.prob_wait:.1f}", run.standard_error < 0.01)  # 1/3
        0.3 0.3 True
    """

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
        """The service levels and percentiles of the time until departure, with their intervals."""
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
    """Simulate M/G/k: Poisson arrivals, sizes of any law, first come first served.

    Args:
        arrival_rate: Jobs per unit of time.
        service: Any law with three finite moments, or observed sizes, which are drawn independently
            with replacement.
        servers: The number of identical servers, at most 10,000. The time that a customer takes to
            simulate grows in proportion.
        customers: The length of the run, at least 50 and rounded up to a multiple of 50. By default
            10 million, or as many more as a trustworthy interval needs.
        confidence: The level of every interval, strictly between 0 and 1.
        nan_policy: With "omit", missing observed sizes are left out.
        random_state: A seed or a NumPy generator.

    Returns:
        A `SimulationResult`, with means, percentiles and their intervals.

    Raises:
        MomentError: If one of the first three moments of `service` is infinite.
        ValueError: If an argument is out of range, the queue is unstable, or the default run would
            take over 300 million customers.
        TypeError: If `service` is neither one law nor sizes.

    Warns:
        RuntimeWarning: If `customers` is too few for the interval to be trusted, or if a SciPy
            law's density cannot settle its moments, so that SciPy's own are used.

    Notes:
        The run is 50 batches after one more of warm-up, on one thread. The batch means are
        regressed on six quantities whose means are known, which helps most in heavy traffic. The
        default run grows when the queue forgets its past slowly, when rare large jobs matter, or
        when few customers wait.

    References:
        The recursion of Kiefer and Wolfowitz (1955).

    Examples:
        >>> run = pf.queues.simulate_mgk(1.5, [0.5, 1.5], 2, customers=10**6, random_state=0)
        >>> print(f"{run.mean_wait:.1f} {run.wait.cdf(1):.1f} {run.wait.ppf(0.9):.0f}")
        0.8 0.7 2
    """
    arrival_rate = positive_number("arrival_rate", arrival_rate)
    servers = whole_number("servers", servers, most=MOST_SERVERS)
    confidence = proper_fraction("confidence", confidence)
    check_nan_policy(nan_policy)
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
            raise InputError(
                problem,
                "pass customers to run anyway",
                "solve a phase-type fit of the sizes with pf.queues.mgk",
            )
        return max(math.ceil(needed), _SHORTEST_DEFAULT_RUN)
    customers = whole_number("customers", customers, least=BATCHES)
    if customers < needed:
        warn_caller(
            f"{problem}; with {customers:,} the error may be larger than it says", RuntimeWarning
        )
    return customers
