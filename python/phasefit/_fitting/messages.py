"""Why a triple has no fit, and what to do about it."""

import math
from collections.abc import Sequence

from phasefit._common.errors import MomentError, Remedy, WayOut, refusal
from phasefit._common.status import Status
from phasefit._core import fitting as core
from phasefit._fitting.options import Form, Options, OwnForm, normalized

_NAMES = {
    "raw": ("mu1", "mu2", "mu3"),
    "normalized": ("mean", "m2", "m3"),
    "stats": ("mean", "variance", "skewness"),
}
RULES: dict[Status, tuple[str, list[WayOut]]] = {
    Status.NOT_FINITE: (
        "a value is NaN, infinite or missing",
        ["check the data", Remedy.TWO_MOMENTS],
    ),
    Status.NOT_POSITIVE: (
        "a duration's mean and higher moments must be positive",
        ["check the data", Remedy.STATS_FORM],
    ),
    Status.IMPOSSIBLE: (
        "no nonnegative law has these moments, which need m3 >= m2 >= 1",
        [Remedy.CHECK_FORM, Remedy.NEAREST],
    ),
    Status.DEGENERATE: (
        "within rounding these are the moments of a constant, or of a constant mixed with zero, "
        "which takes infinitely many phases: a fit needs m3 > m2 > 1",
        [Remedy.NEAREST],
    ),
    Status.TOO_MANY_PHASES: (
        "the fit needs more phases than the limit",
        [Remedy.MORE_PHASES, Remedy.RTOL, Remedy.NEAREST],
    ),
    Status.OUT_OF_RANGE: (
        "a moment or a fitted parameter overflows or underflows the number type",
        ["use float64", "a unit of time that brings the mean closer to 1"],
    ),
    Status.UNDEFINED: (
        "the simple method is undefined on a border, where 1/SCV is a whole number",
        [Remedy.OTHER_METHOD],
    ),
}
# In float32 the fitted parameters would lose the skewness.
_KEEP_SMALL_VARIANCE = (
    "if the variance is only very small, fit the mean, variance and skewness in float64, "
    'with the form "stats"'
)
_FAULTS_OF_SHAPE = (Status.IMPOSSIBLE, Status.DEGENERATE, Status.TOO_MANY_PHASES, Status.UNDEFINED)


def triple_error(status: Status, values: Sequence[float], options: Options) -> MomentError:
    rule, ways_out = RULES[status]
    if status == Status.TOO_MANY_PHASES:
        rule, ways_out = _too_many_phases(values, options)
    if status == Status.DEGENERATE and options.form in ("raw", "normalized"):
        ways_out = [*ways_out, _KEEP_SMALL_VARIANCE]
    if status in _FAULTS_OF_SHAPE and options.form != "normalized":
        m2, m3 = normalized(*_as_users_know(values, options.form))
        rule += f"; here m2 = {m2:.9g} and m3 = {m3:.9g}"
    return cannot_fit(status, values, options.form, f"{rule}.", *ways_out)


def _as_users_know(values: Sequence[float], form: Form | OwnForm) -> tuple[Sequence[float], Form]:
    if not isinstance(form, OwnForm):
        return values, form
    mean, scv, height = values
    skewness = (height * (1 + scv) / scv + 2 * scv) / math.sqrt(scv) if scv else 0.0
    return (mean, scv * mean * mean, skewness), "stats"


def _too_many_phases(values: Sequence[float], options: Options) -> tuple[str, list[WayOut]]:
    rule, ways_out = RULES[Status.TOO_MANY_PHASES]
    if options.order and options.order < (least := least_erlangs_order(values, options)) < math.inf:
        rule = f"two Erlangs need an order of at least {least:.0f}, but order is {options.order}"
        return rule, ["raise order, or leave it out", Remedy.NEAREST]
    if options.order and options.max_phases < 2 * options.order:
        rule = f"two Erlangs of order {options.order} have more phases than the limit"
        ways_out = [Remedy.MORE_PHASES, "lower order"]
    return f"{rule} ({options.max_phases})", ways_out


def least_erlangs_order(values: Sequence[float], options: Options) -> float:
    mean, second, third = values
    return core.least_erlangs_order(mean, second, third, options.core)


def cannot_fit(
    status: Status, values: Sequence[float], form: Form | OwnForm, rule: str, *ways_out: WayOut
) -> MomentError:
    values, form = _as_users_know(values, form)
    named = (f"{name}={value!r}" for name, value in zip(_NAMES[form], values, strict=False))
    return refusal(status, f"cannot fit {', '.join(named)} ({status.name}): {rule}", *ways_out)
