"""Arrivals and job sizes, as a model or a trace, and their queue at any number of servers."""

from __future__ import annotations

import abc
import math
from functools import cached_property
from typing import Literal, get_args

import numpy as np

from phasefit._common.arguments import check_choice, check_nan_policy, positive_number, whole_number
from phasefit._common.errors import InputError
from phasefit._common.seeds import Seed, draw_key
from phasefit._common.types import NanPolicy
from phasefit._distributions import Distribution, phase_type
from phasefit._scipy_laws import is_law
from phasefit.queues._checks import MOST_SERVERS, check_stable, mean_of
from phasefit.queues._exact.fcfs import ggk, mgk
from phasefit.queues._exact.station import gap_states, is_solvable, most_solvable_servers
from phasefit.queues._simulation.run import simulate
from phasefit.queues._simulation.run_length import JobSizes, run_length
from phasefit.queues._staffing.goal import Goal, Queue
from phasefit.queues._traces.dispersion import Dispersion, dispersion_of, with_warning
from phasefit.queues._traces.replay import replay_trace
from phasefit.queues._traces.trace import Trace, read_trace

Preference = Literal["auto", "exact", "simulation"]
Evaluation = Literal["exact", "simulation", "replay"]

MAX_CUSTOMERS = 32_000_000

_USUAL_CUSTOMERS = 4_000_000
_CONFIDENCE = 0.99  # a search looks at several runs
_MOST_QUICK_STATES = 1_000  # per level; past this a solution takes longer than a simulation


class Demand(abc.ABC):
    """Jobs whose queue can be evaluated with anything from `fewest_servers` to `most_servers`."""

    arrival_rate: float
    load: float
    jobs: float = math.inf  # how many there are
    fewest_servers: int = 1
    most_servers: int

    @staticmethod
    def read(
        arrivals: object,
        service: object,
        goal: Goal,
        random_state: Seed,
        nan_policy: NanPolicy = "raise",
        method: Preference = "auto",
    ) -> Demand:
        """`arrivals` is a rate, the distribution of the gaps, or each job's time."""
        check_choice("method", method, get_args(Preference))
        check_nan_policy(nan_policy)
        if is_law(arrivals) or not np.iterable(arrivals):
            return Model(arrivals, service, random_state, nan_policy, method)
        if method != "auto":
            remedy = f"for method={method!r} pass their rate, or a law fitted to their gaps"
            raise InputError("arrival times are replayed", remedy)
        return Recording(read_trace(arrivals, service, nan_policy, "service", goal.in_seconds))

    @abc.abstractmethod
    def method(self, servers: int) -> Evaluation:
        """How `queue` is found with this many servers."""

    @abc.abstractmethod
    def queue(self, servers: int, customers: int) -> Queue:
        """`customers` is the length of a simulation, if it takes one."""

    def shortest_run(self, servers: int, rarity: float | None) -> tuple[float, str]:
        """The customers that a simulation needs to be trusted, and why."""
        return 0, ""

    def dispersion(self) -> Dispersion | None:
        """That of recorded arrivals, with a warning if they are bursty."""
        return None

    def trusted_queue(
        self, servers: int, rarity: float | None, customers: int | None = None
    ) -> Queue:
        """`queue`, where a simulation is as long as it needs to be, or else warns."""
        needed, reason = self.shortest_run(servers, rarity)
        usual = math.ceil(min(max(needed, _USUAL_CUSTOMERS), MAX_CUSTOMERS))
        return self.queue(servers, run_length(customers or usual, needed, reason))


class Recording(Demand):
    """The jobs of a trace, which are replayed."""

    def __init__(self, trace: Trace) -> None:
        self._trace, self.arrival_rate, self.load = trace, trace.arrival_rate, trace.load
        self.jobs = self.most_servers = len(trace.arrivals)

    def method(self, servers: int) -> Evaluation:
        return "replay"

    def queue(self, servers: int, customers: int) -> Queue:
        return replay_trace(self._trace, servers)

    def dispersion(self) -> Dispersion:
        return with_warning(dispersion_of(self._trace.arrivals))


class Model(Demand):
    """Independent gaps and sizes. They are solved if that is asked for or quick, else simulated."""

    def __init__(
        self,
        arrivals: object,
        service: object,
        seed: Seed,
        nan_policy: NanPolicy,
        method: Preference,
    ) -> None:
        if method == "exact":
            phase_type("service", service)
        if not is_law(service) and not np.iterable(service):
            raise TypeError(
                f"service must be a law or observed sizes, got {service!r}; pass "
                "pf.Erlang(1, 1 / mean) for exponential sizes, or [size] for constant ones"
            )
        self._gaps = gaps = phase_type("arrivals", arrivals) if is_law(arrivals) else None
        rate = 1 / mean_of("arrivals", gaps) if gaps else arrivals
        self.arrival_rate = positive_number("the arrival rate", rate)
        self._service, self._nan_policy, self._preference = service, nan_policy, method
        self._key = draw_key(seed)  # every number of servers meets the same jobs
        law = service if isinstance(service, Distribution) else None
        self.load = self.arrival_rate * (mean_of("service", law) if law else self._sizes.mean)
        # The queue must be stable by more than the rounding of the load.
        self.fewest_servers = math.floor(min(self.load * (1 + 1e-12), 2**53)) + 1
        self._phases = law.n if law and method != "simulation" else 0
        solvable = most_solvable_servers(self._phases, gap_states(gaps)) if self._phases else 0
        self.most_servers = solvable if method == "exact" else max(solvable, MOST_SERVERS)

    def method(self, servers: int) -> Evaluation:
        copies = gap_states(self._gaps)
        is_quick = self._phases and is_solvable(self._phases, servers, copies, _MOST_QUICK_STATES)
        return "exact" if is_quick or self._preference == "exact" else "simulation"

    def queue(self, servers: int, customers: int) -> Queue:
        rate, gaps = self.arrival_rate, self._gaps
        if self.method(servers) == "exact":
            law = phase_type("service", self._service)
            return ggk(gaps, law, servers) if gaps else mgk(rate, law, servers)
        rng = np.random.default_rng(self._key)
        return simulate(rate, self._sizes, servers, customers, _CONFIDENCE, rng, gaps)

    def shortest_run(self, servers: int, rarity: float | None) -> tuple[float, str]:
        if self.method(servers) == "exact":
            return 0, ""
        check_stable(self.load / whole_number("servers", servers, most=MOST_SERVERS))
        gap_scv = (self._gaps.std() * self.arrival_rate) ** 2 if self._gaps else 1.0
        return self._sizes.shortest_run(self.arrival_rate, servers, gap_scv, rarity)

    @cached_property
    def _sizes(self) -> JobSizes:
        return JobSizes.of(self._service, self._nan_policy)
