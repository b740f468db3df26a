"""The moments that a closed form is asked to match, checked by the rules of the main fit."""

import math
import sys
from collections.abc import Sequence
from typing import NamedTuple

from phasefit._common.arguments import check_choice, read_rtol, real_number
from phasefit._common.columns import Columns
from phasefit._common.status import MomentError, Status
from phasefit._core.fitting import roundings_of_slack
from phasefit._fitting.messages import NAMES
from phasefit._fitting.options import Form


class Target(NamedTuple):
    """Moments in a form free of scale. A slack is how far rounding may have moved a number."""

    given: str
    mean: float
    scv: float
    scv_slack: float
    excess: float
    """m3/m2 - 1, which is NaN when only two moments are given."""
    excess_slack: float

    @property
    def m2(self) -> float:
        return 1 + self.scv

    @property
    def m3(self) -> float:
        return self.m2 * (1 + self.excess)

    def erlang_order(self) -> int | None:
        """The order of the Erlang law that has these moments, within rounding, if there is one."""
        order = max(round(1 / self.scv), 1)
        off_gamma_line = abs(self.excess - self.scv / self.m2) > self.excess_slack
        return None if off_gamma_line or abs(self.scv - 1 / order) > self.scv_slack else order

    def refusal(self, status: Status, reason: str) -> MomentError:
        return MomentError(f"cannot fit {self.given} ({status.name}): {reason}", status)

    def check_phases(self, phases: int, max_phases: int, way_out: str) -> None:
        if phases > max_phases:
            reason = f"this fit needs {phases} phases, but max_phases is {max_phases}; {way_out}"
            raise self.refusal(Status.TOO_MANY_PHASES, reason)

    def rates(self, *phase_means: float) -> list[float]:
        """The rates of phases whose means are given in units of the target's mean."""
        self.check_range(*phase_means)
        rates = [1 / phase_mean / self.mean for phase_mean in phase_means]
        self.check_range(*rates)
        return rates

    def check_range(self, *numbers: float) -> None:
        """Refuse numbers that should be positive but overflowed, or lost digits to underflow."""
        if not all(sys.float_info.min <= number < math.inf for number in numbers):
            raise self.refusal(
                Status.OUT_OF_RANGE,
                "the fit is beyond the range of float64; use a unit that puts the mean near 1, "
                "or less extreme moments",
            )


def read_target(arguments: dict[str, object], form: Form, rtol: float | None) -> Target:
    """Check two or three moments, keyed by the names of the arguments that held them."""
    check_choice("form", form, NAMES)
    values = [real_number(name, value) for name, value in arguments.items()]
    precision = max(read_rtol(rtol), Columns(arguments).precision, sys.float_info.epsilon)
    given = ", ".join(f"{name}={v!r}" for name, v in zip(NAMES[form], values, strict=False))
    unread = Target(given, *[math.nan] * 5)
    if not all(map(math.isfinite, values)):
        raise unread.refusal(
            Status.NOT_FINITE,
            "every moment must be finite; fit_two_moments does without the third",
        )
    positive = values[:1] if form == "stats" else values
    if min(positive) <= 0:
        raise unread.refusal(
            Status.NOT_POSITIVE, "a duration's moments are positive; check the values and form"
        )
    unread.check_range(*positive)
    if form == "stats" and values[1] > 0:
        unread.check_range(values[1], values[1] / values[0] / values[0])
    target = Target(given, values[0], *_shape(values, form, roundings_of_slack * precision))
    if math.inf in (target.scv, target.excess):
        target.check_range(math.inf)
    _check_feasible(target)
    return target


def _shape(values: Sequence[float], form: str, tolerance: float) -> tuple[float, ...]:
    """The SCV, its slack, the excess and its slack."""
    mean, second, third = (*values, math.nan)[:3]
    if form == "stats":
        scv = second / mean / mean
        m2, skew_term = 1 + abs(scv), third * math.sqrt(abs(scv))
        factor = scv / m2 / m2
        excess_slack = tolerance * factor * (m2 + abs(skew_term))
        return scv, tolerance * max(scv, 0), factor * (1 - scv + skew_term), excess_slack
    m2, m3 = (second / mean / mean, third / second / mean) if form == "raw" else (second, third)
    ratio = m3 / m2 if m2 else math.nan
    return m2 - 1, tolerance * m2, ratio - 1, tolerance * ratio


def _check_feasible(target: Target) -> None:
    """Every comparison of the excess is false when there is none."""
    _, _, scv, scv_slack, excess, excess_slack = target
    impossible = "no nonnegative law has these moments, because {}; check the values and form"
    if scv < -scv_slack:
        raise target.refusal(Status.IMPOSSIBLE, impossible.format("the variance is negative"))
    if excess < -excess_slack:
        raise target.refusal(Status.IMPOSSIBLE, impossible.format("m3 is below m2"))
    if scv <= 0 and excess > excess_slack:
        raise target.refusal(Status.IMPOSSIBLE, impossible.format("a constant has m3 = 1"))
    if scv <= scv_slack or excess <= excess_slack:
        law = "a constant" if scv <= scv_slack else "a law that is zero or one other value"
        raise target.refusal(
            Status.DEGENERATE,
            f"these are the moments of {law}, which needs infinitely many phases; "
            'fit(..., errors="nearest", max_phases=n) comes as close as n phases can',
        )
