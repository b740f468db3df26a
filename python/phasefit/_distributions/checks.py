"""The rules that the parameters of a distribution must keep."""

import math

import numpy as np
from numpy.typing import NDArray

from phasefit._common.arguments import float_array, real_number, whole_number

Floats = NDArray[np.float64]

EPSILON = 2.0**-52
_MOST_PHASES = 2**31 - 1
_HIGHEST_MOMENT = 10_000


def phase_count(n: object) -> int:
    return whole_number("n", n, most=_MOST_PHASES)


def moment_order(order: object) -> int:
    return whole_number("order", order, least=0, most=_HIGHEST_MOMENT)


def probability(name: str, value: object) -> float:
    number = real_number(name, value)
    if not 0 <= number <= 1:
        raise ValueError(f"{name} is a probability and must be between 0 and 1, got {number!r}")
    return number


def vector(name: str, values: object) -> Floats:
    """`values` as a new one-dimensional array. One number counts as a list of one."""
    array = np.array(float_array(name, values), ndmin=1)
    if array.ndim > 1:
        raise ValueError(f"{name} must be one-dimensional, got shape {array.shape}")
    return array


def check_each(name: str, values: Floats, valid: NDArray[np.bool_], rule: str) -> None:
    if not valid.all():
        first = int(np.argmin(valid))
        raise ValueError(f"{name} must be {rule}, but {name}[{first}] is {float(values[first])!r}")


def rate_vector(name: str, values: object) -> Floats:
    rates = vector(name, values)
    if not rates.size:
        raise ValueError(f"{name} is empty; a distribution needs at least one phase")
    check_each(name, rates, (rates > 0) & (rates < np.inf), "positive and finite")
    return rates


def probability_vector(name: str, values: object, size: int, reason: str) -> Floats:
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
        raise ValueError(
            f"{name} must sum to at most 1, got {1 - gap!r}; divide {name} by its sum in float64"
        )
    return gap
