"""The report on the waits at some number of servers, and on the servers that a target needs."""

import argparse
import dataclasses
import warnings
from typing import Any

from phasefit._cli.queue.jobs import read_jobs
from phasefit._common.arguments import whole_number
from phasefit._common.errors import InputError, counted
from phasefit.queues._internal import FEWEST_CUSTOMERS, Demand, Goal, server_count, staff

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
        goal.check_for_model(is_staffing=arguments.target is not None)
    jobs = read_jobs(arguments)
    demand = Demand.read(jobs.arrivals, jobs.service, goal, arguments.seed)
    found: Report = {"jobs": jobs.description, "quantity": goal.quantity}
    found |= _answer(arguments, demand, goal, arguments.customers)
    if dispersion := demand.dispersion():
        found["arrival_rate"] = demand.arrival_rate
        found["dispersion"] = dataclasses.asdict(dispersion)
        found["poisson"] = _if_poisson(arguments, demand.arrival_rate, jobs.service, goal)
    return found, _rows(found, arguments.servers is None)


def _answer(
    arguments: argparse.Namespace, demand: Demand, goal: Goal, customers: int | None
) -> Report:
    found: Report = {}
    if arguments.target is not None:
        staffing = staff(demand, goal, customers)
        servers, queue = staffing.servers, staffing.queue
        names = "servers", "method", "achieved", "with_one_fewer", "conclusive"
        found["needed"] = {name: getattr(staffing, name) for name in names}
    if arguments.servers is not None:
        servers = arguments.servers
        queue = demand.trusted_queue(servers, goal.rarity, customers)
    found.update(servers=servers, method=demand.method(servers), utilization=queue.utilization)
    found.update(prob_wait=queue.prob_wait, mean_wait=queue.mean_wait)
    found.update(value=goal.value(queue), confidence_interval=goal.interval(queue))
    return found


def _if_poisson(arguments: argparse.Namespace, rate: float, sizes: object, goal: Goal) -> Report:
    """The same question of the usual model, to show how far off it is. The replay stands alone."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # its interval and `conclusive` are shown
        try:
            goal.check_for_model()
            model = Demand.read(rate, sizes, goal, arguments.seed)
            return _answer(arguments, model, goal, arguments.customers or _COMPARISON_CUSTOMERS)
        except ValueError as error:
            return {"error": error.cause if isinstance(error, InputError) else str(error)}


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
