"""The options of `phasefit fit` that say how to fit and how to read a table."""

import argparse
import functools
from typing import get_args

from phasefit._cli.reading_options import OneValue, add_log_options, add_text_options, column_names
from phasefit._common.arguments import read_rtol, whole_number
from phasefit._common.threads import thread_count
from phasefit._distributions import LARGEST_ORDER
from phasefit._fitting import Errors, Family, Fitter, Form, Method

_KEYWORDS = ("method", "rtol", "max_phases", "errors", "dtype", "threads")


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
