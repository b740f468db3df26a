"""What is asked of a queue: a mean, a percentile or a service level."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal, get_args

from phasefit._common.arguments import check_choice, nonnegative_number, real_number
from phasefit._common.durations import has_unit, seconds
from phasefit._common.errors import InputError
from phasefit._distributions import Distribution
from phasefit.queues._demand import Queue
from phasefit.queues._measured_times import MeasuredTimes
from phasefit.queues._simulated_times import SimulatedTimes
from phasefit.queues._simulation import SimulationResult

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
        time = nonnegative_number("target", seconds("target", target))
        in_seconds = has_unit(target)
        if percentile is not None and service_level is not None:
            raise ValueError("give a percentile or a service level, not both")
        if percentile is not None:
            if not 1 < (percent := real_number("percentile", percentile)) <= 100:
                raise ValueError(
                    f"percentile is in percent, above 1 and at most 100, as in 99; got {percent:g}"
                )
            share = float(f"{percent / 100:.15g}")  # 99.9 / 100 > 0.999
            return cls(time, of, share, False, in_seconds)
        if service_level is not None:
            if not 0 < (share := real_number("service_level", service_level)) <= 1:
                raise ValueError(
                    f"service_level is a share, above 0 and at most 1, as in 0.8; got {share:g}"
                )
            return cls(time, of, share, True, in_seconds)
        return cls(time, of, None, False, in_seconds)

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

    @property
    def when_unstable(self) -> float:
        return 0.0 if self.is_level else math.inf

    def check_for_model(self) -> None:
        if self.share == 1:
            raise InputError(
                "a model's waits have no bound, whatever the servers",
                "ask for less than 100% of the jobs",
            )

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
