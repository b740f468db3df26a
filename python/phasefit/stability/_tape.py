"""A fit as a tape of operations, recorded from the C++ templates and replayed at any precision."""

import enum
import functools
import math
from collections.abc import Container, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

from phasefit._common.arguments import check_choice
from phasefit._common.errors import InputError
from phasefit._common.threads import thread_count
from phasefit._common.types import Floats
from phasefit._core import stability as core
from phasefit._fitting import MAX_PHASES, Family, Fitter, Form, Method
from phasefit.stability._precision import Precision

Formulas = Literal["phasefit", "printed", "literal"]
"""Whose formulas a study of rounding follows.

- "phasefit" means those of `pf.fit_many` and the other fits.
- "printed" means the steps of Osogami and Harchol-Balter, with their misprints corrected.
- "literal" is like "printed", but keeps the paper's test of whether `m3W` equals `2*m2W - 1`.
  Rounding often makes that test fail, and the fit then has an extra phase.
"""

# In the order of the enumeration in tape.hpp.
Operation = enum.IntEnum(
    "Operation",
    "MOMENT SETTING CONSTANT COPY ADD SUBTRACT MULTIPLY DIVIDE SQRT NEGATE ABS FLOOR RINT MIN MAX "
    "SELECT LESS LESS_EQUAL EQUAL BOTH EITHER INVERT",
    start=0,
)

# What an exact replay takes for its machine epsilon. Its own rounding errors are far smaller.
_EXACT_EPS = 2.0**-80


class Node(NamedTuple):
    operation: Operation
    operands: Sequence[int]  # three places on the tape, of which the unused ones are -1
    number: float


@dataclass(frozen=True)
class Tape:
    """The operations of a fit and of its "error". Everything refers to a node by its place."""

    nodes: list[Node]
    steps: list[str]  # the step of the method that each node belongs to
    names: dict[str, int]
    parameters: list[int]

    def nodes_of(self, step: str) -> list[int]:
        return [node for node, own_step in enumerate(self.steps) if own_step == step]

    def stored_moments(self) -> list[int]:
        """The nodes that hold the three inputs once they are rounded."""
        return [n for n in self.nodes_of("input") if self.nodes[n].operation is Operation.COPY]

    def fitting(self) -> range:
        """The nodes from the inputs to the parameters. Only the error comes after them."""
        return range(self.steps.index("error"))


@dataclass(frozen=True)
class Recipe:
    """The choices that decide which operations a fit takes."""

    formulas: Formulas
    family: Family
    method: Method
    form: Form

    def __post_init__(self) -> None:
        for name, kind in (
            ("formulas", Formulas),
            ("family", Family),
            ("method", Method),
            ("form", Form),
        ):
            check_choice(name, getattr(self, name), get_args(kind))
        Fitter(self.family, method=self.method)  # refuses a method that the family lacks
        if self.formulas == "phasefit":
            return
        if self.family != "ec":
            raise InputError(
                f"the {self.formulas} formulas give only the family 'ec', not {self.family!r}",
                "leave out the family",
                "choose the formulas 'phasefit'",
            )
        methods = "improved", "simple", "stable"
        check_choice("the method of the printed formulas", self.method, methods)

    def tape(self, precision: Precision | None) -> Tape:
        """The aph fit takes more Newton steps in a wider type. None gives the exact fit's tape."""
        return _record(self, 3 if precision is None else int(precision.bits > 24))


@functools.cache
def _record(recipe: Recipe, extra_newton_steps: int) -> Tape:
    nodes, steps, names, parameters = core.record(
        get_args(Formulas).index(recipe.formulas),
        get_args(Family).index(recipe.family),
        get_args(Method).index(recipe.method),
        get_args(Form).index(recipe.form),
        extra_newton_steps,
    )
    typed = [Node(Operation(code), operands, number) for code, operands, number in nodes]
    return Tape(typed, steps, dict(names), parameters)


def _settings(precision: Precision, rtol: float) -> dict[str, float]:
    """What the formulas know of their number type. An `rtol` of 0 switches their tolerance off."""
    return {
        "epsilon": precision.eps,
        "rtol": rtol,
        "smallest": math.ldexp(1, 1 - precision.max_exponent),
        "largest": math.ldexp(2 - precision.eps, precision.max_exponent),
        "infinity": math.inf,
        "nan": math.nan,
        "max_phases": min(MAX_PHASES, 1 / precision.eps),
    }


def replay(
    tape: Tape,
    moments: Sequence[Floats],
    wanted: Sequence[int],
    precision: Precision,
    rounded: Container[int],
    rtol: float = 0.0,
) -> Floats:
    """The values of the `wanted` nodes, and then what each has beyond a float64.

    The nodes in `rounded` are rounded to `precision`, and the others keep about 30 digits. The
    result has the shape (2, wanted, rows).
    """
    nodes, known = list(tape.nodes), _settings(precision, rtol)
    if not rtol and rounded != tape.fitting():  # an exact fit needs no margin for rounding
        known["epsilon"] = _EXACT_EPS
    for name, number in known.items():
        nodes[tape.names[name]] = nodes[tape.names[name]]._replace(number=number)
    rounds = [node in rounded for node in range(len(nodes))]
    width = precision.bits, precision.max_exponent
    return core.replay(nodes, rounds, *width, wanted, tuple(moments), thread_count())
