"""How large the chain of k phase-type servers is, and what to do when it is too large."""

import bisect
import math

from phasefit._distributions import Distribution
from phasefit.queues._checks import MOST_LEVEL_STATES, MOST_SERVERS, check_size
from phasefit.queues._phases import Phases

MOST_STATES = 100_000  # up to the first level at which every server is busy

_SIMULATE = "pf.queues.simulate_mgk(arrival_rate, service, servers)"
_REPLAY = "pf.queues.replay(np.cumsum(gaps.rvs(10**6)), service.rvs(10**6), servers)"


def gap_states(gaps: Distribution) -> int:
    """Gaps of length zero take a phase of their own."""
    return gaps.n + bool(gaps.mass_at_zero)


def is_solvable(
    order: int, servers: int, gap_order: int = 1, most_level_states: int = MOST_LEVEL_STATES
) -> bool:
    return (
        servers < MOST_STATES
        and order <= most_level_states
        and gap_order * math.comb(order + servers - 1, servers) <= most_level_states
        and gap_order * math.comb(order + servers, servers) <= MOST_STATES
    )


def most_solvable_servers(order: int, gap_order: int = 1) -> int:
    counts = range(1, MOST_STATES)
    return bisect.bisect(counts, False, key=lambda k: not is_solvable(order, k, gap_order))


def server_phases(service: Distribution, servers: int, gaps: Distribution | None = None) -> Phases:
    """The phases of `service`, if the states of this many servers are within the limits."""
    order, copies = service.n, gap_states(gaps) if gaps else 1
    if not is_solvable(order, servers, copies):
        # The first two checks keep the binomial coefficients quick.
        check_size(servers + 1, MOST_STATES, "states or more", "use fewer servers")
        ways_out = _ways_out(servers, copies, _REPLAY if gaps else _SIMULATE)
        check_size(order, MOST_LEVEL_STATES, "states per level or more", *ways_out)
        per_level = copies * math.comb(order + servers - 1, servers)
        check_size(per_level, MOST_LEVEL_STATES, "states per level", *ways_out)
        in_all = copies * math.comb(order + servers, servers)
        check_size(in_all, MOST_STATES, "states in all", *ways_out)
    return Phases.of(service)


def _ways_out(servers: int, gap_order: int, simulation: str) -> list[str]:
    orders = range(1, MOST_LEVEL_STATES + 1)
    most = bisect.bisect(orders, False, key=lambda n: not is_solvable(n, servers, gap_order))
    remedies = [f"simulate it with {simulation}"] if servers <= MOST_SERVERS else []
    if most > 1:
        smaller = f'pf.fit(*service.moments(), max_phases={most}, errors="nearest")'
        remedies.append(f"approximate service by {smaller}")
    search = f"let pf.queues.servers_needed find the servers, up to {MOST_SERVERS:,} of them"
    return [*remedies, search]
