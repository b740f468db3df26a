"""The leading terms in light traffic and under fast switching."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from phasefit._common.arguments import check_nan_policy, positive_number
from phasefit._common.errors import InputError
from phasefit._common.quadrature import quadrature
from phasefit._common.types import Durations, LawLike, NanPolicy, Whole
from phasefit._common.underflow import tolerates_underflow
from phasefit._distributions import Atomic, Distribution
from phasefit._scipy_laws import finite_stats, is_law, read_law
from phasefit._service_times import LONGEST, Service, read_service
from phasefit.queues._checks import check_stable, mean_of, server_count
from phasefit.queues._exact.modulated import Load
from phasefit.queues._exact.round_robin import Passes
from phasefit.queues._traces.trace import observed_sizes


@dataclass(frozen=True)
class LightTrafficResult:
    """The leading terms of M/G/k as the load tends to 0, from `mgk_light_traffic`.

    Attributes:
        prob_wait: The probability that an arrival finds every server busy.
        wait_if_delayed: The mean wait of such an arrival.
        mean_wait: The product of the two.

    Examples:
        >>> limit = pf.queues.mgk_light_traffic(0.1, pf.Erlang(1, 1), 2)
        >>> print(f"{limit.prob_wait:.4f} {limit.wait_if_delayed:.4f} {limit.mean_wait:.4f}")
        0.0050 0.5000 0.0025
    """

    prob_wait: float
    wait_if_delayed: float
    mean_wait: float


@tolerates_underflow
def mgk_light_traffic(
    arrival_rate: float,
    service: LawLike | Durations,
    servers: Whole,
    *,
    nan_policy: NanPolicy = "raise",
) -> LightTrafficResult:
    """The wait of M/G/k as the load tends to 0, for any law or for observed sizes.

    With k servers a job waits with probability `load**k / k!`, and then for the least of k residual
    sizes. The relative error is of the order of the load.

    Args:
        arrival_rate: Jobs per unit of time.
        service: Any law with a finite mean, or observed sizes.
        servers: The number of identical servers.
        nan_policy: With "omit", missing observed sizes are left out.

    Returns:
        A `LightTrafficResult`. The wait is infinite if `servers * (tail index - 1) <= 1`.

    Raises:
        InputError: If the queue is unstable, or the probability of waiting would exceed 1.

    References:
        Burman and Smith (1983), as in Gupta and Osogami (2011), Theorem 3, with its
        probability of waiting corrected.

    Examples:
        The least of three uniform residual sizes has a mean of 1/4:

        >>> print(f"{pf.queues.mgk_light_traffic(0.01, [1], 3).wait_if_delayed:.4f}")
        0.2500
    """
    arrival_rate = positive_number("arrival_rate", arrival_rate)
    servers = server_count(servers)
    check_nan_policy(nan_policy)
    given = service if is_law(service) else Atomic(observed_sizes("service", service, nan_policy))
    law = given if isinstance(given, Atomic) else read_service(given)
    mean = law.mean() if isinstance(law, Atomic) else law.mean
    load = arrival_rate * positive_number("the mean of service", mean)
    check_stable(load / servers)
    log_prob = servers * math.log(load) - math.lgamma(servers + 1)
    if log_prob > 0:
        cause = f"a load of {load:.6g} is not light: the limit's probability of waiting exceeds 1"
        raise InputError(cause, "use pf.queues.mgk or pf.queues.simulate_mgk")
    least = (
        _least_atomic(law, servers) if isinstance(law, Atomic) else _least_residual(law, servers)
    )
    return LightTrafficResult(math.exp(log_prob), least, math.exp(log_prob) * least)


@tolerates_underflow
def round_robin_light_traffic(
    arrival_rate: float, service: Distribution, quantum_rate: float
) -> float:
    """The mean response time of round-robin, to first order in `arrival_rate`.

    Args:
        arrival_rate, service, quantum_rate: As for `round_robin`.

    Returns:
        The mean size plus the term that is linear in `arrival_rate`.

    Raises:
        InputError: If the queue is unstable, or there are too many phases.

    References:
        Gupta and Osogami (2011), Lemma 1, extended to any phase-type law.

    Examples:
        >>> print(f"{pf.queues.round_robin_light_traffic(0.1, pf.Erlang(1, 1), 5):.4f}")  # of 1/0.9
        1.1000
    """
    arrival_rate = positive_number("arrival_rate", arrival_rate)
    mean = mean_of("service", service)
    utilization = check_stable(arrival_rate * mean)
    if passes := Passes.of(service, quantum_rate):
        return mean + passes.wait(arrival_rate * passes.phases.in_service)
    return mean * (1 + utilization)


@tolerates_underflow
def time_varying_fast_switching(
    arrival_rates: Sequence[float], service_rates: Sequence[float], periods: Sequence[LawLike]
) -> float:
    """The mean number of jobs under time-varying load, to first order in the periods' lengths.

    Args:
        arrival_rates, service_rates: As for `time_varying`.
        periods: The (low, high) pair of laws of the periods' lengths, which may be any laws with a
            finite variance. Only their means and variances matter.

    Returns:
        The mean number of M/M/1 at the mean rates, plus the term that is linear in the lengths.

    Raises:
        MomentError: If a period has an infinite variance.
        InputError: If the queue is unstable.

    References:
        The first term of the expansion in Gupta and Osogami (2011), Theorem 7.

    Examples:
        >>> queue = (0, 1), (1, 1), [pf.Erlang(1, 10)] * 2
        >>> print(f"{pf.queues.time_varying_fast_switching(*queue):.4f}")
        1.0250
        >>> print(f"{pf.queues.time_varying(*queue).mean_number:.4f}")
        1.0244
    """
    load, variances = Load.read(arrival_rates, service_rates, periods, _mean_and_variance)
    arrivals, services = np.diff([load.arrival_rates, load.service_rates])[:, 0]
    # Negative where more variable periods shorten the queue.
    burstiness = (arrivals - services) * (arrivals - load.utilization * services)
    spread = load.shares**2 @ variances[::-1] / load.cycle
    spare = load.service_rate - load.arrival_rate
    return float((load.arrival_rate + burstiness * spread / 2) / spare)


def _mean_and_variance(name: str, period: object) -> tuple[float, float]:
    mean, variance, _ = finite_stats(read_law(name, period), 2, "this limit needs a finite one")
    return positive_number(f"the mean of {name}", mean), variance


def _least_residual(law: Service, servers: int) -> float:
    """The integral of r^servers, which falls like time^-(1 + decay) beyond the quadrature."""
    decay = servers * (law.tail_index - 1) - 1
    if decay <= 0:
        return math.inf
    end = min(law.time_at(law.residual, 1e-40 ** (1 / servers)), LONGEST)
    _, weights = quadrature(lambda time: law.residual(time) ** servers, law.edges(0, end))
    return float(weights.sum() + end * law.residual(np.asarray(end)) ** servers / decay)


def _least_atomic(law: Atomic, servers: int) -> float:
    """The integral of h^servers, where h(u) = E[max(X - u, 0)] / E[X] is linear between atoms."""
    positive = law.atoms > 0
    widths = np.diff(law.atoms[positive], prepend=0)
    drops = widths * np.cumsum(law.weights[positive][::-1])[::-1]
    heights = np.cumsum(drops[::-1])[::-1]
    shares = drops / heights
    with np.errstate(divide="ignore"):  # the last piece falls all the way
        averages = -np.expm1((servers + 1) * np.log1p(-shares)) / ((servers + 1) * shares)
    return float(widths @ ((heights / heights[0]) ** servers * averages))
