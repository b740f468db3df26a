"""Group labels: whatever `groupby` takes, in the few forms that a `LabelTable` does."""

import datetime
import numbers
import re
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from phasefit._common.arrays import frame_columns, is_from, is_missing, plain_array
from phasefit._common.categories import factorized
from phasefit._common.errors import InputError
from phasefit._core import samples
from phasefit._samples.label_table import ALLOWED, LabelTable


class Labels(NamedTuple):
    """The labels of the entries that have one: `values`, or `values[codes]` if there are codes.

    They are objects, or of int64, uint64, float64, bool or a NumPy time type.
    """

    values: NDArray[Any]
    codes: NDArray[np.integer[Any]] | None
    missing: NDArray[np.bool_] | None
    """In the shape of x, which entries have no label, if any."""


def label_columns(by: Any) -> list[Any]:
    """`by` as several columns if it is a data frame or a list of arrays, else as one."""
    if isinstance(by, list) and by and all(map(_is_column, by)):
        return by
    return frame_columns(by) or [by]


def read_labels(by: Any, shape: tuple[int, ...]) -> Labels:
    """Several columns give tuples."""
    columns = label_columns(by)
    if columns[0] is by or np.shape(columns[0]) != shape:
        return _one_column(by, shape)
    each = [_one_column(column, shape) for column in columns]
    return each[0] if len(each) == 1 else _combined(each, shape)


def _is_column(part: object) -> bool:
    """A tuple is one label."""
    is_array = hasattr(part, "__array__") and getattr(part, "ndim", 1) > 0
    return is_array or isinstance(part, list)


def _one_column(by: Any, shape: tuple[int, ...]) -> Labels:
    is_pandas = is_from("pandas", by, "Series", "Index", "Categorical") and by.shape == shape
    if is_pandas and not isinstance(by.dtype, np.dtype):  # far quicker than an object for each
        codes, distinct = by.factorize()
        absent = codes < 0
        values = _typed(plain_array("by", distinct))
        return Labels(values, codes[~absent], absent if absent.any() else None)
    if (found := factorized(by)) and found[1].shape == shape:
        return _by_codes(_plain_column(found[0], (len(found[0]),)), found[1])
    return _plain_column(by, shape)


def _by_codes(distinct: Labels, codes: NDArray[np.integer[Any]]) -> Labels:
    if distinct.missing is None:
        return Labels(distinct.values, codes, None)
    absent, places = distinct.missing[codes], np.cumsum(~distinct.missing) - 1
    return Labels(distinct.values, places[codes[~absent]], absent)


def _plain_column(by: Any, shape: tuple[int, ...]) -> Labels:
    labels = label_array(by)
    if labels.shape[:-1] == shape and isinstance(by, list | tuple) and labels.ndim > 1:  # tuples
        return read_labels(list(np.moveaxis(labels, -1, 0)), shape)
    if labels.shape != shape:
        raise ValueError(f"by must have the shape of x, {shape}; got {labels.shape}")
    missing = _missing(labels)
    if missing is None or not missing.any():
        return Labels(_typed(labels.ravel()), None, None)
    return Labels(_typed(labels[~missing]), None, missing)


def label_array(by: Any) -> NDArray[Any]:
    """`by` as an array, without NumPy's turning the list [1, "1"] into two equal strings."""
    labels = plain_array("by", by, object if isinstance(by, list | tuple) else None)
    declared = str(getattr(by, "type", getattr(by, "dtype", ""))).lower()
    if labels.dtype.kind == "f" and re.search(r"^u?int|values=u?int", declared):
        # Missing entries made floats of integers, and may have rounded them.
        listing = next(name for name in ("to_pylist", "to_list", "tolist") if hasattr(by, name))
        return np.array(getattr(by, listing)(), object)
    return labels


def _missing(labels: NDArray[Any]) -> NDArray[np.bool_] | None:
    if labels.dtype.kind in "fmM":
        return np.asarray(np.isnan(labels))
    if labels.dtype.kind not in "OT" or samples.all_text(
        labels := labels.astype(object, copy=False)
    ):
        return None
    if set(map(type, labels.flat)) <= {int, bool}:
        return None
    return np.fromiter(map(is_missing, labels.flat), bool, labels.size).reshape(labels.shape)


def _typed(labels: NDArray[Any]) -> NDArray[Any]:
    if labels.dtype.kind in "OSTU" and labels.size:
        labels = _from_objects(labels.astype(object, copy=False))
    kind = labels.dtype.kind
    if kind == "i" or (kind == "u" and labels.itemsize < 8) or not labels.size:
        return labels.astype(np.int64, copy=False) if labels.size else np.empty(0, np.int64)
    if kind in "bfmMOu":
        return labels.astype(
            np.float64 if kind == "f" else labels.dtype.newbyteorder("="), copy=False
        )
    raise TypeError(f"{ALLOWED}, not {labels.dtype}; convert it with astype(str)")


def _from_objects(labels: NDArray[Any]) -> NDArray[Any]:
    if samples.all_text(labels):
        return labels
    types = set(map(type, labels))
    if types <= {bool, np.bool_}:
        return labels.astype(bool)
    if types in ({np.datetime64}, {datetime.date}):
        return labels.astype(np.datetime64)
    if types == {np.timedelta64}:
        return np.array(labels.tolist())
    if all(issubclass(kind, numbers.Integral) for kind in types):
        low, high = int(labels.min()), int(labels.max())
        for dtype in (np.int64, np.uint64):
            if np.iinfo(dtype).min <= low and high <= np.iinfo(dtype).max:
                return labels.astype(dtype)
        raise InputError("the integers in by do not fit 64 bits", "convert them to text")
    if all(issubclass(kind, float | np.floating) for kind in types):
        return labels.astype(np.float64)
    if len(types) > 1 and any(issubclass(kind, str) for kind in types):
        found = " and ".join(sorted(kind.__name__ for kind in types))
        raise TypeError(f"{ALLOWED}, not {found}; convert the labels to one of these")
    return labels


def _combined(columns: list[Labels], shape: tuple[int, ...]) -> Labels:
    """A tuple for each combination that occurs."""
    masks = [np.zeros(shape, bool) if c.missing is None else c.missing for c in columns]
    missing = np.logical_or.reduce(masks)
    codes = np.zeros(np.count_nonzero(~missing), np.int64)
    parts: list[NDArray[Any]] = []
    for column, mask in zip(columns, masks, strict=True):
        table, combinations = LabelTable(), samples.LabelIndex()
        own = table.look_up(column.values, column.codes)[~missing[~mask]]
        codes = combinations.look_up(codes * len(table) + own)
        earlier, latest = np.divmod(combinations.labels(), max(len(table), 1))
        parts = [*(part[earlier] for part in parts), table.labels()[latest]]
    items = (part if part.dtype.kind in "mM" else part.tolist() for part in parts)
    tuples = np.fromiter(zip(*items, strict=True), object, len(parts[0]))
    return Labels(tuples, codes, missing if missing.any() else None)
