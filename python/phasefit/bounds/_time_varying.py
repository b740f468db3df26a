"""Bounds under time-varying load and for N-sharing (Gupta and Osogami, Theorem 8, Section 5.2)."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterable, Sequence
from fractions import Fraction

from phasefit._common.arguments import positive_number
from phasefit._common.errors import MomentError, moved
from phasefit._common.types import Whole
from phasefit._common.underflow import tolerates_underflow
from phasefit._distributions import Distribution, phase_type
from phasefit._scipy_laws import is_law
from phasefit.bounds._exact_moments import Number
from phasefit.bounds._principal import HyperexponentialPrincipal
from phasefit.bounds._result import Basis, Bounds, Side, between
from phasefit.bounds._sequence import Family, MomentSequence
from phasefit.queues import busy_period_moments, time_varying
from phasefit.queues._internal import Load, Sharing

_FAMILY: Family = "hyperexponential"


@tolerates_underflow
def time_varying_number(
    arrival_rates: Sequence[float],
    service_rates: Sequence[float],
    moments: Sequence[Iterable[Number] | Distribution],
    *,
    limit: float = math.inf,
) -> Bounds:
    """Bounds on the mean number of jobs of `pf.queues.time_varying`, from moments of the periods.

    They hold only if the periods so given are mixtures of exponentials.

    Args:
        arrival_rates, service_rates: Each a (low, high) pair, of which one rate may be 0.
        moments: The (low, high) pair of the periods' raw moments, each as for `principal` and of
            any length. One of the two may be a phase-type law instead, if it is known.
        limit: The largest mean of a phase.

    Returns:
        The `Bounds`. Their `basis` is `CONJECTURED`, or `EXACT` if only one mixture has each
        period's moments.

    Raises:
        MomentError: As for `principal`, except that `DEGENERATE` moments are accepted.
        InputError: If the queue is unstable.

    Notes:
        Let a and s be the high period's arrival and service rates less the low period's. If
        `(a - s) * (a - utilization * s) < 0`, more variable periods shorten the queue, and the even
        order gives the lower bound.

    References:
        Gupta and Osogami (2011), Theorem 8, which argues the case of fast switching.

    Examples:
        >>> period = [2, 24, 720]
        >>> bounds = pf.bounds.time_varying_number((0.5, 9), (1, 10), (period, period))
        >>> print(f"{bounds.lower:.3f} {bounds.upper:.3f}", bounds.lower_order, bounds.upper_order)
        5.966 6.048 2 3
    """

    def read(name: str, period: Iterable[Number]) -> tuple[float, MomentSequence | Distribution]:
        if is_law(period):
            law = phase_type(name, period)
            return positive_number("the mean of a period", law.mean()), law
        try:
            sequence = MomentSequence(period, _FAMILY, limit, is_only_family=True)
        except MomentError as error:
            raise moved(error, f"in {name}") from None
        return sequence.mean, sequence

    load, periods = Load.read(arrival_rates, service_rates, moments, read, "moments")
    sequences = [period for period in periods if isinstance(period, MomentSequence)]
    if not sequences:
        raise TypeError("moments holds two distributions; pf.queues.time_varying solves that queue")

    def side(*, odd: bool) -> Side:
        laws, orders = [], []
        for period in periods:
            if isinstance(period, Distribution):
                laws.append(period)
            elif extreme := next(period.extremes(odd=odd), None):
                orders.append(extreme[0])
                laws.append(HyperexponentialPrincipal(*extreme[1]))
            else:  # the mean alone allows periods that are rare and endless
                return Side(_slow_switching(load), 1)
        result = time_varying(load.arrival_rates.tolist(), load.service_rates.tolist(), laws)
        return Side(result.mean_number, max(orders))

    basis = Basis.EXACT if all(s.boundary for s in sequences) else Basis.CONJECTURED
    order = max(sequence.order for sequence in sequences)
    return between(side(odd=True), side(odd=False), basis, order, _FAMILY, "mean number of jobs")


def n_sharing_response(
    arrival_rates: Sequence[float], service_rates: Sequence[float], order: Whole
) -> Bounds:
    """Bounds on the mean response time of `pf.queues.n_sharing`, from the donor's busy period.

    Args:
        arrival_rates, service_rates: Each a (beneficiary, donor) pair, as for that function.
        order: How many moments of the busy period to use.

    Returns:
        The `Bounds` for the beneficiary, whose `basis` is `CONJECTURED`.

    Raises:
        InputError: If either queue is unstable.

    References:
        Gupta and Osogami (2011), Section 5.2.

    Examples:
        >>> bounds = pf.bounds.n_sharing_response((0.9, 0.9), (1, 1), order=6)
        >>> print(f"{bounds.lower:.3f} {bounds.upper:.3f}")  # around 6.200
        6.139 6.254
    """
    sharing = Sharing.of(arrival_rates, service_rates)
    donor_arrivals, donor_services = map(Fraction, sharing.donor)
    periods = sharing.idle_period, busy_period_moments(donor_arrivals, donor_services, order)
    number = time_varying_number(sharing.arrival_rates, sharing.service_rates, periods)
    return dataclasses.replace(
        number,
        lower=number.lower / sharing.arrival_rates[0],
        upper=number.upper / sharing.arrival_rates[0],
        quantity="mean response time",
    )


def _slow_switching(load: Load) -> float:
    """The mean number of jobs if each period is an M/M/1 in its own steady state."""
    if (load.arrival_rates >= load.service_rates).any():
        return math.inf
    return float(load.shares @ (load.arrival_rates / (load.service_rates - load.arrival_rates)))
