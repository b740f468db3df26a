"""M/G/k by simulation: batch means, corrected by control variates."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from phasefit._common.arguments import (
    check_nan_policy,
    positive_number,
    proper_fraction,
    whole_number,
)
from phasefit._common.seeds import Seed, new_generator
from phasefit._common.types import Durations, Floats, LawLike, NanPolicy, Whole
from phasefit._common.underflow import tolerates_underflow
from phasefit._core.queues import serve
from phasefit._distributions import Distribution
from phasefit.queues._checks import MOST_SERVERS, check_stable
from phasefit.queues._results import Result
from phasefit.queues._simulation.estimates import BATCHES, BatchMeans, Histograms, SimulatedTimes
from phasefit.queues._simulation.run_length import JobSizes, run_length

_CHUNK = 2**14  # customers per call of the core: they stay in cache, and Ctrl-C is seen in between


@dataclass(frozen=True)
class SimulationResult(Result):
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
        times: SimulatedTimes = self._attached("_wait")
        return times

    @property
    def response(self) -> SimulatedTimes:
        """The service levels and percentiles of the time until departure, with their intervals."""
        times: SimulatedTimes = self._attached("_response")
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
        InputError: If the queue is unstable, or the default run would take over 300 million
            customers.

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
    customers = run_length(customers, *jobs.shortest_run(arrival_rate, servers))
    rng = new_generator(random_state)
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
    workload, sums = np.zeros(servers), np.zeros((1 + BATCHES, 8))
    histograms = Histograms(jobs.mean)
    for number in range(1 + BATCHES):  # the first is the warm-up
        for done in range(0, batch, _CHUNK):
            count = min(_CHUNK, batch - done)
            between = gaps.rvs(count, rng) if gaps else rng.exponential(1 / arrival_rate, count)
            sizes = jobs.draw(count, rng)
            more, waits = serve(workload, sizes, between)
            sums[number] += more
            if number:
                histograms.add(number - 1, waits, sizes)
    columns = sums[1:].T / batch  # the batch means of the core's `ArrivalSums`, one row each
    means = BatchMeans(_controls(columns, jobs, arrival_rate, servers, not gaps), confidence)
    (wait, waited), (error, waited_error) = np.array(means.estimate(columns[:2])).tolist()
    half_width = error * means.errors_per_half_width
    wait = max(wait, 0.0)
    return SimulationResult(
        utilization=utilization,
        mean_wait=wait,
        standard_error=error,
        confidence_interval=(max(wait - half_width, 0.0), wait + half_width),
        mean_response=wait + jobs.mean,
        prob_wait=min(max(waited, 0.0), 1.0),
        prob_wait_standard_error=waited_error,
        customers=batch * BATCHES,
    )._attach(
        _wait=SimulatedTimes._of(*histograms.waits(), batch, means),
        _response=SimulatedTimes._of(*histograms.responses(jobs.table), batch, means),
    )


def _controls(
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
