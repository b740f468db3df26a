"""Bounds under time-varying load and for N-sharing (Gupta and Osogami, Theorem 8, Section 5.2)."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterable, Sequence
from fractions import Fraction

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
from phasefit.queues._internal import Load, Sharing, mean_of, pair

_FAMILY: Family = "hyperexponential"


@tolerates_underflow
def time_varying_number(
    arrival_rates: Sequence[float],
    service_rates: Sequence[float],
    moments: Sequence[Iterable[Number] | Distribution],
    *,
    limit: float = math.inf,
) -> Bounds:
    """Bounds on the mean number of jobs under time-varying load, from the periods' raw moments.

    Each argument is a (low, high) pair. One period may be given as a distribution, if it is known.
    The bounds hold for periods that are mixtures of exponentials whose means are at most `limit`.
    Where more variable periods shorten the queue, the lower bound has the even order.
    """

    def read(name: str, period: Iterable[Number] | Distribution) -> MomentSequence | Distribution:
        if isinstance(period, Distribution) or is_law(period):
            return phase_type(name, period)
        try:
            return MomentSequence(period, _FAMILY, limit)
        except MomentError as error:
            raise moved(error, f"in {name}") from None

    periods = pair("moments", moments, read)
    sequences = [period for period in periods if isinstance(period, MomentSequence)]
    if not sequences:
        raise TypeError("moments holds two distributions; pf.queues.time_varying solves that queue")
    means = [p.mean if isinstance(p, MomentSequence) else mean_of("a period", p) for p in periods]
    load = Load.stable(arrival_rates, service_rates, means)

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
    """Bounds on the beneficiary's mean response from `order` moments of the donor's busy period.

    The rates are (beneficiary, donor) pairs, as for `pf.queues.n_sharing`.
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
