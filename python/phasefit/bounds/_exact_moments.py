"""Moments as exact fractions, each with the rounding that it has been through."""

import math
import numbers
import sys
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from phasefit._common.errors import InputError, refusal
from phasefit._common.status import Status

Number: TypeAlias = float | Fraction | Decimal | np.integer[Any] | np.floating[Any]

# A float moment has usually come through a few roundings, as in 6 * mean**3.
_ROUNDING_ULPS = 2
_DISPLAY = Context(prec=12)


@dataclass(frozen=True)
class Moment:
    """A moment known to lie within `error` of `value`."""

    value: Fraction
    error: Fraction = Fraction(0)

    def divided_by(self, divisor: int) -> "Moment":
        return Moment(self.value / divisor, self.error / divisor)


def exact_moments(moments: Iterable[Number]) -> list[Moment]:
    """Moments 1, 2, ... as given. Integers, fractions and decimals have no error."""
    unordered = isinstance(moments, str | bytes | Mapping | Set)
    if unordered or not np.iterable(moments):
        raise TypeError(f"moments must be a sequence that starts at the mean, got {moments!r}")
    result = [_exact_moment(order, value) for order, value in enumerate(moments, start=1)]
    if not result:
        raise InputError("moments is empty", "give at least the mean")
    return result


def to_float(value: Fraction) -> float:
    """A positive `value` as a float, which may be infinite."""
    return float(value) if value <= sys.float_info.max else math.inf


def shown(value: Fraction) -> str:
    """`value` for a message, at any magnitude."""
    rounded = _DISPLAY.divide(value.numerator, value.denominator).normalize(_DISPLAY)
    return f"{rounded:f}" if -5 < rounded.adjusted() < _DISPLAY.prec else f"{rounded:e}"


def _exact_moment(order: int, value: object) -> Moment:
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise TypeError(f"moment {order} must be a real number, got {value!r}")
    if isinstance(value, numbers.Rational):
        moment = Moment(Fraction(int(value.numerator), int(value.denominator)))
    elif isinstance(value, Decimal) and value.is_finite():
        moment = Moment(Fraction(value))
    elif not isinstance(value, Decimal) and math.isfinite(value):
        rounded = value if isinstance(value, np.floating) else np.float64(float(value))
        ulp = abs(rounded - np.nextafter(rounded, type(rounded)(0)))
        moment = Moment(
            Fraction(*rounded.as_integer_ratio()),
            _ROUNDING_ULPS * Fraction(*ulp.as_integer_ratio()),
        )
    else:
        remedy = "pass only the moments that are finite"
        raise refusal(Status.NOT_FINITE, f"moment {order} is {value}", remedy)
    if moment.value <= 0:
        cause = f"moment {order} is {value}, but the raw moments of a duration are positive"
        raise refusal(Status.NOT_POSITIVE, cause, "check the moments")
    return moment
