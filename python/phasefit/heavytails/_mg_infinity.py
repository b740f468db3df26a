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
from phasefit._common.pairing import check_paired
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
    """The M/G/infinity queue, in which Poisson arrivals are each served at once.

    X(t) is the number in the system at time t. In every method `start` is "equilibrium" or the
    number of jobs at time zero. Those jobs are part-way through, with remaining times that follow
    the residual life of `service`. Times lie between 0 and 1e300, and arrays broadcast.

    Args:
        arrival_rate: Jobs per unit of time.
        service: The law of the service time, with a finite mean.

    Raises:
        ValueError: If `service` has negative values, or a mean that is 0 or infinite.

    Notes:
        X is not a Markov process, so the laws of two steps cannot be chained. From a number of
        jobs, results at times far below the mean service time are differences of nearly equal
        terms. At 1e-6 of it, expect to lose six digits.

    References:
        Fishman and Adan (2003), with several formulas corrected.

    Examples:
        An empty start is still 16% low after 40 mean service times:

        >>> from scipy import stats
        >>> queue = pf.heavytails.MGInfinity(2, stats.lomax(1.4))
        >>> print(f"{queue.load:.2f} {queue.mean(100, start=0):.2f}")
        5.00 4.21
    """

    def __init__(self, arrival_rate: float, service: LawLike) -> None:
        self._arrival_rate = positive_number("arrival_rate", arrival_rate)
        self._service, self._model = service, read_service(service)
        positive_number("arrival_rate times the mean service time", self.load)

    @property
    def arrival_rate(self) -> float:
        """Jobs per unit of time."""
        return self._arrival_rate

    @property
    def service(self) -> LawLike:
        """The law of the service time, as it was given."""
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
        """The probability that exactly `count` jobs are in the system at `time`.

        Args:
            count: A number of jobs, or an array of them.
            time: A time, or an array of them.
            start: "equilibrium", or the number of jobs at time zero. The cost grows with it.

        Returns:
            P(X(time) = count), in the broadcast shape.

        Examples:
            >>> queue = pf.heavytails.MGInfinity(1, pf.Erlang(1, 1))
            >>> queue.pmf([0, 1, 2], 0).round(4)  # Poisson with a mean of 1
            array([0.3679, 0.3679, 0.1839])
        """
        return self._convolve(stats.poisson.pmf, count, time, start)

    @overload
    def cdf(self, count: Real, time: Real, *, start: Start = ...) -> float: ...
    @overload
    def cdf(self, count: ArrayLike, time: ArrayLike, *, start: Start = ...) -> Floats: ...
    def cdf(self, count: ArrayLike, time: ArrayLike, *, start: Start = "equilibrium") -> object:
        """The probability that at most `count` jobs are in the system at `time`.

        Args:
            count, time, start: As for `pmf`.

        Returns:
            P(X(time) <= count), in the broadcast shape.

        Examples:
            >>> queue = pf.heavytails.MGInfinity(1, pf.Erlang(1, 1))
            >>> queue.cdf(1, [0, 100], start=3).round(4)  # 0, and in the end 2/e
            array([0.    , 0.7358])
        """
        return self._convolve(stats.poisson.cdf, count, time, start)

    @overload
    def sf(self, count: Real, time: Real, *, start: Start = ...) -> float: ...
    @overload
    def sf(self, count: ArrayLike, time: ArrayLike, *, start: Start = ...) -> Floats: ...
    def sf(self, count: ArrayLike, time: ArrayLike, *, start: Start = "equilibrium") -> object:
        """The probability that more than `count` jobs are in the system at `time`.

        Args:
            count, time, start: As for `pmf`.

        Returns:
            P(X(time) > count), in the broadcast shape.

        Examples:
            >>> queue = pf.heavytails.MGInfinity(1, pf.Erlang(1, 1))
            >>> queue.sf(1, [0, 100], start=3).round(4)  # 1, and in the end 1 - 2/e
            array([1.    , 0.2642])
        """
        return self._convolve(stats.poisson.sf, count, time, start)

    @overload
    def mean(self, time: Real, *, start: Start = ...) -> float: ...
    @overload
    def mean(self, time: ArrayLike, *, start: Start = ...) -> Floats: ...
    def mean(self, time: ArrayLike, *, start: Start = "equilibrium") -> object:
        """The mean number in the system at `time`.

        Args:
            time: A time, or an array of them.
            start: "equilibrium", or the number of jobs at time zero.

        Returns:
            E[X(time)], in the shape of `time`.

        Examples:
            >>> queue = pf.heavytails.MGInfinity(2, pf.Erlang(1, 1))
            >>> queue.mean(np.log([1, 2, 4]), start=10).round(4)  # 2 + 8 exp(-time)
            array([10.,  6.,  4.])
        """
        jobs, left = self._first_jobs(start, _times("time", time))
        return number_or_array(jobs * left + self.load * (1 - left))

    @overload
    def variance(self, time: Real, *, start: Start = ...) -> float: ...
    @overload
    def variance(self, time: ArrayLike, *, start: Start = ...) -> Floats: ...
    def variance(self, time: ArrayLike, *, start: Start = "equilibrium") -> object:
        """The variance of the number in the system at `time`.

        Args:
            time, start: As for `mean`.

        Returns:
            The variance of X(time), in the shape of `time`.

        Examples:
            >>> queue = pf.heavytails.MGInfinity(2, pf.Erlang(1, 1))
            >>> queue.variance([0, np.log(2), 100], start=10).round(4)
            array([0. , 3.5, 2. ])
        """
        return self.covariance(time, 0, start=start)

    @overload
    def covariance(self, time: Real, lag: Real, *, start: Start = ...) -> float: ...
    @overload
    def covariance(self, time: ArrayLike, lag: ArrayLike, *, start: Start = ...) -> Floats: ...
    def covariance(
        self, time: ArrayLike, lag: ArrayLike, *, start: Start = "equilibrium"
    ) -> object:
        """The covariance of the numbers in the system at two times.

        Args:
            time, start: As for `mean`.
            lag: How much later the second time is, or an array of such lags.

        Returns:
            The covariance of X(time) and X(time + lag), in the broadcast shape.

        Examples:
            >>> from scipy import stats
            >>> queue = pf.heavytails.MGInfinity(1, stats.lomax(2))
            >>> queue.covariance(0, [0, 9, 99]).round(4)  # 1/(1 + lag)
            array([1.  , 0.1 , 0.01])
        """
        check_paired((time, lag))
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
        """The probability that the system is empty at `time`.

        Args:
            time, start: As for `mean`.

        Returns:
            P(X(time) = 0), in the shape of `time`.

        Examples:
            >>> queue = pf.heavytails.MGInfinity(1, pf.Erlang(1, 1))
            >>> queue.prob_empty([0, 100], start=0).round(4)  # 1, and in the end 1/e
            array([1.    , 0.3679])
        """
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
        """The covariance of being empty at two times.

        Args:
            time, lag, start: As for `covariance`.

        Returns:
            The covariance of the indicators of X(time) = 0 and X(time + lag) = 0, in the broadcast
            shape.

        Examples:
            >>> queue = pf.heavytails.MGInfinity(np.log(2), pf.Erlang(1, 1))  # empty half the time
            >>> queue.empty_covariance(0, [0, 100]).round(4)
            array([0.25, 0.  ])
        """
        check_paired((time, lag))
        time, lag = _times("time", time), _times("lag", lag)
        afresh = excess_chance_empty(self.load, 0, self._model.residual(lag))
        regardless = excess_chance_empty(self.load, *self._first_jobs(start, time + lag))
        return number_or_array(self.prob_empty(time, start=start) * (afresh - regardless))

    def time_average(
        self, length: float, *, warmup: float = 0.0, start: Start = "equilibrium"
    ) -> TimeAverage:
        """The moments of the average number in the system over one run.

        Args:
            length: The length of the run, which is positive.
            warmup: The time at which the run begins.
            start: "equilibrium", or the number of jobs at time zero.

        Returns:
            The `TimeAverage` of X from `warmup` to `warmup + length`.

        Examples:
            >>> queue = pf.heavytails.MGInfinity(2, pf.Erlang(1, 1))
            >>> average = queue.time_average(100, start=0)
            >>> print(f"{average.mean:.2f} {average.bias:.2f} {average.std:.2f}")
            1.98 -0.02 0.20
        """
        moments = CountAverage(self._model, self.load, *_run(start, warmup, length))
        remake = functools.partial(self.time_average, length, warmup=warmup, start=start)
        return TimeAverage(moments, self._model.has_variance, remake)

    def fraction_empty(
        self, length: float, *, warmup: float = 0.0, start: Start = "equilibrium"
    ) -> TimeAverage:
        """The moments of the fraction of one run during which the system is empty.

        Args:
            length, warmup, start: As for `time_average`.

        Returns:
            The `TimeAverage` of the indicator of X = 0 from `warmup` to `warmup + length`.

        Notes:
            The kurtosis, and from a number of jobs the skewness, take numerical convolutions. These
            need seconds for a very long run. For a discrete law with hundreds of likely values,
            asking for them raises `InputError`; use `simulate` there.

        Examples:
            >>> queue = pf.heavytails.MGInfinity(1, pf.Erlang(1, 1))
            >>> empty = queue.fraction_empty(100)
            >>> print(f"{empty.mean:.4f} {empty.std:.2f}")  # the mean is 1/e
            0.3679 0.06
        """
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
        """Simulate independent runs, in memory that does not grow with their length.

        A start in equilibrium is exact for every law, and needs no warm-up however heavy the tail.

        Args:
            length, warmup, start: As for `time_average`.
            times: When to note X. They count from zero, not from the end of the warm-up, and may
                lie outside the run.
            replications: The number of runs.
            random_state: A seed or a NumPy generator.

        Returns:
            A `Simulation`, with a row for each run.

        Raises:
            InputError: If the call would simulate over 1e11 jobs.

        Examples:
            >>> from scipy import stats
            >>> queue = pf.heavytails.MGInfinity(2, stats.lomax(1.4))
            >>> runs = queue.simulate(1, replications=40_000, random_state=0)
            >>> print(f"{runs.time_average.mean():.1f} {queue.load:.1f}")
            5.0 5.0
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
        check_paired((count, time))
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
