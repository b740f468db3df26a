"""What the batches of all families share."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, ClassVar, Generic, SupportsIndex, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from phasefit._common.arguments import flag
from phasefit._common.coordinates import Coordinates, coordinates_at, spanning
from phasefit._common.errors import InputError, MomentError, WayOut, moved, refusal
from phasefit._common.pairing import AxisLabels, check_paired, labels_at, labels_of
from phasefit._common.status import Status
from phasefit._common.types import ArrowTable, DataFrame, Dataset, Reals
from phasefit._core import fitting as core
from phasefit._distributions import EC, ErlangMixture, MinimalAPH, RowwiseLaws
from phasefit._fitting.batch.arrays import ColumnTypes
from phasefit._fitting.batch.tables import to_arrow, to_pandas, to_xarray
from phasefit._fitting.messages import RULES

RowLaw = TypeVar("RowLaw", EC, MinimalAPH, ErlangMixture)
SomeBatch = TypeVar("SomeBatch", bound="Batch[Any]")


class Batch(RowwiseLaws, Generic[RowLaw]):
    """A base class, for a family to give its columns, its law and its kernel."""

    __slots__ = (
        "_arrays",
        "_axis_labels",
        "_coordinates",
        "_failures",
        "_index",
        "_parameters",
        "_status",
    )

    _layout: ClassVar[ColumnTypes]
    _kernel: ClassVar[Callable[..., core._Kernel]]
    _status: NDArray[np.uint8]
    _axis_labels: AxisLabels  # of the input, which points and masks must match
    _coordinates: Coordinates  # the rest of those of xarray's input
    _index: Any  # the pandas index of the input, or None
    _failures: dict[tuple[int, ...], Callable[[Status], MomentError]]  # of the first few, by row

    # With one phase the last parameter has no effect. A row may hold any value, a law only this.
    _last_of_one_phase: ClassVar[float | None] = None

    def _hold(self, arrays: tuple[NDArray[Any], ...]) -> None:
        self._arrays, self._parameters, self._status = arrays, arrays[:-1], arrays[-1]
        self._index, self._axis_labels, self._coordinates, self._failures = None, (), {}, {}

    def _label(
        self: SomeBatch,
        index: object,
        axis_labels: AxisLabels,
        coordinates: Coordinates | None = None,
    ) -> SomeBatch:
        """Axes that the labels were broadcast along have none."""
        labels = ((None, None),) * (len(self.shape) - len(axis_labels)) + axis_labels
        self._index = index
        self._axis_labels = axis_labels and tuple(
            (name, None if own is None or len(own) != size else own)
            for (name, own), size in zip(labels, self.shape, strict=True)
        )
        sizes = {name: size for (name, _), size in zip(labels, self.shape, strict=True)}
        self._coordinates = spanning(coordinates or {}, sizes)
        return self

    @classmethod
    def _of(cls: type[SomeBatch], arrays: tuple[NDArray[Any], ...]) -> SomeBatch:
        batch = object.__new__(cls)
        batch._hold(arrays)
        return batch

    @property
    def n(self) -> NDArray[np.int32]:
        """The number of phases, or 0 in a row without a law."""
        return self._parameters[0]

    @property
    def p(self) -> Reals:
        """The probability of entering the first phase."""
        return self._parameters[1]

    @property
    def status(self) -> NDArray[np.uint8]:
        """Each row's `Status`, as a uint8 code."""
        return self._status

    @property
    def ok(self) -> NDArray[np.bool_]:
        """Which rows hold a law, as those that are `OK` or `ADJUSTED` do."""
        return self._status <= Status.ADJUSTED.value

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of every array."""
        return self._status.shape

    @property
    def dtype(self) -> np.dtype[np.floating[Any]]:
        """The type of the real parameters, float32 or float64."""
        return self.p.dtype

    def columns(self) -> dict[str, NDArray[Any]]:
        """The arrays by name, in the constructor's order.

        Returns:
            The parameters and `status`. They are not copies.

        Examples:
            >>> list(pf.fit_many([1], 3, 20).columns())
            ['n', 'p', 'lambda_y', 'lambda_x1', 'lambda_x2', 'p_x', 'status']
        """
        return dict(zip(self._layout, self._arrays, strict=True))

    def counts(self) -> dict[Status, int]:
        """Count the rows by status.

        Returns:
            The number of rows for each `Status` that occurs.

        Examples:
            >>> pf.fit_many(1, [2, 3, 0.5], 20, errors="mask").counts()
            {<Status.OK: 0>: 2, <Status.IMPOSSIBLE: 4>: 1}
        """
        counts = {status: int(np.count_nonzero(self._status == status.value)) for status in Status}
        return {status: count for status, count in counts.items() if count}

    def to_pandas(self) -> DataFrame:
        """The batch as a pandas data frame.

        Returns:
            A row for each fit, in C order, with `status` by name and the index of the input Series.
            It shares memory with a contiguous batch, so a later fit with `out` changes it too.

        Examples:
            >>> pf.fit_many(1, [2, 0.5], 6, errors="mask").to_pandas()[["n", "p", "status"]]
               n    p      status
            0  1  1.0          OK
            1  0  NaN  IMPOSSIBLE
        """
        return to_pandas(self.columns(), self._index)

    def to_arrow(self, *, nulls: bool = False) -> ArrowTable:
        """The batch as an Arrow table. Needs the `files` extra.

        Args:
            nulls: Whether the parameters of a failed row are null, instead of 0 and NaN. Query
                engines skip a null, but they let a NaN into averages and through some filters.

        Returns:
            The table of `to_pandas`, which likewise shares the batch's memory where Arrow allows.

        Notes:
            A batch is also an Arrow stream of the table with nulls. So `polars.DataFrame(batch)`,
            `pyarrow.table(batch)` and a DuckDB query take it directly.

        Examples:
            >>> fits = pf.fit_many(1, [2, 0.5], 6, errors="mask")
            >>> fits.to_arrow().select(["p", "status"]).to_pydict()
            {'p': [1.0, nan], 'status': ['OK', 'IMPOSSIBLE']}
            >>> fits.to_arrow(nulls=True)["p"].to_pylist()
            [1.0, None]
        """
        return to_arrow(self.columns(), self._index, flag("nulls", nulls))

    def __arrow_c_stream__(self, requested_schema: object | None = None) -> object:
        """The table of `to_arrow(nulls=True)`, by Arrow's PyCapsule interface."""
        return to_arrow(self.columns(), self._index, True).__arrow_c_stream__(requested_schema)

    def to_xarray(self) -> Dataset:
        """The batch as an xarray dataset, which shares its memory. Needs xarray.

        Returns:
            A variable for each of the `columns`, with the dimensions and coordinates of the
            `DataArray`s that were fitted. An axis without a name is called `dim_0`, `dim_1` and so
            on. `status` holds the codes of `Status`, and its attributes give their names.

        Raises:
            ValueError: If a dimension or a coordinate has the name of one of the columns.

        Examples:
            >>> import xarray as xr
            >>> m2 = xr.DataArray([2, 1.25], coords={"host": ["db", "web"]})
            >>> fits = pf.fit_many(1, m2, 2 * m2 - 1, form="normalized").to_xarray()
            >>> fits["n"].sel(host="web").item()
            4
        """
        return to_xarray(self.columns(), self._axis_labels, self._coordinates)

    def __len__(self) -> int:
        return len(self._status)

    def __iter__(self) -> Iterator[RowLaw]:
        return (self[row] for row in range(len(self)))

    @overload
    def __getitem__(self: SomeBatch, key: slice | list[Any] | NDArray[Any]) -> SomeBatch: ...
    @overload
    def __getitem__(self, key: SupportsIndex) -> RowLaw: ...
    @overload
    def __getitem__(self, key: tuple[SupportsIndex, ...]) -> RowLaw: ...
    @overload
    def __getitem__(self: SomeBatch, key: object) -> SomeBatch: ...
    def __getitem__(self, key: Any) -> Any:
        """One row as a law, or several as a batch. Indexing is NumPy's, by position."""
        picked = tuple(array[key] for array in self._arrays)
        if isinstance(picked[-1], np.ndarray):
            keeps_index = self._index is not None and picked[-1].ndim == 1
            if labels_of(key) and np.asarray(key).dtype == bool:
                check_paired((self, key), series_axis=0)
            index = self._index[key] if keeps_index else None
            labels = labels_at(self._axis_labels, key)
            others = coordinates_at(self._coordinates, self._axis_labels, key) if labels else {}
            return self._of(picked)._label(index, labels, others)
        status = Status(picked[-1])
        if status > Status.ADJUSTED:
            places = key if isinstance(key, tuple) else (key,)
            raise self._error(
                tuple(int(i) % size for i, size in zip(places, self.shape, strict=True))
            )
        fields = [value.item() for value in picked[:-1]]
        if fields[0] == 1 and self._last_of_one_phase is not None:
            fields[-1] = self._last_of_one_phase
        return self._law._from_fit(tuple(fields), status)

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
        labels = {"index": self._index, "axes": self._axis_labels, "coordinates": self._coordinates}
        return type(self), self._arrays, labels

    def __setstate__(self, state: dict[str, Any]) -> None:
        index = state["index"]  # which is all that earlier releases kept
        axes = state.get("axes", () if index is None else ((None, index),))
        self._label(index, axes, state.get("coordinates"))
