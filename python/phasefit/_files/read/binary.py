"""Streaming Parquet and .npy files."""

import functools
import itertools
import os
import tokenize
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from phasefit._files.table import Block, Table, check_column_count, numbered_names, quoted

PARQUET_MAGIC = b"PAR1"
NPY_MAGIC = b"\x93NUMPY"

_BLOCK_ROWS = 1 << 17
_BLOCK_BYTES = 8 << 20


def read_parquet(file: IO[bytes]) -> Table:
    with _reading_parquet():
        # Without read-ahead and with a small buffer, a huge row group streams too.
        parquet = pq.ParquetFile(
            file, pre_buffer=False, buffer_size=1 << 16, page_checksum_verification=True
        )
        schema = parquet.schema_arrow
        check_column_count(len(schema.names))
    return Table(schema, True, _parquet_blocks(parquet))


def read_npy(file: IO[bytes]) -> Table:
    shape, is_fortran, dtype = _npy_header(file)
    if len(shape) not in ((1,) if dtype.names else (1, 2)) or min(shape) < 0 or 0 in shape[1:]:
        raise ValueError(f"the array has shape {shape}; save one row per fit or observation")
    width = shape[1] if len(shape) == 2 else 1
    check_column_count(len(dtype.names or ()) or width, "save the transpose, one row per fit")
    names = list(dtype.names or numbered_names(width))
    types = [dtype[name] if dtype.names else dtype for name in names]
    schema = pa.schema(map(_arrow_field, names, types))
    if os.fstat(file.fileno()).st_size - file.tell() != shape[0] * width * dtype.itemsize:
        raise ValueError(
            f"the file's size is not that of one array of shape {shape}: it is cut short, "
            "or holds several arrays; save it again with one numpy.save"
        )
    return Table(schema, bool(dtype.names), _npy_blocks(file, shape[0], width, is_fortran, dtype))


def _parquet_blocks(parquet: pq.ParquetFile) -> Iterator[Block]:
    with _reading_parquet():
        details, start = parquet.metadata, 0
        groups = map(details.row_group, range(details.num_row_groups))
        row_bytes = max((g.total_byte_size // max(g.num_rows, 1) for g in groups), default=0)
        # Text that repeats takes far more room in memory than the file's own figures say.
        for first in itertools.islice(parquet.iter_batches(64, use_threads=False), 1):
            row_bytes = max(row_bytes, first.get_total_buffer_size() // max(len(first), 1))
        block_rows = _block_rows(row_bytes)
        for batch in parquet.iter_batches(block_rows, use_threads=False):
            batch.validate(full=True)
            end = start + len(batch)
            if end > start:
                place = functools.partial(_place, start)
                yield Block(batch.columns, place, end / max(details.num_rows, end))
            start = end
        if start != details.num_rows:
            raise pa.ArrowInvalid(f"{start:,} of its {details.num_rows:,} rows were found")


@contextmanager
def _reading_parquet() -> Iterator[None]:
    try:
        yield
    except (pa.ArrowException, OSError, UnicodeDecodeError) as error:
        raise ValueError(
            f"the Parquet file is damaged or cut short ({quoted(str(error))}); get a new copy"
        ) from None


def _npy_header(file: IO[bytes]) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    npy = np.lib.format
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about headers from Python 2
            is_first_version = npy.read_magic(file) == (1, 0)
            read = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
            return read(file)
    except (ValueError, TypeError, SyntaxError, tokenize.TokenError) as error:
        raise ValueError(
            f"the .npy header is damaged ({quoted(str(error))}); save the array again"
        ) from None


def _arrow_field(name: str, dtype: np.dtype[Any]) -> pa.Field:
    try:
        if dtype.itemsize and dtype.kind in "biufmMSU":
            return pa.field(name, _arrow_array(np.empty(0, dtype)).type)
    except pa.ArrowNotImplementedError:
        pass
    raise ValueError(f"the array holds {dtype} values; save it as float64")


def _arrow_array(values: NDArray[Any]) -> pa.Array:
    try:
        return pa.array(np.ascontiguousarray(values, values.dtype.newbyteorder("=")))
    except (UnicodeError, pa.ArrowInvalid):
        raise ValueError(f"the array's {values.dtype} values are damaged; save it again") from None


def _npy_blocks(
    file: IO[bytes], rows: int, width: int, is_fortran: bool, dtype: np.dtype[Any]
) -> Iterator[Block]:
    origin, step = file.tell(), _block_rows(width * dtype.itemsize)

    def items(first: int, count: int) -> NDArray[Any]:
        """Read, not mapped: mapped pages would count as this process's memory."""
        file.seek(origin + first * dtype.itemsize)
        return np.frombuffer(file.read(count * dtype.itemsize), dtype)

    for start in range(0, rows, step):
        count = min(step, rows - start)
        if dtype.names:
            structs = items(start, count)
            columns = [structs[name] for name in dtype.names]
        elif is_fortran:
            columns = [items(index * rows + start, count) for index in range(width)]
        else:
            columns = list(items(start * width, count * width).reshape(count, width).T)
        place = functools.partial(_place, start)
        yield Block(list(map(_arrow_array, columns)), place, (start + count) / rows)


def _block_rows(row_bytes: int) -> int:
    return max(1, min(_BLOCK_ROWS, _BLOCK_BYTES // max(row_bytes, 1)))


def _place(start: int, row: int) -> str:
    return f"row {start + row + 1}"
