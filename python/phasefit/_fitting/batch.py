"""Many fits, held as one array per parameter."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, ClassVar, Generic, SupportsIndex, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from phasefit._common.errors import InputError, MomentError, WayOut, moved, refusal
from phasefit._common.status import Status
from phasefit._common.types import ArrowTable, DataFrame, Reals
from phasefit._core import fitting as core
from phasefit._distributions import EC, ErlangMixture, MinimalAPH, RowwiseLaws
from phasefit._fitting import dataframes
from phasefit._fitting.batch_arrays import Layout
from phasefit._fitting.messages import RULES

Law = TypeVar("Law", EC, MinimalAPH, ErlangMixture)
SomeBatch = TypeVar("SomeBatch", bound="Batch[Any]")


class Batch(RowwiseLaws, Generic[Law]):
    """What the batches of all families share."""

    __slots__ = ("_arrays", "_failures", "_index", "_parameters", "_status")

    _layout: ClassVar[Layout]
    _kernel: ClassVar[Callable[..., core._Kernel]]
    _status: NDArray[np.uint8]
    _index: Any  # the pandas index of the input, or None
    _failures: dict[tuple[int, ...], Callable[[Status], MomentError]]  # of the first few, by row

    def _hold(self, arrays: tuple[NDArray[Any], ...], index: object = None) -> None:
        self._arrays, self._parameters, self._status = arrays, arrays[:-1], arrays[-1]
        self._index, self._failures = index, {}

    @classmethod
    def _of(
        cls: type[SomeBatch], arrays: tuple[NDArray[Any], ...], index: object = None
    ) -> SomeBatch:
        batch = object.__new__(cls)
        batch._hold(arrays, index)
        return batch

    @property
    def n(self) -> NDArray[np.int32]:
        """The number of phases, or 0 in a row without a distribution."""
        return self._parameters[0]

    @property
    def p(self) -> Reals:
        """The probability of entering the first phase."""
        return self._parameters[1]

    @property
    def status(self) -> NDArray[np.uint8]:
        """Each row's `Status`, as a number."""
        return self._status

    @property
    def ok(self) -> NDArray[np.bool_]:
        """Which rows hold a distribution: those that are `OK` or `ADJUSTED`."""
        return self._status <= Status.ADJUSTED.value

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of every array."""
        return self._status.shape

    @property
    def dtype(self) -> np.dtype[np.floating[Any]]:
        """The type of the real parameters: float32 or float64."""
        return self.p.dtype

    def columns(self) -> dict[str, NDArray[Any]]:
        """The parameter arrays and `status`, by name. They are not copies."""
        return dict(zip(self._layout, self._arrays, strict=True))

    def counts(self) -> dict[Status, int]:
        """How many rows have each status that occurs."""
        counts = {status: int(np.count_nonzero(self._status == status.value)) for status in Status}
        return {status: count for status, count in counts.items() if count}

    def to_pandas(self) -> DataFrame:
        """A data frame over the same memory, with the input Series' index and `status` by name."""
        return dataframes.to_pandas(self.columns(), self._index)

    def to_arrow(self) -> ArrowTable:
        """An Arrow table, over the same memory where Arrow allows, with `status` by name."""
        return dataframes.to_arrow(self.columns(), self._index)

    def __len__(self) -> int:
        return len(self._status)

    def __iter__(self) -> Iterator[Law]:
        return (self[row] for row in range(len(self)))

    @overload
    def __getitem__(self: SomeBatch, key: slice | list[Any] | NDArray[Any]) -> SomeBatch: ...
    @overload
    def __getitem__(self, key: SupportsIndex) -> Law: ...
    @overload
    def __getitem__(self, key: tuple[SupportsIndex, ...]) -> Law: ...
    @overload
    def __getitem__(self: SomeBatch, key: object) -> SomeBatch: ...
    def __getitem__(self, key: Any) -> Any:
        """One row as a distribution, or several as a batch. Indexing is NumPy's, by position."""
        picked = tuple(array[key] for array in self._arrays)
        if isinstance(picked[-1], np.ndarray):
            keeps_index = self._index is not None and picked[-1].ndim == 1
            return self._of(picked, self._index[key] if keeps_index else None)
        status = Status(picked[-1])
        if status > Status.ADJUSTED:
            places = key if isinstance(key, tuple) else (key,)
            raise self._error(
                tuple(int(i) % size for i, size in zip(places, self.shape, strict=True))
            )
        return self._law._from_fit(tuple(value.item() for value in picked[:-1]), status)

    def _error(self, index: tuple[int, ...], *more: WayOut) -> InputError:
        status = Status(self._status[index])
        rule, ways_out = RULES[status]
        word = self._failures.get(index)
        error = word(status) if word else refusal(status, f"{status.name}: {rule}.", *ways_out)
        return moved(error, "", *more, index=index)

    def __repr__(self) -> str:
        counts = "".join(f", {count:,} {status.name}" for status, count in self.counts().items())
        return f"<{type(self).__name__} of shape {self.shape}, {self.dtype}{counts}>"

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), self._arrays, {"index": self._index}

    def __setstate__(self, state: dict[str, object]) -> None:
        self._index = state["index"]
