"""Fitting observations, in all or by group."""

import math
import re
from collections import Counter
from typing import Any, Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from phasefit._common.errors import MomentError, moved
from phasefit._common.status import Status
from phasefit._files import (
    Block,
    NumberReader,
    Output,
    Table,
    is_text,
    passed_names,
    quoted,
    write_fits,
)
from phasefit._fitting import Fitter
from phasefit._samples import GroupedAccumulator

_COUNT = "count"
_TOTAL = re.compile(r"(grand )?(totals?|sum):?", re.IGNORECASE)


class _Groups:
    """Numbers the labels of a column, a missing one included, in the order they first appear."""

    def __init__(self, table: Table, index: int) -> None:
        self._index = index
        self.field = field = table.schema.field(index)
        if pa.types.is_dictionary(field.type):
            self.field = field.with_type(field.type.value_type)
        if pa.types.is_nested(self.field.type):
            raise ValueError(f"cannot group by {quoted(field.name)}, which holds {field.type}")
        self._numbers: dict[Any, int] = {}
        self._labels = [pa.array([], self.field.type)]

    def number(self, block: Block) -> NDArray[np.int64]:
        labels = block.columns[self._index].cast(self.field.type)
        encoded = labels.dictionary_encode(null_encoding="encode")
        keys = encoded.dictionary
        if pa.types.is_temporal(keys.type) or pa.types.is_floating(keys.type):
            keys = keys.cast(pa.string())  # Python has no nanoseconds, and its NaNs all differ
        elif is_text(keys.type):  # an accent is the same whether or not it is a code of its own
            keys = pc.utf8_normalize(keys.cast(pa.string()), "NFD")
        known, numbers = len(self._numbers), self._numbers
        found = np.array([numbers.setdefault(key, len(numbers)) for key in keys.to_pylist()])
        if len(numbers) > known:
            distinct, first = np.unique(found, return_index=True)
            self._labels.append(encoded.dictionary.take(first[distinct >= known]))
        return found.take(np.asarray(encoded.indices))

    def labels(self) -> pa.Array:
        return pa.concat_arrays(self._labels)


def fit_groups(
    table: Table, by: int | None, reader: NumberReader, fitter: Fitter, output: Output
) -> Counter[Status]:
    """Write each group's label, count and fit. Returns how many groups have each status."""
    groups = None if by is None else _Groups(table, by)
    accumulator = _accumulate(table, groups, reader, fitter.observation_errors)
    try:
        fits = accumulator._fit(fitter).fits
    except MomentError as error:
        (number,) = error.index or (0,)
        place = f"group {quoted(str(groups.labels()[number]))}" if groups else ""
        raise moved(error, place) from None
    fields = [pa.field(_COUNT, pa.int64())]
    columns = [pa.array(accumulator.weight.astype(np.int64))]
    if groups:
        (name,) = passed_names([groups.field.name], [_COUNT])
        fields, columns = [groups.field.with_name(name), *fields], [groups.labels(), *columns]
    return write_fits(output, fields, fits, [(columns, fits)])


def _accumulate(
    table: Table, groups: _Groups | None, reader: NumberReader, errors: Literal["raise", "mask"]
) -> GroupedAccumulator:
    accumulator, total = GroupedAccumulator(), 0.0
    for block in table.blocks:
        columns = reader.read(block)
        if len(columns) > 1 and (len(block) > 1 or len(accumulator)):
            raise ValueError(f"the table has {len(columns)} columns; choose one: --samples NUMBER")
        values = np.concatenate(columns)  # one column, or the cells of the only row
        numbers = groups.number(block) if groups else np.zeros(len(values), np.int64)
        try:
            accumulator.add(values, by=numbers, errors=errors)
        except MomentError as error:
            (position,) = error.index or (0,)
            raise reader.located(error, block, position % len(block), columns) from None
        with np.errstate(over="ignore", invalid="ignore"):
            total += float(np.nansum(values, dtype=np.float64))
    if not len(accumulator):
        raise ValueError("there are no observations")
    if math.isclose(2 * float(values[-1]), total, rel_tol=1e-3):
        _refuse_total_row(block)
    return accumulator


def _refuse_total_row(block: Block) -> None:
    for column in block.columns:
        if _TOTAL.fullmatch(label := str(column[-1])):
            raise ValueError(
                f"{block.place(len(block) - 1)}: the row {quoted(label)} holds the sum of the "
                "others, and is no observation; remove it"
            )
