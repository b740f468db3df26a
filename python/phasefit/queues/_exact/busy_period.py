"""The busy period of M/M/1: its moments, and a phase-type distribution that matches it."""

from __future__ import annotations

import math
import numbers
from fractions import Fraction

import numpy as np

from phasefit._common.arguments import positive_number, whole_number
from phasefit._common.errors import InputError
from phasefit._common.types import Whole
from phasefit._distributions import Hyperexponential
from phasefit.queues._checks import check_stable

_QUADRATURE_DECAY = 45  # e-foldings of the error


def busy_period_moments(
    arrival_rate: float | Fraction, service_rate: float | Fraction, order: Whole
) -> list[float] | list[Fraction]:
    """The raw moments of the busy period of M/M/1.

    Args:
        arrival_rate, service_rate: The rates of the queue.
        order: The number of moments.

    Returns:
        Moments 1 to `order`. They are exact fractions if both rates are integers or fractions, and
        floats otherwise.

    Raises:
        InputError: If the queue is unstable, or a moment overflows a float.

    References:
        Gupta and Osogami (2011), Section 5.2.

    Examples:
        >>> pf.queues.busy_period_moments(1, 3, 3)
        [Fraction(1, 2), Fraction(3, 4), Fraction(9, 4)]
    """
    arrivals = _fraction("arrival_rate", arrival_rate)
    services = _fraction("service_rate", service_rate)
    load = arrivals / services
    check_stable(float(arrival_rate) / float(service_rate))
    moments = [
        math.factorial(j) * _narayana(j - 1, load) / (services**j * (1 - load) ** (2 * j - 1))
        for j in range(1, whole_number("order", order) + 1)
    ]
    if isinstance(arrival_rate, numbers.Rational) and isinstance(service_rate, numbers.Rational):
        return moments
    try:
        return [float(moment) for moment in moments]
    except OverflowError:
        cause = f"moment {order} overflows a float"
        raise InputError(cause, "give the rates as fractions", "lower order") from None


def _fraction(name: str, value: float | Fraction) -> Fraction:
    rounded = positive_number(name, value)
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    return Fraction(rounded)


def _narayana(n: int, x: Fraction) -> Fraction:
    if n == 0:
        return Fraction(1)
    p, q = x.as_integer_ratio()
    terms = (math.comb(n, i) * math.comb(n, i + 1) * p**i * q ** (n - i) for i in range(n))
    return Fraction(sum(terms), n * q**n)


def busy_period(arrival_rate: float, service_rate: float) -> Hyperexponential:
    """The busy period of M/M/1, to rounding.

    It is a mixture of exponentials. Their rates s have density sqrt((s-a)(b-s)) / (2 pi lambda s)
    between a, b = (sqrt(mu) -+ sqrt(lambda))^2. The trapezoid rule in t, with log s linear in
    cos t, takes 88 phases at load 0.99, where a truncated queue would need thousands.
    """
    roots = math.sqrt(arrival_rate), math.sqrt(service_rate)
    spare = service_rate - arrival_rate
    half_width = math.log1p(2 * roots[0] * sum(roots) / spare)  # of the range of log s
    # What the queue needs of a phase is analytic while s has a positive real part.
    count = math.ceil(_QUADRATURE_DECAY / (2 * math.asinh(math.pi / 2 / half_width))) + 1
    angles = np.pi * np.arange(1, count + 1) / (count + 1)
    rates = spare * np.exp(half_width * np.cos(angles))
    above_a = np.expm1(2 * half_width * np.cos(angles / 2) ** 2)
    below_b = -np.expm1(-2 * half_width * np.sin(angles / 2) ** 2)
    weights = np.sqrt(above_a * below_b) * np.sin(angles)
    return Hyperexponential(weights / weights.sum(), rates)
