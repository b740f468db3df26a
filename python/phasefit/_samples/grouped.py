"""The moments of many streams of observations, told apart by label."""

from __future__ import annotations

import threading
from typing import TYPE_CHECKING, Any, Generic, Literal, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from phasefit._common.arguments import check_choice
from phasefit._common.categories import pieces
from phasefit._common.errors import Remedy, refusal
from phasefit._common.extras import require
from phasefit._common.status import Status
from phasefit._common.types import By, DataFrame, Durations, Floats, NanPolicy, Whole
from phasefit._core import samples
from phasefit._fitting import (
    MAX_PHASES,
    AnyBatch,
    BatchOptions,
    ECBatch,
    ErlangMixtureBatch,
    Errors,
    Family,
    Fitter,
    Method,
    MinimalAPHBatch,
)
from phasefit._samples.label_table import LabelTable
from phasefit._samples.labels import label_columns, read_labels
from phasefit._samples.observations import read_observations
from phasefit._samples.saved import empty_summaries, load_summaries, save_summaries
from phasefit._samples.statistics import Statistics

if TYPE_CHECKING:
    from typing_extensions import TypeVar, Unpack

    Fits = TypeVar("Fits", bound=AnyBatch, default=AnyBatch, covariant=True)

    class _Pair(NamedTuple, Generic[Fits]):
        labels: NDArray[Any]
        fits: Fits
else:  # Python 3.10 has no generic named tuples
    Fits, _Pair = AnyBatch, NamedTuple("_Pair", [("labels", np.ndarray), ("fits", AnyBatch)])


class GroupedFits(_Pair[Fits]):
    """A named tuple of the labels of groups and their fits.

    Attributes:
        labels: The labels, ascending. Text, tuples and whatever else NumPy has no type for come as
            objects.
        fits: A batch whose row `i` fits the group `labels[i]`.

    Examples:
        >>> labels, fits = pf.fit_samples([1, 3, 2, 1, 9, 20], by=list("ababab"))
        >>> labels.tolist(), fits.mean()
        (['a', 'b'], array([4., 8.]))
    """

    __slots__ = ()

    def to_pandas(self) -> DataFrame:
        """The fits as a pandas data frame.

        Returns:
            The data frame of the batch, indexed by label. Tuples give a `MultiIndex`.

        Examples:
            >>> groups = pf.fit_samples([1, 2, 9, 5, 5], by=list("aaabb"), errors="mask")
            >>> groups.to_pandas()["status"].to_dict()
            {'a': 'OK', 'b': 'DEGENERATE'}
        """
        pandas = require("pandas")
        if len(self.labels) and isinstance(self.labels[0], tuple):
            return self.fits.to_pandas().set_axis(pandas.MultiIndex.from_tuples(self.labels))
        return self.fits.to_pandas().set_axis(pandas.Index(self.labels, name="label"))


