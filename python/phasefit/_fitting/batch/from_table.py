"""A batch from the columns of a table, in whatever order and types an engine has left them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from phasefit._common.arguments import check_each, real_array
from phasefit._common.arrays import is_from, is_missing, plain_array
from phasefit._common.categories import factorized
from phasefit._common.errors import InputError
from phasefit._common.status import STATUS_NAMES, Status
from phasefit._fitting.batch.kinds import BATCHES, AnyBatch

# The columns that may hold text, with the word for each code.
WORDS = {"status": STATUS_NAMES, "erlang_first": ["FALSE", "TRUE"]}
EXPECTED_COLUMNS = " or ".join(",".join(kind._layout) for kind in BATCHES.values())


def kinds_among(names: Sequence[object]) -> list[type[AnyBatch]]:
    """The batches whose columns are all among these."""
    return [kind for kind in BATCHES.values() if kind._layout.keys() <= set(names)]


def from_frame(source: Any) -> AnyBatch | None:
    """From a data frame of pandas or Polars, or a struct column of Polars. Otherwise None."""
    if is_from("polars", source, "Series") and is_from("polars", source.dtype, "Struct"):
        source = source.struct.unnest()
    is_frame = is_from("pandas", source, "DataFrame") or is_from("polars", source, "DataFrame")
    return from_table(source, list(source.columns)) if is_frame else None


def from_table(table: Any, names: Sequence[object]) -> AnyBatch:
    """From a table of pandas, Polars or Arrow, whose columns have these `names`."""
    kinds = kinds_among(names)
    if not kinds:
        raise InputError(
            f"fits have the columns {EXPECTED_COLUMNS}; the table has {','.join(map(str, names))}",
            "keep all of a fit's columns under their own names, and unnest a struct of them",
        )
    if len(kinds) > 1 or any(names.count(name) > 1 for name in kinds[0]._layout):
        raise InputError(
            "the table has the columns of more than one batch", "select those of one batch"
        )
    columns = {
        name: (_codes if name in WORDS else real_array)(name, table[name])
        for name in kinds[0]._layout
    }
    if (unknown := np.isnan(columns["status"])).any():
        raise InputError(
            "the status is missing, as it is where a join found no fit",
            "drop such rows",
            place=f"row {unknown.argmax()}",
        )
    batch = from_columns(kinds[0], columns)
    is_indexed = is_from("pandas", table, "DataFrame")
    return batch._label(table.index, ((None, table.index),)) if is_indexed else batch


def from_columns(kind: type[AnyBatch], columns: dict[str, NDArray[Any]]) -> AnyBatch:
    """From arrays of numbers, in which any parameter of a failed row may be NaN for null."""
    failed = columns["status"] > Status.ADJUSTED.value
    filled = {
        name: np.where(failed & np.isnan(columns[name]), 0, columns[name])
        for name, own_type in kind._layout.items()
        if own_type is not None and columns[name].dtype.kind == "f"
    }
    count = next(iter(kind._layout))  # the constructor would take a table of zeros for new arrays
    check_each(count, columns[count], failed | (columns[count] != 0), "a whole number from 1")
    return kind(**columns | filled)


def _codes(name: str, column: Any) -> NDArray[Any]:
    """The number that each word stands for. Numbers stay as they are, and a null becomes NaN."""
    distinct, places = factorized(column) or (column, slice(None))
    array = plain_array(name, distinct)
    if array.dtype.kind in "biuf":
        return array[places]
    items, words = array.tolist(), WORDS[name]
    codes = {item: _code(item, words) for item in set(items)}
    found = np.fromiter(map(codes.__getitem__, items), float, len(items))[places]
    if (is_unknown := found < 0).any():
        check_each(name, array[places], ~is_unknown, f"one of {', '.join(words)}")
    return found


def _code(item: Any, words: list[str]) -> float:
    if is_missing(item):
        return np.nan
    if isinstance(item, str):
        return words.index(item.upper()) if item.upper() in words else -1
    return int(item) if item in range(len(words)) else -1
