"""Group labels: what they may be, and the number that each one stands for."""

import datetime
import numbers
from typing import Any

import numpy as np
from numpy.typing import NDArray

from phasefit._common.errors import refusal
from phasefit._common.status import Status
from phasefit._core import samples

_ALLOWED = "by must hold integers, text, booleans, dates or datetime64 values, all of one kind"


def read_labels(by: object, shape: tuple[int, ...]) -> NDArray[Any]:
    """`by` as a flat array: of `str` objects, or of int64, uint64, bool or a NumPy time type."""
    # NumPy would turn the list [1, "1"] into two equal strings.
    labels = np.asarray(by, dtype=object if isinstance(by, list | tuple) else None)
    if labels.shape != shape:
        raise ValueError(f"by must have the shape of x, {shape}; got {labels.shape}")
    if isinstance(by, np.ma.MaskedArray):
        _refuse_missing(np.ma.getmaskarray(by))
    if labels.dtype.kind in "OTU":
        labels = _from_objects(labels.astype(object, copy=False))
    kind = labels.dtype.kind
    if kind in "fmM":
        _refuse_missing(np.isnan(labels))
    if kind == "i" or (kind == "u" and labels.itemsize < 8) or not labels.size:
        return labels.astype(np.int64, copy=False).ravel()
    if kind in "bmMOu":
        return labels.astype(labels.dtype.newbyteorder("="), copy=False).ravel()
    raise TypeError(f"{_ALLOWED}, not {labels.dtype}; convert it with astype(int) or astype(str)")


class LabelTable:
    """Numbers the labels that `read_labels` gives, from zero and without gaps."""

    def __init__(self) -> None:
        self._dtype: np.dtype[Any] = np.dtype(np.int64)
        self._integers = samples.LabelIndex()
        self._texts = samples.TextIndex()

    def __len__(self) -> int:
        return len(self._integers) + len(self._texts)

    def look_up(self, labels: NDArray[Any]) -> NDArray[np.int64]:
        """Each label's number. New labels get the next ones."""
        if not labels.size:
            return np.empty(0, np.int64)
        if len(self) and labels.dtype != self._dtype:
            raise TypeError(
                f"the labels so far are {_kind_name(self._dtype)}, but these are "
                f"{_kind_name(labels.dtype)}; convert them to one type"
            )
        self._dtype = labels.dtype
        if labels.dtype.kind == "O":
            return self._texts.look_up(labels)
        return self._integers.look_up(labels.astype(np.int64, copy=False))

    def labels(self) -> NDArray[Any]:
        """The labels, by their numbers."""
        if self._texts:
            return np.fromiter(self._texts.labels(), object, len(self._texts))
        return self._integers.labels().astype(self._dtype, copy=False)

    def ascending(self) -> NDArray[np.intp]:
        """The numbers, in ascending order of their labels."""
        if self._texts:  # Python sorts text faster than NumPy sorts objects
            texts = self._texts.labels()
            return np.array(sorted(range(len(texts)), key=texts.__getitem__), np.intp)
        return np.argsort(self.labels())


def _from_objects(labels: NDArray[Any]) -> NDArray[Any]:
    if samples.all_text(labels):
        return labels
    types = set(map(type, labels.flat))
    if types <= {bool, np.bool_}:
        return labels.astype(bool)
    if types in ({np.datetime64}, {datetime.date}):
        return labels.astype(np.datetime64)
    if all(issubclass(kind, numbers.Integral) for kind in types):
        low, high = int(labels.min()), int(labels.max())
        for dtype in (np.int64, np.uint64):
            if np.iinfo(dtype).min <= low and high <= np.iinfo(dtype).max:
                return labels.astype(dtype)
        raise ValueError("the integers in by do not fit 64 bits; convert them to text")
    _refuse_missing(np.fromiter(map(_is_missing, labels.flat), bool).reshape(labels.shape))
    found = " and ".join(sorted(kind.__name__ for kind in types))
    raise TypeError(f"{_ALLOWED}, not {found}; convert the labels to one of these")


def _is_missing(label: object) -> bool:
    if isinstance(label, float):
        return bool(np.isnan(label))
    return label is None or type(label).__name__ in ("NAType", "NaTType")  # from pandas


def _refuse_missing(missing: NDArray[np.bool_]) -> None:
    if missing.any():
        index = tuple(map(int, np.unravel_index(missing.argmax(), missing.shape)))
        way_out = "fill it in or leave the row out"
        raise refusal(Status.NOT_FINITE, "the label in by is missing", way_out, index=index)


def _kind_name(dtype: np.dtype[Any]) -> str:
    return "text" if dtype.kind == "O" else str(dtype)
