"""The groups of a log's rows, and each row's predecessor in its group."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from phasefit._files import Block, Table, is_temporal, is_text, plain, plain_type, quoted, ticks


class Groups:
    """Numbers the labels of a column, a missing one included, in the order they first appear."""

    def __init__(self, table: Table, index: int) -> None:
        self._index = index
        field = table.schema.field(index)
        self.field = field.with_type(plain_type(field.type))
        if pa.types.is_nested(self.field.type):
            raise ValueError(f"cannot group by {quoted(field.name)}, which holds {field.type}")
        self._numbers: dict[Any, int] = {}
        self._labels = [pa.nulls(0, self.field.type)]

    def number(self, block: Block, rows: NDArray[np.bool_]) -> NDArray[np.int64]:
        """The group of each of `rows`, and zero for the others."""
        labels = plain(block.columns[self._index])
        if rows.all():
            return self._number(labels)
        numbers = np.zeros(len(block), np.int64)
        numbers[rows] = self._number(labels.filter(rows))
        return numbers

    def labels(self) -> pa.Array:
        return pa.concat_arrays(self._labels)

    def _number(self, labels: pa.Array) -> NDArray[np.int64]:
        encoded = _hashable(labels).dictionary_encode(null_encoding="encode")
        keys, codes = encoded.dictionary, np.asarray(encoded.indices)
        if is_temporal(keys.type):
            keys = ticks(keys)  # Python has no nanoseconds
        elif pa.types.is_floating(keys.type):
            keys = keys.cast(pa.string())  # Python's NaNs all differ
        elif is_text(keys.type):  # an accent is the same whether or not it is a code of its own
            keys = pc.utf8_normalize(keys, "NFD")
        known, numbers = len(self._numbers), self._numbers
        found = [numbers.setdefault(key, len(numbers)) for key in keys.to_pylist()]
        groups = np.array(found, np.int64).take(codes)
        if len(numbers) > known:
            # Numbers are given in order, so a new one is above all that came before it.
            highest = np.maximum.accumulate(np.append(known - 1, groups))
            self._labels.append(labels.take(np.flatnonzero(np.diff(highest))))
        return groups


class Predecessors:
    """Remembers the last entry of each group from one block to the next."""

    def __init__(self, start: NDArray[Any]) -> None:
        self._start = start  # one entry, which precedes each group's first
        self._last = start.copy()

    def of(self, entries: NDArray[Any], groups: NDArray[np.int64] | None) -> NDArray[Any]:
        """The entry before each of `entries` in its group."""
        if groups is None or not len(entries):
            chain = np.concatenate([self._last[:1], entries])
            self._last[0] = chain[-1]
            return chain[:-1]
        if (lacking := int(groups.max()) + 1 - len(self._last)) > 0:
            more = np.repeat(self._start, max(lacking, len(self._last)))
            self._last = np.concatenate([self._last, more])
        order = np.argsort(groups, kind="stable")
        is_first = np.diff(groups[order], prepend=-1) != 0
        firsts, lasts = order[is_first], order[np.roll(is_first, -1)]
        previous = np.empty_like(entries)
        previous[order[1:]] = entries[order[:-1]]
        previous[firsts] = self._last[groups[firsts]]
        self._last[groups[lasts]] = entries[lasts]
        return previous


def _hashable(labels: pa.Array) -> pa.Array:
    if isinstance(labels.type, pa.BaseExtensionType):
        return _hashable(plain(labels.storage))
    return labels.cast(pa.string()) if pa.types.is_decimal(labels.type) else labels