class GroupedAccumulator:
    """A `MomentAccumulator` for each label, with results as arrays in the order of `labels`.

    Its `len` is the number of groups. Memory grows with that number, but a piece costs time only in
    proportion to its own size. It can be shared and pickled as a `MomentAccumulator` can.

    Examples:
        >>> total = pf.GroupedAccumulator().add([1, 3, 2], by=["web", "db", "web"])
        >>> total = total.add([1, 9, 20], by=["db", "web", "db"])
        >>> total.labels.tolist(), total.fit().fits.mean()
        (['db', 'web'], array([8., 4.]))
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._table = LabelTable()
        self._summaries = empty_summaries(0)  # by the table's numbers, with room to spare
        self._ascending = np.empty(0, np.intp)
        self._omitted = 0

    def add(
        self,
        x: Durations,
        *,
        by: By,
        weights: ArrayLike | None = None,
        errors: Literal["raise", "mask"] = "raise",
        nan_policy: NanPolicy = "raise",
    ) -> GroupedAccumulator:
        """Take each value of `x` into the group that `by` names.

        If Ctrl-C stops the call, the first part of `x` may have been taken in.

        Args:
            x, by, weights, nan_policy: As for `fit_samples`. All pieces must have labels of one
                kind.
            errors: With "mask", a bad value or weight fails its group for good, and the rest is
                taken in.

        Returns:
            This accumulator.

        Raises:
            MomentError: If a label is missing or, unless `errors` is "mask", a value or a weight is
                missing, infinite or negative. Its `index` is the place in `x`, and none of `x` is
                taken in.
            TypeError: If `x` holds neither real numbers nor time spans, or the labels are of
                another kind than before.

        Warns:
            UserWarning: If `x` is a data frame of several columns, which are pooled.

        Examples:
            >>> total = pf.GroupedAccumulator().add([1, 3, 2, -1], by=list("aabb"), errors="mask")
            >>> total.stats()[0]
            array([ 2., nan])
        """
        check_choice("errors", errors, ("raise", "mask"))
        observations = read_observations(x, weights, nan_policy, beside=label_columns(by))
        labels = read_labels(by, observations.values.shape)
        if labels.missing is not None:
            if nan_policy == "raise":
                index = tuple(map(int, np.argwhere(labels.missing)[0]))
                cause = "the label in by is missing"
                raise refusal(Status.NOT_FINITE, cause, "fill it in", Remedy.OMIT, index=index)
            observations = observations.without(labels.missing)
        if errors == "raise":
            observations.refuse_unusable()
        labelled = slice(None) if labels.missing is None else ~labels.missing.reshape(-1)
        values, shares = observations.values.reshape(-1)[labelled], observations.weights
        shares = None if shares is None else shares.reshape(-1)[labelled]
        with self._lock:
            numbers = self._make_room(labels.values)
            for rows in pieces(len(values)):
                groups = numbers[
                    rows if labels.codes is None else labels.codes[rows].astype(np.intp)
                ]
                own_shares = None if shares is None else shares[rows]
                samples.add_to_groups(self._summaries, groups, values[rows], own_shares)
            self._omitted += observations.omitted
        return self

    def merge(self, other: GroupedAccumulator) -> GroupedAccumulator:
        """Take in all that another accumulator has seen, label by label.

        Args:
            other: The accumulator to read, which is left as it is.

        Returns:
            This accumulator.

        Raises:
            TypeError: If `other` is not a `GroupedAccumulator`, or its labels are of another kind.

        Examples:
            >>> monday = pf.GroupedAccumulator().add([1, 2], by=["a", "b"])
            >>> monday.merge(pf.GroupedAccumulator().add([3, 4], by=["b", "c"])).weight
            array([1., 2., 1.])
        """
        if not isinstance(other, GroupedAccumulator):
            raise TypeError(f"can only merge a GroupedAccumulator, not {type(other).__name__}")
        self._absorb(*other._as_seen(), other.omitted)
        return self

    @property
    def omitted(self) -> int:
        """How many entries `nan_policy="omit"` has left out, in all groups."""
        return self._omitted

    @property
    def labels(self) -> NDArray[Any]:
        """The labels seen so far, ascending. Text comes as an array of `str` objects."""
        return self._in_order()[0]

    @property
    def weight(self) -> Floats:
        """Each group's sum of weights, or without weights its number of usable observations."""
        return np.array(self._in_order()[1]["weight"], np.float64)

    def stats(self) -> tuple[Floats, Floats, Floats]:
        """The statistics of each group, as `MomentAccumulator.stats` gives them.

        Returns:
            Arrays of the means, variances and skewnesses, with NaN for an empty or failed group.

        Examples:
            >>> pf.GroupedAccumulator().add([1, 3, 5], by=list("aab")).stats()
            (array([2., 5.]), array([1., 0.]), array([0., 0.]))
        """
        mean, variance, skewness = samples.describe(self._in_order()[1])
        return mean, variance, skewness

    @overload
    def fit(
        self,
        *,
        family: Literal["ec"] | None = ...,
        mass_at_zero: Literal[True] = ...,
        **options: Unpack[BatchOptions],
    ) -> GroupedFits[ECBatch]: ...
    @overload
    def fit(
        self, *, mass_at_zero: Literal[False], **options: Unpack[BatchOptions]
    ) -> GroupedFits[MinimalAPHBatch]: ...
    @overload
    def fit(
        self, *, mass_at_zero: bool, **options: Unpack[BatchOptions]
    ) -> GroupedFits[ECBatch | MinimalAPHBatch]: ...
    @overload
    def fit(
        self, *, family: Literal["aph"], **options: Unpack[BatchOptions]
    ) -> GroupedFits[MinimalAPHBatch]: ...
    @overload
    def fit(
        self, *, family: Literal["erlangs"], **options: Unpack[BatchOptions]
    ) -> GroupedFits[ErlangMixtureBatch]: ...
    @overload
    def fit(
        self,
        *,
        family: Family | None = ...,
        mass_at_zero: bool = ...,
        **options: Unpack[BatchOptions],
    ) -> GroupedFits[AnyBatch]: ...
    def fit(
        self,
        *,
        family: Family | None = None,
        mass_at_zero: bool = True,
        method: Method = "improved",
        rtol: float | None = None,
        max_phases: Whole = MAX_PHASES,
        errors: Errors = "raise",
        dtype: DTypeLike | None = None,
        out: AnyBatch | None = None,
        threads: Whole | None = None,
    ) -> GroupedFits[AnyBatch]:
        """Fit the first three moments of every group.

        Args:
            family, mass_at_zero, method, rtol, max_phases, errors, dtype, out, threads: As for
                `fit_samples` with many samples.

        Returns:
            The labels and their fits.

        Raises:
            MomentError: If a group has no fit and `errors` is "raise". The message names the group.

        Examples:
            >>> total = pf.GroupedAccumulator().add([1, 2, 9, 5, 5], by=list("aaabb"))
            >>> total.fit(errors="mask").fits
            <ECBatch of shape (2,), float64, 1 OK, 1 DEGENERATE>
        """
        return self._fit(
            Fitter(family, mass_at_zero, method, rtol, max_phases, errors, dtype, threads, out)
        )

    def __len__(self) -> int:
        with self._lock:
            return len(self._table)

    def __repr__(self) -> str:
        return f"<GroupedAccumulator: {len(self)} groups>"

    def __getstate__(self) -> dict[str, Any]:
        labels, summaries = self._as_seen()
        return {**save_summaries(summaries), "labels": labels, "omitted": self._omitted}

    def __setstate__(self, state: dict[str, Any]) -> None:
        GroupedAccumulator.__init__(self)
        summaries = load_summaries(state)
        self._absorb(state["labels"], summaries, state.get("omitted", 0))

    def _fit(self, fitter: Fitter) -> GroupedFits[AnyBatch]:
        labels, summaries = self._in_order()
        statistics = Statistics(*samples.statistics(summaries))
        return GroupedFits(labels, statistics.fit_each(fitter, labels))

    def _add_numbered(
        self, values: Floats, labels: NDArray[np.int64] | None, weights: Floats | None
    ) -> None:
        """As `add` under `errors="mask"`. Without labels all is group 0, and summed far quicker."""
        if labels is None:
            summary = samples.total(values, weights, 1)
            if not summary["status"][0]:
                return self._absorb(np.zeros(1, np.int64), summary, 0)
            labels = np.zeros(len(values), np.int64)
        self.add(values, by=labels, weights=weights, errors="mask")
        return None

    def _make_room(self, labels: NDArray[Any]) -> NDArray[np.int64]:
        """The group of each label, with a summary ready for it."""
        try:
            return self._table.look_up(labels)
        finally:  # Ctrl-C can stop the look-up after it has added labels
            if len(self._table) > len(self._summaries):
                grown = empty_summaries(max(len(self._table), 2 * len(self._summaries)))
                grown[: len(self._summaries)] = self._summaries
                self._summaries = grown

    def _absorb(self, labels: NDArray[Any], summaries: NDArray[np.void], omitted: int) -> None:
        with self._lock:
            groups = self._make_room(labels)
            self._omitted += omitted
            samples.merge_into_groups(self._summaries, groups, summaries)

    def _as_seen(self) -> tuple[NDArray[Any], NDArray[np.void]]:
        with self._lock:
            return self._table.labels(), self._summaries[: len(self._table)].copy()

    def _in_order(self) -> tuple[NDArray[Any], NDArray[np.void]]:
        with self._lock:
            if len(self._ascending) != len(self._table):
                self._ascending = self._table.ascending()
            return self._table.labels()[self._ascending], self._summaries.take(self._ascending)
