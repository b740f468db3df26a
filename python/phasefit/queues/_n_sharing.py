"""N-sharing: a donor M/M/1 lends its server to a beneficiary M/M/1 whenever it is empty."""

from __future__ import annotations

import math
import numbers
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from phasefit._common.arguments import nonnegative_number, positive_number, whole_number
from phasefit._common.types import Whole
from phasefit._common.underflow import tolerates_underflow
from phasefit._distributions import Hyperexponential
from phasefit.queues._checks import check_same_order, check_stable, pair
from phasefit.queues._time_varying import TimeVaryingResult, time_varying

_QUADRATURE_DECAY = 45  # e-foldings of the error


@dataclass(frozen=True)
class Sharing:
    """The beneficiary's time-varying load: low while the donor is idle, high while it is busy."""

    arrival_rates: tuple[float, float]
    service_rates: tuple[float, float]
    idle_period: Hyperexponential
    donor: tuple[float, float]  # its arrival and service rate

    @classmethod
    def of(cls, arrival_rates: Sequence[float], service_rates: Sequence[float]) -> Sharing:
        check_same_order(arrival_rates, service_rates)
        arrivals, donor_arrivals = pair("arrival_rates", arrival_rates, positive_number)
        own, lent = pair("service_rates", service_rates, nonnegative_number)
        check_stable(donor_arrivals / positive_number("service_rates[1]", lent), "the donor")
        check_stable(arrivals / (own + (lent - donor_arrivals)), "the beneficiary")
        idle_period = Hyperexponential([1.0], [donor_arrivals])
        return cls((arrivals, arrivals), (own + lent, own), idle_period, (donor_arrivals, lent))


@tolerates_underflow
def n_sharing(arrival_rates: Sequence[float], service_rates: Sequence[float]) -> TimeVaryingResult:
    """Solve an M/M/1 queue, the beneficiary, to which a donor M/M/1 lends its idle server.

    The beneficiary is served at the sum of the two service rates while the donor is empty, and at
    its own rate otherwise.

    Args:
        arrival_rates, service_rates: Each a (beneficiary, donor) pair. The beneficiary's service
            rate may be 0, and the other three are positive.

    Returns:
        The beneficiary's `TimeVaryingResult`.

    Raises:
        ValueError: If a rate is out of range, or either queue is unstable.
        TypeError: If an argument is not a pair of numbers.

    Notes:
        The donor's queue is not truncated. Its busy period is a mixture of exponentials, which
        quadrature over their rates gives to rounding, with 88 phases at a utilization of 0.99.

    References:
        Gupta and Osogami (2011), Section 5.2.

    Examples:
        Alone, this beneficiary would have a mean response time of 10:

        >>> print(f"{pf.queues.n_sharing((0.9, 0.9), (1, 1)).mean_response:.4f}")
        6.2000
    """
    sharing = Sharing.of(arrival_rates, service_rates)
    periods = sharing.idle_period, _busy_period(*sharing.donor)
    return time_varying(sharing.arrival_rates, sharing.service_rates, periods)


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
        ValueError: If an argument is not positive, the queue is unstable, or a moment overflows a
            float.
        TypeError: If a rate is not a real number, or `order` not a whole one.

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
        raise ValueError(
            f"moment {order} overflows a float; give the rates as fractions, or lower order"
        ) from None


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


def _busy_period(arrival_rate: float, service_rate: float) -> Hyperexponential:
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
