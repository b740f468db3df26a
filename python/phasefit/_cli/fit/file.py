"""`phasefit fit FILE`."""

import argparse
import dataclasses
import signal
import sys
import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from phasefit._cli.fit.groups import fit_groups
from phasefit._cli.fit.options import fitter_of
from phasefit._cli.fit.progress import Progress
from phasefit._cli.fit.rows import fit_rows
from phasefit._cli.moment_columns import find_moments, find_observations, wanted_moments
from phasefit._common.errors import counted
from phasefit._common.output_file import STANDARD_STREAM, refuse_overwriting
from phasefit._common.status import Status
from phasefit._common.threads import thread_count
from phasefit._files import (
    NumberReader,
    Output,
    Table,
    TextOptions,
    find_column,
    open_table,
    wanted_columns,
)
from phasefit._fitting import Fitter


def fit_file(arguments: argparse.Namespace) -> None:
    (path,) = arguments.inputs or [STANDARD_STREAM]
    target = STANDARD_STREAM if arguments.output is None else arguments.output
    output = Output(target, arguments.escape_formulas, thread_count(arguments.threads))
    refuse_overwriting(path, target)
    fitter = fitter_of(arguments)
    text = TextOptions(
        arguments.encoding, arguments.delimiter, arguments.decimal, arguments.skip_lines
    )
    if arguments.samples is None:
        wanted = wanted_moments(arguments.columns)
    else:
        wanted = wanted_columns([name for name in (arguments.samples, arguments.by) if name])

    # Rows that scroll by on the terminal are their own progress bar.
    prints_rows = target == STANDARD_STREAM and arguments.samples is None
    scrolls = prints_rows and sys.stdout and sys.stdout.isatty()
    with (
        _exit_on_termination(),
        Progress(arguments, shown=not (arguments.quiet or scrolls)) as progress,
        open_table(path, text, wanted, progress.note) as table,
    ):
        table = dataclasses.replace(table, blocks=progress.follow(table.blocks))
        subject, counts = _fit_table(table, arguments, fitter, output, progress)
    if not arguments.quiet:
        statuses = ", ".join(f"{counts[status]:,} {status.name}" for status in sorted(counts))
        progress.note(f"{subject}: {statuses}" if statuses else subject)


def _fit_table(
    table: Table, arguments: argparse.Namespace, fitter: Fitter, output: Output, progress: Progress
) -> tuple[str, Counter[Status]]:
    """Fit and write. Returns what was fitted, in words, and the count of each status."""
    is_bare_list = len(table.schema) == 1 and not table.has_header
    describes_moments = arguments.columns or arguments.form
    if arguments.samples is None and (describes_moments or not is_bare_list):
        moments = find_moments(
            table, arguments.columns, arguments.form, arguments.spread, progress.note
        )
        reader = NumberReader(table, moments.indices, arguments.decimal, progress.note)
        counts = fit_rows(table, moments, reader, fitter, output)
        return counted(counts.total(), "row"), counts

    if arguments.samples is None:
        progress.note("a bare list of numbers is read as observations")
    indices = find_observations(table, arguments.samples, progress.note)
    by = None if arguments.by is None else find_column(table, arguments.by)
    reader = NumberReader(table, indices, arguments.decimal, progress.note)
    counts = fit_groups(table, by, reader, fitter, output)
    observations = counted(progress.rows * len(indices), "observation")
    return f"{observations}, {counted(counts.total(), 'fit')}", counts


@contextmanager
def _exit_on_termination() -> Iterator[None]:
    """Let `kill` and a closed terminal unwind the run, so that no half-written file is left.

    A signal that is ignored, as under `nohup`, stays ignored.
    """

    def leave(number: int, frame: FrameType | None) -> None:
        raise SystemExit(128 + number)

    is_main = threading.current_thread() is threading.main_thread()
    names = ("SIGTERM", "SIGHUP") if is_main else ()
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    taken = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    for number in taken:
        signal.signal(number, leave)
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)
