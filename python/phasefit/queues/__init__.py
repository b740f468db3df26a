"""Queues solved exactly, simulated or replayed from a trace, and the servers that they need.

- First come first served: `mgk` and `ggk` solve a model, `mg1` one server for each of many fits,
  and `simulate_mgk` takes any law. `replay` runs a trace, and `dispersion` tests its arrivals.
- Staffing: `servers_needed` finds the fewest servers that meet a target.
- Other models: `round_robin`, `time_varying` and `n_sharing`.
- Leading terms: `mgk_light_traffic`, `round_robin_light_traffic`, `time_varying_fast_switching`.

A job's wait lasts until its service starts; under round-robin it includes the later pauses too. Its
response time lasts until it departs. The load is the arrival rate times the mean size, and the
utilization is the load per server.

Rates and times may be in any one unit; timestamps and durations that carry a unit are read as
seconds. A model refuses a utilization of 1 or more, and a chain past its limit before any memory is
taken, with an `InputError` that gives the figure. Results are immutable.

"Any law" is one that `pf.fit_distribution` takes, except an object that has only a `moment` method.
What works on phases takes only a phase-type law, so fit one first.

Notes:
    The Markov chains are solved by adding, multiplying and dividing positive numbers, so nothing
    cancels. Results are good to a relative 1e-10 at utilizations from 1e-8 to 0.99, with rates that
    span up to 18 orders of magnitude. Nearer saturation the error grows as
    1e-16 / (1 - utilization), as does the effect of rounding the input.
"""

from phasefit._common.publishing import publish as _publish
from phasefit._distributions import Atomic
from phasefit.queues._exact.busy_period import busy_period_moments
from phasefit.queues._exact.fcfs import GGkResult, MGkResult, ggk, mgk
from phasefit.queues._exact.modulated import TimeVaryingResult, n_sharing, time_varying
from phasefit.queues._exact.round_robin import RoundRobinResult, round_robin
from phasefit.queues._formulas.asymptotics import (
    LightTrafficResult,
    mgk_light_traffic,
    round_robin_light_traffic,
    time_varying_fast_switching,
)
from phasefit.queues._formulas.mg1 import MG1Result, mg1
from phasefit.queues._simulation.estimates import SimulatedTimes
from phasefit.queues._simulation.run import SimulationResult, simulate_mgk
from phasefit.queues._staffing.search import Staffing, servers_needed
from phasefit.queues._traces.dispersion import Dispersion, dispersion
from phasefit.queues._traces.replay import ReplayResult, replay
from phasefit.queues._traces.times import ObservedTimes

__all__ = [
    "Atomic",
    "Dispersion",
    "GGkResult",
    "LightTrafficResult",
    "MG1Result",
    "MGkResult",
    "ObservedTimes",
    "ReplayResult",
    "RoundRobinResult",
    "SimulatedTimes",
    "SimulationResult",
    "Staffing",
    "TimeVaryingResult",
    "busy_period_moments",
    "dispersion",
    "ggk",
    "mg1",
    "mgk",
    "mgk_light_traffic",
    "n_sharing",
    "replay",
    "round_robin",
    "round_robin_light_traffic",
    "servers_needed",
    "simulate_mgk",
    "time_varying",
    "time_varying_fast_switching",
]
_publish(globals())
