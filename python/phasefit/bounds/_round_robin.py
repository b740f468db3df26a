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
    """Bounds on the mean response time of `pf.queues.round_robin`, from moments of the job size.

    They hold only if the true law is a mixture of exponentials.

    Args:
        arrival_rate: Jobs per unit of time.
        moments, limit: As for `principal` in the hyperexponential family.
        quantum_rate: One over the mean quantum, positive and finite.

    Returns:
        The `Bounds`. Their `basis` is `LIGHT_TRAFFIC`, or `EXACT` for moments that only one mixture
        has.

    Raises:
        MomentError: As for `principal`, except that `DEGENERATE` moments are accepted.
        InputError: If the queue is unstable.

    References:
        Gupta and Osogami (2011), Theorem 6.

    Examples:
        >>> bounds = pf.bounds.round_robin_response(0.25, [2, 24, 720], quantum_rate=1)
        >>> print(f"{bounds.lower:.3f} {bounds.upper:.3f}")
        4.400 4.571
    """
    arrival_rate = positive_number("arrival_rate", arrival_rate)
    quantum_rate = positive_number("quantum_rate", quantum_rate)
    sequence = MomentSequence(moments, "hyperexponential", limit, is_only_family=True)
    utilization = check_stable(arrival_rate * sequence.mean)

    def side(*, odd: bool) -> Side:
        for order, rule in sequence.extremes(odd=odd):
            result = round_robin(arrival_rate, HyperexponentialPrincipal(*rule), quantum_rate)
            return Side(result.mean_response, order)
        # From the mean alone: rare huge jobs share the server, and the rest wait one pass for them.
        return Side((sequence.mean + utilization / quantum_rate) / (1 - utilization), 1)

    basis = Basis.EXACT if sequence.boundary else Basis.LIGHT_TRAFFIC
    sides = side(odd=True), side(odd=False)
    return between(*sides, basis, sequence.order, sequence.family, "mean response time")
