"""`phasefit fit`: its options, and whether they ask for one triple or for a file."""

import argparse
import functools
import os
import sys
from typing import Any

from phasefit._cli.fit.options import (
    add_fitting_options,
    add_shape_options,
    add_table_options,
    bad_value,
    shape_conflict,
)
from phasefit._cli.reading_options import first_given, log_conflict, parses, reads_log
from phasefit._common.extras import require

_USAGE = """\
%(prog)s A B C [options]
       %(prog)s FILE [-o OUT] [options]
       %(prog)s FILE --samples [COLUMN] [--by COLUMN] [-o OUT] [options]
       %(prog)s FILE --between START,END | --gaps COLUMN [options]
       %(prog)s FILE --shape [--samples COLUMN] [-o LAW.json] [options]"""
_DESCRIPTION = """\
Fit a phase-type distribution to three moments, to each row of a table of
moments, or to observations. Columns named mu1,mu2,mu3 (raw), mean,m2,m3
(normalized), or mean with variance, std or scv and skewness are found by
themselves; the other columns pass through to the output."""
_EPILOG = """\
examples:
  phasefit fit 1 3 20
  phasefit fit 1 2.01 12 --family erlangs
  phasefit fit moments.csv -o fits.parquet --errors mask
  phasefit fit requests.csv.gz --samples latency --by endpoint
  phasefit fit calls.xlsx --between answered,ended --drop-invalid
  phasefit fit jobs.csv --samples runtime --shape --censored killed --plot fit.png

exit codes:
  0 done, 1 a file or a value cannot be used, 2 wrong usage, 3 a row has no fit,
  130 interrupted, 141 the output pipe was closed"""


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "fit",
        help="fit three moments, a table of moments, or observations",
        usage=_USAGE,
        description=_DESCRIPTION,
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument(
        "inputs",
        nargs="*",
        metavar="A B C | FILE",
        help="three moments; or a CSV, JSON Lines, Parquet, Arrow, .xlsx or .npy file, which may "
        "be compressed; or a folder of Parquet files; or - for standard input",
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help="a .csv, .tsv or .parquet file, or JSON with --shape; default: standard output",
    )
    parser.add_argument("--json", action="store_true", help="print the fit to A B C as JSON")
    parser.add_argument("-q", "--quiet", action="store_true", help="no progress bar or summary")
    add_fitting_options(parser)
    shape_options = add_shape_options(parser)
    file_options = [*shape_options, *add_table_options(parser)]
    parser.set_defaults(run=functools.partial(_run, parser, file_options))


def _run(
    parser: argparse.ArgumentParser,
    file_options: list[argparse.Action],
    arguments: argparse.Namespace,
) -> None:
    if (
        problem := _misused_inputs(arguments, file_options)
        or shape_conflict(arguments)
        or _conflict(arguments)
        or log_conflict(arguments)
        or bad_value(arguments)
    ):
        parser.error(problem)
    if arguments.spread:
        arguments.form = "stats"
    if len(arguments.inputs) == 3:
        from phasefit._cli.fit.triple import fit_triple

        fit_triple(arguments)
        return
    require("pyarrow", "files")
    if arguments.shape:
        from phasefit._cli.fit.shape import fit_shape_of_file

        fit_shape_of_file(arguments)
    else:
        from phasefit._cli.fit.file import fit_file

        fit_file(arguments)


def _misused_inputs(arguments: argparse.Namespace, file_options: list[argparse.Action]) -> str:
    inputs = arguments.inputs
    if len(inputs) == 3:
        for text in inputs:
            if not parses(float, text):
                return f"{text!r} is not a number such as 1.5 or 2e3; give three, or one file"
        if option := first_given(arguments, file_options):
            return f"{option} is for a file, not for three numbers"
        return "--json prints the fit; leave out -o" if arguments.json and arguments.output else ""
    if not inputs and arguments.samples and os.path.isfile(arguments.samples):
        return f"put the file first: phasefit fit {arguments.samples} --samples"
    if len(inputs) > 1 or not (inputs or (sys.stdin and not sys.stdin.isatty())):
        return "give three moments, or one file"
    if (
        inputs
        and not os.path.exists(inputs[0])
        and all(parses(float, part) for part in inputs[0].split(","))
    ):
        return "give three moments with spaces between them, or one file"
    if arguments.json and not arguments.shape:
        return "--json is for three numbers; a file gives CSV or Parquet"
    return ""


def _conflict(arguments: argparse.Namespace) -> str:
    if arguments.method and not arguments.mass_at_zero:
        return "--no-mass-at-zero has one method only; leave out --method"
    if arguments.method and arguments.family not in (None, "ec"):
        return f"--family {arguments.family} has one method only; leave out --method"
    if arguments.family == "ec" and not arguments.mass_at_zero:
        return "--family ec may have mass at zero; choose --family aph or erlangs"
    if arguments.spread and arguments.form not in (None, "stats"):
        return "--spread goes with --form stats"
    names_column = arguments.samples or arguments.between or arguments.gaps
    if arguments.by is not None and not names_column:
        return "--by groups observations; name their column with --samples COLUMN"
    if arguments.weights is not None and not names_column:
        return "--weights counts observations; name their column with --samples COLUMN"
    if (arguments.censored or arguments.ended) and not names_column:
        return "censoring marks observations; name their column with --samples COLUMN"
    if reads_log(arguments) and (arguments.columns or arguments.form or arguments.spread):
        return "--columns, --form and --spread describe moments, and do not go with --samples"
    return ""
