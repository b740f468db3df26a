"""Phase-type servers in a Markov environment: the one model that our solver is given."""

from __future__ import annotations

import bisect
import math
from collections.abc import Iterator
from typing import NamedTuple

from numpy.typing import ArrayLike

from phasefit._common.errors import InputError
from phasefit._common.types import Floats
from phasefit._core import queues as core
from phasefit._core.markov import occupation_times
from phasefit._distributions import Distribution
from phasefit.queues._checks import MOST_SERVERS, check_size

MOST_LEVEL_STATES = 2_500  # the solver holds about a dozen dense matrices of this order
_MOST_STATES = 100_000  # up to the first level at which every server is busy

_SIMULATE = "pf.queues.simulate_mgk(arrival_rate, service, servers)"
_REPLAY = "pf.queues.replay(np.cumsum(gaps.rvs(10**6)), service.rvs(10**6), servers)"


class Phases(NamedTuple):
    """The phases that a distribution can reach, as dense arrays."""

    start: Floats  # which sums to 1 - `mass_at_zero`
    rates: Floats  # between phases
    exits: Floats
    mass_at_zero: float
    in_service: Floats  # the mean time spent in each phase
    remaining: Floats  # the mean time left, from each phase

    @classmethod
    def of(cls, law: Distribution) -> Phases:
        chain = law._chain().reachable()
        if not chain.alpha.any():
            cause = "the distribution is always zero, so there is no queue"
            raise InputError(cause, "give one with a positive mean")
        start, rates, exits = chain.alpha, chain.moves.toarray(), chain.exits
        times = occupation_times(rates, exits)
        return cls(start, rates, exits, chain.mass_at_zero, start @ times, times.sum(axis=1))

    @property
    def mean(self) -> float:
        return float(self.in_service.sum())


class Environment(NamedTuple):
    """A Markov chain that brings the jobs and sets the speed of the servers."""

    silent: ArrayLike  # the rates of its moves that bring no job
    arriving: ArrayLike  # and of those that bring one
    speed: ArrayLike  # a diagonal matrix
    weights: ArrayLike  # of each phase: first in time, and for a `renewal` last in arrivals
    renewal: ArrayLike | None = None  # a row, if each arrival starts the chain afresh by it


def solve_station(
    environment: Environment, service: Phases, servers: int
) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """The levels of `NumberOfJobs`, and the wait's tail if there is a `renewal`."""
    blocks, renewal = environment[:4], environment.renewal
    phases = service.start[None], service.rates, service.exits
    try:
        return core.solve_station(blocks, renewal, phases, service.mass_at_zero, servers)
    except ValueError:
        cause = "the queue is unstable to within rounding"
        raise InputError(cause, "lower the arrival rate") from None


def gap_states(gaps: Distribution | None) -> int:
    """Poisson arrivals have one phase. Gaps of length zero take a phase of their own."""
    return gaps.n + bool(gaps.mass_at_zero) if gaps else 1


def is_solvable(
    order: int, servers: int, gap_order: int = 1, most_level_states: int = MOST_LEVEL_STATES
) -> bool:
    counts = _state_counts(order, servers, gap_order, most_level_states)
    return all(count <= limit for count, limit, _ in counts)


def most_solvable_servers(order: int, gap_order: int) -> int:
    counts = range(1, _MOST_STATES)
    return bisect.bisect(counts, False, key=lambda k: not is_solvable(order, k, gap_order))


def check_solvable(order: int, servers: int, gaps: Distribution | None) -> None:
    """Refuse a chain past the limits, and say which one."""
    copies = gap_states(gaps)
    if is_solvable(order, servers, copies):
        return
    simulate = f"simulate it with {_REPLAY if gaps else _SIMULATE}"
    remedies = [simulate if servers <= MOST_SERVERS else "use fewer servers"]
    orders = range(1, MOST_LEVEL_STATES + 1)
    most = bisect.bisect(orders, False, key=lambda n: not is_solvable(n, servers, copies))
    if most > 1:
        smaller = f'pf.fit(*service.moments(), max_phases={most}, errors="nearest")'
        remedies.append(f"approximate service by {smaller}")
    remedies.append(f"let pf.queues.servers_needed find the servers, up to {MOST_SERVERS:,}")
    for size, limit, unit in _state_counts(order, servers, copies, MOST_LEVEL_STATES):
        check_size(size, limit, unit, *remedies)


def _state_counts(
    order: int, servers: int, copies: int, per_level: int
) -> Iterator[tuple[int, int, str]]:
    """Each size of the chain with its limit. The first two keep the binomial coefficients quick."""
    yield servers + 1, _MOST_STATES, "states or more"
    yield order, per_level, "states per level or more"
    yield copies * math.comb(order + servers - 1, servers), per_level, "states per level"
    yield copies * math.comb(order + servers, servers), _MOST_STATES, "states in all"
