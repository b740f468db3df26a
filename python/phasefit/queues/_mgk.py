"""M/PH/k, first come first served."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from phasefit._common.arguments import positive_number
from phasefit._common.types import Whole
from phasefit._common.underflow import tolerates_underflow
from phasefit._core.queues import occupation_times, solve_mgk
from phasefit._distributions import Distribution
from phasefit.queues._checks import check_stable, one_service, server_count
from phasefit.queues._number_of_jobs import NumberOfJobs
from phasefit.queues._state_space import server_phases
from phasefit.queues._stationary import Stationary
from phasefit.queues._waiting_times import WaitingTimes, WaitTail


@dataclass(frozen=True, eq=False)
class MGkResult(NumberOfJobs, WaitingTimes):
    """The steady state of M/PH/k, from `mgk`.

    Jobs of size zero wait, and are counted, like any other.

    Attributes:
        utilization: The arrival rate times the mean size, per server.
        prob_wait: The probability that an arrival finds every server busy.
        mean_wait, mean_response: The mean time before service, and until departure.
        mean_queue_length, mean_number: Time averages of the jobs waiting, and present.

    Examples:
        >>> queue = pf.queues.mgk(1, pf.Erlang(1, 1), 2)  # M/M/2
        >>> print(f"{queue.utilization} {queue.prob_wait:.4f} {queue.mean_number:.4f}")
        0.5 0.3333 1.3333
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
    """Solve M/PH/k: Poisson arrivals, phase-type sizes, first come first served.

    Args:
        arrival_rate: Jobs per unit of time.
        service: The phase-type law of a job's size. It may have mass at zero.
        servers: The number of identical servers.

    Returns:
        An `MGkResult`, with the means and the laws of the wait, the response time and the number of
        jobs.

    Raises:
        ValueError: If the rate, the mean size or `servers` is not positive, the queue is unstable,
            or its chain is too large. `simulate_mgk` takes larger queues.
        TypeError: If `service` is not one phase-type law, or `servers` not a whole number.

    Notes:
        With d phases and k servers, a level of the chain (one number of jobs) has C(d + k - 1, k)
        states, and the levels up to k have C(d + k, k). The limits are 2,500 and 100,000, and time
        grows as the cube of the first count. That allows::

            phases          1     2    3    4    5   7   10   23   70   2,500
            servers    99,999   445   69   22   13   7    5    3    2       1

    References:
        Bini and Meini (1996) and Grassmann, Taksar and Heyman (1985) for the chain, and
        Asmussen and Møller (2001) for the law of the wait.

    Examples:
        >>> queue = pf.queues.mgk(3.2, pf.Coxian([2, 0.5], [0.25]), 4)
        >>> print(f"{queue.mean_wait:.4f} {queue.wait.cdf(1):.4f} {queue.response.ppf(0.99):.4f}")
        1.0852 0.6706 10.2232
    """
    arrival_rate = positive_number("arrival_rate", arrival_rate)
    servers = server_count(servers)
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
