"""M/M/1 whose rates alternate between two pairs of values, and N-sharing as a case of it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from phasefit._common.arguments import nonnegative_number, positive_number
from phasefit._common.errors import InputError
from phasefit._common.types import Floats
from phasefit._common.underflow import tolerates_underflow
from phasefit._distributions import Distribution, Hyperexponential
from phasefit.queues._checks import check_same_order, check_size, check_stable, mean_of, pair
from phasefit.queues._exact.busy_period import busy_period
from phasefit.queues._exact.qbd import NumberOfJobs
from phasefit.queues._exact.station import MOST_LEVEL_STATES, Environment, Phases, solve_station

Period = TypeVar("Period")

_ONE = np.ones(1)
_UNIT_EXPONENTIAL = Phases(_ONE, np.zeros((1, 1)), _ONE, 0.0, _ONE, _ONE)


@dataclass(frozen=True, eq=False)
class TimeVaryingResult(NumberOfJobs):
    """The steady state under time-varying load, from `time_varying` or `n_sharing`.

    Attributes:
        utilization: The mean arrival rate over the mean service rate.
        mean_response: The mean time until departure.
        mean_number: The time average of the jobs present.

    Examples:
        >>> queue = pf.queues.time_varying((0.5, 0.5), (1, 1), [pf.Erlang(1, 1)] * 2)  # M/M/1
        >>> print(f"{queue.utilization} {queue.mean_response:.4f} {queue.number_pmf(1):.4f}")
        0.5 2.0000 0.2500
    """

    _levels: dict[str, Floats] = field(repr=False)
    utilization: float
    mean_response: float
    mean_number: float


@dataclass(frozen=True)
class Load:
    """The rates in the low and the high period, and each period's share of the time."""

    arrival_rates: Floats
    service_rates: Floats
    shares: Floats
    cycle: float  # the mean length of the two periods together
    arrival_rate: float  # on average
    service_rate: float
    utilization: float

    @classmethod
    def read(
        cls,
        arrival_rates: Sequence[float],
        service_rates: Sequence[float],
        periods: Iterable[Any],
        read_period: Callable[[str, Any], tuple[float, Period]],
        name: str = "periods",
    ) -> tuple["Load", tuple[Period, Period]]:
        """A stable load, and the periods. `read_period` gives the mean and what else is wanted."""
        check_same_order(arrival_rates, service_rates, periods)
        (low_mean, low), (high_mean, high) = pair(name, periods, read_period)
        rates = _rates("arrival_rates", arrival_rates), _rates("service_rates", service_rates)
        shares = np.divide([low_mean, high_mean], cycle := low_mean + high_mean)
        arrival_rate, service_rate = (float(shares @ both) for both in rates)
        utilization = check_stable(arrival_rate / service_rate)
        return cls(*rates, shares, cycle, arrival_rate, service_rate, utilization), (low, high)


@tolerates_underflow
def time_varying(
    arrival_rates: Sequence[float], service_rates: Sequence[float], periods: Sequence[Distribution]
) -> TimeVaryingResult:
    """Solve M/M/1 whose rates switch between a low and a high period of phase-type length.

    One period may be overloaded if the average is not.

    Args:
        arrival_rates, service_rates: Each a (low, high) pair, of which one rate may be 0.
        periods: The (low, high) pair of phase-type laws of the periods' lengths, with at most 2,500
            phases in all.

    Returns:
        A `TimeVaryingResult`, with the means and the law of the number of jobs.

    Raises:
        InputError: If the queue is unstable, or there are too many phases.

    References:
        The model of Gupta and Osogami (2011).

    Examples:
        >>> periods = pf.Erlang(1, 0.1), pf.fit(2, 12, 150)
        >>> print(f"{pf.queues.time_varying((0.5, 1.5), (1, 1), periods).mean_number:.4f}")
        2.7948
    """
    load, laws = Load.read(arrival_rates, service_rates, periods, lambda n, x: (mean_of(n, x), x))
    check_size(laws[0].n + laws[1].n, MOST_LEVEL_STATES, "phases", "fit laws with fewer phases")
    low, high = map(Phases.of, laws)
    switches = np.block([_leaving(low, high), _leaving(high, low)[::-1]])
    period = np.repeat([0, 1], [len(low.start), len(high.start)])
    arriving, speed = np.diag(load.arrival_rates[period]), np.diag(load.service_rates[period])
    environment = Environment(switches, arriving, speed, np.ones(len(period)))
    levels, _ = solve_station(environment, _UNIT_EXPONENTIAL, 1)
    number = float(np.vdot(levels["first"], levels["mass"] + levels["area"]))
    return TimeVaryingResult(levels, load.utilization, number / load.arrival_rate, number)


@dataclass(frozen=True)
class Sharing:
    """The beneficiary's time-varying load: low while the donor is idle, high while it is busy."""

    arrival_rates: tuple[float, float]
    service_rates: tuple[float, float]
    idle_period: Hyperexponential
    donor: tuple[float, float]  # its arrival and service rate

    @classmethod
    def of(cls, arrival_rates: Sequence[float], service_rates: Sequence[float]) -> "Sharing":
        check_same_order(arrival_rates, service_rates)
        arrivals, donor_arrivals = pair("arrival_rates", arrival_rates, positive_number)
        own, lent = pair("service_rates", service_rates, nonnegative_number)
        check_stable(donor_arrivals / positive_number("service_rates[1]", lent), "the donor")
        check_stable(arrivals / (own + (lent - donor_arrivals)), "the beneficiary")
        idle_period = Hyperexponential([1.0], [donor_arrivals])
        return cls((arrivals, arrivals), (own + lent, own), idle_period, (donor_arrivals, lent))


@tolerates_underflow
def n_sharing(arrival_rates: Sequence[float], service_rates: Sequence[float]) -> TimeVaryingResult:
    """Solve an M/M/1 queue, the beneficiary, to which a donor M/M/1 lends its idle server.

    The beneficiary is served at the sum of the two service rates while the donor is empty, and at
    its own rate otherwise.

    Args:
        arrival_rates, service_rates: Each a (beneficiary, donor) pair. The beneficiary's service
            rate may be 0, and the other three are positive.

    Returns:
        The beneficiary's `TimeVaryingResult`.

    Raises:
        InputError: If either queue is unstable.

    Notes:
        The donor's queue is not truncated. Its busy period is a mixture of exponentials, which
        quadrature over their rates gives to rounding, with 88 phases at a utilization of 0.99.

    References:
        Gupta and Osogami (2011), Section 5.2.

    Examples:
        Alone, this beneficiary would have a mean response time of 10:

        >>> print(f"{pf.queues.n_sharing((0.9, 0.9), (1, 1)).mean_response:.4f}")
        6.2000
    """
    sharing = Sharing.of(arrival_rates, service_rates)
    periods = sharing.idle_period, busy_period(*sharing.donor)
    return time_varying(sharing.arrival_rates, sharing.service_rates, periods)


def _rates(name: str, values: Sequence[float]) -> Floats:
    rates = np.array(pair(name, values, nonnegative_number))
    if not rates.any():
        raise InputError(f"{name} are both 0", "make at least one positive")
    return rates


def _leaving(period: Phases, other: Phases) -> list[Floats]:
    """The rates from one period to itself and to the other. Periods of length zero are skipped."""
    either_lasts = other.start.sum() + other.mass_at_zero * period.start.sum()
    ends = period.exits[:, None] / either_lasts
    return [period.rates + ends * (other.mass_at_zero * period.start), ends * other.start]
