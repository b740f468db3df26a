"""M/PH/k, first come first served."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from phasefit._common.arguments import positive_number, whole_number
from phasefit._common.types import Whole
from phasefit._common.underflow import tolerates_underflow
from phasefit._core.queues import occupation_times, solve_mgk
from phasefit._distributions import Distribution
from phasefit.queues._checks import check_stable, one_service
from phasefit.queues._number_of_jobs import NumberOfJobs
from phasefit.queues._state_space import server_phases
from phasefit.queues._stationary import Stationary
from phasefit.queues._waiting_times import WaitingTimes, WaitTail


@dataclass(frozen=True, eq=False)
class MGkResult(NumberOfJobs, WaitingTimes):
    """The steady state of M/PH/k, with the laws `wait` and `response`.

    Jobs of size zero wait, and are counted, like any other.
    """

    utilization: float
    prob_wait: float
    mean_wait: float
    mean_response: float
    mean_queue_length: float
    mean_number: float

    def __getstate__(self) -> dict[str, Any]:
        return WaitingTimes.__getstate__(self) | {"_levels": super().__getstate__()["_levels"]}


@tolerates_underflow
def mgk(arrival_rate: float, service: Distribution, servers: Whole) -> MGkResult:
    """Solve the queue with Poisson arrivals, phase-type `service` and identical servers.

    Args:
        arrival_rate: Jobs per unit of time.
        service: The law of a job's size.
        servers: How many there are.

    Returns:
        An `MGkResult`: the means, and the laws of the wait, the response time and the jobs present.

    Raises:
        ValueError: If the queue is unstable or its chain too large. With d phases a level has
            C(d + servers - 1, servers) states. The limits are 2,500 of them, and 100,000 up to the
            level that fills the servers.
        TypeError: If `service` is not one phase-type distribution.

    >>> queue = pf.queues.mgk(3.2, pf.Coxian([2, 0.5], [0.25]), 4)
    >>> print(f"{queue.mean_wait:.4f} {queue.wait.cdf(1):.4f} {queue.response.ppf(0.99):.4f}")
    1.0852 0.6706 10.2232
    """
    arrival_rate = positive_number("arrival_rate", arrival_rate)
    servers = whole_number("servers", servers)
    phases = server_phases(one_service(service), servers)
    mean = phases.mean
    utilization = check_stable(arrival_rate * mean / servers)

    # Jobs of size zero delay nobody, so the chain holds only the others.
    positive = float(phases.start.sum())
    start = phases.start / positive
    levels = Stationary(
        **solve_mgk(arrival_rate * positive, start, phases.rates, phases.exits, servers)
    )
    # Taken here: with the jobs of size zero counted, the same formula gives a wrong law.
    at_once = float(levels.boundary.sum())
    tail = WaitTail(levels.first, levels.returns, levels.mass, levels.exits, at_once)
    if phases.mass_at_zero:
        levels = _count_empty_jobs(levels, arrival_rate, phases.mass_at_zero, positive)
    mean_wait = levels.mean_excess / arrival_rate
    return MGkResult(
        levels,
        utilization=utilization,
        prob_wait=levels.prob_repeating,
        mean_wait=mean_wait,
        mean_response=mean_wait + mean,
        mean_queue_length=levels.mean_excess,
        mean_number=levels.mean_excess + arrival_rate * mean,
    )._with_laws(tail, service)


def _count_empty_jobs(
    levels: Stationary, arrival_rate: float, zero: float, positive: float
) -> Stationary:
    """Put the jobs of size zero back into the queue length.

    Either queue length is the number of Poisson arrivals during one wait, so the generating
    function first (I - y R)^-1 1 holds for all jobs at y = 1 - (1 - z) / positive. That is
    matrix-geometric in z, with the arrivals of size zero as one more way out of a level.
    """
    times = occupation_times(levels.returns, levels.exits + arrival_rate * zero)
    odds = zero / positive
    return levels._replace(
        first=levels.entering @ times,
        ratio=arrival_rate * times,
        mass=levels.mass + odds * (levels.ratio @ levels.mass),
        area=(levels.area + odds * (levels.ratio @ levels.area)) / positive,
    )
