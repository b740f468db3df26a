"""The moments that a classical fit is asked to match, as the core reads and judges them."""

import math
import sys
from typing import NamedTuple

from phasefit._common.arguments import real_number
from phasefit._common.columns import Columns
from phasefit._common.errors import MomentError, Remedy, WayOut
from phasefit._common.status import Status
from phasefit._core import fitting as core
from phasefit._fitting.messages import RULES, cannot_fit
from phasefit._fitting.options import Form, Options, read_options

_NEAREST = 'use fit with errors="nearest" for the closest fit'


class TargetMoments(NamedTuple):
    """Moments in a form free of scale. A slack is how far rounding may have moved a number."""

    values: list[float]
    options: Options
    scv: float
    scv_slack: float
    rise: float
    """m3/m2 - 1. Where only two moments are given, it is that of a gamma law."""
    rise_slack: float

    @property
    def m2(self) -> float:
        return 1 + self.scv

    @property
    def m3(self) -> float:
        return self.m2 * (1 + self.rise)

    def erlang_order(self) -> int | None:
        """The order of the Erlang law that has these moments, within rounding, if there is one."""
        order = max(round(1 / self.scv), 1)
        off_gamma_line = abs(self.rise - self.scv / self.m2) > self.rise_slack
        return None if off_gamma_line or abs(self.scv - 1 / order) > self.scv_slack else order

    def refusal(self, status: Status, rule: str, *ways_out: WayOut) -> MomentError:
        return cannot_fit(status, self.values, self.options.form, rule, *ways_out)

    def check_phases(self, phases: int, max_phases: int, *ways_out: WayOut) -> None:
        if phases > max_phases:
            rule = f"this fit needs {phases} phases, but max_phases is {max_phases}"
            raise self.refusal(Status.TOO_MANY_PHASES, rule, Remedy.MORE_PHASES, *ways_out)

    def rates(self, *phase_means: float) -> list[float]:
        """The rates of phases whose means are given in units of the target's mean."""
        self.check_range(*phase_means)
        rates = [1 / phase_mean / self.values[0] for phase_mean in phase_means]
        self.check_range(*rates)
        return rates

    def check_range(self, *numbers: float) -> None:
        """Refuse numbers that should be positive but overflowed, or lost digits to underflow."""
        if not all(sys.float_info.min <= number < math.inf for number in numbers):
            rule = "the fit is beyond the range of float64"
            way_out = "use a unit that puts the mean near 1, or less extreme moments"
            raise self.refusal(Status.OUT_OF_RANGE, rule, way_out)


def read_target(arguments: dict[str, object], form: Form, rtol: float | None) -> TargetMoments:
    """Check two or three moments, keyed by the names of the arguments that held them."""
    values = [real_number(name, value) for name, value in arguments.items()]
    options = read_options("improved", form, rtol, 1, "raise", Columns(arguments).precision)
    code, shape = core.read_shape(values, options.core)
    target, status = TargetMoments(values, options, *shape), Status(code)
    if status in (Status.OUT_OF_RANGE, Status.TOO_MANY_PHASES):  # the SCV underflowed
        target.check_range(0)
    if status:
        rule, ways_out = RULES[status]
        if status is Status.IMPOSSIBLE and target.scv < 0:
            rule = "no law has these moments, because the variance is negative"
        others: dict[WayOut, WayOut] = {Remedy.NEAREST: _NEAREST}
        if len(values) == 2:
            others[Remedy.TWO_MOMENTS] = ""
        raise target.refusal(status, rule, *(others.get(way, way) for way in ways_out))
    return target
