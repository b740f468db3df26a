"""Opening the file that a command was given, as its options say."""

import argparse
import dataclasses
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from phasefit._cli.progress import Progress
from phasefit._common.threads import thread_count
from phasefit._files import Note, Table, TextOptions, Wanted, open_table


@contextmanager
def open_input(
    path: str, arguments: argparse.Namespace, wanted: Wanted, shows_progress: bool = True
) -> Iterator[tuple[Table, Note]]:
    """The table, and a way to tell the user something that does not disturb the progress bar."""
    given: dict[str, Any] = vars(arguments) | {
        "threads": thread_count(getattr(arguments, "threads", None))
    }
    names = (field.name for field in dataclasses.fields(TextOptions))
    options = TextOptions(**{name: given[name] for name in names if name in given})
    with (
        Progress(arguments, shown=shows_progress and not given.get("quiet")) as progress,
        open_table(path, options, wanted, progress.note) as table,
    ):
        yield dataclasses.replace(table, blocks=progress.follow(table.blocks)), progress.note
