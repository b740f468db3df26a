"""Queues solved exactly, simulated or replayed from a trace, and the servers that they need."""

from phasefit._common.publishing import publish as _publish
from phasefit._distributions import Atomic
from phasefit.queues._asymptotics import (
    LightTrafficResult,
    mgk_light_traffic,
    round_robin_light_traffic,
    time_varying_fast_switching,
)
from phasefit.queues._dispersion import Dispersion, dispersion
from phasefit.queues._ggk import GGkResult, ggk
from phasefit.queues._measured_times import ObservedTimes
from phasefit.queues._mg1 import MG1Result, mg1
from phasefit.queues._mgk import MGkResult, mgk
from phasefit.queues._n_sharing import busy_period_moments, n_sharing
from phasefit.queues._replay import ReplayResult, replay
from phasefit.queues._round_robin import RoundRobinResult, round_robin
from phasefit.queues._simulated_times import SimulatedTimes
from phasefit.queues._simulation import SimulationResult, simulate_mgk
from phasefit.queues._staffing import Staffing, servers_needed
from phasefit.queues._time_varying import TimeVaryingResult, time_varying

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
