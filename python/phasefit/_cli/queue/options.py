"""The options that describe a queue and what is asked of it."""

import argparse
import math
from fractions import Fraction

from phasefit._cli.reading_options import OneValue

# What released scripts may have shortened these to, before other options began alike.
_ABBREVIATIONS = {
    "--arrival-rate": "--a",
    "--servers": "--ser",
    "--customers": "--c",
    "--help": "--h",
    "--of": "--o",
    "--target": "--t",
}


def add_options(parser: argparse.ArgumentParser) -> list[argparse.Action]:
    """Add them, and return those that only a file takes."""
    add = parser.add_argument
    add(
        "moments",
        nargs="+",
        metavar="MOMENT | FILE",
        help="raw moments from the mean up, where integers and fractions such as 1/3 are exact; or "
        "a log with a row for each job, as phasefit fit reads it",
    )
    add("--arrival-rate", type=number, metavar="RATE", help="jobs per unit of time")
    add(
        "--servers",
        action=OneValue,
        type=int,
        metavar="K",
        help="default: as --target needs, or for moments 1",
    )
    add(
        "--family",
        choices=["atomic", "hyperexponential"],
        default="atomic",
        help="bound over all laws (atomic, the default) or over mixtures of exponentials",
    )
    add("--limit", type=float, default=math.inf, help="the largest job size, or phase mean")
    add(
        "--customers",
        type=int,
        metavar="N",
        help="length of each simulation, or for --target the longest; default: as needed",
    )
    add("--seed", type=int, default=0, help="of the simulations; default: 0")
    add("--json", action="store_true", help="print one JSON object, with null for infinity")
    _add_goal(parser)
    _keep_abbreviations(parser)
    add = parser.add_argument_group("jobs in a file").add_argument
    return [
        add("--arrivals", metavar="COLUMN", help="when each job came: timestamps or numbers"),
        add("--scale", type=number, metavar="FACTOR", help="the time that a size of 1 takes"),
    ]


def number(text: str) -> float | Fraction:
    """Whole numbers and ratios exactly, and anything else as a float."""
    if not text.replace("/", "", 1).isdecimal():
        return float(text)
    try:
        return Fraction(text)
    except ZeroDivisionError:
        raise ValueError(text) from None


def share(text: str) -> float:
    """Such as 0.8 or 80%."""
    value = float(text[:-1] + "e-2" if text.endswith("%") else text)
    if not 0 < value <= 1:
        raise argparse.ArgumentTypeError(f"needs a share such as 0.8 or 80%; got {text!r}")
    return value


def _add_goal(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("what is asked (times are in seconds if a log's have units)")
    either = group.add_mutually_exclusive_group().add_argument
    either("--percentile", action=OneValue, type=float, metavar="P", help="in percent, such as 99")
    either(
        "--service-level", action=OneValue, type=share, metavar="SHARE", help="such as 0.8 or 80%%"
    )
    group.add_argument(
        "--target",
        action=OneValue,
        type=number,
        metavar="TIME",
        help="find the fewest servers that keep the mean, the percentile or that share of the jobs "
        "within this time",
    )
    group.add_argument(
        "--of", choices=["wait", "response"], help="which time counts; default: wait"
    )


def _keep_abbreviations(parser: argparse.ArgumentParser) -> None:
    actions = parser._option_string_actions
    for option, shortest in _ABBREVIATIONS.items():
        for length in range(len(shortest), len(option)):
            actions[option[:length]] = actions[option]
