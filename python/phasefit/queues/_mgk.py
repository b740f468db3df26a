"""M/PH/k, first come first served."""

from __future__ import annotations

import math
from dataclasses import dataclass

from phasefit._common.arguments import positive_number, whole_number
from phasefit._common.types import Whole
from phasefit._common.underflow import tolerates_underflow
from phasefit._core.queues import occupation_times, solve_mgk
from phasefit._distributions import Distribution, phase_type
from phasefit.queues._checks import MOST_LEVEL_STATES, check_size, check_stable
from phasefit.queues._number_of_jobs import NumberOfJobs
from phasefit.queues._phases import Phases
from phasefit.queues._stationary import Stationary

MOST_STATES = 100_000  # up to the first level at which every server is busy


@dataclass(frozen=True, eq=False)
class MGkResult(NumberOfJobs):
    """The steady state of M/PH/k. Jobs of size zero wait, and are counted, like any other."""

    utilization: float
    prob_wait: float
    mean_wait: float
    mean_response: float
    mean_queue_length: float
    mean_number: float


@tolerates_underflow
def mgk(arrival_rate: float, service: Distribution, servers: Whole) -> MGkResult:
    """Solve the queue with Poisson arrivals, phase-type `service` and identical servers.

    With d phases a level has C(d + servers - 1, servers) states. More than 2,500 of them, or more
    than 100,000 up to the level that fills the servers, are refused, as is an unstable load.
    """
    arrival_rate = positive_number("arrival_rate", arrival_rate)
    servers = whole_number("servers", servers)
    phases = server_phases(phase_type("service", service), servers)
    mean = phases.mean
    utilization = check_stable(arrival_rate * mean / servers)

    # Jobs of size zero delay nobody, so the chain holds only the others.
    positive = float(phases.start.sum())
    start = phases.start / positive
    levels = Stationary(
        **solve_mgk(arrival_rate * positive, start, phases.rates, phases.exits, servers)
    )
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
    )


def server_phases(service: Distribution, servers: int) -> Phases:
    """The phases of `service`, if the states of this many servers are within the limits."""
    order, way_out = service.n, "fit a law with fewer phases, or use pf.queues.simulate_mgk"
    # The first two checks keep the binomial coefficients quick.
    check_size(servers + 1, MOST_STATES, "states or more", "use fewer servers")
    check_size(order, MOST_LEVEL_STATES, "states per level or more", way_out)
    check_size(
        math.comb(order + servers - 1, servers), MOST_LEVEL_STATES, "states per level", way_out
    )
    check_size(math.comb(order + servers, servers), MOST_STATES, "states in all", way_out)
    return Phases.of(service)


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
