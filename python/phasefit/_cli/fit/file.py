"""`phasefit fit FILE`: a fit for each row of moments, or for each group of observations."""

import argparse
import signal
import sys
import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from types import FrameType

import numpy as np
import pyarrow as pa

from phasefit._cli.fit.options import fitter_of
from phasefit._cli.input_table import open_input
from phasefit._cli.log import Choices, Log, point_out_totals
from phasefit._cli.moment_columns import MomentColumns, find_moments, wanted_moments
from phasefit._cli.reading_options import reads_log
from phasefit._cli.spread import fit_moments
from phasefit._cli.wording import note
from phasefit._common.errors import InputError, MomentError, counted, moved
from phasefit._common.output_file import STANDARD_STREAM, refuse_overwriting
from phasefit._common.status import Status
from phasefit._common.threads import thread_count
from phasefit._files import (
    Block,
    Note,
    NumberReader,
    Output,
    Table,
    cell_text,
    passed_names,
    quoted,
    write_fits,
)
from phasefit._fitting import AnyBatch, Fitter
from phasefit._samples import GroupedAccumulator

_COUNT = "count"


def fit_file(arguments: argparse.Namespace) -> None:
    (path,) = arguments.inputs or [STANDARD_STREAM]
    target = STANDARD_STREAM if arguments.output is None else arguments.output
    output = Output(target, arguments.escape_formulas, thread_count(arguments.threads))
    refuse_overwriting(path, target)
    fitter = fitter_of(arguments)
    is_log = reads_log(arguments)
    wanted = Choices.of(arguments).wanted() if is_log else wanted_moments(arguments.columns)
    # Rows that scroll by on the terminal are their own progress bar.
    scrolls = target == STANDARD_STREAM and not is_log and sys.stdout and sys.stdout.isatty()
    with _exit_on_termination(), open_input(path, arguments, wanted, not scrolls) as (table, tell):
        subject, counts = _fit_table(table, arguments, fitter, output, tell)
    if not arguments.quiet:
        statuses = ", ".join(f"{counts[status]:,} {status.name}" for status in sorted(counts))
        note(arguments, f"{subject}: {statuses}" if statuses else subject)


def _fit_table(
    table: Table, arguments: argparse.Namespace, fitter: Fitter, output: Output, tell: Note
) -> tuple[str, Counter[Status]]:
    """Fit and write. Returns what was fitted, in words, and the count of each status."""
    if not reads_log(arguments):
        is_bare_list = len(table.schema) - len(table.row_names) == 1 and not table.has_header
        if arguments.columns or arguments.form or not is_bare_list:
            if arguments.drop_invalid:
                raise InputError(
                    "--drop-invalid is for observations", "for moments, use --errors mask"
                )
            moments = find_moments(table, arguments.columns, arguments.form, arguments.spread, tell)
            reader = NumberReader(table, moments.indices, arguments.decimal, tell)
            table = replace(table, blocks=point_out_totals(table.blocks, moments.indices, tell))
            counts = _fit_rows(table, moments, reader, fitter, output)
            return counted(counts.total(), "row"), counts
        tell("a bare list of numbers is read as observations")
    log = Log(table, Choices.of(arguments, masks=fitter.observation_errors == "mask"), tell)
    counts = _fit_groups(log, fitter, output)
    return f"{log.summary()}, {counted(counts.total(), 'fit')}", counts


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


def _fit_rows(
    table: Table, moments: MomentColumns, reader: NumberReader, fitter: Fitter, output: Output
) -> Counter[Status]:
    """Write each row's other columns and its fit. Returns how many rows have each status."""
    others = [index for index in range(len(table.schema)) if index not in moments.indices]

    def fit(block: Block) -> AnyBatch:
        columns = reader.read(block)
        try:
            return fit_moments(fitter, columns, moments.form, moments.spread)
        except MomentError as error:
            (row,) = error.index or (0,)
            raise reader.located(error, block, row, columns) from None

    parts = (([block.columns[index] for index in others], fit(block)) for block in table.blocks)
    return write_fits(output, map(table.schema.field, others), fit(table.empty_block()), parts)


def _fit_groups(log: Log, fitter: Fitter, output: Output) -> Counter[Status]:
    """Write each group's label, count and fit. Returns how many groups have each status."""
    accumulator, groups = GroupedAccumulator(), log.groups
    for piece in log:
        accumulator._add_numbered(piece.values, piece.groups, piece.weights)
    if groups:  # one without observations has its row too
        none = np.zeros(len(groups.labels()))
        accumulator._add_numbered(none, np.arange(len(none)), none)
    try:
        fits = accumulator._fit(fitter).fits
    except MomentError as error:
        (number,) = error.index or (0,)
        place = f"group {quoted(cell_text(groups.labels(), number))}" if groups else ""
        raise moved(error, place) from None
    weight = accumulator.weight
    is_whole = (weight == np.floor(weight)).all() and weight.max() < 2**63
    columns = [pa.array(weight.astype(np.int64) if is_whole else weight)]
    fields = [pa.field(_COUNT, columns[0].type)]
    if groups:
        (name,) = passed_names([groups.field.name], [_COUNT])
        fields, columns = [groups.field.with_name(name), *fields], [groups.labels(), *columns]
    return write_fits(output, fields, fits, [(columns, fits)])
