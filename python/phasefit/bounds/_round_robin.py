"""Bounds on the mean response time of round-robin (Gupta and Osogami, Theorem 6)."""

from __future__ import annotations

import math
from collections.abc import Iterable

from phasefit._common.arguments import positive_number
from phasefit._common.underflow import tolerates_underflow
from phasefit.bounds._exact_moments import Number
from phasefit.bounds._principal import HyperexponentialPrincipal
from phasefit.bounds._result import Basis, Bounds, Side, between
from phasefit.bounds._sequence import MomentSequence
from phasefit.queues import round_robin
from phasefit.queues._internal import check_stable


@tolerates_underflow
def round_robin_response(
    arrival_rate: float, moments: Iterable[Number], quantum_rate: float, *, limit: float = math.inf
) -> Bounds:
    """Bounds on the mean response time of round-robin from raw moments of the job size.

    They hold for mixtures of exponentials whose means are at most `limit`.
    """
    arrival_rate = positive_number("arrival_rate", arrival_rate)
    quantum_rate = positive_number("quantum_rate", quantum_rate)
    sequence = MomentSequence(moments, "hyperexponential", limit)
    utilization = check_stable(arrival_rate * sequence.mean)

    def side(*, odd: bool) -> Side:
        for order, rule in sequence.extremes(odd=odd):
            result = round_robin(arrival_rate, HyperexponentialPrincipal(*rule), quantum_rate)
            return Side(result.mean_response, order)
        # From the mean alone: rare huge jobs share the server, and the rest wait one pass for them.
        return Side((sequence.mean + utilization / quantum_rate) / (1 - utilization), 1)

    basis = Basis.EXACT if sequence.boundary else Basis.LIGHT_TRAFFIC
    return between(
        side(odd=True),
        side(odd=False),
        basis,
        sequence.order,
        sequence.family,
        "mean response time",
    )
