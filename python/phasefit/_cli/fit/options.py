"""The options of `phasefit fit`, and the checks of their values."""

import argparse
import functools
import os
from typing import get_args

from phasefit._cli.reading_options import OneValue, add_log_options, add_text_options, column_names
from phasefit._common.arguments import read_rtol, whole_number
from phasefit._common.threads import thread_count
from phasefit._distributions import LARGEST_ORDER
from phasefit._fitting import Errors, Family, Fitter, Form, Method
from phasefit._shape import MAX_PHASES, Orders, read_orders

_KEYWORDS = ("method", "rtol", "max_phases", "errors", "dtype", "threads")
_SHAPE_ONLY = ("phases", "free", "censored", "ended", "plot")
_NOT_FOR_SHAPE = ("by", "columns", "form", "spread", "family", "method", "rtol", "errors", "dtype")


def add_fitting_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("fitting").add_argument
    add(
        "--form",
        choices=get_args(Form),
        help="what the three numbers are: E[X], E[X^2], E[X^3]; mean, m2, m3; or mean, variance, "
        "skewness. Default: as the columns' names say, else raw",
    )
    add(
        "--spread",
        choices=["variance", "std", "scv"],
        help="what the second number is in the stats form, which this implies",
    )
    add(
        "--family",
        choices=get_args(Family),
        help="Erlang-Coxian (the default); minimal acyclic; or two Erlangs, the fit to simulate",
    )
    add("--method", choices=get_args(Method), help="default: improved")
    add(
        "--no-mass-at-zero",
        dest="mass_at_zero",
        action="store_false",
        help="without --family, give the minimal acyclic fit, which has no mass at zero",
    )
    add("--rtol", type=float, help="the input's relative precision: 5e-6 for six digits")
    add("--max-phases", type=int, metavar="N", help="the largest order; default: 1048576")
    add(
        "--errors",
        choices=get_args(Errors),
        help="at a row without a fit: stop (the default); write it with its status; or write the "
        "closest fit if there is one, and else its status",
    )
    add(
        "--dtype",
        choices=["float32", "float64"],
        help="default: float64 unless the input is float32",
    )
    add("--threads", type=int, metavar="N", help="default: the cores this process may use")


def add_table_options(parser: argparse.ArgumentParser) -> list[argparse.Action]:
    """Add the options that only a file can use, and return them."""
    add = parser.add_argument_group("tables").add_argument
    three_names = functools.partial(column_names, 3)
    return [
        add("--columns", type=three_names, metavar="A,B,C", help="the three moments"),
        add(
            "--by",
            action=OneValue,
            metavar="COLUMN",
            help="one fit to the observations of each value here",
        ),
        add(
            "--no-escape-formulas",
            dest="escape_formulas",
            action="store_false",
            help="in CSV output, put no ' before text that a spreadsheet would run as a formula",
        ),
        *add_log_options(parser, as_sample=True),
        *add_text_options(parser),
    ]


def fitter_of(arguments: argparse.Namespace) -> Fitter:
    """The options that were given; the library supplies the defaults."""
    given = {name: value for name in _KEYWORDS if (value := getattr(arguments, name)) is not None}
    return Fitter(arguments.family, arguments.mass_at_zero, **given)


def bad_value(arguments: argparse.Namespace) -> str:
    """What is wrong with the fitting options, asked before a long file is read."""
    try:
        read_rtol(arguments.rtol, "--rtol")
        if arguments.max_phases is not None:
            whole_number("--max-phases", arguments.max_phases, most=LARGEST_ORDER)
        thread_count(arguments.threads, "--threads")
    except ValueError as error:
        return str(error)
    return ""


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
        return next((f"--{name} goes with --shape" for name in _SHAPE_ONLY if name in given), "")
    foreign = [name for name in _NOT_FOR_SHAPE if name in given]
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
