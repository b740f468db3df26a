"""Streaming JSON Lines as columns of strings, with a nested field named as in `a.b`.

PyArrow reads the chunks that it can give exactly. The standard library reads the others.
"""

import functools
import itertools
import json
import re
from collections.abc import Callable, Iterator
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.json

from phasefit._common.errors import InputError
from phasefit._files.read.decoding import Chunk
from phasefit._files.table import Block, Note, Table, check_column_count, quoted

_Columns = dict[str, pa.Array]

_START = re.compile(rb'(?:\s*(?:#|//)[^\r\n]*[\r\n])*\s*(\[\s*)?\{\s*["}]')
_FIRST_OF_MANY_LINES = re.compile(rb"\s*\{[ \t]*[\r\n]")
_LARGEST_EXACT = 1e9  # above it a float may have lost decimals, or have been a whole number
_NOT_AN_OBJECT = "it is not one JSON object"


def is_json(head: bytes) -> bool:
    return _START.match(head) is not None


def read_json_lines(
    chunks: Iterator[Chunk], share_read: Callable[[], float | None], note: Note
) -> Table:
    """The columns are the fields of the first chunk."""
    first = next(chunks)
    if first.data.lstrip().startswith(b"[") or _FIRST_OF_MANY_LINES.match(first.data):
        raise ValueError("this is one JSON document; write each record as an object on one line")
    names = list(_by_python(first.data)[0])
    if not names:
        raise ValueError(f"{_place(first, 0)}: {_NOT_AN_OBJECT} with fields; mend it")
    check_column_count(len(names))

    def blocks() -> Iterator[Block]:
        known, types = set(names), _types(first.data)
        for chunk in itertools.chain([first], chunks):
            exact = _by_arrow(chunk.data, types)
            columns, faults, rows = exact or _by_python(chunk.data)
            for name in [name for name in columns if name not in known]:
                known.add(name)
                note(f"left out the field {quoted(name)}, which the first lines do not have")
            if rows:
                cells = [columns.get(name, pa.nulls(rows, pa.string())) for name in names]
                yield Block(cells, functools.partial(_place, chunk), share_read(), faults)

    return Table(pa.schema([(name, pa.string()) for name in names]), True, blocks())


def _read(data: bytes, types: pa.Schema | None) -> pa.Table | None:
    try:
        return pyarrow.json.read_json(
            pa.BufferReader(data),
            pyarrow.json.ReadOptions(use_threads=False, block_size=len(data) + 1),
            pyarrow.json.ParseOptions(explicit_schema=types),
        )
    except pa.ArrowException:
        return None


def _types(data: bytes) -> pa.Schema | None:
    """The text fields that PyArrow would take for times, and so strip of their zones."""

    def texts(fields: Any) -> list[pa.Field]:
        found = []
        for field in fields:
            if pa.types.is_timestamp(field.type):
                found.append(field.with_type(pa.string()))
            elif pa.types.is_struct(field.type) and (inner := texts(field.type)):
                found.append(field.with_type(pa.struct(inner)))
        return found

    table = _read(data, None)
    return None if table is None else pa.schema(texts(table.schema))


def _by_arrow(
    data: bytes, types: pa.Schema | None
) -> tuple[_Columns, dict[int, InputError], int] | None:
    table = None if types is None else _read(data, types)
    if table is None or len(table) != data.count(b"\n"):
        return None
    while any(map(pa.types.is_struct, table.schema.types)):
        table = table.flatten()
    for column in table.columns:
        if pa.types.is_nested(column.type) or pa.types.is_timestamp(column.type):
            return None
        if pa.types.is_floating(column.type) and pc.max(pc.abs(column)).as_py() > _LARGEST_EXACT:
            return None
    filled = {
        n: c for n, c in zip(table.column_names, table.columns, strict=True) if c.type != pa.null()
    }
    return {n: c.combine_chunks().cast(pa.string()) for n, c in filled.items()}, {}, len(table)


class _Digits(str):
    """A number, as it was written."""


def _by_python(data: bytes) -> tuple[_Columns, dict[int, InputError], int]:
    decode = json.JSONDecoder(parse_float=_Digits, parse_int=_Digits, parse_constant=_Digits).decode
    rows: list[dict[str, str | None]] = []
    faults = {}
    for line in filter(bytes.strip, data.splitlines()):
        try:
            rows.append(dict(_leaves(decode(line.decode()), "")))
        except (ValueError, AttributeError, RecursionError):
            faults[len(rows)] = InputError(_NOT_AN_OBJECT)
            rows.append({})
    names = dict.fromkeys(itertools.chain.from_iterable(rows))
    check_column_count(len(names))
    return (
        {n: pa.array([row.get(n) for row in rows], pa.string()) for n in names},
        faults,
        len(rows),
    )


def _leaves(record: Any, prefix: str) -> Iterator[tuple[str, str | None]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _leaves(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value if value is None or isinstance(value, str) else _json(value)


def _json(value: Any) -> str:
    if isinstance(value, list):
        return f"[{','.join(map(_json, value))}]"
    if isinstance(value, dict):
        return f"{{{','.join(f'{_json(key)}:{_json(inner)}' for key, inner in value.items())}}}"
    return value if isinstance(value, _Digits) else json.dumps(value, ensure_ascii=False)


def _place(chunk: Chunk, row: int) -> str:
    lines = (n for n, line in enumerate(chunk.data.splitlines(), chunk.line) if line.strip())
    return f"line {next(itertools.islice(lines, row, None))}"
