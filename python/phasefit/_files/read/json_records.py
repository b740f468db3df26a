"""Streaming JSON Lines, or one array of objects, as columns of text.

A nested field is named as in `a.b`. A number keeps the digits that it was written with, so that
the labels 3.1 and 3.10 differ and a long integer is not rounded.
"""

import functools
import itertools
import json
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from phasefit._common.errors import InputError
from phasefit._files.read.decoding import Chunk
from phasefit._files.table import (
    MOST_LINE_BYTES,
    Block,
    Note,
    Table,
    Wanted,
    check_column_count,
    quoted,
)

_START = re.compile(rb'(?:\s*(?:#|//)[^\r\n]*[\r\n])*\s*(\[\s*)?\{\s*["}]')
_FIRST_OF_MANY_LINES = re.compile(rb"\s*\{[ \t]*[\r\n]")
_BETWEEN_ITEMS = re.compile(r"[\s,\[\]]*")
_NOT_AN_OBJECT = "it is not one JSON object"
_NUMBERED_FIELDS = 1000  # the first are columns even if unused, so that all keep their numbers
# A number is decoded to bytes, which tells it from a string.
_decode = json.JSONDecoder(
    parse_float=str.encode, parse_int=str.encode, parse_constant=str.encode
).raw_decode


class _Records(NamedTuple):
    """Consecutive records. None stands for a line that is not valid JSON."""

    items: list[object]
    place: Callable[[int], str]

    def names(self) -> list[str]:
        return list(dict.fromkeys(name for item in self.items for name in _names(item)))


def is_json(head: bytes) -> bool:
    return _START.match(head) is not None


def read_json(
    chunks: Iterator[Chunk], share_read: Callable[[], float | None], wanted: Wanted, note: Note
) -> Table:
    """The columns are the fields of the first chunk."""
    head = next(chunks)
    if _FIRST_OF_MANY_LINES.match(head.data):
        raise InputError("this is one JSON document", "write each record as an object on one line")
    chunks = itertools.chain([head], chunks)
    parts = _items(chunks) if head.data.lstrip().startswith(b"[") else map(_lines, chunks)
    first = next(parts)
    if not (names := first.names()):
        raise InputError(f"{_NOT_AN_OBJECT} with fields", "correct it", place=first.place(0))
    used = wanted.used(_schema(names))
    kept = [index for index in range(len(names)) if index in used or index < _NUMBERED_FIELDS]
    keys = [names[index] if index in used else None for index in kept]
    check_column_count(len(kept))

    def blocks() -> Iterator[Block]:
        known = set(names)
        for part in itertools.chain([first], parts):
            for name in () if wanted.select else part.names():
                if name not in known:
                    known.add(name)
                    note(f"left out the field {quoted(name)}, which the first lines do not have")
            if part.items:
                yield _block(part, keys, share_read())

    return Table(_schema([names[index] for index in kept]), True, blocks())


def _lines(chunk: Chunk) -> _Records:
    lines = list(filter(None, map(bytes.strip, chunk.data.splitlines())))
    items = _value(b"[" + b",\n".join(lines) + b"]")  # far quicker than a line at a time
    if not isinstance(items, list) or len(items) != len(lines):
        items = list(map(_value, lines))
    return _Records(items, functools.partial(_line_place, chunk))


def _value(data: bytes) -> object:
    try:
        value, end = _decode(text := data.decode())
    except (ValueError, RecursionError):
        return None
    return value if end == len(text) else None


def _items(chunks: Iterator[Chunk]) -> Iterator[_Records]:
    """The items of an array, which may run over lines and chunks."""
    text, count = "", 0
    for chunk in chunks:
        text, end, items = text + chunk.data.decode(), 0, []
        while (between := _BETWEEN_ITEMS.match(text, end)) and between.end() < len(text):
            try:
                item, end = _decode(text, between.end())
                items.append(item)
            except (ValueError, RecursionError):
                break  # the item may end in the next chunk
        if items:
            yield _Records(items, functools.partial(_item_place, count))
        text, count = text[end:], count + len(items)
        if len(text) > MOST_LINE_BYTES:
            break
    if text.strip() != "]":
        cause = "the JSON array is damaged or cut short"
        raise InputError(cause, "correct it, or get a new copy", place=_item_place(count, 0))


def _names(item: object) -> Iterator[str]:
    for key, value in item.items() if isinstance(item, dict) else ():
        if isinstance(value, dict):
            yield from (f"{key}.{name}" for name in _names(value))
        else:
            yield key


def _field(records: list[dict[str, Any]], name: str) -> list[Any]:
    """Each record's value. A point in the name may be part of a key, or lead into an object."""
    values = [record.get(name) for record in records]
    for point in re.finditer(r"\.", name):
        key = name[: point.start()]
        inner = [record.get(key) for record in records]
        if dict in map(type, inner):
            nested = _field([v if type(v) is dict else {} for v in inner], name[point.end() :])
            values = [b if a is None else a for a, b in zip(values, nested, strict=True)]
    return values


def _block(part: _Records, keys: Sequence[str | None], share_read: float | None) -> Block:
    """A column whose key is None is not used, and stays empty."""
    records = [item if type(item) is dict else {} for item in part.items]
    columns, is_number, unused = [], {}, pa.nulls(len(records), pa.string())
    for index, key in enumerate(keys):
        if key is None:
            columns.append(unused)
            continue
        values = _field(records, key)
        if (kinds := set(map(type, values))) == {bytes}:
            is_number[index] = np.ones(len(values), bool)
        elif bytes in kinds:
            is_number[index] = np.array([type(value) is bytes for value in values])
        try:
            columns.append(pa.array(values, pa.string()))
        except (TypeError, UnicodeError):
            columns.append(pa.array(list(map(_cell, values)), pa.string()))
    rows = (row for row, item in enumerate(part.items) if type(item) is not dict)
    faults = dict.fromkeys(rows, InputError(_NOT_AN_OBJECT))
    return Block(columns, part.place, share_read, faults, is_number)


def _schema(names: list[str]) -> pa.Schema:
    return pa.schema([(_cell(name), pa.string()) for name in names])


def _cell(value: object) -> bytes | None:
    """Half of a surrogate pair has no UTF-8, so it keeps its escape."""
    if value is None:
        return None
    return (value if isinstance(value, str) else _json(value)).encode(errors="backslashreplace")


def _json(value: object) -> str:
    if isinstance(value, list):
        return f"[{','.join(map(_json, value))}]"
    if isinstance(value, dict):
        return f"{{{','.join(f'{_json(key)}:{_json(inner)}' for key, inner in value.items())}}}"
    return value.decode() if isinstance(value, bytes) else json.dumps(value, ensure_ascii=False)


def _line_place(chunk: Chunk, row: int) -> str:
    lines = (n for n, line in enumerate(chunk.data.splitlines(), chunk.line) if line.strip())
    return f"line {next(itertools.islice(lines, row, None))}"


def _item_place(before: int, row: int) -> str:
    return f"record {before + row + 1}"
