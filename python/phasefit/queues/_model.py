"""A queue with independent gaps and sizes, solved or simulated at any number of servers."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from phasefit._common.seeds import Key
from phasefit._common.types import NanPolicy
from phasefit._distributions import Distribution, phase_type
from phasefit.queues._checks import MOST_SERVERS
from phasefit.queues._ggk import GGkResult, ggk
from phasefit.queues._job_sizes import JobSizes
from phasefit.queues._mgk import MGkResult, mgk
from phasefit.queues._phases import mean_of
from phasefit.queues._simulation import SimulationResult, simulate
from phasefit.queues._state_space import gap_states, is_solvable, most_solvable_servers

Method = Literal["auto", "exact", "simulation"]

_CONFIDENCE = 0.99  # a search looks at several runs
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

    def is_solved(self, servers: int) -> bool:
        """Rather than simulated: if that is asked for, or quick."""
        if self.method != "auto" or not isinstance(self.service, Distribution):
            return self.method == "exact"
        return is_solvable(self.service.n, servers, self._gap_order, _MOST_QUICK_STATES)

    def queue(self, servers: int, customers: int) -> MGkResult | GGkResult | SimulationResult:
        if self.is_solved(servers):
            law = phase_type("service", self.service)
            return (
                ggk(self.gaps, law, servers) if self.gaps else mgk(self.arrival_rate, law, servers)
            )
        rng = np.random.default_rng(self.key)
        return simulate(
            self.arrival_rate, self.jobs, servers, customers, _CONFIDENCE, rng, self.gaps
        )

    def shortest_run(self, servers: int, customers_per_event: float | None) -> tuple[float, str]:
        spread = (self.gaps.std() * self.arrival_rate) ** 2 if self.gaps else 1.0
        return self.jobs.shortest_run(self.arrival_rate, servers, spread, customers_per_event)

    @property
    def _gap_order(self) -> int:
        return gap_states(self.gaps) if self.gaps else 1
