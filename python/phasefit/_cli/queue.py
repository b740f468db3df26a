"""`phasefit queue`: the mean wait of M/G/k from moments, and its bounds."""

from __future__ import annotations

import argparse
import dataclasses
import json
import math
import warnings
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from phasefit._cli.wording import note, worded
from phasefit._common.arguments import whole_number
from phasefit._common.errors import counted
from phasefit._fitting import fit

if TYPE_CHECKING:
    from phasefit.bounds import Bounds


def add_command(commands: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = commands.add_parser(
        "queue",
        help="the mean wait of an M/G/k queue, and its bounds",
        description="Fit the first three moments of the job size and solve the M/G/k queue. Then "
        "bound its mean wait over every law that has all the moments given.",
        epilog="example: phasefit queue 2 24 720 --arrival-rate 1.2 --servers 4",
    )
    add = parser.add_argument
    add(
        "moments",
        nargs="+",
        type=number,
        metavar="MOMENT",
        help="raw moments from the mean up; integers and fractions such as 1/3 are exact",
    )
    add("--arrival-rate", type=number, required=True, metavar="RATE", help="jobs per unit of time")
    add("--servers", type=int, default=1, metavar="K", help="default: 1")
    add(
        "--family",
        choices=["atomic", "hyperexponential"],
        default="atomic",
        help="bound over all laws (atomic, the default) or over mixtures of exponentials",
    )
    add("--limit", type=float, default=math.inf, help="the largest job size, or phase mean")
    add("--customers", type=int, metavar="N", help="length of each simulation; default: as needed")
    add("--seed", type=int, default=0, help="of the simulations; default: 0")
    add("--json", action="store_true", help="print one JSON object, with null for infinity")
    parser.set_defaults(run=_run)


def number(text: str) -> float | Fraction:
    """Whole numbers and ratios exactly, and anything else as a float."""
    if not text.replace("/", "", 1).isdecimal():
        return float(text)
    try:
        return Fraction(text)
    except ZeroDivisionError:
        raise ValueError(text) from None


def _run(arguments: argparse.Namespace) -> None:
    from phasefit.bounds import mgk_wait

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RuntimeWarning)
        bounds = mgk_wait(
            arguments.arrival_rate,
            arguments.moments,
            arguments.servers,
            family=arguments.family,
            limit=arguments.limit,
            customers=arguments.customers,
            random_state=whole_number("--seed", arguments.seed, least=0),
        )
    for warning in caught:
        note(arguments, f"warning: {warning.message}")
    utilization = float(arguments.arrival_rate * arguments.moments[0] / arguments.servers)
    fitted = _solve_fit(arguments)
    if arguments.json:
        fields = {k: None if v == math.inf else v for k, v in dataclasses.asdict(bounds).items()}
        print(json.dumps({"utilization": utilization, "fit": fitted, "bounds": fields}))
    else:
        for label, text in _rows(utilization, fitted, bounds):
            print(f"{label:<21}{text}")


def _solve_fit(arguments: argparse.Namespace) -> dict[str, Any]:
    """The fitted law's wait, or why there is none. The bounds stand without it."""
    from phasefit.queues import mgk

    if len(arguments.moments) < 3:
        return {"error": "a fit takes three moments"}
    try:
        law = fit(*arguments.moments[:3])
        result = mgk(arguments.arrival_rate, law, arguments.servers)
    except ValueError as error:
        return {"error": worded(arguments, error)}
    return {"phases": law.n, "mean_wait": result.mean_wait, "prob_wait": result.prob_wait}


def _rows(utilization: float, fitted: dict[str, Any], bounds: Bounds) -> list[tuple[str, str]]:
    rows = [("utilization", f"{utilization:.6g}")]
    if "error" in fitted:
        rows.append(("mean wait", f"not solved: {fitted['error']}"))
    else:
        law = f"three-moment fit, {counted(fitted['phases'], 'phase')}"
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
