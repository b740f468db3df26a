"""Arrivals and job sizes, as a model or a trace, and their queue at any number of servers."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias, get_args

import numpy as np

from phasefit._common.arguments import check_choice, positive_number, whole_number
from phasefit._common.seeds import Key, Seed, draw_key
from phasefit._common.types import NanPolicy
from phasefit._distributions import Distribution, phase_type
from phasefit._scipy_laws import is_law
from phasefit.queues._ggk import GGkResult, ggk
from phasefit.queues._job_sizes import JobSizes
from phasefit.queues._mgk import MGkResult, mgk
from phasefit.queues._phases import mean_of
from phasefit.queues._replay import ReplayResult, replay_trace
from phasefit.queues._simulation import MOST_SERVERS, SimulationResult, simulate
from phasefit.queues._state_space import gap_states, is_solvable, most_solvable_servers
from phasefit.queues._trace import Trace, read_trace

Queue: TypeAlias = MGkResult | GGkResult | SimulationResult | ReplayResult
Method = Literal["auto", "exact", "simulation"]
Way = Literal["exact", "simulation", "replay"]

CONFIDENCE = 0.99  # a search looks at several runs

_MOST_QUICK_STATES = 1_000  # per level; past this a solution takes longer than a simulation


@dataclass(frozen=True)
class Model:
    """Independent sizes, and independent gaps that are exponential unless `gaps` is given."""

    arrival_rate: float
    gaps: Distribution | None
    service: object
    method: Method
    nan_policy: NanPolicy
    key: Key  # every number of servers meets the same jobs

    @cached_property
    def jobs(self) -> JobSizes:
        return JobSizes.of(self.service, self.nan_policy)

    @cached_property
    def load(self) -> float:
        if isinstance(self.service, Distribution):
            return self.arrival_rate * mean_of("service", self.service)
        return self.arrival_rate * self.jobs.mean

    @property
    def fewest_servers(self) -> int:
        """That are stable, by more than the rounding of the load."""
        return math.floor(min(self.load * (1 + 1e-12), 2**53)) + 1

    @property
    def most_servers(self) -> int:
        if not isinstance(self.service, Distribution) or self.method == "simulation":
            return MOST_SERVERS
        solvable = most_solvable_servers(self.service.n, self._gap_order)
        return solvable if self.method == "exact" else max(solvable, MOST_SERVERS)

    def queue(self, servers: int, customers: int) -> Queue:
        """Solved if that is asked for or quick, and else simulated for this many `customers`."""
        if isinstance(law := self.service, Distribution) and self.method != "simulation":
            is_quick = is_solvable(law.n, servers, self._gap_order, _MOST_QUICK_STATES)
            if is_quick or self.method == "exact":
                if self.gaps:
                    return ggk(self.gaps, law, servers)
                return mgk(self.arrival_rate, law, servers)
        whole_number("servers", servers, most=MOST_SERVERS)
        rng = np.random.default_rng(self.key)
        return simulate(
            self.arrival_rate, self.jobs, servers, customers, CONFIDENCE, rng, self.gaps
        )

    def shortest_run(self, servers: int, customers_per_event: float | None) -> float:
        spread = (self.gaps.std() * self.arrival_rate) ** 2 if self.gaps else 1.0
        return self.jobs.shortest_run(self.arrival_rate, servers, spread, customers_per_event)[0]

    @property
    def _gap_order(self) -> int:
        return gap_states(self.gaps) if self.gaps else 1


def queue_of(demand: Model | Trace, servers: int, customers: int) -> Queue:
    if isinstance(demand, Trace):
        return replay_trace(demand, servers)
    return demand.queue(servers, customers)


def way_of(queue: Queue) -> Way:
    if isinstance(queue, ReplayResult):
        return "replay"
    return "simulation" if isinstance(queue, SimulationResult) else "exact"


def read_demand(
    arrivals: object, service: object, method: Method, nan_policy: NanPolicy, random_state: Seed
) -> Model | Trace:
    """`arrivals` is a rate, the law of the gaps, or each job's time."""
    check_choice("method", method, get_args(Method))
    check_choice("nan_policy", nan_policy, get_args(NanPolicy))
    if np.iterable(arrivals) and not is_law(arrivals):
        if method != "auto":
            raise ValueError(
                f"arrival times are replayed; for method={method!r} pass their rate, or a law "
                "fitted to their gaps"
            )
        return read_trace(arrivals, service, nan_policy, "service", stacklevel=5)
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
