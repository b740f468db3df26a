"""The options that say how a file is written, and where a log keeps its durations."""

import argparse
import csv
import functools
import inspect
import re
from collections.abc import Callable
from typing import TypeVar

from phasefit._cli.wording import note

_Options = TypeVar("_Options")

_NAMED_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


class OneValue(argparse.Action):
    """For an option that a user may give twice in the hope that both values count."""

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        arguments: argparse.Namespace,
        value: object,
        option: str | None = None,
    ) -> None:
        if getattr(arguments, self.dest) not in (None, value):
            if self.dest in ("percentile", "service_level"):
                parser.error(f"{option} is given twice; run the command once for each value")
            note(arguments, f"{option} is given twice, and only the last one counts")
        setattr(arguments, self.dest, value)


def add_log_options(parser: argparse.ArgumentParser, as_sample: bool) -> list[argparse.Action]:
    """Add the options of `_cli.log`, and return them.

    Unless the log is read `as_sample`, each row is one job, and what would change that is left out.
    """
    add = parser.add_argument_group(
        "observations (columns by name, or by number from 1; times also as DATE+TIME)"
    ).add_argument
    options = [
        add(
            "--samples",
            action=OneValue,
            nargs="?",
            const="",
            metavar="COLUMN",
            help="the numbers or durations (1:02:05, 12ms) in this column, or in a bare list",
        ),
        add(
            "--between",
            type=functools.partial(column_names, 2),
            metavar="START,END",
            help="the time from one column of timestamps or numbers to another",
        ),
    ]
    if as_sample:
        options += [
            add("--gaps", metavar="COLUMN", help="the time from each row to the next"),
            add("--sort", action="store_true", help="sort the times of --gaps first, in memory"),
            add("--pool", action="store_true", help="take every cell as an observation"),
            add("--weights", metavar="COLUMN", help="how many times each row counts"),
            add("--cumulative", action="store_true", help="the weights are running totals"),
        ]
    return [
        *options,
        add(
            "--drop-invalid",
            action="store_true",
            help="leave out and count rows that are missing, negative or unreadable",
        ),
        add(
            "--summary-rows",
            choices=["drop", "keep"],
            help="rows that look like totals or averages; default: drop those that surely are",
        ),
        add("--clock", choices=["mm:ss", "hh:mm"], help="what 5:30 means"),
        add("--date-order", choices=["dmy", "mdy", "ymd"], help="what 03/04/31 means"),
        add(
            "--time-format",
            type=_time_format,
            metavar="FORMAT",
            help="how times are written, as a strptime pattern such as '%%d.%%m.%%Y %%H%%M'",
        ),
        add(
            "--overnight",
            action=argparse.BooleanOptionalAction,
            help="whether a time of day that is earlier than the one before it is on the next day",
        ),
    ]


def add_text_options(parser: argparse.ArgumentParser) -> list[argparse.Action]:
    """Add the options that `_cli.input_table` reads, and return them."""
    add = parser.add_argument_group("how the file is written (detected by default)").add_argument
    either = argparse.BooleanOptionalAction
    return [
        add("--encoding", type=_encoding, metavar="NAME", help="such as cp1251 or gbk"),
        add("--delimiter", type=_delimiter, metavar="CHARACTER", help="or: tab, space"),
        add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,"),
        add("--skip-lines", type=_count, default=0, metavar="N", help="ignore the first N lines"),
        add("--header", action=either, help="whether the first row names the columns"),
        add("--row-names", action=either, help="whether rows start with a name that has no header"),
        add("--sheet", metavar="NAME", help="of a workbook, by name or number; default: the first"),
    ]


def reads_log(arguments: argparse.Namespace) -> bool:
    """Whether an option says where the observations are."""
    return bool(_sources(arguments))


def log_conflict(arguments: argparse.Namespace) -> str:
    """What is wrong with the options of `add_log_options`, if anything."""
    given = {f"--{name}" for name, value in vars(arguments).items() if value not in (None, False)}
    sources = _sources(arguments)
    if len(sources) > 1 and (arguments.samples or sources != ["--samples", "--pool"]):
        return f"{' and '.join(sources)} each say what the observations are; give one"
    for option, needed in (("--sort", "--gaps"), ("--cumulative", "--weights")):
        if option in given and needed not in given:
            return f"{option} goes with {needed} COLUMN"
    has_times = {"--between", "--gaps", "--arrivals"} & given
    if not has_times and (arguments.time_format or arguments.overnight is not None):
        return "--time-format and --overnight describe a column of times, but none is named"
    if arguments.time_format and arguments.date_order:
        return "--time-format already gives the order of the date; leave out --date-order"
    for source in {"--gaps", "--pool"} & given:
        if "--weights" in given:
            return f"--weights counts rows, and does not go with {source}"
    return ""


def first_given(arguments: argparse.Namespace, options: list[argparse.Action]) -> str:
    """The name of the first of `options` that the user gave, if any."""
    given = (option for option in options if getattr(arguments, option.dest) != option.default)
    return next((option.option_strings[0] for option in given), "")


def parses(convert: Callable[[str], object], text: str) -> bool:
    try:
        convert(text)
    except ValueError:
        return False
    return True


def from_arguments(kind: type[_Options], arguments: argparse.Namespace, **more: object) -> _Options:
    """A dataclass, filled from the arguments that have the names of its fields, and from `more`."""
    given, names = vars(arguments) | more, inspect.signature(kind).parameters
    return kind(**{name: given[name] for name in names if name in given})


def column_names(count: int, text: str) -> list[str]:
    names = next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True))
    if len(names) != count:
        wanted = "two columns, as in a,b" if count == 2 else "three columns, as in a,b,c"
        raise argparse.ArgumentTypeError(f"needs {wanted}; got {text!r}")
    return names


def _sources(arguments: argparse.Namespace) -> list[str]:
    names = ("samples", "between", "gaps", "pool")
    return [f"--{name}" for name in names if getattr(arguments, name, None) not in (None, False)]


def _encoding(name: str) -> str:
    try:
        b"text".decode(name, "replace")
    except (LookupError, UnicodeError):
        raise argparse.ArgumentTypeError(f"{name!r} is no encoding; try cp1252 or utf-16") from None
    return name


def _time_format(pattern: str) -> str:
    """A pattern that `strptime` knows, and that leaves no part of a time to chance."""
    fields = set(re.findall("%(.)", pattern))
    if (
        not fields
        or fields - set("aAbBcdfGHIjmMpSuUVwWxXyYzZ%")
        or len(fields - {"%"}) < pattern.replace("%%", "").count("%")
    ):
        problem = "needs a strptime pattern such as '%Y-%m-%d %H:%M:%S', with each field once"
    elif "I" in fields and "p" not in fields:
        problem = "has the hour %I of a 12-hour clock without %p; use %H for a 24-hour clock"
    elif fields & set("aAduw") and not fields & set("bBcjmUVWx"):
        problem = "has a day without its month"
    else:
        return pattern
    raise argparse.ArgumentTypeError(f"{problem}; got {pattern!r}")


def _delimiter(text: str) -> str:
    delimiter = _NAMED_DELIMITERS.get(text.lower(), text)
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise argparse.ArgumentTypeError(f"needs one character, tab or space; got {text!r}")
    return delimiter


def _count(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"needs a whole number from 0; got {text!r}")
    return int(text)
