"""Why a triple has no fit, and what to do about it."""

import math
from dataclasses import dataclass

from phasefit._common.status import Status
from phasefit._fitting.options import Form, Options

NAMES: dict[Form, tuple[str, str, str]] = {
    "raw": ("mu1", "mu2", "mu3"),
    "normalized": ("mean", "m2", "m3"),
    "stats": ("mean", "variance", "skewness"),
}

_NEAREST = 'errors="nearest" gives the closest fit'
_RULES = {
    Status.NOT_FINITE: (
        "a value is NaN, infinite or missing",
        "without a finite third moment, fit two with fit_two_moments",
    ),
    Status.NOT_POSITIVE: (
        "a duration's mean and higher moments must be positive",
        'check the data, and pass form="stats" if these are mean, variance and skewness',
    ),
    Status.IMPOSSIBLE: (
        "no nonnegative law has these moments, which need m3 >= m2 >= 1",
        f"check that form says what the numbers are, or pass rtol if they are rounded; {_NEAREST}",
    ),
    Status.DEGENERATE: (
        "within rounding these are the moments of a constant, or of a constant mixed with zero, "
        "which takes infinitely many phases: a fit needs m3 > m2 > 1",
        f'{_NEAREST}, and form="stats" keeps a variance too small for raw moments',
    ),
    Status.TOO_MANY_PHASES: (
        "the fit needs more phases than max_phases allows",
        f"raise max_phases, or {_NEAREST} within it",
    ),
    Status.OUT_OF_RANGE: (
        "a moment or a fitted parameter overflows or underflows the number type",
        "use float64, or a unit of time that brings the mean closer to 1",
    ),
    Status.UNDEFINED: (
        'method="simple" is undefined on a border, where 1/SCV is a whole number',
        'use method="improved"',
    ),
}
_FAULTS_OF_SHAPE = (Status.IMPOSSIBLE, Status.DEGENERATE, Status.TOO_MANY_PHASES, Status.UNDEFINED)


@dataclass(frozen=True, slots=True)
class Triple:
    """The values of a row, with what it takes to describe them."""

    values: tuple[float, ...]
    form: Form
    max_phases: int

    @classmethod
    def given(cls, values: tuple[float, ...], options: Options) -> "Triple":
        return cls(values, options.form, options.max_phases)

    def normalized(self) -> tuple[float, float]:
        mean, second, third = self.values
        if self.form == "normalized":
            return second, third
        c = second / mean / mean
        if self.form == "raw":
            return c, third / second / mean
        return 1 + c, (third * c * math.sqrt(abs(c)) + 3 * c + 1) / (1 + c or math.nan)


def reason(status: Status, triple: Triple | None = None) -> str:
    """The broken rule and the way out, after the values if they are known."""
    rule, remedy = _RULES[status]
    if triple is None:
        return f"{status.name}: {rule}. {_sentence(remedy)}"
    if status == Status.TOO_MANY_PHASES:
        rule += f" ({triple.max_phases})"
    if status in _FAULTS_OF_SHAPE and triple.form != "normalized":
        rule += "; here m2 = {:.9g} and m3 = {:.9g}".format(*triple.normalized())
    pairs = zip(NAMES[triple.form], triple.values, strict=True)
    values = ", ".join(f"{name}={value!r}" for name, value in pairs)
    return f"cannot fit {values} ({status.name}): {rule}. {_sentence(remedy)}"


def _sentence(text: str) -> str:
    return f"{text}." if text.startswith("errors=") else f"{text[0].upper()}{text[1:]}."
