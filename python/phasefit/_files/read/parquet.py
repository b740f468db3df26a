"""Streaming a Parquet file."""

import itertools
from collections.abc import Callable, Collection, Iterator
from typing import IO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from phasefit._files.read.typed import (
    SAMPLE_ROWS,
    block_rows,
    reading,
    row_bytes,
    typed_table,
    validated,
    with_unused_null,
)
from phasefit._files.table import Note, Table

_MOST_MILLISECONDS = np.iinfo(np.int64).max // 10**6  # that a count of nanoseconds can hold


def is_parquet(start: bytes) -> bool:
    """In Parquet the magic is followed by a control code; in text it starts a name."""
    follower = start[4:5]
    return start.startswith(b"PAR1") and not follower.isalnum() and follower not in b",;|_ \t\r\n"


def parquet_schema(file: IO[bytes]) -> pa.Schema:
    with reading("Parquet"):
        return _opened(file, "ns").schema_arrow


def read_parquet(
    file: IO[bytes], select: Callable[[pa.Schema], Collection[int]], note: Note
) -> Table:
    """The columns that `select` leaves out are not read from the file."""
    with reading("Parquet"):
        parquet = _opened(file, "ns")
        whole = parquet.schema_arrow
        names, used = whole.names, select(whole)
        # PyArrow picks columns by name, so those that share one cannot be told apart.
        is_all = len(used) == len(names) or len(set(names)) < len(names)
        columns = None if is_all else [names[index] for index in sorted(used)]
        if not _nanoseconds_suffice(file, parquet, columns or names):
            note("INT96 times are read to the microsecond, to hold dates beyond 1677 to 2262")
            parquet = _opened(file, "us")
        schema = with_unused_null(parquet.schema_arrow, used)
    batches = _batches(parquet, schema, columns)
    return typed_table(schema, batches, parquet.metadata.num_rows, "Parquet")


def _opened(file: IO[bytes], int96_unit: str) -> pq.ParquetFile:
    # Without read-ahead and with a small buffer, a huge row group streams too.
    return pq.ParquetFile(
        file,
        pre_buffer=False,
        buffer_size=1 << 16,
        page_checksum_verification=True,
        coerce_int96_timestamp_unit=int96_unit,
    )


def _nanoseconds_suffice(file: IO[bytes], parquet: pq.ParquetFile, names: list[str]) -> bool:
    """Spark and Hive write times in 96 bits, which PyArrow wraps round if they do not fit 64."""
    leaves = map(parquet.schema.column, range(len(parquet.schema)))
    paths = [leaf.path for leaf in leaves if leaf.physical_type == "INT96"]
    paths = [path for path in paths if path.startswith(tuple(names))]
    for batch in _opened(file, "ms").iter_batches(columns=paths) if paths else ():
        for times in itertools.chain.from_iterable(map(_leaves, batch.columns)):
            if (pc.max(pc.abs(times.cast(pa.int64()))).as_py() or 0) >= _MOST_MILLISECONDS:
                return False
    return True


def _leaves(column: pa.Array) -> list[pa.Array]:
    """The timestamps in a column, however deeply they are nested."""
    if not pa.types.is_nested(column.type):
        return [column] if pa.types.is_timestamp(column.type) else []
    inner = column.flatten() if pa.types.is_struct(column.type) else [column.values]
    return [leaf for part in inner for leaf in _leaves(part)]


def _batches(
    parquet: pq.ParquetFile, schema: pa.Schema, columns: list[str] | None
) -> Iterator[pa.RecordBatch]:
    details = parquet.metadata
    numbers = list(range(details.num_row_groups))
    groups = map(details.row_group, numbers)
    size = max((group.total_byte_size // max(group.num_rows, 1) for group in groups), default=0)
    # PyArrow cannot join the dictionaries of two row groups inside a list or a struct.
    nested = (kind for kind in schema.types if pa.types.is_nested(kind))
    runs = [[n] for n in numbers] if any("dictionary<" in str(k) for k in nested) else [numbers]
    # Text that repeats takes far more room in memory than the file's own figures say.
    names = [f.name for f in schema if f.type != pa.null() and not pa.types.is_dictionary(f.type)]
    sample = (
        parquet.iter_batches(SAMPLE_ROWS, numbers[:1], names, use_threads=False) if names else ()
    )
    for first in itertools.islice(sample, 1):
        size = max(size, row_bytes([validated(column, None) for column in first.columns]))
    # PyArrow copies a whole dictionary into each batch, so there should be few of those.
    rows = block_rows(size) * (3 if any(map(pa.types.is_dictionary, schema.types)) else 1)
    for run in runs:
        yield from parquet.iter_batches(rows, run, columns, use_threads=False)
