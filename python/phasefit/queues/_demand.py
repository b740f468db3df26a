"""Arrivals and job sizes, as a model or a trace, and their queue at any number of servers."""

from __future__ import annotations

import math
from typing import Literal, TypeAlias, get_args

import numpy as np

from phasefit._common.arguments import check_choice, check_nan_policy, positive_number, whole_number
from phasefit._common.seeds import Seed, draw_key
from phasefit._common.types import NanPolicy
from phasefit._distributions import phase_type
from phasefit._scipy_laws import is_law
from phasefit.queues._checks import MOST_SERVERS, check_stable
from phasefit.queues._ggk import GGkResult
from phasefit.queues._mgk import MGkResult
from phasefit.queues._model import Method, Model
from phasefit.queues._phases import mean_of
from phasefit.queues._replay import ReplayResult, replay_trace
from phasefit.queues._simulation import SimulationResult, run_length
from phasefit.queues._trace import Trace, read_trace

Queue: TypeAlias = MGkResult | GGkResult | SimulationResult | ReplayResult
Way = Literal["exact", "simulation", "replay"]

FEWEST_CUSTOMERS = 1_000
MAX_CUSTOMERS = 32_000_000

_USUAL_CUSTOMERS = 4_000_000


def queue_of(demand: Model | Trace, servers: int, customers: int) -> Queue:
    if isinstance(demand, Trace):
        return replay_trace(demand, servers)
    return demand.queue(servers, customers)


def trusted_queue(
    demand: Model | Trace, servers: int, rarity: float | None, customers: int | None = None
) -> Queue:
    """`queue_of`, where a simulation is as long as it needs to be, or else warns."""
    if isinstance(demand, Trace) or demand.is_solved(servers):
        return queue_of(demand, servers, 0)
    check_stable(demand.load / whole_number("servers", servers, most=MOST_SERVERS))
    needed = demand.shortest_run(servers, rarity)
    if customers is None:
        customers = math.ceil(min(max(needed[0], _USUAL_CUSTOMERS), MAX_CUSTOMERS))
    return demand.queue(servers, run_length(customers, *needed))


def way_of(queue: Queue) -> Way:
    if isinstance(queue, ReplayResult):
        return "replay"
    return "simulation" if isinstance(queue, SimulationResult) else "exact"


def read_demand(
    arrivals: object,
    service: object,
    method: Method,
    nan_policy: NanPolicy,
    random_state: Seed,
    in_seconds: bool = False,
) -> Model | Trace:
    """`arrivals` is a rate, the law of the gaps, or each job's time."""
    check_choice("method", method, get_args(Method))
    check_nan_policy(nan_policy)
    if np.iterable(arrivals) and not is_law(arrivals):
        if method != "auto":
            raise ValueError(
                f"arrival times are replayed; for method={method!r} pass their rate, or a law "
                "fitted to their gaps"
            )
        return read_trace(arrivals, service, nan_policy, "service", in_seconds)
    if method == "exact":
        phase_type("service", service)
    if not is_law(service) and not np.iterable(service):
        raise TypeError(
            f"service must be a law or observed sizes, got {service!r}; pass "
            "pf.Erlang(1, 1 / mean) for exponential sizes, or [size] for constant ones"
        )
    gaps = phase_type("arrivals", arrivals) if is_law(arrivals) else None
    rate = 1 / mean_of("arrivals", gaps) if gaps else positive_number("the arrival rate", arrivals)
    return Model(rate, gaps, service, method, nan_policy, draw_key(random_state))
