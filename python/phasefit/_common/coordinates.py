"""What xarray's coordinates hold beyond the indexes that `pairing` keeps, in plain NumPy."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from phasefit._common.arrays import is_from
from phasefit._common.errors import InputError
from phasefit._common.pairing import AxisLabels, labels_of

# The dimensions, values and attributes of each coordinate. The values of an index are None.
Coordinates: TypeAlias = dict[Hashable, tuple[tuple[Hashable, ...], Any, dict[Any, Any]]]


def shared_coordinates(inputs: Iterable[Any]) -> Coordinates:
    """Those of the DataArrays among `inputs`, less any on which they disagree, as in xarray.

    A disagreement is refused where no index shows that the entries belong together.
    """
    arrays = [given for given in inputs if is_from("xarray", given, "DataArray")]
    dimensions = {name for array in arrays for name in array.dims}
    indexed = {name for array in arrays for name in array.dims if name in array.coords}
    found: dict[Hashable, list[Any]] = {}
    for array in arrays:
        for name, variable in array.coords.variables.items():
            if name not in dimensions or name in array.dims:
                found.setdefault(name, []).append(variable)
    shared: Coordinates = {}
    for name, (first, *others) in found.items():
        if name in indexed:
            shared[name] = (), None, dict(first.attrs)
        elif not (differing := [other for other in others if not first.broadcast_equals(other)]):
            shared[name] = first.dims, first.values, dict(first.attrs)
        elif any({*first.dims} & {*other.dims} - indexed for other in differing):
            raise InputError(
                f"the inputs have different values of the coordinate {name!r}, so their entries "
                "may not belong together",
                "align them",
                f"call .drop_vars({name!r}) to pair them by position",
            )
    return shared


def spanning(coordinates: Coordinates, sizes: Mapping[Hashable, int]) -> Coordinates:
    """The coordinates that fit dimensions of these sizes."""
    return {
        name: (dimensions, values, attributes)
        for name, (dimensions, values, attributes) in coordinates.items()
        if np.shape(values) == tuple(map(sizes.get, dimensions))
    }


def coordinates_at(coordinates: Coordinates, labels: AxisLabels, key: Any) -> Coordinates:
    """What is left after indexing with a key for which `labels_at` leaves labels."""
    keys = (np.asarray(k) if labels_of(k) else k for k in (key if type(key) is tuple else (key,)))
    by_name = {name: k for (name, _), k in zip(labels, keys, strict=False)}
    picked: Coordinates = {}
    for name, (dimensions, values, attributes) in coordinates.items():
        own = {dimension: by_name.get(dimension, slice(None)) for dimension in dimensions}
        left = tuple(dimension for dimension, k in own.items() if type(k) is slice or np.ndim(k))
        picked[name] = left, values[(*own.values(), ...)] if own else values, attributes
    return picked
