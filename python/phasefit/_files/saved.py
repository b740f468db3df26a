"""The saved form of a batch: a column per parameter, and the status by name."""

import itertools
import json
import math
import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from phasefit._common.errors import InputError, WayOut, moved
from phasefit._common.status import Status
from phasefit._common.threads import thread_count
from phasefit._common.types import ArrowStream
from phasefit._files.read.any_format import open_table
from phasefit._files.read.column_names import describe_columns, find_column, passed_names
from phasefit._files.read.numerals import NumberReader
from phasefit._files.table import Table, TextOptions, Wanted, quoted
from phasefit._files.write.any_format import Output, write_table
from phasefit._fitting import (
    BATCHES,
    EXPECTED_COLUMNS,
    WORDS,
    AnyBatch,
    ECBatch,
    MinimalAPHBatch,
    from_columns,
    from_table,
    kinds_among,
    to_arrow,
)

FORMAT_VERSION = 1

_VERSION_KEY = b"phasefit.format_version"
_SHAPE_KEY = b"phasefit.shape"
# Users' columns of these names are renamed in a table of any kind, so that its kind is clear.
_RESERVED = frozenset(ECBatch._layout | MinimalAPHBatch._layout)


def write_fits(
    output: Output,
    others: Iterable[pa.Field],
    like: AnyBatch,
    parts: Iterable[tuple[list[pa.Array], AnyBatch]],
) -> Counter[Status]:
    """Write each part's other columns beside its fits, which have the kind and type of `like`.

    Returns how many rows have each status.
    """
    counts: Counter[Status] = Counter()
    fields = list(others)
    names = passed_names([field.name for field in fields], _RESERVED.union(like._layout))
    fields = [field.with_name(name) for field, name in zip(fields, names, strict=True)]
    metadata = {_VERSION_KEY: str(FORMAT_VERSION)}
    if len(like.shape) != 1:
        metadata[_SHAPE_KEY] = json.dumps(like.shape)
    schema = pa.schema([*fields, *_fit_columns(like, output).schema], metadata)

    def tables() -> Iterator[pa.Table]:
        for passed, batch in parts:
            counts.update(batch.counts())
            yield pa.table([*passed, *_fit_columns(batch, output).columns], schema=schema)

    write_table(output, schema, tables())
    return counts


def save_fits(batch: AnyBatch, path: str | os.PathLike[str]) -> None:
    if not isinstance(batch, tuple(BATCHES.values())):
        raise TypeError(
            f"batch must be a batch of fits, not {type(batch).__name__}; "
            "make one with fit_many, fit_aph_many or fit_erlangs_many"
        )
    write_fits(Output(os.fsdecode(path), threads=thread_count()), [], batch, [([], batch)])


def load_fits(path: str | os.PathLike[str]) -> AnyBatch:
    wanted = Wanted(lambda cells: bool(kinds_among(cells)), least_columns=1)
    with open_table(os.fsdecode(path), TextOptions(row_names=False), wanted, _ignore) as table:
        metadata = table.schema.metadata or {}
        _check_version(metadata)
        if not (kinds := kinds_among(table.schema.names)):
            raise ValueError(
                f"saved fits have the columns {EXPECTED_COLUMNS}; {describe_columns(table)}"
            )
        kind = kinds[0]  # the columns of a later one are the user's own
        columns = _read_columns(table, list(kind._layout))
        shape = _saved_shape(metadata, len(columns["status"]))
        return from_columns(kind, {name: column.reshape(shape) for name, column in columns.items()})


def load_stream(source: ArrowStream) -> AnyBatch:
    table = pa.table(source)
    _check_version(table.schema.metadata or {})
    return from_table(table, table.column_names)


def _fit_columns(batch: AnyBatch, output: Output) -> pa.Table:
    columns = batch.columns()
    if batch.dtype == np.float32 and not output.is_parquet:
        # CSV has no types: the digits of the float64 read back exactly as either.
        columns |= {n: c.astype(np.float64) for n, c in columns.items() if c.dtype == np.float32}
    return to_arrow(columns, None)


def _read_columns(table: Table, names: list[str]) -> dict[str, NDArray[Any]]:
    indices = {name: find_column(table, name) for name in names}
    numeric = [name for name in names if name not in WORDS]
    reader = NumberReader(table, [indices[name] for name in numeric], None, _ignore)
    pieces: dict[str, list[NDArray[Any]]] = {name: [] for name in names}
    for block in itertools.chain([table.empty_block()], table.blocks):
        for row, fault in block.faults.items():
            raise moved(fault, block.place(row))
        for name, values in zip(numeric, reader.read(block), strict=True):
            pieces[name].append(values)
        for name in WORDS.keys() & indices.keys():
            cells = pc.ascii_upper(block.columns[indices[name]].cast(pa.string()))
            codes = pc.index_in(cells, pa.array(WORDS[name]))
            is_unknown = codes.is_null()
            if name != "status":  # an engine writes null where the fit failed
                is_unknown = pc.and_(is_unknown, pc.not_equal(cells.fill_null(""), ""))
            if (row := pc.index(is_unknown, True).as_py()) >= 0:
                place = table.where(block, row, indices[name])
                raise ValueError(f"{place}: it must be one of {', '.join(WORDS[name])}")
            pieces[name].append(np.asarray(codes, np.float32 if codes.null_count else np.uint8))
    return {name: np.concatenate(pieces.pop(name)) for name in names}


def _check_version(metadata: dict[bytes, bytes]) -> None:
    """Tools that rewrite a file may drop the version; then the columns alone decide."""
    version = metadata.get(_VERSION_KEY, b"1").decode(errors="replace")
    if version != str(FORMAT_VERSION):
        raise InputError(
            f"these fits are in format {quoted(version)}, but this phasefit reads format "
            f"{FORMAT_VERSION}",
            "upgrade phasefit",
        )


def _saved_shape(metadata: dict[bytes, bytes], rows: int) -> list[int]:
    """The batch's shape, unless rows have since been added or removed."""
    shape = [int(size) for size in re.findall(rb"[0-9]{1,18}", metadata.get(_SHAPE_KEY, b""))]
    return shape if _SHAPE_KEY in metadata and math.prod(shape) == rows else [rows]


def _ignore(note: str, *ways_out: WayOut) -> None:
    """Loading drops no fit and guesses at no value, so it has nothing to tell."""
