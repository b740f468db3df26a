"""Arrow's own files (Feather) and streams."""

from collections.abc import Iterable, Iterator
from typing import IO

import pyarrow as pa

from phasefit._common.errors import InputError
from phasefit._files.read.typed import reading, typed_table, with_unused_null
from phasefit._files.table import Table, Wanted

_FILE_MAGIC, _STREAM_MAGIC = b"ARROW1\0\0", b"\xff\xff\xff\xff"


def is_arrow(start: bytes) -> bool:
    return start.startswith((_FILE_MAGIC, _STREAM_MAGIC))


def read_arrow(file: IO[bytes], wanted: Wanted) -> Table:
    """Memory holds one of the file's record batches at a time."""
    is_stream = file.read(4) == _STREAM_MAGIC
    file.seek(0)
    with reading("Arrow"):
        if is_stream:
            stream = pa.ipc.open_stream(file)
            schema = with_unused_null(stream.schema, wanted.used(stream.schema))
            return typed_table(schema, _to_the_end(stream, file), 0, "Arrow")
        reader = pa.ipc.open_file(file)
        numbers = range(reader.num_record_batches)
        # Only a pandas index needs the count, which takes a pass of its own.
        has_range = b'"range"' in (reader.schema.metadata or {}).get(b"pandas", b"")
        rows = sum(len(reader.get_batch(number)) for number in numbers) if has_range else 0
        schema = with_unused_null(reader.schema, wanted.used(reader.schema))
        return typed_table(schema, map(reader.get_batch, numbers), rows, "Arrow")


def _to_the_end(stream: Iterable[pa.RecordBatch], file: IO[bytes]) -> Iterator[pa.RecordBatch]:
    yield from stream
    if file.read(1):
        raise InputError("more follows the end of the Arrow stream", "save the table as one stream")
