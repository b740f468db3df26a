"""Inputs are paired by position, so those that carry labels must carry the same ones.

Where inputs broadcast, xarray's are first arranged by the names of their dimensions.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from phasefit._common.arrays import is_from
from phasefit._common.errors import InputError

# For each axis, the name of its dimension and its pandas index. Either may be None.
AxisLabels: TypeAlias = tuple[tuple[Hashable, Any], ...]

_UNLABELLED = None, None
_BY_POSITION = "pass .to_numpy() to pair them by position"


def labels_of(values: Any) -> AxisLabels:
    """Those of a pandas or xarray object, or of a batch that was fitted to one. Else none."""
    if is_from("pandas", values, "Series", "DataFrame"):
        return tuple((None, index) for index in values.axes)
    if is_from("xarray", values, "DataArray"):
        return tuple((name, values.indexes.get(name)) for name in values.dims)
    labels: AxisLabels = getattr(values, "_axis_labels", ())
    return labels


def check_paired(inputs: Iterable[Any], series_axis: int = -1) -> AxisLabels:
    """Refuse inputs whose labels differ along an axis that pairs them, and return the labels.

    An input of one axis runs along `series_axis` of the others: by NumPy's broadcasting, the last.
    """
    labelled = [labels for given in inputs if (labels := labels_of(given))]
    shared = [_UNLABELLED] * max(map(len, labelled), default=0)
    for labels in labelled:
        first = series_axis % len(shared) if len(labels) == 1 else len(shared) - len(labels)
        for axis, own in enumerate(labels, first):
            shared[axis] = _agreed(shared[axis], own, "columns" if axis == 1 else "indexes")
    return tuple(shared)


def by_dimension(inputs: Mapping[str, Any]) -> Mapping[str, Any]:
    """`inputs`, with the axes of its DataArrays in one order, so that NumPy broadcasts by name."""
    named = [given.dims for given in inputs.values() if is_from("xarray", given, "DataArray")]
    if len(named) < 2:
        return inputs
    names = list(dict.fromkeys(name for dims in named for name in dims))
    order = next((dims for dims in named if len(dims) == len(names)), names)
    return {key: ending_in(order, given) for key, given in inputs.items()}


def ending_in(names: Sequence[Hashable], values: Any) -> Any:
    """A DataArray with these dimensions last, of length 1 where it lacks them. Else `values`."""
    if not is_from("xarray", values, "DataArray") or None in names:
        return values
    lacking = [name for name in names if name not in values.dims]
    return values.reset_coords(drop=True).expand_dims(lacking).transpose(..., *names)


def labels_at(labels: AxisLabels, key: Any) -> AxisLabels:
    """What is left after NumPy's indexing, or nothing if the key can add or reorder axes."""
    keys = key if isinstance(key, tuple) else (key,)
    most = 1 if len(keys) == 1 else 0  # dimensions of an array among the keys
    if not labels or any(k is None or k is ... or np.ndim(k) > most for k in keys):
        return ()
    picked = (
        (name, None if index is None else index[np.asarray(k) if labels_of(k) else k])
        for (name, index), k in zip(labels, keys, strict=False)
        if isinstance(k, slice) or np.ndim(k)
    )
    return *picked, *labels[len(keys) :]


def shared_index(inputs: Iterable[Any], shape: tuple[int, ...]) -> Any:
    """The index of the pandas Series among the paired `inputs`, if they span `shape`."""
    spanning = (g.index for g in inputs if is_from("pandas", g, "Series") and g.shape == shape)
    return next(spanning, None)


def _agreed(seen: tuple[Any, Any], new: tuple[Any, Any], kind: str) -> tuple[Any, Any]:
    """The name and the index of an axis that two inputs share."""
    (name, index), (new_name, new_index) = seen, new
    are_named = name is not None and new_name is not None
    if are_named and name != new_name:
        raise InputError(
            f"one input has the dimension {name!r} where another has {new_name!r}",
            "give them the same dimensions in the same order",
            _BY_POSITION,
        )
    name = new_name if name is None else name
    if index is None or new_index is None:
        return name, new_index if index is None else index
    # One entry of a pandas object is broadcast, and pairs with all.
    if (are_named or len(index) == len(new_index) > 1) and not index.equals(new_index):
        kind = kind if name is None else f"coordinates along {name!r}"
        cause = f"the inputs have different {kind}, so their entries may not belong together"
        raise InputError(cause, "align them", _BY_POSITION)
    return name, max(index, new_index, key=len)
