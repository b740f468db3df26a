"""M/M/1 whose arrival and service rates alternate between two pairs of values."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from phasefit._common.arguments import nonnegative_number
from phasefit._common.types import Floats
from phasefit._common.underflow import tolerates_underflow
from phasefit._core.queues import solve_homogeneous
from phasefit._distributions import Distribution, phase_type
from phasefit.queues._checks import (
    MOST_LEVEL_STATES,
    check_same_order,
    check_size,
    check_stable,
    pair,
)
from phasefit.queues._number_of_jobs import NumberOfJobs
from phasefit.queues._phases import Phases, mean_of
from phasefit.queues._stationary import Stationary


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

    utilization: float
    mean_response: float
    mean_number: float


@dataclass(frozen=True)
class Load:
    """The rates in the low and the high period, and each period's share of the time."""

    arrival_rates: Floats
    service_rates: Floats
    shares: Floats

    @classmethod
    def stable(
        cls, arrival_rates: Sequence[float], service_rates: Sequence[float], means: Sequence[float]
    ) -> "Load":
        """The load of periods with these means, if the queue can carry it."""
        load = cls(
            _rates("arrival_rates", arrival_rates),
            _rates("service_rates", service_rates),
            np.divide(means, sum(means)),
        )
        check_stable(load.utilization)
        return load

    @property
    def arrival_rate(self) -> float:
        return float(self.shares @ self.arrival_rates)

    @property
    def service_rate(self) -> float:
        return float(self.shares @ self.service_rates)

    @property
    def utilization(self) -> float:
        return self.arrival_rate / self.service_rate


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
        ValueError: If a rate is negative, both of a pair are 0, the queue is unstable, or there are
            too many phases.
        TypeError: If an argument is not a pair, or a period not a phase-type law.

    References:
        The model of Gupta and Osogami (2011).

    Examples:
        >>> periods = pf.Erlang(1, 0.1), pf.fit(2, 12, 150)
        >>> print(f"{pf.queues.time_varying((0.5, 1.5), (1, 1), periods).mean_number:.4f}")
        2.7948
    """
    check_same_order(arrival_rates, service_rates, periods)
    laws = pair("periods", periods, phase_type)
    load = Load.stable(arrival_rates, service_rates, pair("periods", laws, mean_of))
    check_size(
        sum(law.n for law in laws), MOST_LEVEL_STATES, "phases", "fit laws with fewer phases"
    )
    low, high = map(Phases.of, laws)
    environment = np.block([_leaving(low, high), _leaving(high, low)[::-1]])
    sizes = len(low.start), len(high.start)
    up, down = (np.diag(np.repeat(r, sizes)) for r in (load.arrival_rates, load.service_rates))
    levels = Stationary(**solve_homogeneous(down, environment, up))
    mean_number = levels.prob_repeating + levels.mean_excess
    return TimeVaryingResult(
        levels,
        utilization=load.utilization,
        mean_response=mean_number / load.arrival_rate,
        mean_number=mean_number,
    )


def _rates(name: str, values: Sequence[float]) -> Floats:
    rates = np.array(pair(name, values, nonnegative_number))
    if not rates.any():
        raise ValueError(f"{name} are both 0; at least one must be positive")
    return rates


def _leaving(period: Phases, other: Phases) -> list[Floats]:
    """The rates from one period to itself and to the other. Periods of length zero are skipped."""
    either_lasts = other.start.sum() + other.mass_at_zero * period.start.sum()
    ends = period.exits[:, None] / either_lasts
    return [period.rates + ends * (other.mass_at_zero * period.start), ends * other.start]
