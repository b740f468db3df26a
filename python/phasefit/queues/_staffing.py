"""How many servers a target takes."""

from __future__ import annotations

import datetime
import warnings
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from phasefit._common.arguments import whole_number
from phasefit._common.errors import InputError
from phasefit._common.seeds import Seed
from phasefit._common.types import Durations, LawLike, NanPolicy, Real, Times, Whole
from phasefit._common.underflow import tolerates_underflow
from phasefit._distributions import Distribution
from phasefit.queues._checks import MOST_SERVERS
from phasefit.queues._demand import FEWEST_CUSTOMERS, MAX_CUSTOMERS, Queue, Way, read_demand, way_of
from phasefit.queues._dispersion import Dispersion, warn_if_bursty
from phasefit.queues._goal import Goal, Time
from phasefit.queues._model import Method, Model
from phasefit.queues._replay import ReplayResult
from phasefit.queues._search import Search

Arrivals: TypeAlias = Distribution | Times
Service: TypeAlias = LawLike | Durations
Target: TypeAlias = "Real | datetime.timedelta | np.timedelta64"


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
    method: Way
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
    arrivals: Arrivals,
    service: Service,
    target: Target,
    *,
    percentile: float | None = None,
    service_level: float | None = None,
    of: Time = "wait",
    method: Method = "auto",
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
            as with a response time that even idle servers cannot give.
        ValueError: If an argument is out of range, both `percentile` and `service_level` are given,
            or a trace is given a `method`.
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
    demand = read_demand(arrivals, service, method, nan_policy, random_state, goal.in_seconds)
    if isinstance(demand, Model) and (goal.share == 1 or not (goal.share or goal.target)):
        raise InputError(
            "a model's waits have no bound, whatever the servers",
            "ask for less than 100% of the jobs, or for a mean above 0",
        )
    search = Search(demand, goal, max_customers)
    servers = search.fewest()
    if servers > search.most:
        remedies = ["check that the rate and the sizes have one unit of time"]
        if search.least <= search.most:
            remedies.insert(0, "raise the target")
        if method == "exact" and max(search.least, search.most + 1) <= MOST_SERVERS:
            remedies.insert(0, 'leave out method="exact" to simulate')
        cause = f"this takes more than the {search.most:,} servers that can be evaluated"
        raise InputError(cause, *remedies)
    queue, achieved, conclusive = search.trial(servers)
    if not goal.is_met(achieved):
        raise InputError(
            f"no number of servers meets the target: the {goal.quantity} is {achieved:.6g} even "
            "when nobody waits",
            "raise the target",
            "shorten the jobs",
        )
    fewer = search.trial(servers - 1) if servers > search.least else None
    found = Staffing(
        servers=servers,
        method=way_of(queue),
        quantity=goal.quantity,
        achieved=achieved,
        confidence_interval=goal.interval(queue),
        with_one_fewer=fewer.value if fewer else goal.when_unstable,
        conclusive=conclusive and (not fewer or fewer.is_conclusive),
        utilization=queue.utilization,
        dispersion=queue.dispersion if isinstance(queue, ReplayResult) else None,
        queue=queue,
    )
    if found.dispersion:
        warn_if_bursty(found.dispersion, stacklevel=4)
    if not found.conclusive:
        message = (
            f"runs of {max_customers:,} customers cannot tell whether "
            f"{servers - 1 if conclusive else servers:,} servers meet the target; simulate more "
            "customers to be sure"
        )
        warnings.warn(message, RuntimeWarning, stacklevel=3)
    return found
