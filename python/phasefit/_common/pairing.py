"""Inputs are paired by position, so those that carry pandas labels must carry the same ones."""

from collections.abc import Iterable
from typing import Any

from phasefit._common.arrays import is_from


def check_paired(inputs: Iterable[Any], series_axis: int = -1) -> None:
    """Refuse Series and data frames whose labels differ along an axis that pairs them.

    Beside a data frame, a Series runs along `series_axis`: by NumPy's broadcasting, the columns.
    """
    labelled = [given for given in inputs if is_from("pandas", given, "Series", "DataFrame")]
    has_frame = any(given.ndim == 2 for given in labelled)
    seen: dict[int, Any] = {}
    for given in labelled:
        axes = (0, 1) if given.ndim == 2 else (series_axis % 2 if has_frame else 0,)
        for axis, labels in zip(axes, given.axes, strict=True):
            if len(labels) < 2:  # one entry is broadcast, and pairs with all
                continue
            first = seen.setdefault(axis, labels)
            if len(first) == len(labels) and not first.equals(labels):
                kind = "data frames or Series" if has_frame else "Series"
                raise ValueError(
                    f"the {kind} have different {('indexes', 'columns')[axis]}, so their "
                    "entries may not belong together; align them, or pass .to_numpy() to pair "
                    "them by position"
                )


def shared_index(inputs: Iterable[Any], shape: tuple[int, ...]) -> Any:
    """The index of the pandas Series among the paired `inputs`, if they span `shape`."""
    spanning = (g.index for g in inputs if is_from("pandas", g, "Series") and g.shape == shape)
    return next(spanning, None)
