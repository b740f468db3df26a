"""How many servers a target takes. First come first served, one more never lengthens a wait."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from phasefit._common.arguments import whole_number
from phasefit._common.errors import InputError, warn_caller
from phasefit._common.seeds import Seed
from phasefit._common.types import Durations, LawLike, NanPolicy, Times, Whole
from phasefit._common.underflow import tolerates_underflow
from phasefit._distributions import Distribution
from phasefit.queues._checks import MOST_SERVERS
from phasefit.queues._simulation.run import SimulationResult
from phasefit.queues._staffing.demand import MAX_CUSTOMERS, Demand, Evaluation, Preference
from phasefit.queues._staffing.goal import Goal, Queue, Time, TimeLimit
from phasefit.queues._traces.dispersion import Dispersion

FEWEST_CUSTOMERS = 1_000

_FIRST_RUN = 500_000
_GROWTH = 4  # of a run that did not decide, which halves its interval
# Too short a run misses long waits, so its failure is believed sooner than its success.
_SHARE_OF_RUN_TO_FAIL = 0.05
_NOBODY = 1e-12  # if no more wait, further servers cannot shorten a response


@dataclass(frozen=True, eq=False)
class Staffing:
    """The fewest servers that meet a target and how they were found, from `servers_needed`.

    Attributes:
        servers: The answer.
        method: "exact", "simulation" or "replay".
        quantity: What was measured, in words.
        achieved: Its value with `servers`, which is a time, or for a service level a share.
        confidence_interval: The 99% interval of `achieved` if it was simulated, else None.
        with_one_fewer: Its value with one server fewer; infinite, or a share of 0, if unstable.
        conclusive: False if the longest run did not decide `servers` or the number before it.
        utilization: The load per server.
        dispersion: The `Dispersion` of a trace's arrivals; None for a model.
        queue: The result of `mgk`, `ggk`, the simulation or the replay with `servers`.

    Examples:
        >>> found = pf.queues.servers_needed([0, 1, 2, 3], [5, 3, 4, 1], target=0.5)
        >>> found.servers, found.method, found.quantity, found.achieved, found.with_one_fewer
        (3, 'replay', 'mean wait', 0.25, 1.0)
    """

    servers: int
    method: Evaluation
    quantity: str
    achieved: float
    confidence_interval: tuple[float, float] | None
    with_one_fewer: float
    conclusive: bool
    utilization: float
    dispersion: Dispersion | None
    queue: Queue = field(repr=False)


@tolerates_underflow
def servers_needed(
    arrivals: Distribution | Times,
    service: LawLike | Durations,
    target: TimeLimit,
    *,
    percentile: float | None = None,
    service_level: float | None = None,
    of: Time = "wait",
    method: Preference = "auto",
    max_customers: Whole = MAX_CUSTOMERS,
    nan_policy: NanPolicy = "raise",
    random_state: Seed = None,
) -> Staffing:
    """The fewest servers that keep the mean, a percentile or a share of the waits within `target`.

    A trace is replayed. A model is solved where its sizes are phase-type and a level of its chain
    has at most 1,000 states (see `mgk`). Otherwise it is simulated, with up to 10,000 servers.

    Args:
        arrivals: For a model, the rate of Poisson arrivals or a phase-type law of the gaps. For a
            trace, each job's time, as for `replay`.
        service: For a model, any law or observed sizes. For a trace, each job's size.
        target: A time, which bounds the mean unless one of the next two is given.
        percentile: In percent, above 1. With 99, the 99th percentile is at most `target`.
        service_level: A share. With 0.8, at least 80% of the jobs are within `target`. Only a trace
            can meet a target for all of its jobs.
        of: The time that counts, "wait", or "response" to include the service.
        method: For a model, "exact" solves up to the limits of `mgk` and refuses the rest, and
            "simulation" never solves.
        max_customers: The longest run of a simulation, at least 1,000. A run starts at 500,000
            customers and grows fourfold, until it is long enough to trust and its 99% interval lies
            on one side of the target.
        nan_policy: With "omit", a job that lacks its time or its size is left out.
        random_state: A seed or a NumPy generator, for a simulation.

    Returns:
        A `Staffing`, whose `method` says which way it went.

    Raises:
        InputError: If the target takes more servers than can be evaluated, or no number meets it,
            as with a response time that even idle servers cannot give. Also if both `percentile`
            and `service_level` are given, or a trace is given a `method`.
        TypeError: If `arrivals` and `service` are neither a model nor a trace, or `method` is
            "exact" and `service` is not a phase-type law.

    Warns:
        RuntimeWarning: If arrival times are bursty or in no order at all, or a simulation was not
            conclusive.

    Examples:
        Calls of 100 seconds come every 10 seconds, and 80% are to be answered within 20:

        >>> calls = pf.Erlang(1, 1 / 100)
        >>> found = pf.queues.servers_needed(0.1, calls, target=20, service_level=0.8)
        >>> print(found.servers, found.method, f"{found.achieved:.3f} {found.with_one_fewer:.3f}")
        13 exact 0.843 0.699
    """
    goal = Goal.read(target, percentile, service_level, of)
    max_customers = whole_number("max_customers", max_customers, least=FEWEST_CUSTOMERS)
    demand = Demand.read(arrivals, service, goal, random_state, nan_policy, method)
    return staff(demand, goal, max_customers)


@tolerates_underflow
def staff(demand: Demand, goal: Goal, max_customers: int | None) -> Staffing:
    if demand.jobs == math.inf:
        goal.check_for_model(is_staffing=True)
    search = _Search(demand, goal, max_customers := max_customers or MAX_CUSTOMERS)
    servers, least, most = search.fewest(), demand.fewest_servers, demand.most_servers
    if servers > most:
        remedies = ['leave out method="exact" to simulate'] if servers <= MOST_SERVERS else []
        if least <= most:
            remedies.append("raise the target")
        cause = f"this takes more than the {most:,} servers that can be evaluated"
        raise InputError(
            cause, *remedies, "check that the rate and the sizes have one unit of time"
        )
    queue, achieved, is_decided = search.trial(servers)
    if not goal.is_met(achieved):
        best = f"the {goal.quantity} is {achieved:.6g} even when nobody waits"
        cause = f"no number of servers meets the target: {best}"
        raise InputError(cause, "raise the target", "shorten the jobs")
    with_one_fewer, is_fewer_decided = 0.0 if goal.is_level else math.inf, True  # if unstable
    if servers > least:
        _, with_one_fewer, is_fewer_decided = search.trial(servers - 1)
    if not (is_decided and is_fewer_decided):
        doubt = f"whether {servers - 1 if is_decided else servers:,} servers meet the target"
        cause = f"runs of {max_customers:,} customers cannot tell {doubt}"
        warn_caller(f"{cause}; simulate more customers to be sure", RuntimeWarning)
    return Staffing(
        servers=servers,
        method=demand.method(servers),
        quantity=goal.quantity,
        achieved=achieved,
        confidence_interval=goal.interval(queue),
        with_one_fewer=with_one_fewer,
        conclusive=is_decided and is_fewer_decided,
        utilization=queue.utilization,
        dispersion=demand.dispersion(),
        queue=queue,
    )


class _Trial(NamedTuple):
    queue: Queue
    value: float
    is_conclusive: bool


@dataclass
class _Search:
    """Tries numbers of servers against a goal, and remembers the longest run of each."""

    demand: Demand
    goal: Goal
    max_customers: int
    trials: dict[int, _Trial] = field(default_factory=dict)

    def fewest(self) -> int:
        """Past `most_servers` if none will do. Short runs find it, and long ones confirm it."""
        load = min(self.demand.load, self.demand.most_servers)
        servers = self._first(self._rough_trial, round(load + math.sqrt(load)))
        return self._first(self.trial, servers)

    def trial(self, servers: int) -> _Trial:
        """Conclusive, or as long as allowed."""
        trial = self._rough_trial(servers)
        while not trial.is_conclusive and isinstance(run := trial.queue, SimulationResult):
            if run.customers >= self.max_customers:
                break
            trial = self._run(servers, _GROWTH * run.customers)
        return trial

    def _rough_trial(self, servers: int) -> _Trial:
        return self.trials.get(servers) or self._run(servers, _FIRST_RUN)

    def _run(self, servers: int, customers: int) -> _Trial:
        goal, customers, is_conclusive = self.goal, min(customers, self.max_customers), True
        queue = self.demand.queue(servers, customers)
        if interval := goal.interval(queue):
            needed, _ = self.demand.shortest_run(servers, goal.rarity)
            low_meets, high_meets = map(goal.is_met, interval)
            is_long = customers >= needed * (1 if low_meets else _SHARE_OF_RUN_TO_FAIL)
            is_conclusive = low_meets == high_meets and is_long
        self.trials[servers] = _Trial(queue, goal.value(queue), is_conclusive)
        return self.trials[servers]

    def _first(self, attempt: Callable[[int], _Trial], guess: int) -> int:
        """Doubles its steps away from `guess`, and bisects once it has passed the answer."""
        least, most = self.demand.fewest_servers, self.demand.most_servers
        too_few, enough, step = least - 1, max(most + 1, least), 1
        servers = max(min(guess, most), least)
        while enough - too_few > 1:
            queue, value, _ = attempt(servers)
            is_futile = self.goal.of == "response" and queue.prob_wait < _NOBODY
            if self.goal.is_met(value) or is_futile:
                enough, servers = servers, servers - step
            else:
                too_few, servers = servers, servers + step
            step *= 2
            if not too_few < servers < enough:
                servers = (too_few + enough) // 2
        return enough
