import itertools
from dataclasses import replace

import numpy as np
import pytest
from flint import fmpq

from phasefit.stability import rounding_error
from phasefit.stability._tape import Node, Operation
from tests.proof.algebra import NotProved, Space
from tests.proof.theorem import FORMS, TYPES, prove, tape_of


@pytest.mark.slow
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("dtype", TYPES)
def test_the_default_fit_keeps_its_promise(dtype, form):
    in_the_manual = {"raw": 49.4, "normalized": 53.4}
    assert max(prove(tape_of(form), dtype).values()) <= in_the_manual[form]


@pytest.mark.slow
def test_a_bound_below_a_known_error_is_not_proved():
    worst = np.float32([3.1722430956302706e38, 1.0116288661956787, 1.0232586860656738])
    assert rounding_error(*worst, form="normalized") > 37 * np.finfo(np.float32).eps
    with pytest.raises(NotProved, match="no bound of 37 epsilons"):
        prove(tape_of("normalized"), "float32", epsilons=37)


class Spoiler:
    """Rewrites operations on a copy of the tape."""

    def __init__(self):
        self.tape = replace(tape_of("raw"), nodes=list(tape_of("raw").nodes))
        self.names = self.tape.names

    def operand(self, node, place):
        return self.tape.nodes[node].operands[place]

    def new(self, operation, a=-1, b=-1, number=0.0):
        self.tape.nodes.append(Node(operation, (a, b, -1), number))
        return len(self.tape.nodes) - 1

    def set(self, node, operation, a, b):
        self.tape.nodes[node] = Node(operation, (a, b, -1), 0.0)

    def scale_constant(self, number, factor):
        place = self.tape.nodes.index(Node(Operation.CONSTANT, [-1, -1, -1], number))
        self.tape.nodes[place] = self.tape.nodes[place]._replace(number=number * factor)


def a_constant_slightly_off(spoiler):
    spoiler.scale_constant(12.0, 1 + 2**-16)


def twice_the_tolerance(spoiler):
    spoiler.scale_constant(8.0, 2)


def a_difference_that_cancels(spoiler):
    """p_x = (R - h)/x2 for h > 0, which is right in exact arithmetic."""
    names = spoiler.names
    branch = spoiler.operand(spoiler.operand(spoiler.operand(names["p_x"], 2), 0), 1)
    difference = spoiler.new(Operation.SUBTRACT, names["radius"], names["h"])
    spoiler.set(branch, Operation.DIVIDE, difference, names["x2"])


def a_product_that_underflows(spoiler):
    """m3 = mu3/(mu1 mu2), which is as accurate as ours unless the product is subnormal."""
    names = spoiler.names
    product = spoiler.new(Operation.MULTIPLY, names["mu1"], names["mu2"])
    spoiler.set(names["m3"], Operation.DIVIDE, names["mu3"], product)


@pytest.mark.slow
@pytest.mark.parametrize(
    "spoil",
    [
        a_constant_slightly_off,
        twice_the_tolerance,
        a_difference_that_cancels,
        a_product_that_underflows,
    ],
)
def test_a_spoiled_formula_is_not_proved(spoil):
    spoiler = Spoiler()
    spoil(spoiler)
    with pytest.raises(NotProved):
        prove(spoiler.tape, "float32")


def test_the_limits_hold_at_the_corners_and_inside():
    def formula(x, y, factor, offset, c):
        first = (c[0] * x * factor**2 + c[1] * y * offset + c[2]) * (
            x - y * factor + c[3] * offset**2
        )
        return first / (1 + x * x * factor + y * y + y * (1 + offset))

    rng, radius = np.random.default_rng(0), fmpq(1, 8)
    for c in rng.integers(-5, 6, (20, 4)).tolist():
        space = Space()
        x, y = space.between(1, 3), space.between(0)
        low, high = space.limits(formula(x, y, space.near(1, radius), space.near(0, radius), c))
        ranges = [1, fmpq(7, 4), 3], [0, 1, 5, 10**6], [1 - radius, 1 + radius], [-radius, radius]
        values = [formula(*point, c) for point in itertools.product(*ranges)]
        assert -1000 < low <= min(values) <= max(values) <= high < 1000
