"""Tables made from other tables."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from phasefit._common.errors import InputError
from phasefit._files.read.timestamps import MIDNIGHT
from phasefit._files.table import (
    Block,
    Table,
    is_temporal,
    is_text,
    numbered_names,
    plain,
    temporal_text,
)


def flattened(table: Table) -> Table:
    """`table` with each field of a struct as one more column, named as in `a.b`."""
    if not any(map(pa.types.is_struct, table.schema.types)):
        return table
    fields = with_leaves(list(table.schema))
    blocks = (replace(block, columns=with_leaves(block.columns)) for block in table.blocks)
    return replace(table, schema=pa.schema(fields), blocks=blocks)


def with_leaves(columns: list[Any]) -> list[Any]:
    """Fields or arrays, followed by all that their structs hold."""
    inner = [part for c in columns if pa.types.is_struct(c.type) for part in c.flatten()]
    return [*columns, *with_leaves(inner)] if inner else columns


def with_joined(table: Table, date: int, time: int) -> Table:
    """`table` with one more column, which holds each date together with its time of day."""
    name = "+".join(table.schema.names[index] for index in (date, time))

    def joined(block: Block) -> Block:
        days, clocks = (_exact_text(block.columns[index]) for index in (date, time))
        days = pc.replace_substring_regex(days, MIDNIGHT, "")
        return replace(
            block, columns=[*block.columns, pc.binary_join_element_wise(days, clocks, " ")]
        )

    schema = table.schema.append(pa.field(name, pa.string()))
    return replace(table, schema=schema, blocks=map(joined, table.blocks))


def _exact_text(column: pa.Array) -> pa.Array:
    """A typed date or time in ISO 8601. An empty cell is null, which leaves the whole missing."""
    cells = plain(column)
    if pa.types.is_duration(cells.type):
        cells = cells.cast(pa.duration("ns")).view(pa.time64("ns"))
    text = temporal_text(cells) if is_temporal(cells.type) else cells.cast(pa.string())
    text = pc.utf8_trim_whitespace(text)
    return pc.if_else(pc.equal(text, ""), None, text)


def pooled(table: Table, indices: Sequence[int], if_several_rows: InputError | None) -> Table:
    """The cells of these columns as one, row by row. The empty ones that end a row are none."""
    if len({table.schema.types[index] for index in indices}) > 1:
        raise InputError("the columns differ in type, and cannot be one sample", "choose one")

    def blocks() -> Iterator[Block]:
        for number, block in enumerate(table.blocks):
            if if_several_rows and (number or len(block) > 1):
                raise if_several_rows
            for row, fault in block.faults.items():
                raise InputError(fault.cause, "mend it", place=block.place(row))
            cells = pa.concat_arrays([plain(block.columns[index]) for index in indices])
            order = np.arange(len(cells)).reshape(len(indices), -1).T
            if is_text(cells.type):
                is_filled = np.asarray(pc.binary_length(cells).fill_null(1))[order] > 0
                order = order[np.logical_or.accumulate(is_filled[:, ::-1], axis=1)[:, ::-1]]
            if order.size:
                place = functools.partial(_place, block, order.ravel())
                is_text_only = np.zeros(len(block), bool)
                is_number = np.concatenate([block.is_number.get(i, is_text_only) for i in indices])
                marked = {0: is_number[order.ravel()]} if block.is_number else {}
                yield Block([cells.take(order.ravel())], place, block.share_read, {}, marked)

    schema = pa.schema([(*numbered_names(1), table.schema.types[indices[0]])])
    return Table(schema, False, blocks(), table.delimiter, is_pooled=True)


def _place(block: Block, order: NDArray[np.intp], cell: int) -> str:
    column, row = divmod(int(order[cell]), len(block))
    return f"{block.place(row)}, column {column + 1}"
