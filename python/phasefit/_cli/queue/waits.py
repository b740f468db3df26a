"""The report on the waits at some number of servers, and on the servers that a target needs."""

import argparse
import dataclasses
import warnings
from typing import Any

from phasefit._cli.queue.jobs import Jobs, read_jobs
from phasefit._common.arguments import whole_number
from phasefit._common.errors import counted
from phasefit.queues import ReplayResult, servers_needed
from phasefit.queues._internal import (
    FEWEST_CUSTOMERS,
    MAX_CUSTOMERS,
    Goal,
    Queue,
    read_demand,
    server_count,
    trusted_queue,
    warn_if_bursty,
    way_of,
)

_COMPARISON_CUSTOMERS = 2_000_000

Report = dict[str, Any]


def report(arguments: argparse.Namespace) -> tuple[Report, list[tuple[str, str]]]:
    """For JSON, and as rows of text."""
    goal = Goal.read(
        arguments.target or 0, arguments.percentile, arguments.service_level, arguments.of or "wait"
    )
    if arguments.customers is not None:
        whole_number("--customers", arguments.customers, least=FEWEST_CUSTOMERS)
    if arguments.servers is not None:
        server_count(arguments.servers, "--servers")
    if arguments.arrivals is None:
        goal.check_for_model()
    jobs = read_jobs(arguments)
    found, queue = _answer(arguments, jobs, goal, arguments.customers)
    found = {"jobs": jobs.description, "quantity": goal.quantity, **found}
    if isinstance(queue, ReplayResult):
        dispersion = queue.dispersion
        warn_if_bursty(dispersion, stacklevel=1)
        found["arrival_rate"] = queue.arrival_rate
        found["dispersion"] = dataclasses.asdict(dispersion)
        found["poisson"] = _if_poisson(arguments, jobs._replace(arrivals=queue.arrival_rate), goal)
    return found, _rows(found, arguments.servers is None)


def _answer(
    arguments: argparse.Namespace, jobs: Jobs, goal: Goal, customers: int | None
) -> tuple[Report, Queue]:
    found: Report = {}
    if arguments.target is not None:
        staffing = servers_needed(
            jobs.arrivals,
            jobs.service,
            goal.target,
            percentile=arguments.percentile,
            service_level=arguments.service_level,
            of=goal.of,
            max_customers=MAX_CUSTOMERS if customers is None else customers,
            random_state=arguments.seed,
        )
        servers, queue = staffing.servers, staffing.queue
        names = "servers", "method", "achieved", "with_one_fewer", "conclusive"
        found["needed"] = {name: getattr(staffing, name) for name in names}
    if arguments.servers is not None:
        servers = arguments.servers
        demand = read_demand(jobs.arrivals, jobs.service, "auto", "raise", arguments.seed)
        queue = trusted_queue(demand, servers, goal.rarity, customers)
    found.update(servers=servers, method=way_of(queue), utilization=queue.utilization)
    found.update(prob_wait=queue.prob_wait, mean_wait=queue.mean_wait)
    found.update(value=goal.value(queue), confidence_interval=goal.interval(queue))
    return found, queue


def _if_poisson(arguments: argparse.Namespace, jobs: Jobs, goal: Goal) -> Report:
    """The same question of the usual model, to show how far off it is. The replay stands alone."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # its interval and `conclusive` are shown
        try:
            goal.check_for_model()
            return _answer(arguments, jobs, goal, arguments.customers or _COMPARISON_CUSTOMERS)[0]
        except ValueError as error:
            return {"error": str(error).partition(";")[0]}


def _rows(found: Report, is_staffing: bool) -> list[tuple[str, str]]:
    rows = [("job sizes", found["jobs"])]
    if counts := found.get("dispersion"):
        shown = f"{counts['index']:.3g} ({counts['shuffled']:.2g} with the gaps shuffled)"
        rows.append(("arrival rate", f"{found['arrival_rate']:.6g}"))
        rows.append(("dispersion", shown if counts["windows"] else "too few arrivals to tell"))
    if needed := found.get("needed"):
        rows.append(("servers needed", _needed(needed)))
    if not is_staffing:
        rows.append(("servers", f"{found['servers']} ({found['method']})"))
    rows.append(("utilization", f"{found['utilization']:.6g}"))
    rows.append(("probability of wait", f"{found['prob_wait']:.6g}"))
    if found["quantity"] != "mean wait":
        rows.append(("mean wait", f"{found['mean_wait']:.6g}"))
    rows.append((found["quantity"], _value(found)))
    if needed and is_staffing and needed["servers"] > 1:
        rows.append(("with one fewer", f"{needed['with_one_fewer']:.6g}"))
    if model := found.get("poisson"):
        if "error" in model:
            text = f"no answer: {model['error']}"
        elif is_staffing:
            text = _needed(model["needed"], counted(model["servers"], "server"))
        else:
            text = _value(model)
        rows.append(("if Poisson", text))
    return rows


def _needed(needed: Report, count: str = "") -> str:
    doubt = "" if needed["conclusive"] else ", not conclusive"
    return f"{count or needed['servers']} ({needed['method']}{doubt})"


def _value(found: Report) -> str:
    if interval := found["confidence_interval"]:
        return "{:.4g} (99% interval {:.4g} to {:.4g})".format(found["value"], *interval)
    return f"{found['value']:.6g}"
