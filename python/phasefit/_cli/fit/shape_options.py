"""The options of `phasefit fit --shape`."""

import argparse
import os

from phasefit._shape import MAX_PHASES, Orders, read_orders

_OWN = ("phases", "free", "censored", "ended", "plot")
_FOREIGN = ("by", "columns", "form", "spread", "family", "method", "rtol", "errors", "dtype")


def add_shape_options(parser: argparse.ArgumentParser) -> list[argparse.Action]:
    """Add the options, and return them."""
    add = parser.add_argument_group("the whole shape of observations").add_argument
    return [
        add(
            "--shape",
            action="store_true",
            help="write, as JSON, the most likely Coxian law that has their three moments",
        ),
        add(
            "--phases",
            type=int,
            metavar="N",
            help=f"its order; default: chosen within --max-phases, here {MAX_PHASES} by default",
        ),
        add("--free", action="store_true", help="do not keep the moments"),
        add(
            "--censored",
            metavar="COLUMN[=VALUE]",
            help="this value, or else yes, true or 1, marks a duration that had not ended; the fit "
            "then does not keep the moments",
        ),
        add("--ended", metavar="COLUMN[=VALUE]", help="the same, but it marks one that had ended"),
        add(
            "--plot", metavar="PICTURE", help="also draw the fit against the data, as .png or .svg"
        ),
    ]


def orders_of(arguments: argparse.Namespace) -> Orders:
    most = MAX_PHASES if arguments.max_phases is None else arguments.max_phases
    return read_orders(arguments.phases, most, ("--phases", "--max-phases"))


def shape_conflict(arguments: argparse.Namespace) -> str:
    """What is wrong with these options, if anything."""
    values = vars(arguments).items()
    given = {name for name, value in values if value is not None and value is not False}
    if not arguments.shape:
        return next((f"--{name} goes with --shape" for name in _OWN if name in given), "")
    foreign = [name for name in _FOREIGN if name in given]
    if foreign or not arguments.mass_at_zero:
        name = foreign[0] if foreign else "no-mass-at-zero"
        return f"--shape fits one Coxian law to all the observations; leave out --{name}"
    if {"phases", "max_phases"} <= given:
        return "--phases fixes the order, and --max-phases limits its choice; give one"
    if {"censored", "ended"} <= given:
        return "--censored and --ended say the same; give one"
    if arguments.gaps and {"censored", "ended"} & given:
        return "the gaps between rows cannot be censored"
    if os.path.splitext(arguments.output or "")[1].lower() in (".csv", ".tsv", ".parquet"):
        return "--shape writes JSON; name a file such as law.json with -o"
    if arguments.plot and os.path.realpath(arguments.plot) == os.path.realpath(
        arguments.output or ""
    ):
        return "--plot and -o name the same file"
    try:
        orders_of(arguments)
    except ValueError as error:
        return str(error)
    return ""
