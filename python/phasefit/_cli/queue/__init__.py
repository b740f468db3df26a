"""`phasefit queue`: its options, and which report they ask for."""

from __future__ import annotations

import argparse
import functools
import json
import math
import os
import warnings
from typing import Any

from phasefit._cli.queue.options import add_options, number
from phasefit._cli.reading_options import (
    add_log_options,
    add_text_options,
    first_given,
    log_conflict,
    parses,
    reads_log,
)
from phasefit._cli.wording import note
from phasefit._common.arguments import whole_number
from phasefit._common.output_file import STANDARD_STREAM

_USAGE = """\
%(prog)s MOMENT [MOMENT ...] --arrival-rate RATE [options]
       %(prog)s FILE --samples COLUMN --arrivals COLUMN [options]
       %(prog)s FILE --samples COLUMN --arrival-rate RATE [options]"""
_DESCRIPTION = """\
The waits at identical servers, first come first served, or the servers that a
target needs. A log with arrival times is replayed; otherwise arrivals are
Poisson. Moments alone give the mean wait of their three-moment fit, and its
bounds over every law that has all of them."""
_EPILOG = """\
examples:
  phasefit queue 2 24 720 --arrival-rate 1.2 --servers 4
  phasefit queue requests.csv --arrivals time --samples latency --percentile 99 --target 1
  phasefit queue calls.csv --between answered,ended --arrival-rate 0.05 \\
      --service-level 80% --target 20"""


def add_command(commands: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = commands.add_parser(
        "queue",
        help="waits, percentiles, service levels and the servers needed",
        usage=_USAGE,
        description=_DESCRIPTION,
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    file_options = [
        *add_options(parser),
        *add_log_options(parser, as_sample=False),
        *add_text_options(parser),
    ]
    parser.set_defaults(run=functools.partial(_run, parser, file_options))


def _run(
    parser: argparse.ArgumentParser,
    file_options: list[argparse.Action],
    arguments: argparse.Namespace,
) -> None:
    from phasefit._cli.queue import bounds, waits

    first, *rest = arguments.moments
    is_file = not rest and (reads_log(arguments) or not parses(number, first))
    goals = arguments.percentile, arguments.service_level, arguments.target, arguments.of
    wants_waits = is_file or any(goal is not None for goal in goals)
    problem = _misused_file(arguments) if is_file else _misused_moments(arguments, file_options)
    if problem := problem or (_misused_goal(arguments) if wants_waits else ""):
        parser.error(problem)
    whole_number("--seed", arguments.seed, least=0)
    if arguments.servers is None and arguments.target is None:
        arguments.servers = 1
    arguments.file = first if is_file else None
    arguments.moments = [] if is_file else [number(text) for text in arguments.moments]

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RuntimeWarning)
        report, rows = (waits.report if wants_waits else bounds.report)(arguments)
    for text in dict.fromkeys(str(warning.message) for warning in caught):
        note(arguments, f"warning: {text}")
    if arguments.json:
        print(json.dumps(_finite(report)))
    else:
        width = max(20, *(len(label) + 1 for label, _ in rows))
        print("\n".join(f"{label:<{width}} {text}" for label, text in rows))


def _misused_moments(arguments: argparse.Namespace, file_options: list[argparse.Action]) -> str:
    for text in arguments.moments:
        if not parses(number, text):
            return f"{text!r} is not a number such as 1.5 or 1/3; give moments, or one file"
    if option := first_given(arguments, file_options):
        return f"{option} is for a file, not for moments"
    return "moments need --arrival-rate RATE" if arguments.arrival_rate is None else ""


def _misused_file(arguments: argparse.Namespace) -> str:
    (path,) = arguments.moments
    if not (reads_log(arguments) or path == STANDARD_STREAM or os.path.exists(path)):
        return f"{path!r} is neither a file nor a number such as 1.5 or 1/3"
    if (arguments.arrivals is None) == (arguments.arrival_rate is None):
        return "give either the column of arrival times with --arrivals, or --arrival-rate"
    if arguments.servers is None and arguments.target is None:
        return "give --servers K for the waits, or --target TIME for the servers needed"
    return log_conflict(arguments)


def _misused_goal(arguments: argparse.Namespace) -> str:
    if arguments.service_level is not None and arguments.target is None:
        return "--service-level needs the time to be served within: --target TIME"
    if arguments.family != "atomic" or arguments.limit != math.inf:
        return "--family and --limit are for the bounds on the mean wait from moments alone"
    return ""


def _finite(value: Any) -> Any:
    """JSON has null for what is infinite or unknown."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
