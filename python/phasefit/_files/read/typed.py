"""What the formats with typed columns share: the size of a block, and a pandas index."""

import functools
import json
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pyarrow as pa

from phasefit._common.errors import InputError
from phasefit._files.table import Block, Table, check_column_count, is_temporal, plain, quoted

SAMPLE_ROWS = 64

_BLOCK_ROWS = 1 << 17
_BLOCK_BYTES = 8 << 20


def block_rows(row_bytes: int) -> int:
    return max(1, min(_BLOCK_ROWS, _BLOCK_BYTES // max(row_bytes, 1)))


def row_place(start: int, row: int) -> str:
    return f"row {start + row + 1}"


def row_bytes(columns: list[pa.Array]) -> int:
    """The memory that one of the first rows takes once decoded."""
    first = [column[:SAMPLE_ROWS] for column in columns]
    decoded = (plain(c) if pa.types.is_dictionary(c.type) else c for c in first)
    return sum(column.nbytes // max(len(column), 1) for column in decoded)


def with_unused_null(schema: pa.Schema, used: Collection[int]) -> pa.Schema:
    """`schema` with the null type for each column that is not `used`."""
    fields = (f if i in used else pa.field(f.name, pa.null()) for i, f in enumerate(schema))
    return pa.schema(fields, schema.metadata)


def typed_table(
    schema: pa.Schema, batches: Iterable[pa.RecordBatch], rows: int, kind: str
) -> Table:
    """The table of a `kind` of file, whose `rows` are 0 if unknown.

    The batches need not hold the columns that are null in `schema`.
    """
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
            for columns in _in_blocks(batches, schema):
                end = start + len(columns[0])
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
            cause = f"the {kind} file has a column that PyArrow cannot read ({quoted(str(error))})"
            raise InputError(cause, "save it without that column, or with a common type") from None
        cause = f"the {kind} file is damaged or cut short ({quoted(str(error))})"
        raise InputError(cause, "get a new copy") from None


def _in_blocks(batches: Iterable[pa.RecordBatch], schema: pa.Schema) -> Iterator[list[pa.Array]]:
    columns: list[Any] = [None] * len(schema)
    for batch in batches:
        places = range(len(schema)) if batch.num_columns == len(schema) else schema.names
        given = (
            pa.nulls(len(batch)) if kind == pa.null() else batch.column(place)
            for place, kind in zip(places, schema.types, strict=True)
        )
        columns = list(map(validated, given, columns))
        step = block_rows(row_bytes(columns))
        for start in range(0, len(batch), step):
            yield [column[start : start + step] for column in columns]


def validated(column: pa.Array, earlier: pa.Array | None) -> pa.Array:
    """PyArrow copies a dictionary into every batch. An equal one is shared with the last."""
    is_encoded = pa.types.is_dictionary(column.type)
    if earlier is not None and is_encoded and column.dictionary.equals(earlier.dictionary):
        ordered = column.type.ordered
        return pa.DictionaryArray.from_arrays(column.indices, earlier.dictionary, ordered=ordered)
    column.validate(full=not is_temporal(column.type))  # a time of day may be 24:00
    return column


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
