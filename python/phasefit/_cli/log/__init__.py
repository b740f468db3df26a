"""The durations in a log, streamed in pieces. Importing this loads PyArrow.

A command takes its options from `_cli.reading_options`, which does not: `add_log_options` and
`add_text_options`, checked by `log_conflict`. Then:

    with open_log(path, arguments) as log:
        for piece in log:
            ...
    note(arguments, log.summary())
"""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager

from phasefit._cli.input_table import open_input
from phasefit._cli.log.choices import Choices
from phasefit._cli.log.stream import Log, Piece
from phasefit._cli.log.summary_rows import point_out_totals

__all__ = ["Choices", "Log", "Piece", "open_log", "point_out_totals"]


@contextmanager
def open_log(path: str, arguments: argparse.Namespace) -> Iterator[Log]:
    choices = Choices.of(arguments)
    with open_input(path, arguments, choices.wanted()) as (table, note):
        yield Log(table, choices, note)
