"""M/PH/1 round-robin with exponential quanta.

Let P take a job's phase across one quantum that it outlasts, and s be the mean service that it gets
in one. The mean numbers N of jobs in each phase satisfy N = lambda (v + N M), where v is a job's
mean time in each phase, and M, the sum over m of (P^m s)(alpha P^m) + (alpha P^m s) P^(m+1), holds
the delay of each pass behind the jobs found on arrival and behind those that came since.
"""

import math
from dataclasses import dataclass

import numpy as np

from phasefit._common.arguments import positive_number, real_number
from phasefit._common.types import Floats
from phasefit._common.underflow import tolerates_underflow
from phasefit._core.markov import occupation_times
from phasefit._distributions import Distribution
from phasefit.queues._checks import check_size, check_stable, mean_of
from phasefit.queues._exact.station import Phases

_MOST_ROUND_ROBIN_PHASES = 200  # memory grows as the cube, and time as the fourth power

_ALL_DONE = 1e-20  # a chance of outlasting so many passes that adds nothing


@dataclass(frozen=True)
class RoundRobinResult:
    """The steady state of round-robin, from `round_robin`.

    Attributes:
        utilization: The arrival rate times the mean size.
        mean_wait: The mean of all the time that a job spends out of service.
        mean_response: The mean time until departure.
        mean_number: The time average of the jobs present.

    Examples:
        >>> pf.queues.round_robin(0.5, pf.Erlang(2, 2), np.inf)  # processor sharing
        RoundRobinResult(utilization=0.5, mean_wait=1.0, mean_response=2.0, mean_number=1.0)
    """

    utilization: float
    mean_wait: float
    mean_response: float
    mean_number: float


@tolerates_underflow
def round_robin(
    arrival_rate: float, service: Distribution, quantum_rate: float
) -> RoundRobinResult:
    """Solve M/PH/1 where the server gives each job in turn a quantum of exponential length.

    Arrivals and interrupted jobs join the back of the line.

    Args:
        arrival_rate: Jobs per unit of time.
        service: The phase-type law of a job's size, of at most 200 phases unless `quantum_rate` is
            infinite. Memory grows as the cube of the phases, and time as the fourth power.
        quantum_rate: One over the mean quantum. 0 is first come first served, and infinity is
            processor sharing.

    Returns:
        A `RoundRobinResult`, with the means.

    Raises:
        InputError: If the queue is unstable, or there are too many phases.

    References:
        The model of Gupta and Osogami (2011), who give its light-traffic term only.

    Examples:
        Short quanta protect short jobs from long ones:

        >>> service = pf.Coxian([2, 0.5], [0.25])
        >>> for quantum_rate in 0, 1, np.inf:
        ...     print(f"{pf.queues.round_robin(0.8, service, quantum_rate).mean_response:.3f}")
        7.000
        5.741
        5.000
    """
    arrival_rate = positive_number("arrival_rate", arrival_rate)
    mean = mean_of("service", service)
    utilization = check_stable(arrival_rate * mean)
    passes = Passes.of(service, quantum_rate)
    if passes is None:
        wait = mean * utilization / (1 - utilization)
    else:
        # Work is conserved: M r = mean r for the mean remaining sizes r. In units of r, lambda M is
        # therefore a chain that is left at rate 1 - utilization.
        remaining = passes.phases.remaining
        chain = arrival_rate * passes.delays * remaining / remaining[:, None]
        visits = occupation_times(chain, np.full(len(chain), 1 - utilization))
        numbers = arrival_rate * (passes.phases.in_service * remaining) @ visits / remaining
        wait = passes.wait(numbers)
    return RoundRobinResult(utilization, wait, wait + mean, arrival_rate * (wait + mean))


@dataclass(frozen=True)
class Passes:
    """What a job's passes through the line add up to, at any load."""

    phases: Phases
    delays: Floats  # M
    empty_delays: Floats  # the same for the jobs of size zero, which wait for one pass

    @classmethod
    def of(cls, service: Distribution, quantum_rate: float) -> "Passes | None":
        """The passes of a law, or None under processor sharing."""
        quantum_rate = real_number("quantum_rate", quantum_rate)
        if not quantum_rate >= 0:
            raise ValueError(f"quantum_rate must not be negative, got {quantum_rate!r}")
        if quantum_rate == math.inf:
            return None
        check_size(service.n, _MOST_ROUND_ROBIN_PHASES, "phases", "fit a law with fewer phases")
        phases = Phases.of(service)
        in_quantum = occupation_times(phases.rates, phases.exits + quantum_rate)
        outlasts, served = quantum_rate * in_quantum, in_quantum.sum(axis=1)
        sums = _sum_over_passes(phases.start, outlasts, in_quantum @ phases.exits)
        delays = (sums @ served).T + np.tensordot(served, sums, axes=1) @ outlasts
        return cls(phases, delays, phases.mass_at_zero * served)

    def wait(self, numbers: Floats) -> float:
        """The mean time out of service of a job that finds these mean numbers in each phase."""
        return float(numbers @ (self.delays.sum(axis=1) + self.empty_delays))


def _sum_over_passes(start: Floats, outlasts: Floats, finishes: Floats) -> Floats:
    """For each phase i, the sum over m of (alpha P^m)_i P^m, doubling the number of terms."""
    sums = start[:, None, None] * np.eye(len(start))
    power = outlasts
    while (unfinished := power.sum(axis=1)).max() > _ALL_DONE:
        # Squaring doubles the error of a row sum near 1. The chance of having finished is exact.
        power = power * np.divide(
            1 - finishes, unfinished, out=np.ones(len(start)), where=finishes < 0.5
        ).reshape(-1, 1)
        sums += np.tensordot(power, sums @ power, axes=(0, 0))
        finishes = finishes + power @ finishes
        power = power @ power
    return sums
