"""The search for the fewest servers. First come first served, one more never lengthens a wait."""

import math
from collections.abc import Callable
from typing import NamedTuple

from phasefit.queues._demand import Queue, queue_of
from phasefit.queues._goal import Goal
from phasefit.queues._model import Model
from phasefit.queues._simulation import SimulationResult
from phasefit.queues._trace import Trace

_FIRST_RUN = 500_000
_GROWTH = 4  # of a run that did not decide, which halves its interval
# Too short a run misses long waits, so its failure is believed sooner than its success.
_SHARE_OF_RUN_TO_FAIL = 0.05
_NOBODY = 1e-12  # if no more wait, further servers cannot shorten a response


class Trial(NamedTuple):
    queue: Queue
    value: float
    is_conclusive: bool


class Search:
    """Tries numbers of servers against a goal, and remembers the longest run of each."""

    def __init__(self, demand: Model | Trace, goal: Goal, max_customers: int) -> None:
        self._demand, self._goal, self._max_customers = demand, goal, max_customers
        self._trials: dict[int, Trial] = {}
        if isinstance(demand, Trace):
            self.least, self.most = 1, len(demand.sizes)
        else:
            self.least, self.most = demand.fewest_servers, demand.most_servers

    def fewest(self) -> int:
        """More than `most` if none will do. Short runs find the place, and long ones confirm it."""
        load = min(self._demand.load, self.most)
        servers = self._first(self._rough_trial, round(load + math.sqrt(load)))
        return self._first(self.trial, servers)

    def trial(self, servers: int) -> Trial:
        """Conclusive, or as long as allowed."""
        trial = self._rough_trial(servers)
        while not trial.is_conclusive and isinstance(run := trial.queue, SimulationResult):
            if run.customers >= self._max_customers:
                break
            trial = self._trials[servers] = self._run(servers, _GROWTH * run.customers)
        return trial

    def _rough_trial(self, servers: int) -> Trial:
        if servers not in self._trials:
            self._trials[servers] = self._run(servers, _FIRST_RUN)
        return self._trials[servers]

    def _run(self, servers: int, customers: int) -> Trial:
        demand, goal = self._demand, self._goal
        customers = min(customers, self._max_customers)
        queue = queue_of(demand, servers, customers)
        value, interval = goal.value(queue), goal.interval(queue)
        if interval is None or isinstance(demand, Trace):
            return Trial(queue, value, True)
        needed, _ = demand.shortest_run(servers, goal.rarity)
        low_meets, high_meets = map(goal.is_met, interval)
        is_long = customers >= needed * (1 if low_meets else _SHARE_OF_RUN_TO_FAIL)
        return Trial(queue, value, low_meets == high_meets and is_long)

    def _first(self, attempt: Callable[[int], Trial], guess: int) -> int:
        """Doubles its steps away from `guess`, and bisects once it has passed the answer."""
        too_few, enough, step = self.least - 1, max(self.most + 1, self.least), 1
        servers = max(min(guess, self.most), self.least)
        while enough - too_few > 1:
            queue, value, _ = attempt(servers)
            is_futile = self._goal.of == "response" and queue.prob_wait < _NOBODY
            if self._goal.is_met(value) or is_futile:
                enough, servers = servers, servers - step
            else:
                too_few, servers = servers, servers + step
            step *= 2
            if not too_few < servers < enough:
                servers = (too_few + enough) // 2
        return enough
