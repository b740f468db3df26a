"""`phasefit plot NAME -o FILE`."""

import argparse
from typing import Any, get_args

import numpy as np

from phasefit._cli.picture import DPI, check_picture, save_picture
from phasefit._cli.plot_points import gather_points
from phasefit._common.arguments import whole_number
from phasefit._common.output_file import refuse_overwriting
from phasefit._fitting import Family, Form, fit
from phasefit.stability import Formulas, PrecisionName

_METHODS = ["improved", "compact", "stable", "simple"]
_FAMILIES = get_args(Family)
_LEAST_DPI, _MOST_DPI = 10, 1200
# The other options are keywords of the plot's function, under the same names.
_OWN_OPTIONS = {"run", "draw", "output", "dpi", "point", "points"}


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "plot",
        help="draw a picture into a file",
        epilog="example: phasefit plot fig8 --point 3 20 -o fig8.png",
    )
    plots = parser.add_subparsers(required=True, metavar="NAME")

    def add_plot(name: str, summary: str, *aliases: str) -> Any:
        plot = plots.add_parser(
            name,
            aliases=aliases,
            help=summary,
            description=f"Draw {summary}.",
            argument_default=argparse.SUPPRESS,
            allow_abbrev=False,
        )
        plot.set_defaults(run=_run, draw=name.replace("-", "_"))
        add = plot.add_argument
        add("-o", "--output", required=True, metavar="FILE", help="such as a .png, .svg or .pdf")
        add("--dpi", type=int, default=DPI, help=f"dots per inch; default: {DPI}")
        return add

    add = add_plot("stability-region", "where the bound vouches for the stable fit", "fig8")
    add(
        "--eps",
        type=float,
        nargs="+",
        default=[1e-5, 1e-9],
        help="the parameters' relative error, a panel for each; default: 1e-5 1e-9",
    )
    add("--tol", type=float, help="the moments' allowed relative error; default: 0.01")
    _add_plane_options(add)

    _add_plane_options(add_plot("region-map", "the regions U, M and L"))

    add = add_plot("order-sets", "the moments that n phases can match")
    add("--orders", type=int, nargs="+", metavar="N", help="default: 2 3 4 7")
    add("--no-mass-at-zero", dest="mass_at_zero", action="store_false", help="sets without it")
    add("--no-families", dest="families", action="store_false", help="leave out the four families")
    _add_plane_options(add)

    add = add_plot("phase-count", "the phases used against the least possible")
    add("--method", choices=_METHODS, nargs="+", default=_METHODS, help="default: all")
    _add_plane_options(add)

    add = add_plot("draws-map", "the draws that a simulation of each fit needs")
    add("--family", choices=_FAMILIES, nargs="+", default=_FAMILIES, help="default: all")
    _add_plane_options(add)

    add = add_plot("error-map", "the measured moment error of the fits")
    add("--dtype", choices=["float32", "float64"], nargs="+", help="default: both")
    add("--precision", choices=get_args(PrecisionName), nargs="+", help="types in place of --dtype")
    add("--formulas", choices=get_args(Formulas), nargs="+", help="default: printed phasefit")
    add("--method", choices=_METHODS, help="default: improved")
    _add_point_options(add)

    add = add_plot("phase-diagram", "the phases of the fit to three moments")
    add("moments", type=float, nargs=3, metavar="MOMENT", help="three numbers, as for phasefit fit")
    add("--form", choices=get_args(Form), default="raw", help="default: raw")
    add("--method", choices=_METHODS, default="improved", help="default: improved")
    add("--rtol", type=float, default=0.0, help="the input's precision: 5e-6 for six digits")


def _add_point_options(add: Any) -> None:
    add(
        "--point",
        type=float,
        nargs=2,
        action="append",
        metavar=("M2", "M3"),
        help="mark these normalized moments; may be repeated",
    )
    add("--points", metavar="FILE", help="mark each row of a table of m2,m3 or of moments")


def _add_plane_options(add: Any) -> None:
    for name in ("m2", "m3"):
        add(
            f"--{name}-range",
            type=float,
            nargs=2,
            metavar=("LOW", "HIGH"),
            help=f"of {name}'s axis",
        )
    add("--log", action="store_true", help="logarithmic axes")
    _add_point_options(add)


def _run(arguments: argparse.Namespace) -> None:
    check_picture(arguments.output)
    dpi = whole_number("--dpi", arguments.dpi, _LEAST_DPI, _MOST_DPI)
    if "points" in arguments:
        refuse_overwriting(arguments.points, arguments.output)
    save_picture(_draw(arguments), arguments.output, dpi)


def _draw(arguments: argparse.Namespace) -> Any:
    from phasefit import plot

    keywords = {name: value for name, value in vars(arguments).items() if name not in _OWN_OPTIONS}
    if "moments" in keywords:
        keywords = {"fit": fit(*keywords.pop("moments"), **keywords)}
    else:
        keywords["points"] = gather_points(arguments)
    return np.ravel(getattr(plot, arguments.draw)(**keywords))[0].figure
