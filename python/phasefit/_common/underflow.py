"""Underflow to zero is how our tails end, whatever a caller has told NumPy about their own."""

import functools
import inspect
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

Decorated = TypeVar("Decorated", bound=Callable[..., object])


def tolerates_underflow(target: Decorated) -> Decorated:
    """Decorate a function, or each method and property that a class defines."""
    if inspect.isclass(target):
        for name, member in list(vars(target).items()):
            if inspect.isfunction(member):
                setattr(target, name, tolerates_underflow(member))
            elif isinstance(member, property) and member.fget:
                setattr(target, name, property(tolerates_underflow(member.fget)))
        return cast(Decorated, target)

    @functools.wraps(target)
    def tolerant(*arguments: Any, **keywords: Any) -> object:
        with np.errstate(under="ignore"):
            return target(*arguments, **keywords)

    return cast(Decorated, tolerant)
