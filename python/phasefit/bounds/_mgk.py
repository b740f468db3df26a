"""Bounds on the mean wait of M/G/k (Gupta and Osogami, Theorems 4 and 5, Conjecture 1)."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from phasefit._common.arguments import positive_number, whole_number
from phasefit._common.errors import InputError
from phasefit._common.seeds import Seed, new_generator
from phasefit._common.types import Whole
from phasefit._common.underflow import tolerates_underflow
from phasefit._distributions import Atomic
from phasefit.bounds._exact_moments import Number, to_float
from phasefit.bounds._principal import HyperexponentialPrincipal
from phasefit.bounds._result import Basis, Bounds, Side, between
from phasefit.bounds._sequence import Family, MomentSequence
from phasefit.queues import mgk, simulate_mgk
from phasefit.queues._internal import MOST_SERVERS, check_stable, deterministic_wait

_MOST_PROVED_MOMENTS = 3  # for all laws; from four on there are counterexamples


@tolerates_underflow
def mgk_wait(
    arrival_rate: float,
    moments: Iterable[Number],
    servers: Whole,
    family: Family = "atomic",
    *,
    limit: float = math.inf,
    customers: Whole | None = None,
    random_state: Seed = None,
) -> Bounds:
    """Bounds on the mean wait of M/G/k, first come first served, from moments of the job size.

    Args:
        arrival_rate: Jobs per unit of time.
        moments, limit: As for `principal`.
        servers: The number of identical servers, at most 10,000.
        family: "atomic" covers all laws. "hyperexponential" is tighter and needs no simulation, but
            holds only if the true law is a mixture of exponentials, not merely if its moments are
            those of one. It has the limits of `pf.queues.mgk`, with a phase for every two moments.
        customers, random_state: As for `pf.queues.simulate_mgk`, which evaluates atomic laws that
            have several positive atoms. Where the default run would take over 300 million
            customers, that side rests on fewer moments, and its order says so.

    Returns:
        The `Bounds`. Their `basis` is `EXACT` for one server, or for moments that only one law of
        the family has. In the atomic family it is `ESTIMATE` if a side uses four or more moments,
        or if the sides came out crossed. Otherwise it is `LIGHT_TRAFFIC`.

    Raises:
        MomentError: As for `principal`, except that `DEGENERATE` moments are accepted.
        InputError: If the queue is unstable, or its chain too large.

    Warns:
        RuntimeWarning: If `customers` is too few for a standard error to be trusted.

    Notes:
        Outside light traffic, nearly constant sizes can exceed the atomic upper bound from two
        moments, by about 0.3% in the worst case known. Among mixtures of exponentials no
        counterexample is known.

    References:
        Gupta and Osogami (2011), Theorems 4 and 5, and Conjecture 1.

    Examples:
        The moments of the law with P(X > x) = exp(-sqrt(x)), a mixture of exponentials:

        >>> moments = [2, 24, 720, 40320, 3628800]
        >>> for count in 2, 3, 5:
        ...     bounds = pf.bounds.mgk_wait(1.2, moments[:count], 4, "hyperexponential")
        ...     print(f"{bounds.lower:.3f} {bounds.upper:.3f}")
        0.359 1.076
        0.857 1.076
        0.897 0.951
    """
    arrival_rate = positive_number("arrival_rate", arrival_rate)
    servers = whole_number("servers", servers, most=MOST_SERVERS)
    count = None if customers is None else whole_number("customers", customers)
    sequence = MomentSequence(moments, family, limit)
    check_stable(arrival_rate * sequence.mean / servers)
    rng = new_generator(random_state)
    load = arrival_rate * sequence.mean

    def side(*, odd: bool) -> Side:
        """The wait under the tightest extreme law that can be evaluated."""
        for order, rule in sequence.extremes(odd=odd):
            error = 0.0
            if family == "hyperexponential":
                wait = _solved_wait(arrival_rate, HyperexponentialPrincipal(*rule), servers)
            elif np.count_nonzero((law := Atomic(*rule)).atoms) == 1:
                size = float(law.atoms[-1])
                wait = deterministic_wait(load / size, size, servers)
            else:
                try:
                    run = simulate_mgk(
                        arrival_rate, law, servers, customers=count, random_state=rng
                    )
                except InputError:  # the run would be too long
                    continue
                wait, error = run.mean_wait, run.standard_error
            if order == 1 < sequence.order and load > servers - 1:
                # A vanishing mass at infinity carries the rest of the second moment. It blocks one
                # server, which matters since the others cannot carry the load.
                residual = to_float(sequence.defect(2) / (2 * sequence.moments[0].value))
                return Side(wait + (load - (servers - 1)) / (servers - load) * residual, 2)
            return Side(wait, order, error)
        return Side(math.inf, 1)  # the mean alone allows any variance

    if servers == 1 and sequence.order > 1:  # Pollaczek and Khinchine
        residual_work = to_float(Fraction(arrival_rate) * sequence.moments[1].value / 2)
        lower = upper = Side(residual_work / (1 - load), sequence.order)
    else:
        lower = side(odd=True)
        is_only_law = sequence.boundary and lower.order == sequence.order
        upper = lower if is_only_law else side(odd=False)

    if servers == 1 or lower is upper:
        basis = Basis.EXACT
    elif family == "atomic" and (
        max(lower.order, upper.order) > _MOST_PROVED_MOMENTS or lower.value > upper.value
    ):  # the sides cross for nearly constant sizes, where the conjecture fails
        basis = Basis.ESTIMATE
    else:
        basis = Basis.LIGHT_TRAFFIC
    return between(lower, upper, basis, sequence.order, family, "mean wait")


def _solved_wait(arrival_rate: float, law: HyperexponentialPrincipal, servers: int) -> float:
    try:
        return mgk(arrival_rate, law, servers).mean_wait
    except InputError as error:  # whose remedies are about the arguments of `mgk`
        remedies = "pass fewer moments", "use the atomic family, which is simulated"
        raise InputError(error.cause, *remedies) from None
