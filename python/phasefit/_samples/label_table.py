"""The number that each group label stands for."""

import datetime
import itertools
from typing import Any

import numpy as np
from numpy.typing import NDArray

from phasefit._core import samples

ALLOWED = "by must hold labels of one kind that can be sorted, such as integers, text or dates"


class LabelTable:
    """Numbers the labels that `read_labels` gives, from zero and without gaps."""

    def __init__(self) -> None:
        self._kind = ""
        self._dtype: np.dtype[Any] = np.dtype(np.int64)
        self._integers = samples.LabelIndex()
        self._texts = samples.TextIndex()
        self._objects: list[Any] = []
        self._numbers: dict[Any, int] = {}  # of the objects, by their keys

    def __len__(self) -> int:
        return len(self._integers) + len(self._texts) + len(self._objects)

    def look_up(self, labels: NDArray[Any], codes: Any = None) -> NDArray[np.int64]:
        """Each label's number. New labels get the next ones."""
        if codes is not None:
            return np.asarray(self.look_up(labels)[codes])
        if not labels.size:
            return np.empty(0, np.int64)
        kind = _kind_name(labels)
        if len(self) and kind != self._kind:
            raise TypeError(
                f"the labels so far are {self._kind}, but these are {kind}; "
                "convert them to one type"
            )
        self._kind, self._dtype = kind, labels.dtype
        if labels.dtype.kind == "O":
            return self._texts.look_up(labels) if kind == "text" else self._look_up_objects(labels)
        bits = (labels + 0.0).view(np.int64) if labels.dtype.kind == "f" else labels  # -0 is 0
        return self._integers.look_up(bits.astype(np.int64, copy=False))

    def labels(self) -> NDArray[Any]:
        """The labels, by their numbers."""
        if self._dtype.kind == "O":
            return np.fromiter(self._objects or self._texts.labels(), object, len(self))
        bits = self._integers.labels()
        return (
            bits.view(self._dtype)
            if self._dtype.kind == "f"
            else bits.astype(self._dtype, copy=False)
        )

    def ascending(self) -> NDArray[np.intp]:
        """The numbers, in ascending order of their labels."""
        if self._dtype.kind == "O":  # Python sorts objects faster than NumPy does
            labels = list(self._numbers) or self._texts.labels()
            return np.array(sorted(range(len(labels)), key=labels.__getitem__), np.intp)
        return np.argsort(self.labels())

    def _look_up_objects(self, labels: NDArray[Any]) -> NDArray[np.int64]:
        known = self._numbers
        keys = list(map(_in_utc, labels)) if _has_zone(labels[0]) else labels
        try:
            firsts = dict(zip(keys[::-1], labels[::-1], strict=True))
            new = [key for key in firsts if key not in known]
            sorted([*new, *itertools.islice(known, 1)])
        except TypeError as error:
            raise TypeError(f"{ALLOWED}, but {error}; convert them to text") from None
        known.update({key: number for number, key in enumerate(new, len(known))})
        self._objects += map(firsts.__getitem__, new)
        return np.fromiter(map(known.__getitem__, keys), np.int64, len(labels))


def _has_zone(label: object) -> bool:
    if isinstance(label, tuple):
        return any(map(_has_zone, label))
    return isinstance(label, datetime.datetime) and label.tzinfo is not None


def _in_utc(label: Any) -> Any:
    """Python compares times of one zone by the clock, which repeats an hour each autumn."""
    if isinstance(label, tuple):
        return tuple(map(_in_utc, label))
    return label.astimezone(datetime.timezone.utc) if _has_zone(label) else label


def _kind_name(labels: NDArray[Any]) -> str:
    if labels.dtype.kind != "O":
        return str(labels.dtype)
    return "text" if isinstance(labels[0], str) else "objects"
