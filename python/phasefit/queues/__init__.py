"""Queues with phase-type service, solved exactly, and a simulator for M/G/k."""

from phasefit._common.publishing import publish as _publish
from phasefit._distributions import Atomic
from phasefit.queues._asymptotics import (
    LightTrafficResult,
    mgk_light_traffic,
    round_robin_light_traffic,
    time_varying_fast_switching,
)
from phasefit.queues._mgk import MGkResult, mgk
from phasefit.queues._n_sharing import busy_period_moments, n_sharing
from phasefit.queues._round_robin import RoundRobinResult, round_robin
from phasefit.queues._simulation import SimulationResult, simulate_mgk
from phasefit.queues._time_varying import TimeVaryingResult, time_varying

__all__ = [
    "Atomic",
    "LightTrafficResult",
    "MGkResult",
    "RoundRobinResult",
    "SimulationResult",
    "TimeVaryingResult",
    "busy_period_moments",
    "mgk",
    "mgk_light_traffic",
    "n_sharing",
    "round_robin",
    "round_robin_light_traffic",
    "simulate_mgk",
    "time_varying",
    "time_varying_fast_switching",
]
_publish(globals())
