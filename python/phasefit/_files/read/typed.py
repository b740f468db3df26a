"""What the formats with typed columns share: the size of a block, and a pandas index."""

import functools
import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pyarrow as pa

from phasefit._files.table import Block, Table, check_column_count, plain, quoted

_BLOCK_ROWS = 1 << 17
_BLOCK_BYTES = 8 << 20
_FEW_CATEGORIES = 1 << 12


def block_rows(row_bytes: int) -> int:
    return max(1, min(_BLOCK_ROWS, _BLOCK_BYTES // max(row_bytes, 1)))


def row_place(start: int, row: int) -> str:
    return f"row {start + row + 1}"


def row_bytes(batch: pa.RecordBatch) -> int:
    """The memory that a row takes, with no more of a dictionary than it uses."""
    return sum(_compact(column).nbytes for column in batch.columns) // max(len(batch), 1)


def typed_table(
    schema: pa.Schema, batches: Iterable[pa.RecordBatch], rows: int, kind: str
) -> Table:
    """The table of a `kind` of file, whose `rows` are 0 if unknown."""
    check_column_count(len(schema.names))
    if not schema.names:
        raise ValueError("the table has no columns")
    index = _pandas_index(schema)
    # An evenly spaced index is kept in the metadata alone.
    ranges = [level for level in index if isinstance(level, tuple) and len(level[1]) == rows]
    ranges = [(name, numbers) for name, numbers in ranges if name or numbers != range(rows)]
    names = [name or "__index_level_0__" for name, _ in ranges]
    whole = pa.schema([*schema, *((name, pa.int64()) for name in names)], schema.metadata)

    def blocks() -> Iterator[Block]:
        start = 0
        with reading(kind):
            for batch in batches:
                if len(batch):
                    end = start + len(batch)
                    columns = [*map(_compact, batch.columns)]
                    for column in columns:
                        column.validate(full=True)
                    columns += [_as_array(numbers[start:end]) for _, numbers in ranges]
                    share = end / max(rows, end) if rows else None
                    yield Block(columns, functools.partial(row_place, start), share)
                    start = end
            if rows and start != rows:
                raise pa.ArrowInvalid(f"{start:,} of its {rows:,} rows were found")

    named = [i for i, name in enumerate(whole.names) if name in index or i >= len(schema)]
    return Table(whole, True, blocks(), row_names=tuple(named) if len(named) < len(whole) else ())


@contextmanager
def reading(kind: str) -> Iterator[None]:
    try:
        yield
    except (pa.ArrowException, OSError, UnicodeDecodeError) as error:
        if isinstance(error, NotImplementedError):
            raise ValueError(
                f"the {kind} file has a column that PyArrow cannot read ({quoted(str(error))}); "
                "save it without that column, or with a common type"
            ) from None
        raise ValueError(
            f"the {kind} file is damaged or cut short ({quoted(str(error))}); get a new copy"
        ) from None


def _compact(column: pa.Array) -> pa.Array:
    """A large dictionary cut down to what the block uses, in the same order."""
    if not pa.types.is_dictionary(column.type) or len(column.dictionary) <= _FEW_CATEGORIES:
        return column
    column.indices.validate(full=True)
    codes = np.asarray(column.indices.fill_null(0))
    if len(codes) and not 0 <= codes.min() <= codes.max() < len(column.dictionary):
        raise pa.ArrowInvalid("a category is out of range")
    is_used = np.zeros(len(column.dictionary), bool)
    is_used[codes] = True
    renumbered = pa.array((np.cumsum(is_used) - 1).astype(codes.dtype)).take(column.indices)
    used = plain(column.dictionary).filter(is_used).cast(column.type.value_type)
    return pa.DictionaryArray.from_arrays(renumbered, used, ordered=column.type.ordered, safe=False)


def _pandas_index(schema: pa.Schema) -> list[Any]:
    """For each level, the name of its column; or its name and its range."""
    try:
        return [
            level
            if isinstance(level, str)
            else (_name(level["name"]), range(level["start"], level["stop"], level["step"]))
            for level in json.loads(schema.metadata[b"pandas"])["index_columns"]
        ]
    except (TypeError, KeyError, ValueError):  # it was not written by pandas
        return []


def _name(name: object) -> str:
    return "" if name is None else str(name)


def _as_array(numbers: range) -> pa.Array:
    return pa.array(numbers.start + numbers.step * np.arange(len(numbers), dtype=np.int64))
