"""Batches as pandas and Arrow tables."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from phasefit._common.extras import require
from phasefit._common.status import Status

_STATUS_NAMES = [status.name for status in Status]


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
