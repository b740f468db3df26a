"""Recorded jobs through identical servers, first come first served."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from phasefit._common.types import Durations, Floats, NanPolicy, Times, Whole
from phasefit._core import queues as core
from phasefit.queues._checks import server_count
from phasefit.queues._results import Result
from phasefit.queues._traces.dispersion import Dispersion, dispersion_of
from phasefit.queues._traces.times import ObservedTimes
from phasefit.queues._traces.trace import Trace, read_trace


@dataclass(frozen=True, eq=False)
class ReplayResult(Result):
    """What the jobs of a trace would have met, from `replay`.

    Attributes:
        waits, responses: Each job's time before service and until departure, in the order given.
            NaN where a job was omitted.
        arrival_rate: One over the mean gap.
        utilization: That rate times the mean size, per server. It may exceed 1.
        prob_wait: The share of jobs that wait.
        mean_wait, mean_response: The means over the jobs.

    Examples:
        >>> run = pf.queues.replay([0, 1, 2], [5, 3, 4], 2)
        >>> run.responses, run.utilization, run.wait.ppf(0.99)
        (array([5., 3., 6.]), 2.0, 2.0)
    """

    _arrivals: Floats = field(repr=False)
    waits: Floats = field(repr=False)
    responses: Floats = field(repr=False)
    arrival_rate: float
    utilization: float
    prob_wait: float
    mean_wait: float
    mean_response: float

    @property
    def wait(self) -> ObservedTimes:
        """The service levels and percentiles of `waits`."""
        return self._once("wait", lambda: ObservedTimes._of(self.waits))

    @property
    def response(self) -> ObservedTimes:
        """The service levels and percentiles of `responses`."""
        return self._once("response", lambda: ObservedTimes._of(self.responses))

    @property
    def dispersion(self) -> Dispersion:
        """The `Dispersion` of the arrivals, without a warning, since a replay holds either way."""
        return dispersion_of(self._arrivals)


def replay(
    arrivals: Times, sizes: Durations, servers: Whole, *, nan_policy: NanPolicy = "raise"
) -> ReplayResult:
    """Run recorded jobs through servers that start idle, first come first served.

    Nothing is assumed about the arrivals, so bursts and rush hours have their true effect.
    Timestamps, integers and decimals of up to nine places are added exactly, so a job that arrives
    just as another ends does not wait.

    Args:
        arrivals: When each job came, as numbers, or as timestamps of any library, which make the
            unit seconds. They are sorted, and equal ones keep their order.
        sizes: How long each job takes to serve, or one size for all. Durations become seconds, and
            plain numbers beside timestamps or durations count as seconds too.
        servers: The number of identical servers.
        nan_policy: With "omit", a job that lacks its time or its size is left out. If such
            jobs gave up waiting, the rest understate the demand.

    Returns:
        A `ReplayResult`, with every wait.

    Raises:
        InputError: If an entry is missing, only some times have a zone, or the sizes are durations
            and the arrivals are numbers too large to be seconds since 1970.

    Warns:
        RuntimeWarning: If the times are in no order at all, as gaps would be.

    Examples:
        >>> pf.queues.replay([0, 1, 2, 3], [5, 3, 4, 1], servers=2).waits
        array([0., 0., 2., 2.])
    """
    servers = server_count(servers)
    return replay_trace(read_trace(arrivals, sizes, nan_policy), servers)


def replay_trace(trace: Trace, servers: int) -> ReplayResult:
    waits = np.empty(jobs := len(trace.arrivals))
    core.replay(trace.arrival_ticks, trace.size_ticks, min(servers, jobs), waits)
    responses = waits + trace.size_ticks
    if trace.ticks_per_unit > 1:
        waits /= trace.ticks_per_unit
        responses /= trace.ticks_per_unit
    result = ReplayResult(
        trace.arrivals,
        waits=trace.as_given(waits),
        responses=trace.as_given(responses),
        arrival_rate=trace.arrival_rate,
        utilization=trace.load / servers,
        prob_wait=int(np.count_nonzero(waits > 0)) / jobs,
        mean_wait=float(waits.mean()),
        mean_response=float(responses.mean()),
    )
    result.waits.flags.writeable = result.responses.flags.writeable = False
    return result
