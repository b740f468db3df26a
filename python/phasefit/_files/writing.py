"""Writing a stream of blocks as CSV or Parquet, in order, while the next are being read."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import PurePath
from typing import IO, Any, TypeVar

import pyarrow as pa
import pyarrow.parquet as pq

from phasefit._files.atomic import open_output
from phasefit._files.csv_text import check_writable, csv_lines

_Result = TypeVar("_Result")

_PARQUET_SUFFIXES = (".parquet", ".pq")
_OTHER_FORMATS = ".arrow .bz2 .feather .gz .h5 .json .npy .npz .ods .xls .xlsx .xz .zip .zst"
_ROW_GROUP_BYTES = 16 << 20
_CSV_BLOCK_ROWS = 1 << 15
_MOST_WORKERS = 4  # more would outrun the reader, and only hold more blocks in memory


@dataclass(frozen=True)
class Output:
    """Where a table goes. The suffix of `path` decides the format."""

    path: str
    escape_formulas: bool = True
    threads: int = 1

    def __post_init__(self) -> None:
        if self.suffix in _OTHER_FORMATS.split():
            raise ValueError(
                f"cannot write {self.suffix} files; end the name with .csv, .tsv or .parquet"
            )

    @property
    def suffix(self) -> str:
        return PurePath(self.path).suffix.lower()

    @property
    def is_parquet(self) -> bool:
        return self.suffix in _PARQUET_SUFFIXES


def write_table(output: Output, schema: pa.Schema, tables: Iterable[pa.Table]) -> None:
    with open_output(output.path) as file:
        (_write_parquet if output.is_parquet else _write_csv)(file, output, schema, tables)


def _write_csv(
    file: IO[bytes], output: Output, schema: pa.Schema, tables: Iterable[pa.Table]
) -> None:
    def lines(columns: list[pa.Array]) -> bytes:
        return csv_lines(columns, "\t" if output.suffix == ".tsv" else ",", output.escape_formulas)

    check_writable(schema)
    header = lines([pa.array([name]) for name in schema.names])
    slices = (batch.columns for table in tables for batch in table.to_batches(_CSV_BLOCK_ROWS))
    workers = min(output.threads, _MOST_WORKERS) if output.threads > 1 else 0
    with closing(_in_background(lines, slices, workers)) as texts:
        # The header waits for the first rows, so that an early error leaves a pipe empty.
        _write_all(file, header + next(texts, b""))
        for text in texts:
            _write_all(file, text)


def _write_all(file: IO[bytes], data: bytes) -> None:
    """Standard output may be unbuffered, and then take only a part at a time."""
    rest = memoryview(data)
    while rest:
        rest = rest[file.write(rest) :]


def _write_parquet(
    file: IO[bytes], output: Output, schema: pa.Schema, tables: Iterable[pa.Table]
) -> None:
    repetitive = [field.name for field in schema if not pa.types.is_floating(field.type)]
    writer = pq.ParquetWriter(file, schema, use_dictionary=repetitive)
    groups = _row_groups(tables)
    try:
        with closing(_in_background(writer.write_table, groups, int(output.threads > 1))) as done:
            deque(done, maxlen=0)
    except BaseException:
        with suppress(OSError, pa.ArrowException):  # the first error is the one to report
            writer.close()
        writer.is_open = False
        raise
    writer.close()


def _row_groups(tables: Iterable[pa.Table]) -> Iterator[pa.Table]:
    group, size = [], 0
    for table in tables:
        group.append(table)
        size += table.nbytes
        if size >= _ROW_GROUP_BYTES:
            yield pa.concat_tables(group)
            group, size = [], 0
    if group:
        yield pa.concat_tables(group)


def _in_background(
    job: Callable[[Any], _Result], items: Iterable[Any], workers: int
) -> Generator[_Result, None, None]:
    """`map(job, items)` on `workers` threads, taking no more items than keep them busy."""
    if not workers:
        yield from map(job, items)
        return
    pending: deque[Future[_Result]] = deque()
    with ThreadPoolExecutor(workers) as pool:
        for item in items:
            pending.append(pool.submit(job, item))
            if len(pending) > workers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
