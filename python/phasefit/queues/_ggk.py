"""PH/PH/k, first come first served."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from phasefit._common.errors import InputError
from phasefit._common.types import Floats, Whole
from phasefit._common.underflow import tolerates_underflow
from phasefit._core.queues import occupation_times, solve_ggk
from phasefit._distributions import Distribution, phase_type
from phasefit.queues._checks import check_stable, one_service, server_count
from phasefit.queues._phases import Phases
from phasefit.queues._state_space import server_phases
from phasefit.queues._waiting_times import WaitingTimes, WaitTail


@dataclass(frozen=True, eq=False)
class GGkResult(WaitingTimes):
    """The steady state of PH/PH/k, from `ggk`.

    Attributes:
        utilization: The mean size over the mean gap, per server.
        prob_wait: The share of arrivals, not of the time, that find every server busy.
        mean_wait, mean_response: The mean time before service, and until departure.
        mean_queue_length, mean_number: Time averages of the jobs waiting, and present.

    Examples:
        >>> queue = pf.queues.ggk(pf.Erlang(2, 1), pf.Erlang(1, 1), 1)
        >>> print(f"{queue.utilization} {queue.prob_wait:.4f} {queue.mean_wait:.4f}")
        0.5 0.3820 0.6180
    """

    utilization: float
    prob_wait: float
    mean_wait: float
    mean_response: float
    mean_queue_length: float
    mean_number: float


@tolerates_underflow
def ggk(gaps: Distribution, service: Distribution, servers: Whole) -> GGkResult:
    """Solve PH/PH/k: independent phase-type gaps and sizes, first come first served.

    Real gaps are seldom independent; `dispersion` tells, and `replay` does not need them to be.

    Args:
        gaps: The law of the time between arrivals. Mass at zero brings jobs in batches.
        service: The law of a job's size. Jobs of size zero wait like any other.
        servers: The number of identical servers.

    Returns:
        A `GGkResult`, with the means and the laws of the wait and the response time.

    Raises:
        ValueError: If a mean or `servers` is not positive, the queue is unstable, or its chain is
            past the limits of `mgk`. Each state counts once for each phase of `gaps`, and once more
            if that has mass at zero.
        InputError: If the rates of the two laws are too far apart for floats.
        TypeError: If either law is not one phase-type law, or `servers` not a whole number.

    References:
        Asmussen and Møller (2001) for the law of the wait.

    Examples:
        >>> gaps = pf.Hyperexponential([0.25, 0.75], [1.6, 8])
        >>> print(f"{pf.queues.ggk(gaps, pf.Erlang(3, 3), 5).wait.ppf(0.99):.6f}")
        5.408654
    """
    servers = server_count(servers)
    sizes = server_phases(one_service(service), servers, phase_type("gaps", gaps))
    arrivals = Phases.of(gaps)
    utilization = check_stable(sizes.mean / arrivals.mean / servers)

    # Jobs of size zero delay nobody, so the chain holds only the others.
    positive = float(sizes.start.sum())
    between = _between_positive_jobs(arrivals, sizes.mass_at_zero, positive)
    tail = WaitTail(
        **solve_ggk(*between, sizes.start / positive, sizes.rates, sizes.exits, servers)
    )
    start, moves, exits = tail.scaled()
    mean_wait = float((start @ occupation_times(moves, exits)).sum())
    if not np.isfinite(mean_wait):
        raise InputError("the rates of gaps and service are too far apart", "use smaller laws")
    return GGkResult(
        utilization=utilization,
        prob_wait=min(float(start.sum()), 1.0),
        mean_wait=mean_wait,
        mean_response=mean_wait + sizes.mean,
        mean_queue_length=mean_wait / arrivals.mean,
        mean_number=(mean_wait + sizes.mean) / arrivals.mean,
    )._with_laws(tail, service)


def _between_positive_jobs(
    gaps: Phases, zero: float, positive: float
) -> tuple[Floats, Floats, Floats, Floats]:
    """The core's `Gaps`: a gap goes on whenever the job that would end it has size zero."""
    # The core measures an empty system against its first phase, which must not be a rare one.
    order = np.argsort(gaps.in_service)[::-1]
    start, rates, exits = gaps.start[order], gaps.rates[np.ix_(order, order)], gaps.exits[order]
    total = start.sum() + gaps.mass_at_zero * positive
    rates = rates + np.outer(exits, start * (zero / total))
    start, exits = start / total, exits * (positive / total)
    running = np.eye(len(start))
    if gaps.mass_at_zero:  # one more phase, of any length, since service stands still in it
        start = np.append(start, gaps.mass_at_zero * positive / total)
        exits = np.append(exits, 1 / gaps.mean)
        rates, running = np.pad(rates, (0, 1)), np.pad(running, (0, 1))
    return start, rates, exits, running
