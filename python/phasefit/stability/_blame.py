"""Which operation makes a fit inaccurate, after the local error of Panchekha et al. (2015)."""

from __future__ import annotations

from collections.abc import Container
from typing import NamedTuple

import numpy as np

from phasefit._common.types import Floats
from phasefit.stability._precision import Precision
from phasefit.stability._tape import Operation, Tape, replay

HARMLESS = 64  # epsilons, which is what the fits promise

_SIGNS = {  # each with its rank in the order of operations
    Operation.LESS: ("<", 0),
    Operation.EQUAL: ("==", 0),
    Operation.ADD: ("+", 1),
    Operation.SUBTRACT: ("-", 1),
    Operation.MULTIPLY: ("*", 2),
    Operation.DIVIDE: ("/", 2),
}
_DECISIONS = Operation.LESS, Operation.EQUAL, Operation.FLOOR


class Blame(NamedTuple):
    """The operation that makes a fit inaccurate, and the rounding error that it magnifies.

    Attributes:
        operation: The formula of the sum or difference that magnifies that error most. If the error
            changes a decision, it is that comparison or floor. After an overflow or an underflow,
            it is the operation that left the range.
        step: The step that `operation` belongs to.
        magnification: The factor by which it multiplies the relative error. That is infinite for a
            decision, and for a difference that should be zero.
        origin: The formula of the operation whose rounding does most harm.
        origin_step: The step that `origin` belongs to.
        harm: The moment error when only `origin` is rounded.

    Examples:
        >>> blame = pf.stability.explain(1, 2 + 2**-10, 12, formulas="printed").blame
        >>> blame.operation, blame.step
        ('fast - 1', '10')
    """

    operation: str
    step: str
    magnification: float
    origin: str
    origin_step: str
    harm: float


class Run:
    """Every value on a tape, for one triple. The arguments are those of `replay`."""

    def __init__(
        self,
        tape: Tape,
        moments: list[Floats],
        precision: Precision,
        rounded: Container[int],
        rtol: float = 0.0,
    ) -> None:
        found = replay(tape, moments, range(len(tape.nodes)), precision, rounded, rtol)
        self.tape, (self.values, self.remainders) = tape, found[..., 0]
        self.error = float(self.values[tape.names["error"]])

    @np.errstate(all="ignore")
    def distance(self, node: int, exact: Run, exact_node: int) -> float:
        """The relative error of a node's value."""
        difference = self.values[node] - exact.values[exact_node]
        difference += self.remainders[node] - exact.remainders[exact_node]
        return float(difference and abs(difference / exact.values[exact_node]))

    def used_nodes(self) -> list[int]:
        """The nodes that the parameters are computed from, without the branches not taken."""
        used = set(self.tape.parameters)
        for node in reversed(self.tape.fitting()):
            operation, operands, _ = self.tape.nodes[node]
            if node in used and operation is Operation.SELECT:
                used |= {operands[0], operands[1 if self.values[operands[0]] else 2]}
            elif node in used:
                used |= set(operands) - {-1}
        return sorted(used)


def find_blame(exact: Run, moments: list[Floats], precision: Precision) -> Blame | None:
    """None if no rounding does harm on its own."""
    tape, used = exact.tape, exact.used_nodes()
    runs = {node: Run(tape, moments, precision, [node]) for node in used}
    origin = max(runs, key=lambda node: runs[node].error)
    run = runs[origin]
    if not run.error > HARMLESS * precision.eps:
        return None
    errors = {node: run.distance(node, exact, node) for node in used}
    gains = {origin: errors[origin] / (precision.eps / 2)}  # above 1 only if it left the range
    for node in used:
        operation, (a, b, _), _ = tape.nodes[node]
        if operation in _DECISIONS and errors[node] > 0:
            gains[node] = np.inf
        elif operation in (Operation.ADD, Operation.SUBTRACT) and max(errors[a], errors[b]) > 0:
            gains[node] = errors[node] / max(errors[a], errors[b])
    blamed = max(gains, key=lambda node: np.nan_to_num(gains[node]))  # the first of equals
    where = _formula(tape, blamed), tape.steps[blamed]
    return Blame(*where, gains[blamed], _formula(tape, origin), tape.steps[origin], run.error)


def _formula(tape: Tape, node: int, outer_rank: int | None = None) -> str:
    """An operation in terms of the named values. An operand has the rank of its place."""
    operation, operands, number = tape.nodes[node]
    names = [name for name, named in tape.names.items() if named == node]
    if operation is Operation.CONSTANT:
        return f"{number:g}"
    if outer_rank is not None and names and names[0].isidentifier():
        return names[0]
    if operation is Operation.NEGATE:
        return f"-{_formula(tape, operands[0], 2)}"
    if operation not in _SIGNS:
        arguments = ", ".join(_formula(tape, operand, 0) for operand in operands if operand >= 0)
        return f"{operation.name.lower()}({arguments})"
    sign, rank = _SIGNS[operation]
    text = f"{_formula(tape, operands[0], rank)} {sign} {_formula(tape, operands[1], rank + 1)}"
    return f"({text})" if outer_rank is not None and rank < outer_rank else text
