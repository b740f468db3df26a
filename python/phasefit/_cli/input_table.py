"""Opening the file that a command was given, as its options say."""

import argparse
import dataclasses
from collections.abc import Iterator
from contextlib import contextmanager

from phasefit._cli.progress import Progress
from phasefit._cli.reading_options import from_arguments
from phasefit._common.threads import thread_count
from phasefit._files import Note, Table, TextOptions, Wanted, open_table


@contextmanager
def open_input(
    path: str, arguments: argparse.Namespace, wanted: Wanted, shows_progress: bool = True
) -> Iterator[tuple[Table, Note]]:
    """The table, and a way to tell the user something that does not disturb the progress bar."""
    threads = thread_count(getattr(arguments, "threads", None))
    options = from_arguments(TextOptions, arguments, threads=threads)
    with (
        Progress(
            arguments, shown=shows_progress and not getattr(arguments, "quiet", False)
        ) as progress,
        open_table(path, options, wanted, progress.note) as table,
    ):
        yield dataclasses.replace(table, blocks=progress.follow(table.blocks)), progress.note
