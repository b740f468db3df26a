"""`phasefit explain A B C`: one fit step by step, at any precision."""

import argparse
from typing import Any, get_args

from phasefit._fitting import Family, Form, Method
from phasefit.stability import Formulas, Precision, PrecisionName, explain


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "explain",
        help="show where the fit of three moments loses digits",
        description="Follow one fit step by step in a chosen number type, beside the exact fit.",
        epilog="example: phasefit explain 1 2.001 12 --precision float32 --formulas printed",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("moments", type=float, nargs=3, metavar="MOMENT", help="three numbers, as for phasefit fit")
    add_type = parser.add_mutually_exclusive_group().add_argument
    add_type(
        "--precision", choices=get_args(PrecisionName), default="float32", help="default: float32"
    )
    add_type(
        "--bits", type=int, metavar="N", help="a significand of 8 to 53 bits, in float64's range"
    )
    for name, kind in (
        ("formulas", Formulas),
        ("family", Family),
        ("method", Method),
        ("form", Form),
    ):
        choices = get_args(kind)
        add(f"--{name}", choices=choices, default=choices[0], help=f"default: {choices[0]}")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    precision = arguments.precision if arguments.bits is None else Precision(arguments.bits)
    keywords = {name: getattr(arguments, name) for name in ("formulas", "family", "method", "form")}
    print(explain(*arguments.moments, precision=precision, **keywords))
