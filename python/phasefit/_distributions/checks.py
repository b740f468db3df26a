"""The rules that the parameters of a distribution must keep."""

import math

import numpy as np

from phasefit._common.arguments import (
    check_each,
    float_array,
    positive_number,
    real_array,
    whole_number,
)
from phasefit._common.errors import InputError
from phasefit._common.types import Floats

EPSILON = 2.0**-52
LARGEST_ORDER = 2**31 - 1
_HIGHEST_MOMENT = 10_000


def phase_count(n: object) -> int:
    return whole_number("n", n, most=LARGEST_ORDER)


def moment_order(order: object) -> int:
    return whole_number("order", order, least=0, most=_HIGHEST_MOMENT)


def order_and_rtol(order: object, rtol: object) -> tuple[int, float]:
    """The arguments of `draws_needed`, which takes the moment of twice the order."""
    return whole_number("order", order, most=_HIGHEST_MOMENT // 2), positive_number("rtol", rtol)


def vector(name: str, values: object) -> Floats:
    """`values` as a new one-dimensional array. One number counts as a list of one."""
    array = np.array(float_array(name, values), ndmin=1)
    if array.ndim > 1:
        raise ValueError(f"{name} must be one-dimensional, got shape {array.shape}")
    return array


def rate_vector(name: str, values: object) -> Floats:
    rates = vector(name, values)
    if not rates.size:
        raise ValueError(f"{name} is empty; a distribution needs at least one phase")
    check_each(name, rates, (rates > 0) & (rates < np.inf), "positive and finite")
    return rates


def probability_vector(name: str, values: object, size: int, reason: str) -> Floats:
    """The chances of alternatives. If they sum to 1 in a narrower type, they do so in float64."""
    chances = each_a_probability(name, values, size, reason)
    total, rounding = math.fsum(chances.tolist()), precision_of(name, values)
    return chances / total if rounding > EPSILON and abs(total - 1) <= 2 * rounding else chances


def precision_of(name: str, values: object) -> float:
    """The machine epsilon of the type that `values` were given in, but no less than float64's."""
    dtype = real_array(name, values).dtype
    return max(float(np.finfo(dtype).eps), EPSILON) if dtype.kind == "f" else EPSILON


def each_a_probability(name: str, values: object, size: int, reason: str) -> Floats:
    probabilities = vector(name, values)
    if probabilities.size != size:
        raise ValueError(f"{name} must have length {size}, {reason}; got {probabilities.size}")
    check_each(name, probabilities, (probabilities >= 0) & (probabilities <= 1), "between 0 and 1")
    return probabilities


def missing_mass(name: str, probabilities: Floats) -> float:
    """What `probabilities` lack of 1. A gap that rounding explains is no gap."""
    gap = math.fsum([1.0, *(-probabilities).tolist()])
    if abs(gap) <= 8 * EPSILON:
        return 0.0
    if gap < 0:
        raise InputError(
            f"{name} must sum to at most 1, got {1 - gap!r}", f"divide {name} by its sum in float64"
        )
    return gap


def kind_of(value: object) -> str:
    """What was given in place of a law, in words."""
    of_scipy = any(base.__module__.startswith("scipy.stats") for base in type(value).__mro__)
    return "a SciPy law" if of_scipy and hasattr(value, "support") else type(value).__name__
