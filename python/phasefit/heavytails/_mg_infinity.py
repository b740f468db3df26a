"""The M/G/infinity queue."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Literal, overload

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from phasefit._common.arguments import (
    check_each,
    float_array,
    number_or_array,
    positive_number,
    real_number,
    whole_number,
)
from phasefit._common.seeds import Seed, new_generator
from phasefit._common.types import Floats, LawLike, Real, Whole
from phasefit._common.underflow import tolerates_underflow
from phasefit._scipy_laws import sampler
from phasefit._service_times import LONGEST, read_service
from phasefit.heavytails._count_average import CountAverage
from phasefit.heavytails._emptiness import EmptyAverage, excess_chance_empty, log_chance_empty
from phasefit.heavytails._simulation import Experiment, Simulation
from phasefit.heavytails._time_average import TimeAverage

Start = Whole | Literal["equilibrium"]


@tolerates_underflow
class MGInfinity:
    """Poisson arrivals, each served at once. X(t) is the number in the system at time t.

    `service` is a SciPy or phasefit law with a finite mean. In every method `start` is
    `"equilibrium"` or the number of jobs at time zero. Those jobs are part-way through: their
    remaining times follow the residual life of `service`. Counts, times and lags broadcast.
    """

    def __init__(self, arrival_rate: float, service: LawLike) -> None:
        self._arrival_rate = positive_number("arrival_rate", arrival_rate)
        self._service, self._model = service, read_service(service)
        positive_number("arrival_rate times the mean service time", self.load)

    @property
    def arrival_rate(self) -> float:
        return self._arrival_rate

    @property
    def service(self) -> LawLike:
        return self._service

    @property
    def load(self) -> float:
        """The mean of X in equilibrium, where it is Poisson."""
        return self._arrival_rate * self._model.mean

    @overload
    def pmf(self, count: Real, time: Real, *, start: Start = ...) -> float: ...
    @overload
    def pmf(self, count: ArrayLike, time: ArrayLike, *, start: Start = ...) -> Floats: ...
    def pmf(self, count: ArrayLike, time: ArrayLike, *, start: Start = "equilibrium") -> object:
        """P(X(time) = count)."""
        return self._convolve(stats.poisson.pmf, count, time, start)

    @overload
    def cdf(self, count: Real, time: Real, *, start: Start = ...) -> float: ...
    @overload
    def cdf(self, count: ArrayLike, time: ArrayLike, *, start: Start = ...) -> Floats: ...
    def cdf(self, count: ArrayLike, time: ArrayLike, *, start: Start = "equilibrium") -> object:
        """P(X(time) <= count)."""
        return self._convolve(stats.poisson.cdf, count, time, start)

    @overload
    def sf(self, count: Real, time: Real, *, start: Start = ...) -> float: ...
    @overload
    def sf(self, count: ArrayLike, time: ArrayLike, *, start: Start = ...) -> Floats: ...
    def sf(self, count: ArrayLike, time: ArrayLike, *, start: Start = "equilibrium") -> object:
        """P(X(time) > count)."""
        return self._convolve(stats.poisson.sf, count, time, start)

    @overload
    def mean(self, time: Real, *, start: Start = ...) -> float: ...
    @overload
    def mean(self, time: ArrayLike, *, start: Start = ...) -> Floats: ...
    def mean(self, time: ArrayLike, *, start: Start = "equilibrium") -> object:
        """E[X(time)]."""
        jobs, left = self._first_jobs(start, _times("time", time))
        return number_or_array(jobs * left + self.load * (1 - left))

    @overload
    def variance(self, time: Real, *, start: Start = ...) -> float: ...
    @overload
    def variance(self, time: ArrayLike, *, start: Start = ...) -> Floats: ...
    def variance(self, time: ArrayLike, *, start: Start = "equilibrium") -> object:
        """The variance of X(time)."""
        return self.covariance(time, 0, start=start)

    @overload
    def covariance(self, time: Real, lag: Real, *, start: Start = ...) -> float: ...
    @overload
    def covariance(self, time: ArrayLike, lag: ArrayLike, *, start: Start = ...) -> Floats: ...
    def covariance(
        self, time: ArrayLike, lag: ArrayLike, *, start: Start = "equilibrium"
    ) -> object:
        """The covariance of X(time) and X(time + lag)."""
        time, lag = _times("time", time), _times("lag", lag)
        (jobs, left), (_, later) = (self._first_jobs(start, at) for at in (time, time + lag))
        return number_or_array(
            jobs * later * (1 - left) + self.load * (self._model.residual(lag) - later)
        )

    @overload
    def prob_empty(self, time: Real, *, start: Start = ...) -> float: ...
    @overload
    def prob_empty(self, time: ArrayLike, *, start: Start = ...) -> Floats: ...
    def prob_empty(self, time: ArrayLike, *, start: Start = "equilibrium") -> object:
        """P(X(time) = 0)."""
        first_jobs = self._first_jobs(start, _times("time", time))
        return number_or_array(np.exp(log_chance_empty(self.load, *first_jobs)))

    @overload
    def empty_covariance(self, time: Real, lag: Real, *, start: Start = ...) -> float: ...
    @overload
    def empty_covariance(
        self, time: ArrayLike, lag: ArrayLike, *, start: Start = ...
    ) -> Floats: ...
    def empty_covariance(
        self, time: ArrayLike, lag: ArrayLike, *, start: Start = "equilibrium"
    ) -> object:
        """The covariance of the indicators that X(time) = 0 and that X(time + lag) = 0."""
        time, lag = _times("time", time), _times("lag", lag)
        afresh = excess_chance_empty(self.load, 0, self._model.residual(lag))
        regardless = excess_chance_empty(self.load, *self._first_jobs(start, time + lag))
        return number_or_array(self.prob_empty(time, start=start) * (afresh - regardless))

    def time_average(
        self, length: float, *, warmup: float = 0.0, start: Start = "equilibrium"
    ) -> TimeAverage:
        """The moments of the average of X from time `warmup` to `warmup + length`."""
        moments = CountAverage(self._model, self.load, *_run(start, warmup, length))
        remake = functools.partial(self.time_average, length, warmup=warmup, start=start)
        return TimeAverage(moments, self._model.has_variance, remake)

    def fraction_empty(
        self, length: float, *, warmup: float = 0.0, start: Start = "equilibrium"
    ) -> TimeAverage:
        """The moments of the fraction of time from `warmup` to `warmup + length` with X = 0."""
        moments = EmptyAverage(self._model, self.load, *_run(start, warmup, length))
        remake = functools.partial(self.fraction_empty, length, warmup=warmup, start=start)
        return TimeAverage(moments, self._model.has_variance, remake)

    def simulate(
        self,
        length: float,
        *,
        warmup: float = 0.0,
        start: Start = "equilibrium",
        times: ArrayLike = (),
        replications: Whole = 1,
        random_state: Seed = None,
    ) -> Simulation:
        """Simulate independent runs from `warmup` to `warmup + length`, and note X at `times`.

        `times` count from zero, not from the end of the warm-up. A start in equilibrium is exact,
        and needs no warm-up however heavy the tail.
        """
        run, times = _run(start, warmup, length), _times("times", times)
        experiment = Experiment(
            self._model, sampler(self._model.law), self._arrival_rate, *run, times
        )
        return experiment.run(
            whole_number("replications", replications), new_generator(random_state)
        )

    def __repr__(self) -> str:
        return f"MGInfinity({self._arrival_rate!r}, {self._model.law.name})"

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self._arrival_rate, self._service)

    def _first_jobs(self, start: Start, time: Floats) -> tuple[int, Floats]:
        """How many jobs there were at time zero, and the chance that each is left at `time`.

        An equilibrium is an empty start infinitely long ago.
        """
        jobs = _jobs(start)
        return (0, np.zeros_like(time)) if jobs is None else (jobs, self._model.residual(time))

    def _convolve(
        self, poisson: Callable[..., Floats], count: ArrayLike, time: ArrayLike, start: Start
    ) -> object:
        """X is the binomial number of first jobs left, plus a Poisson number of later ones."""
        jobs, left = self._first_jobs(start, _times("time", time))
        count, left = np.broadcast_arrays(float_array("count", count), left)
        total, count, left = np.zeros(count.shape), count[..., None], left[..., None]
        step = 2**18 // (total.size + 1) + 1
        for first in range(0, jobs + 1, step):
            survivors = np.arange(first, min(first + step, jobs + 1))
            chances = np.exp(stats.binom.logpmf(survivors, jobs, left))
            total += (chances * poisson(count - survivors, self.load * (1 - left))).sum(axis=-1)
        return number_or_array(np.minimum(total, 1))


def _jobs(start: Start) -> int | None:
    if not isinstance(start, str):
        return whole_number("start", start, least=0)
    if start != "equilibrium":
        raise ValueError(f"start must be a number of jobs or 'equilibrium', got {start!r}")
    return None


def _run(start: Start, warmup: float, length: float) -> tuple[int | None, float, float]:
    begin = float(_times("warmup", real_number("warmup", warmup)))
    return _jobs(start), begin, float(_times("length", positive_number("length", length)))


def _times(name: str, values: ArrayLike) -> Floats:
    times = float_array(name, values)
    check_each(name, times, (times >= 0) & (times <= LONGEST), "between 0 and 1e300")
    return times
