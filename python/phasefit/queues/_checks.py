"""What every queue checks before it is solved."""

import itertools
import math
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import numpy as np

from phasefit._common.arguments import positive_number, whole_number
from phasefit._common.errors import InputError
from phasefit._common.pairing import labels_of
from phasefit._distributions import phase_type

Item = TypeVar("Item")

MOST_SERVERS = 10_000  # in a simulation, where a customer costs time in proportion to them


def check_stable(utilization: float, queue: str = "the queue") -> float:
    """Refuse a utilization that is not between 0 and 1."""
    if utilization == 0:
        raise InputError(f"the utilization of {queue} underflows to 0", "raise the arrival rate")
    if not utilization < 1:
        cause = f"{queue} is unstable: its utilization is {utilization:.6g} and must be below 1"
        raise InputError(cause, "lower the arrival rate", "add capacity")
    return utilization


def server_count(value: object, name: str = "servers") -> int:
    """A whole number of servers by which a float can be divided."""
    servers = whole_number(name, value)
    if servers > 10**300:
        cause = f"{name} is about 10**{math.log10(servers):.0f}, too large to compute with"
        raise InputError(cause, "use fewer servers")
    return servers


def check_size(size: int, limit: int, unit: str, *remedies: str) -> None:
    """Refuse a state space past its limit."""
    if size > limit:
        count = f"{size:,}" if size < 10**18 else f"about 10**{math.log10(size):.0f}"
        cause = f"this queue needs {count} {unit}, and the limit is {limit:,}"
        raise InputError(cause, *remedies)


def mean_of(name: str, law: object) -> float:
    """The mean of a phase-type distribution that is not always zero."""
    return positive_number(f"the mean of {name}", phase_type(name, law).mean())


def check_same_order(*pairs: Any) -> None:
    """Refuse pairs that have the same two labels in opposite orders."""
    labels = [list(index) for each in pairs for _, index in labels_of(each) if index is not None]
    for first, second in itertools.combinations(labels, 2):
        if first != second and first == second[::-1]:
            raise InputError(
                f"one pair is labelled {first} and another {second}, but pairs go by position",
                "put them in the same order",
            )


def pair(name: str, values: Iterable[Any], check: Callable[[str, Any], Item]) -> tuple[Item, Item]:
    """The two items of `values`, each passed through `check`."""
    items = list(values) if np.iterable(values) and not isinstance(values, set | dict) else []
    if len(items) != 2:
        raise TypeError(f"{name} must be a pair, got {values!r}")
    return check(f"{name}[0]", items[0]), check(f"{name}[1]", items[1])
