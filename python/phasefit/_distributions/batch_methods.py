"""The interface of a distribution, for a batch of laws row by row."""

from __future__ import annotations

from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from phasefit._common.seeds import Seed, Shape, draw_key, shape_of
from phasefit._common.threads import thread_count
from phasefit._common.types import Floats, Whole
from phasefit._core import evaluation, sampling
from phasefit._distributions.checks import moment_order, order_and_rtol
from phasefit._distributions.erlang_based import EC, MinimalAPH
from phasefit._distributions.erlang_mixture import ErlangMixture
from phasefit._distributions.functions import DistributionFunctions, points_of


class RowwiseLaws(DistributionFunctions[Floats]):
    """A mixin for batches. Points broadcast against the rows.

    Results are float64, and NaN in the rows that hold no distribution.
    """

    __slots__ = ()

    _law: ClassVar[type[EC] | type[MinimalAPH] | type[ErlangMixture]]
    _parameters: tuple[NDArray[Any], ...]

    @property
    def mass_at_zero(self) -> Floats:
        """Each row's probability of exactly zero."""
        return evaluation.row_mass_at_zero(self._parameters, thread_count())

    def moment(self, order: Whole) -> Floats:
        """Each row's raw moment E[X^order]."""
        return evaluation.row_moment(self._parameters, thread_count(), moment_order(order))

    def moments(self) -> tuple[Floats, Floats, Floats]:
        """Each row's first three raw moments."""
        return evaluation.row_moments(self._parameters, thread_count())

    def mean(self) -> Floats:
        """Each row's mean."""
        return self.moment(1)

    def var(self) -> Floats:
        """Each row's variance."""
        return evaluation.row_variance(self._parameters, thread_count())

    def std(self) -> Floats:
        """Each row's standard deviation."""
        return evaluation.row_standard_deviation(self._parameters, thread_count())

    def draws_needed(self, order: Whole = 3, rtol: float = 0.01) -> Floats:
        """How many variates of each row it takes for a sample to show one of its moments.

        Args:
            order: The order j of the raw moment, from 1 to 5,000.
            rtol: The relative standard error to reach.

        Returns:
            Each row's `(E[X^2j] / E[X^j]^2 - 1) / rtol^2`, or NaN where a law is always zero.

        Raises:
            ValueError: If `order` is out of range, or `rtol` is not positive and finite.
            TypeError: If `order` is not a whole number, or `rtol` not a real one.

        >>> pf.fit_many(1, [2, 3], [6, 20]).draws_needed(order=1).round()
        array([10000., 20000.])
        """
        return evaluation.row_draws_needed(
            self._parameters, thread_count(), *order_and_rtol(order, rtol)
        )

    def rvs(
        self, size: Shape | None = None, random_state: Seed = None, *, threads: Whole | None = None
    ) -> Floats:
        """A variate of each row, or an array of shape `size` to which the rows broadcast."""
        rows = self._parameters[0].shape
        shape, threads = rows if size is None else shape_of(size), thread_count(threads)
        try:
            parameters = [np.broadcast_to(column, shape) for column in self._parameters]
        except ValueError:
            raise ValueError(
                f"the batch's shape {rows} must broadcast to size, got {shape}; for k variates of "
                f"each row use size=(k, {', '.join(map(str, rows))})"
            ) from None
        return sampling.sample_rows(parameters, draw_key(random_state), threads)

    def _evaluate(self, function: evaluation.Function, points: ArrayLike) -> Floats:
        *parameters, points = self._broadcast_with(points_of(function, points))
        return evaluation.evaluate_rows(parameters, function, points, thread_count())

    def _transform(self, points: NDArray[Any]) -> Floats:
        if np.iscomplexobj(points):
            raise TypeError("a batch takes real points only; a single law takes complex ones")
        *parameters, points = self._broadcast_with(points)
        return evaluation.transform_rows(parameters, points, thread_count())

    def _broadcast_with(self, points: Floats) -> list[NDArray[Any]]:
        rows = self._parameters[0].shape
        try:
            shape = np.broadcast_shapes(rows, points.shape)
        except ValueError:
            raise ValueError(
                f"points of shape {points.shape} do not broadcast against the batch's shape "
                f"{rows}; for every row at every point, pass x[:{', None' * len(rows)}]"
            ) from None
        return [np.broadcast_to(column, shape) for column in (*self._parameters, points)]
