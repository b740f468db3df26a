"""The report on moments alone: the mean wait of their fit, and its bounds."""

import argparse
import dataclasses
from typing import Any

from phasefit._cli.queue.jobs import describe_fit
from phasefit._cli.wording import worded
from phasefit._common.errors import InputError, counted
from phasefit._fitting import fit
from phasefit.bounds import Bounds, mgk_wait
from phasefit.queues import mgk


def report(arguments: argparse.Namespace) -> tuple[dict[str, Any], list[tuple[str, str]]]:
    """For JSON, and as rows of text."""
    bounds = mgk_wait(
        arguments.arrival_rate,
        arguments.moments,
        arguments.servers,
        family=arguments.family,
        limit=arguments.limit,
        customers=arguments.customers,
        random_state=arguments.seed,
    )
    utilization = float(arguments.arrival_rate * arguments.moments[0] / arguments.servers)
    fitted = _solve_fit(arguments)
    found = {"utilization": utilization, "fit": fitted, "bounds": dataclasses.asdict(bounds)}
    return found, _rows(utilization, fitted, bounds)


def _solve_fit(arguments: argparse.Namespace) -> dict[str, Any]:
    """The fitted law's wait, or why there is none. The bounds stand without it."""
    if len(arguments.moments) < 3:
        return {"error": "a fit takes three moments"}
    try:
        law = fit(*arguments.moments[:3])
    except ValueError as error:
        return {"error": worded(arguments, error)}
    try:
        result = mgk(arguments.arrival_rate, law, arguments.servers)
    except InputError as error:  # the chain is too large, and the remedies are calls in Python
        return {"error": f"{error.cause}; pass --of wait to simulate it"}
    return {"phases": law.n, "mean_wait": result.mean_wait, "prob_wait": result.prob_wait}


def _rows(utilization: float, fitted: dict[str, Any], bounds: Bounds) -> list[tuple[str, str]]:
    rows = [("utilization", f"{utilization:.6g}")]
    if "error" in fitted:
        rows.append(("mean wait", f"not solved: {fitted['error']}"))
    else:
        law = describe_fit(fitted["phases"])
        rows.append(("mean wait", f"{fitted['mean_wait']:.6g} ({law})"))
        rows.append(("probability of wait", f"{fitted['prob_wait']:.6g}"))
    laws = "all laws" if bounds.family == "atomic" else "mixtures of exponentials"
    return [
        *rows,
        ("lower bound", _side(bounds.lower, bounds.lower_order, bounds.lower_standard_error)),
        ("upper bound", _side(bounds.upper, bounds.upper_order, bounds.upper_standard_error)),
        ("basis", f"{bounds.basis} (over {laws})"),
    ]


def _side(value: float, order: int, standard_error: float) -> str:
    simulated = f"; simulated, standard error {standard_error:.2g}" if standard_error else ""
    return f"{value:.6g} (from {counted(order, 'moment')}{simulated})"
