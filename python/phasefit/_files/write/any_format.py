"""Writing a stream of blocks as CSV or Parquet, in order, while the next are being read."""

import io
import itertools
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from phasefit._common.errors import InputError
from phasefit._common.output_file import open_output
from phasefit._files.background import in_background
from phasefit._files.write.csv_text import check_writable, csv_lines

_Pieces = Generator[bytes, None, None]

_PARQUET_SUFFIXES = (".parquet", ".pq")
_OTHER_FORMATS = ".arrow .bz2 .feather .gz .h5 .json .npy .npz .ods .xls .xlsx .xz .zip .zst"
_ROW_GROUP_BYTES = 16 << 20
_FEW_CATEGORIES = 1 << 12
_CSV_BLOCK_ROWS = 1 << 15


@dataclass(frozen=True)
class Output:
    """Where a table goes. The suffix of `path` decides the format."""

    path: str
    escape_formulas: bool = True
    threads: int = 1

    def __post_init__(self) -> None:
        if self.suffix in _OTHER_FORMATS.split():
            raise InputError(
                f"cannot write {self.suffix} files", "end the name with .csv, .tsv or .parquet"
            )

    @property
    def suffix(self) -> str:
        return PurePath(self.path).suffix.lower()

    @property
    def is_parquet(self) -> bool:
        return self.suffix in _PARQUET_SUFFIXES


class _Spool(io.RawIOBase):
    """Holds what is written until it is taken, so that encoding never waits for the disk."""

    def __init__(self) -> None:
        self._pieces: list[bytes] = []

    def writable(self) -> bool:
        return True

    def write(self, data: Any, /) -> int:
        self._pieces.append(bytes(data))
        return len(data)

    def take(self) -> list[bytes]:
        pieces, self._pieces = self._pieces, []
        return pieces


def write_table(output: Output, schema: pa.Schema, tables: Iterable[pa.Table]) -> None:
    encode = _parquet if output.is_parquet else _csv
    with open_output(output.path) as file, closing(encode(output, schema, tables)) as pieces:
        for piece in pieces:
            rest = memoryview(piece)
            while rest:  # standard output may be unbuffered, and then take a part at a time
                rest = rest[file.write(rest) :]


def _csv(output: Output, schema: pa.Schema, tables: Iterable[pa.Table]) -> _Pieces:
    def lines(batch: pa.RecordBatch) -> bytes:
        return csv_lines(batch, "\t" if output.suffix == ".tsv" else ",", output.escape_formulas)

    check_writable(schema)
    slices = (batch for table in tables for batch in table.to_batches(_CSV_BLOCK_ROWS))
    with closing(in_background(lines, slices, output.threads)) as texts:
        # The header waits for the first rows, so that an early error leaves a pipe empty.
        yield lines(pa.record_batch([[name] for name in schema.names], schema.names)) + next(
            texts, b""
        )
        yield from texts


def _parquet(output: Output, schema: pa.Schema, tables: Iterable[pa.Table]) -> _Pieces:
    def encode(group: pa.Table) -> list[bytes]:
        writer.write_table(group)
        return spool.take()

    spool = _Spool()
    repetitive = [field.name for field in schema if not pa.types.is_floating(field.type)]
    tables = iter(tables)
    first = list(itertools.islice(tables, 1))
    # Finding each page's least and greatest category takes longer than writing them all.
    large = {n for t in first for n, d in _dictionaries(t).items() if len(d) > _FEW_CATEGORIES}
    summarized = [name for name in schema.names if name not in large] if large else True
    pending = _row_groups(itertools.chain(first, tables))
    with (
        pq.ParquetWriter(
            spool, schema, use_dictionary=repetitive, write_statistics=summarized
        ) as writer,
        closing(in_background(encode, pending, output.threads, most=1)) as groups,
    ):
        yield from itertools.chain.from_iterable(groups)
    yield from spool.take()


def _row_groups(tables: Iterable[pa.Table]) -> Iterator[pa.Table]:
    """A dictionary that the tables share is written with each group, which must be worth it.

    The first group need not be, since the writer waits for it.
    """
    group: list[pa.Table] = []
    size = least_over_dictionary = 0
    for table in tables:
        earlier = _dictionaries(group[-1] if group else table)
        shared = sum(
            d.nbytes for name, d in _dictionaries(table).items() if d.equals(earlier[name])
        )
        size += table.nbytes - shared
        group.append(table)
        if size >= max(_ROW_GROUP_BYTES, least_over_dictionary * shared):
            yield pa.concat_tables(group)
            group, size, least_over_dictionary = [], 0, 6
    if group:
        yield pa.concat_tables(group)


def _dictionaries(table: pa.Table) -> dict[str, pa.Array]:
    encoded = (field.name for field in table.schema if pa.types.is_dictionary(field.type))
    return {name: table[name].chunk(0).dictionary for name in encoded}
