"""M/PH/k and PH/PH/k, first come first served."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

from phasefit._common.arguments import positive_number
from phasefit._common.errors import InputError
from phasefit._common.types import Floats, Whole
from phasefit._common.underflow import tolerates_underflow
from phasefit._distributions import Chain, Distribution, PhaseType, RowwiseLaws, phase_type
from phasefit.queues._checks import check_stable, server_count
from phasefit.queues._exact.qbd import NumberOfJobs
from phasefit.queues._exact.station import Environment, Phases, check_solvable, solve_station


class WaitingTimes(NumberOfJobs):
    """The exact distributions of the wait and the response time."""

    @property
    def wait(self) -> PhaseType:
        """The law of the time before service, made on first use.

        Its mass at zero is `1 - prob_wait`, and it has a phase for each state of the busy servers.
        Pass a method all its points in one call, since they share the matrix work. The tail is good
        to a relative 1e-10 down to 1e-12 times `prob_wait`, even with rates 1e9 apart.

        Raises:
            InputError: If the result was saved by a release that had no such law, or was rebuilt
                from its fields, or if rates over 1e100 apart have made it underflow.

        Examples:
            >>> queue = pf.queues.mgk(0.1, pf.Erlang(1, 1 / 100), 14)
            >>> print(f"{queue.wait.cdf(20):.4f} {queue.wait.ppf(0.99):.1f}")
            0.9218 71.4
        """
        return self._once("wait", self._checked_wait)

    def _checked_wait(self) -> PhaseType:
        wait, known = _wait_of(**self._attached("_tail")), vars(self)
        if known.get("_may_underflow") and not math.isclose(wait.mean(), known["mean_wait"]):
            raise _too_far_apart()
        return wait

    @property
    def response(self) -> PhaseType:
        """The law of the time until departure, which is `wait` plus the size, made on first use.

        Raises:
            InputError: As for `wait`.

        Examples:
            >>> queue = pf.queues.mgk(0.5, pf.Erlang(1, 1), 1)
            >>> print(f"{queue.response.ppf(0.99):.4f}")  # 2 ln 100
            9.2103
        """
        size: Distribution = self._attached("_service")  # independent of the job's own wait
        return self._once("response", lambda: self.wait + size)


@dataclass(frozen=True, eq=False)
class MGkResult(WaitingTimes):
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

    _levels: dict[str, Floats] = field(repr=False)
    utilization: float
    prob_wait: float
    mean_wait: float
    mean_response: float
    mean_queue_length: float
    mean_number: float


@dataclass(frozen=True, eq=False)
class GGkResult(WaitingTimes):
    """The steady state of PH/PH/k, from `ggk`.

    The distributions of the number of jobs are shares of the time. Unless the gaps are exponential,
    arrivals see other shares. Jobs of size zero wait, and are counted, like any other.

    Attributes:
        utilization: The mean size over the mean gap, per server.
        prob_wait: The share of arrivals, not of the time, that find every server busy.
        mean_wait, mean_response: The mean time before service, and until departure.
        mean_queue_length, mean_number: Time averages of the jobs waiting, and present.

    Examples:
        >>> queue = pf.queues.ggk(pf.Erlang(2, 1), pf.Erlang(1, 1), 1)
        >>> print(f"{queue.utilization} {queue.prob_wait:.4f} {queue.mean_wait:.4f}")
        0.5 0.3820 0.6180
        >>> queue.number_pmf([0, 1, 2]).round(4)  # 0.5, and then 0.5 * 0.618 * 0.382**(jobs - 1)
        array([0.5  , 0.309, 0.118])
    """

    utilization: float
    prob_wait: float
    mean_wait: float
    mean_response: float
    mean_queue_length: float
    mean_number: float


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
        InputError: If the queue is unstable, or its chain too large. `simulate_mgk` takes more.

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
    arrival_rate, servers = positive_number("arrival_rate", arrival_rate), server_count(servers)
    poisson = Environment([0.0], [arrival_rate], [1.0], [1.0], renewal=[1.0])
    levels, tail, means = _solve(poisson, arrival_rate, _sizes(service, servers), servers)
    return MGkResult(levels, *means)._attach(_tail=tail, _service=service)


@tolerates_underflow
def ggk(gaps: Distribution, service: Distribution, servers: Whole) -> GGkResult:
    """Solve PH/PH/k: independent phase-type gaps and sizes, first come first served.

    Real gaps are seldom independent; `dispersion` tells, and `replay` does not need them to be.

    Args:
        gaps: The law of the time between arrivals. Mass at zero brings jobs in batches.
        service: The law of a job's size. Jobs of size zero wait like any other.
        servers: The number of identical servers.

    Returns:
        A `GGkResult`, with the means and the laws of the wait, the response time and the number of
        jobs.

    Raises:
        InputError: If the queue is unstable, the rates are too far apart for floats, or the chain
            is past the limits of `mgk`. Each state counts once for each phase of `gaps`, and once
            more if that has mass at zero.

    References:
        Asmussen and Møller (2001) for the law of the wait.

    Examples:
        >>> gaps = pf.Hyperexponential([0.25, 0.75], [1.6, 8])
        >>> print(f"{pf.queues.ggk(gaps, pf.Erlang(3, 3), 5).wait.ppf(0.99):.6f}")
        5.408654
    """
    servers = server_count(servers)
    sizes, between = _sizes(service, servers, phase_type("gaps", gaps)), Phases.of(gaps)
    levels, tail, means = _solve(_renewals(between), 1 / between.mean, sizes, servers)
    rates = [rate for law in (between, sizes) for rate in (law.exits + law.rates.sum(1)).tolist()]
    may_underflow = max(rates) > 1e100 * min(rates)  # the wait's tail multiplies their ratios
    result = GGkResult(*means)
    return result._attach(
        _levels=levels, _tail=tail, _service=service, _may_underflow=may_underflow
    )


def _sizes(service: object, servers: int, gaps: Distribution | None = None) -> Phases:
    if isinstance(service, RowwiseLaws):
        raise TypeError(
            f"service must be a phase-type distribution, not {type(service).__name__}; use "
            "pf.queues.mg1(arrival_rate, batch) for every row at one server with Poisson "
            "arrivals, or solve a row at a time with batch[i]"
        )
    law = phase_type("service", service)
    check_solvable(law.n, servers, gaps)
    return Phases.of(law)


def _renewals(gaps: Phases) -> Environment:
    # The core measures an empty system against its first phase, which must not be a rare one.
    order = np.argsort(gaps.in_service)[::-1]
    start, rates, exits = gaps.start[order], gaps.rates[order][:, order], gaps.exits[order]
    running = np.ones(len(start))
    if gaps.mass_at_zero:  # one more phase, of any length, since time stands still in it
        start, exits = np.append(start, gaps.mass_at_zero), np.append(exits, 1 / gaps.mean)
        rates, running = np.pad(rates, (0, 1)), np.append(running, 0)
    weights = np.column_stack([running, exits])
    return Environment(rates, np.outer(exits, start), np.diag(running), weights, start[None])


def _solve(
    arrivals: Environment, rate: float, sizes: Phases, servers: int
) -> tuple[dict[str, Floats], dict[str, Floats], tuple[float, ...]]:
    """The levels, the tail of the wait, and the values of a result's public fields."""
    load = rate * sizes.mean
    utilization = check_stable(load / servers)
    levels, tail = solve_station(arrivals, sizes, servers)
    waiting = float(np.vdot(levels["first"], levels["area"]))
    prob_wait, wait = min(float(np.vdot(tail["first"], tail["mass"])), 1.0), waiting / rate
    if not math.isfinite(waiting):
        raise _too_far_apart()
    return levels, tail, (utilization, prob_wait, wait, wait + sizes.mean, waiting, waiting + load)


def _too_far_apart() -> InputError:
    cause = "the rates of the arrivals and the service are too far apart for floats"
    return InputError(cause, "replace the shortest phases by mass at zero")


@tolerates_underflow
def _wait_of(
    first: Floats, returns: Floats, mass: Floats, exits: Floats, mass_at_zero: Floats
) -> PhaseType:
    """P(wait > y) = first exp(T y) mass, where T has the rates `returns` and T mass = -exits."""
    from scipy import sparse

    first, mass, exits = first.ravel(), mass.ravel(), exits.ravel()
    moves = returns * (mass / mass[:, None])
    np.fill_diagonal(moves, 0)  # T's diagonal is a difference, and a chain does not need it
    zero = min(np.asarray(mass_at_zero).item(), 1.0)
    return PhaseType._from_chain(Chain(first * mass, zero, sparse.csr_array(moves), exits / mass))
