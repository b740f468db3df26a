"""One fit step by step, with the digits that it loses and the operation to blame."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, SupportsFloat, get_args

import numpy as np

from phasefit._common.arguments import real_number
from phasefit._common.columns import Columns
from phasefit._common.errors import refusal
from phasefit._common.status import Status
from phasefit._distributions import LARGEST_ORDER
from phasefit._fitting import Family, Fitter, Form, Method
from phasefit.stability._blame import HARMLESS, Blame, Run, find_blame
from phasefit.stability._precision import Precision, PrecisionName, read_precision
from phasefit.stability._rounding import Source, moment_error
from phasefit.stability._tape import Formulas, Operation, Recipe

_COUNTS = "n", "order", "erlang_first"  # numbers that are decided rather than computed


class Step(NamedTuple):
    """One named value of a fit, as a row of an `Explanation`.

    Attributes:
        step: The part of the method. The printed steps have their numbers in the paper's Fig. 6.
        name: The name of the value in the formulas.
        value: The value at the precision under study. That of a condition is True or False.
        exact: The value when the rounded triple is fitted exactly, with no tolerance.
        bits_lost: How many of the value's last bits are wrong. A correctly rounded value has 0.

    Examples:
        >>> pf.stability.explain(1, 3, 20).steps[3]
        Step(step='read', name='m2', value=3.0, exact=3.0, bits_lost=0.0)
    """

    step: str
    name: str
    value: float
    exact: float
    bits_lost: float


@dataclass(frozen=True)
class Explanation:
    """What happened to one triple at one precision. It prints as a table.

    Attributes:
        precision: The `Precision` under study.
        formulas: The `Formulas` that were followed.
        steps: A `Step` for each named value, from the rounded triple to the parameters.
        decisions: The steps whose condition or number of phases differs from the exact fit's.
        status: The `pf.Status` of the fit, or None for the papers' formulas, which check nothing.
        error: The moment error, as `rounding_error` gives it.
        sources: The error from each `Source` alone.
        blame: A `Blame`, or None unless the fit and a single rounding both cost over 64 epsilons.
        reference_error: The moment error of the exact column. It is negligible unless the rounded
            triple has no fit, or the formulas fail even with 30 digits. Nothing is then blamed.

    Examples:
        >>> explanation = pf.stability.explain(1, 2.000001, 12)
        >>> [(step.name, step.value, step.exact) for step in explanation.decisions]
        [('border', True, False), ('n', 3.0, 2.0)]
    """

    precision: Precision
    formulas: Formulas
    steps: tuple[Step, ...]
    decisions: tuple[Step, ...]
    status: Status | None
    error: float
    sources: dict[Source, float]
    blame: Blame | None
    reference_error: float

    def __repr__(self) -> str:
        digits = 2 + int(self.precision.bits * np.log10(2))
        rows = [("step", "name", str(self.precision), "exact", "bits lost")]
        for step, name, value, exact, lost in self.steps:
            shown = _number(value, digits), _number(exact, max(digits, 12))
            rows.append((step, name, *shown, f"{lost:.1f}" if lost else ""))
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        layout = "  ".join(
            f"{{:{side}{width}}}" for side, width in zip("<<>>>", widths, strict=True)
        )
        return "\n".join([*(layout.format(*row).rstrip() for row in rows), "", *self._findings()])

    def _findings(self) -> Iterator[str]:
        eps = self.precision.eps
        if self.status:
            yield f"In {self.precision} the fit is refused as {self.status.name}."
        elif np.isfinite(self.error):
            yield f"The moment error is {self.error:.3g}, or {self.error / eps:.3g} epsilons."
        else:
            yield "These parameters are not those of a distribution."
        parts = [f"{name} {e / eps:.3g}" for name, e in self.sources.items() if not np.isnan(e)]
        if parts:
            yield f"Each source alone gives, in epsilons: {', '.join(parts)}."
        for _, name, value, exact, _ in self.decisions:
            yield f"Here {name} is {_number(value, 12)}, and in the exact fit {_number(exact, 12)}."
        if self.reference_error > eps:
            yield "Do not trust the exact column, whose own moments are wrong. Either the rounded"
            yield "triple has no fit, or these formulas fail on it even with 30 digits."
        if self.blame:
            operation, step, magnification, origin, origin_step, harm = self.blame
            result = f"an error of {harm:.3g}" if np.isfinite(harm) else "no distribution"
            yield f"Rounding only `{origin}` in step {origin_step} gives {result}."
            if operation == origin:
                yield "That operation is to blame."
            elif np.isinf(magnification):
                yield f"To blame is `{operation}` in step {step}, whose result changes entirely."
            else:
                how = f"magnifies that rounding {magnification:.3g} times"
                yield f"To blame is `{operation}` in step {step}, which {how}."


def explain(
    mu1: SupportsFloat,
    mu2: SupportsFloat,
    mu3: SupportsFloat,
    *,
    precision: Precision | PrecisionName = "float32",
    method: Method = "improved",
    formulas: Formulas = "phasefit",
    family: Family = "ec",
    form: Form = "raw",
) -> Explanation:
    """Follow the fit of one triple step by step, beside the exact fit.

    To find the operation to blame, the fit is replayed with each operation in turn as the only one
    that is rounded. The run with the largest moment error is then searched for a decision that has
    changed, or else for the sum or difference that magnifies relative error most. Lost bits alone
    do not show blame, because the moments hardly depend on some parameters.

    Args:
        mu1, mu2, mu3: The moments, one number each.
        precision: A `Precision` or a `PrecisionName`.
        method, formulas, family, form: As for `rounding_error`.

    Returns:
        An `Explanation`, which prints as a table.

    Raises:
        MomentError: If the triple has no fit even in float64, or if rounding turns one of its
            numbers into zero or infinity.

    Examples:
        >>> explanation = pf.stability.explain(1, 2 + 2**-10, 12, formulas="printed")
        >>> print(explanation)
        step   name                float32              exact  bits lost
        ...
        10     fast - 1     2.38418579e-07  2.38768394391e-07       14.6
        ...
        To blame is `fast - 1` in step 10, which magnifies that rounding 4.19e+06 times.
    """
    recipe, studied = Recipe(formulas, family, method, form), read_precision(precision)
    inputs = {"mu1": mu1, "mu2": mu2, "mu3": mu3}
    given = [np.array([real_number(name, value)]) for name, value in inputs.items()]
    input_rtol = Columns(inputs).precision
    Fitter(family, method=method, max_phases=LARGEST_ORDER).one(mu1, mu2, mu3, form=form)

    tape, exact_tape, rtol = recipe.tape(studied), recipe.tape(None), max(studied.eps, input_rtol)
    run = Run(tape, given, studied, tape.fitting(), rtol)
    stored = [run.values[[node]] for node in tape.stored_moments()]
    for name, number, rounded in zip(inputs, given, stored, strict=True):
        if np.isinf(rounded) or (number and not rounded):
            cause = f"{name} = {number[0]:g} is outside the range of {studied}"
            raise refusal(
                Status.OUT_OF_RANGE, cause, "change the unit of time", "choose a wider range"
            )
    exact = Run(exact_tape, stored, studied, ())
    steps = [
        _step(name, run, exact, studied)
        for name, node in tape.names.items()
        if tape.nodes[node].operation is not Operation.SETTING and name not in ("status", "error")
    ]
    decided = [step for step in steps if isinstance(step.value, bool) or step.name in _COUNTS]
    sources: dict[Source, float] = {
        source: float(moment_error(recipe, given, studied, source, input_rtol)[0])
        for source in get_args(Source)
    }
    error = sources.pop("all")
    can_blame = error > HARMLESS * rtol and exact.error <= studied.eps
    return Explanation(
        studied,
        formulas,
        tuple(steps),
        tuple(step for step in decided if abs(step.value - step.exact) > 0),
        Status(int(run.values[tape.names["status"]])) if "status" in tape.names else None,
        error,
        sources,
        find_blame(exact, stored, studied) if can_blame else None,
        exact.error,
    )


def _step(name: str, run: Run, exact: Run, precision: Precision) -> Step:
    node, exact_node = run.tape.names[name], exact.tape.names[name]
    step, values = run.tape.steps[node], (run.values[node], exact.values[exact_node])
    if run.tape.nodes[node].operation >= Operation.LESS:
        return Step(step, name, bool(values[0]), bool(values[1]), 0.0)
    roundings = run.distance(node, exact, exact_node) / (precision.eps / 2)
    lost = float(np.fmin(np.log2(np.maximum(roundings, 1)), precision.bits))
    return Step(step, name, float(values[0]), float(values[1]), lost)


def _number(value: float, digits: int) -> str:
    return str(value) if isinstance(value, bool) else f"{value:.{digits}g}"
