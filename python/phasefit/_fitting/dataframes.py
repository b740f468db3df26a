"""Batches as pandas and Arrow tables."""

import sys
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from phasefit._common.extras import require
from phasefit._common.status import Status

_STATUS_NAMES = [status.name for status in Status]


def shared_index(inputs: Iterable[Any], shape: tuple[int, ...]) -> Any:
    """The index of the pandas Series among `inputs`, if they span the batch."""
    pandas = sys.modules.get("pandas")
    series = [given for given in inputs if pandas and isinstance(given, pandas.Series)]
    indexes = [given.index for given in series if given.shape == shape]
    if not all(indexes[0].equals(other) for other in indexes[1:]):
        raise ValueError(
            "the Series have different indexes, so their rows may not belong together; "
            "align them, or pass .to_numpy() to pair them by position"
        )
    return indexes[0] if indexes else None


def to_pandas(columns: dict[str, NDArray[Any]], index: Any) -> Any:
    pandas = require("pandas")
    flat = _flattened(columns)
    flat["status"] = pandas.Categorical.from_codes(flat["status"].view(np.int8), _STATUS_NAMES)
    return pandas.DataFrame(flat, index=index, copy=False)


def to_arrow(columns: dict[str, NDArray[Any]], index: Any) -> Any:
    arrow = require("pyarrow", "files")
    if index is not None:
        table = arrow.Table.from_pandas(to_pandas(columns, index))
        # from_pandas turns NaN into null, where a batch without an index keeps it.
        for place, column in enumerate(to_arrow(columns, None).columns):
            table = table.set_column(place, table.field(place).name, column)
        return table
    flat = _flattened(columns)
    flat["status"] = arrow.DictionaryArray.from_arrays(flat["status"].view(np.int8), _STATUS_NAMES)
    return arrow.table(flat)


def _flattened(columns: dict[str, NDArray[Any]]) -> dict[str, NDArray[Any]]:
    """One row per fit, in C order."""
    return {name: array.reshape(-1) for name, array in columns.items()}
