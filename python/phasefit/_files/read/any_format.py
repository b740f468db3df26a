"""Opening any input as a table."""

import itertools
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pyarrow as pa

from phasefit._common.errors import InputError, message, moved
from phasefit._common.output_file import STANDARD_STREAM
from phasefit._files.read.arrow_ipc import is_arrow, read_arrow
from phasefit._files.read.decoding import text_chunks, with_head
from phasefit._files.read.delimited import read_delimited
from phasefit._files.read.json_records import is_json, read_json
from phasefit._files.read.layout import HEAD_ROWS
from phasefit._files.read.npy import NPY_MAGIC, read_npy
from phasefit._files.read.parquet import is_parquet, read_parquet
from phasefit._files.read.parquet_folder import read_parquet_folder
from phasefit._files.read.unpacking import Source, open_source
from phasefit._files.read.workbook import read_workbook
from phasefit._files.table import Note, Table, TextOptions, Wanted


@contextmanager
def open_table(path: str, options: TextOptions, wanted: Wanted, note: Note) -> Iterator[Table]:
    """The table in `path`. A `ValueError` raised while it is open gains the file's name."""
    name = "standard input" if path == STANDARD_STREAM else path
    try:
        if path != STANDARD_STREAM and os.path.isdir(path):
            yield read_parquet_folder(Path(path), wanted, note)
        else:
            with open_source(path) as source:
                yield _read(source, options, wanted, note)
    except InputError as error:
        raise moved(error, message(name, error.place)) from None
    except (ValueError, pa.ArrowNotImplementedError) as error:
        raise InputError(str(error), place=name) from None


def _read(source: Source, options: TextOptions, wanted: Wanted, note: Note) -> Table:
    if is_parquet(source.start):
        return read_parquet(source.seekable_file(), wanted.used, note)
    if is_arrow(source.start):
        return read_arrow(source.seekable_file(), wanted)
    if source.start.startswith(NPY_MAGIC):
        return read_npy(source.seekable_file(), wanted)
    if source.is_workbook:
        return read_workbook(source.seekable_file(), options, wanted, note)
    chunks = text_chunks(source, options.encoding, note)
    head = next(chunks := with_head(chunks, options.skip_lines + 1, HEAD_ROWS))
    chunks = itertools.chain([head], chunks)
    if is_json(head.data) and not options.delimiter:
        return read_json(chunks, source.share_read, wanted, note)
    return read_delimited(chunks, source.share_read, options, wanted, note)
