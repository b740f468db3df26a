"""What is asked of a queue: a mean, a percentile or a service level."""

from __future__ import annotations

import datetime
import math
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

import numpy as np

from phasefit._common.arguments import check_choice, nonnegative_number, real_number
from phasefit._common.durations import has_unit, seconds
from phasefit._common.errors import InputError
from phasefit._common.types import Real
from phasefit._distributions import Distribution
from phasefit.queues._exact.fcfs import GGkResult, MGkResult
from phasefit.queues._simulation.estimates import SimulatedTimes
from phasefit.queues._simulation.run import SimulationResult
from phasefit.queues._traces.replay import ReplayResult
from phasefit.queues._traces.times import MeasuredTimes

Queue: TypeAlias = MGkResult | GGkResult | SimulationResult | ReplayResult
TimeLimit: TypeAlias = Real | datetime.timedelta | np.timedelta64
Time = Literal["wait", "response"]


@dataclass(frozen=True)
class Goal:
    """The mean of a time, or a `share` of the jobs' times, is to be at most `target`."""

    target: float
    of: Time
    share: float | None
    is_level: bool  # whether it is reported as the share within `target`, or as a time
    in_seconds: bool  # whether `target` came with a unit

    @classmethod
    def read(
        cls, target: object, percentile: float | None, service_level: float | None, of: Time
    ) -> Goal:
        check_choice("of", of, get_args(Time))
        time, share = nonnegative_number("target", seconds("target", target)), None
        if percentile is not None and service_level is not None:
            raise InputError("percentile and service_level are two goals", "give one, not both")
        if percentile is not None:
            if not 1 < (percent := real_number("percentile", percentile)) <= 100:
                cause = f"percentile is in percent, above 1 and at most 100, but it is {percent:g}"
                raise InputError(cause, "write the 99th as 99")
            share = float(f"{percent / 100:.15g}")  # 99.9 / 100 > 0.999
        if service_level is not None:
            share = real_number("service_level", service_level)
            if not 0 < share <= 1:
                cause = f"service_level is a share, above 0 and at most 1, but it is {share:g}"
                raise InputError(cause, "write 80% as 0.8")
        return cls(time, of, share, service_level is not None, has_unit(target))

    @property
    def quantity(self) -> str:
        if self.share is None:
            return f"mean {self.of}"
        if self.is_level:
            return f"share of {self.of}s within {self.target:g}"
        return f"p{100 * self.share:.12g} of the {self.of}"

    @property
    def rarity(self) -> float | None:
        """The customers for each that a simulation learns from; None if that is each who waits."""
        if self.share is None:
            return None if self.of == "wait" else 1.0
        return 1 / (1 - self.share) if self.share < 1 else math.inf

    def check_for_model(self, is_staffing: bool = False) -> None:
        """Refuse what only a trace can meet."""
        cause = "a model's waits have no bound, whatever the servers"
        if self.share == 1:
            raise InputError(cause, "ask for less than 100% of the jobs")
        if is_staffing and self.share is None and not self.target:
            raise InputError(cause, "ask for a mean above 0")

    def is_met(self, value: float) -> bool:
        return value >= self.share if self.is_level and self.share else value <= self.target

    def times(self, queue: Queue) -> Distribution | MeasuredTimes:
        return queue.wait if self.of == "wait" else queue.response

    def value(self, queue: Queue) -> float:
        if self.share is None:
            return queue.mean_wait if self.of == "wait" else queue.mean_response
        times = self.times(queue)
        if self.is_level:
            return times.cdf(self.target)
        if isinstance(times, SimulatedTimes):  # its interval will show too short a run
            return times._unchecked_ppf(self.share)
        return times.ppf(self.share)

    def interval(self, queue: Queue) -> tuple[float, float] | None:
        """The confidence interval of `value`, if it was simulated."""
        if not isinstance(queue, SimulationResult):
            return None
        if self.share is None:
            low, high = queue.confidence_interval
            size = self.value(queue) - queue.mean_wait
            return low + size, high + size
        times = queue.wait if self.of == "wait" else queue.response
        return times.cdf_interval(self.target) if self.is_level else times.ppf_interval(self.share)
