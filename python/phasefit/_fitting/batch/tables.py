"""Batches as pandas and Arrow tables, and as xarray datasets."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from phasefit._common.arrays import is_from
from phasefit._common.coordinates import Coordinates
from phasefit._common.errors import InputError
from phasefit._common.extras import require
from phasefit._common.pairing import AxisLabels
from phasefit._common.status import STATUS_NAMES, Status


def to_pandas(columns: dict[str, NDArray[Any]], index: Any) -> Any:
    pandas = require("pandas")
    flat = _flattened(columns)
    flat["status"] = pandas.Categorical.from_codes(flat["status"].view(np.int8), STATUS_NAMES)
    return pandas.DataFrame(flat, index=index, copy=False)


def to_arrow(columns: dict[str, NDArray[Any]], index: Any, nulls: bool = False) -> Any:
    arrow = require("pyarrow", "files")
    if index is not None:
        table = arrow.Table.from_pandas(to_pandas(columns, index))
        # from_pandas turns NaN into null, whatever `nulls` is.
        for place, column in enumerate(to_arrow(columns, None, nulls).columns):
            table = table.set_column(place, table.field(place).name, column)
        return table
    flat = _flattened(columns)
    status = flat.pop("status")
    arrays = {name: arrow.array(column) for name, column in flat.items()}
    if nulls and not (ok := status <= Status.ADJUSTED.value).all():
        # The columns keep their values, and share one bitmap of the rows that are not null.
        bitmap = arrow.py_buffer(np.packbits(ok, bitorder="little"))
        failures = ok.size - int(np.count_nonzero(ok))
        arrays = {
            name: arrow.Array.from_buffers(a.type, len(a), [bitmap, a.buffers()[1]], failures)
            for name, a in arrays.items()
        }
    arrays["status"] = arrow.DictionaryArray.from_arrays(status.view(np.int8), STATUS_NAMES)
    return arrow.table(arrays)


def to_xarray(
    columns: dict[str, NDArray[Any]], labels: AxisLabels, coordinates: Coordinates
) -> Any:
    xarray = require("xarray")
    labels = labels or ((None, None),) * columns["status"].ndim
    dimensions = [
        next(n for n in (name, getattr(index, "name", None), f"dim_{axis}") if n is not None)
        for axis, (name, index) in enumerate(labels)
    ]
    dataset = xarray.Dataset()
    for name, (_, index) in zip(dimensions, labels, strict=True):
        if is_from("pandas", index, "MultiIndex"):
            dataset = dataset.assign_coords(xarray.Coordinates.from_pandas_multiindex(index, name))
        elif index is not None:
            dataset.coords[name] = name, index
    for name, (own_dimensions, values, attributes) in coordinates.items():
        if name in dataset.coords:
            dataset[name].attrs.update(attributes)
        elif values is not None:
            dataset.coords[name] = own_dimensions, values, attributes
    for name in columns.keys() & {*dimensions, *dataset.coords}:
        raise InputError(
            f"the input's dimension or coordinate {name!r} has the name of a column of the fits",
            "rename it before fitting",
        )
    dataset = dataset.assign({name: (dimensions, array) for name, array in columns.items()})
    dataset["status"].attrs.update(
        flag_values=np.array(list(Status), np.uint8), flag_meanings=" ".join(STATUS_NAMES)
    )
    return dataset


def _flattened(columns: dict[str, NDArray[Any]]) -> dict[str, NDArray[Any]]:
    """One row per fit, in C order."""
    return {name: array.reshape(-1) for name, array in columns.items()}
