"""Opening any input as a table."""

from collections.abc import Iterator
from contextlib import contextmanager

import pyarrow as pa

from phasefit._common.errors import InputError, message, moved
from phasefit._common.output_file import STANDARD_STREAM
from phasefit._files.read.binary import NPY_MAGIC, PARQUET_MAGIC, read_npy, read_parquet
from phasefit._files.read.delimited import read_delimited
from phasefit._files.read.unpacking import open_source
from phasefit._files.table import Note, Table, TextOptions, Wanted


@contextmanager
def open_table(path: str, options: TextOptions, wanted: Wanted, note: Note) -> Iterator[Table]:
    """The table in `path`. A `ValueError` raised while it is open gains the file's name."""
    name = "standard input" if path == STANDARD_STREAM else path
    try:
        with open_source(path) as source:
            # In Parquet the magic is followed by a control code; in text it starts a name.
            if source.start.startswith(PARQUET_MAGIC) and not _continues_a_name(source.start[4:5]):
                yield read_parquet(source.seekable_file())
            elif source.start.startswith(NPY_MAGIC):
                yield read_npy(source.seekable_file())
            else:
                yield read_delimited(source, options, wanted, note)
    except InputError as error:
        raise moved(error, message(name, error.place)) from None
    except (ValueError, pa.ArrowNotImplementedError) as error:
        raise InputError(str(error), place=name) from None


def _continues_a_name(byte: bytes) -> bool:
    return byte.isalnum() or byte in b",;|_ \t\r\n"
