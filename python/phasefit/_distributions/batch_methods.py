"""The interface of a distribution, for a batch of laws row by row."""

from __future__ import annotations

from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from phasefit._common.columns import aligned_empty
from phasefit._common.errors import InputError
from phasefit._common.pairing import check_paired, ending_in, labels_of
from phasefit._common.seeds import Seed, Size, draw_key, shape_of
from phasefit._common.threads import thread_count
from phasefit._common.types import Floats, Whole
from phasefit._core import evaluation, sampling
from phasefit._distributions.checks import moment_order, order_and_rtol
from phasefit._distributions.ec import EC
from phasefit._distributions.erlang import ErlangMixture
from phasefit._distributions.functions import DistributionFunctions, points_of
from phasefit._distributions.minimal_aph import MinimalAPH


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
        """A raw moment of each row.

        Args:
            order: A whole number from 0 to 10,000.

        Returns:
            `E[X**order]`, in the batch's shape.

        Examples:
            >>> pf.fit_many([1, 2], 2, 3, form="normalized").moment(4)
            array([ 24., 384.])
        """
        return evaluation.row_moment(self._parameters, thread_count(), moment_order(order))

    def moments(self) -> tuple[Floats, Floats, Floats]:
        """The first three raw moments of each row.

        Returns:
            `(mu1, mu2, mu3)`, each in the batch's shape.

        Examples:
            >>> pf.fit_many(1, [2, 3], [6, 20]).moments()
            (array([1., 1.]), array([2., 3.]), array([ 6., 20.]))
        """
        shape = self._parameters[0].shape
        mu1, mu2, mu3 = (aligned_empty(shape, np.dtype(np.float64), place) for place in range(3))
        evaluation.row_moments(self._parameters, (mu1, mu2, mu3), thread_count())
        return mu1, mu2, mu3

    def mean(self) -> Floats:
        """The mean of each row.

        Returns:
            An array in the batch's shape.

        Examples:
            >>> pf.fit_many([1, 2], 4, 5, form="stats").mean()
            array([1., 2.])
        """
        return self.moment(1)

    def var(self) -> Floats:
        """The variance of each row.

        Returns:
            An array in the batch's shape.

        Examples:
            >>> pf.fit_many(1, [4, 9], 5, form="stats").var()
            array([4., 9.])
        """
        return evaluation.row_variance(self._parameters, thread_count())

    def std(self) -> Floats:
        """The standard deviation of each row.

        Returns:
            An array in the batch's shape.

        Examples:
            >>> pf.fit_many(1, [4, 9], 5, form="stats").std()
            array([2., 3.])
        """
        return evaluation.row_standard_deviation(self._parameters, thread_count())

    def draws_needed(self, order: Whole = 3, rtol: float = 0.01) -> Floats:
        """How many variates of each row it takes for a sample to show one of its moments.

        Args:
            order, rtol: As for `Distribution.draws_needed`.

        Returns:
            The sample sizes, in the batch's shape. A law that is always zero gives NaN.

        Examples:
            >>> pf.fit_many(1, [2, 3], [6, 20]).draws_needed(order=1).round()
            array([10000., 20000.])
        """
        return evaluation.row_draws_needed(
            self._parameters, thread_count(), *order_and_rtol(order, rtol)
        )

    def rvs(
        self, size: Size | None = None, random_state: Seed = None, *, threads: Whole | None = None
    ) -> Floats:
        """Draw random variates of each row.

        Args:
            size: A shape to which the batch broadcasts. By default its own, for one variate of each
                row.
            random_state, threads: As for `Distribution.rvs`.

        Returns:
            A float64 array of that shape, with NaN for a row without a law.

        Examples:
            >>> fits = pf.fit_many([1, 2], 2, 3, form="normalized")
            >>> fits.rvs((100_000, 2), random_state=1).mean(axis=0).round(1)
            array([1., 2.])
        """
        rows = self._parameters[0].shape
        shape, threads = rows if size is None else shape_of(size), thread_count(threads)
        try:
            parameters = [np.broadcast_to(column, shape) for column in self._parameters]
        except ValueError:
            raise InputError(
                f"the batch's shape {rows} must broadcast to size, got {shape}",
                f"for k variates of each row use size=(k, {', '.join(map(str, rows))})",
            ) from None
        return sampling.sample_rows(parameters, draw_key(random_state), threads)

    def _evaluate(self, function: evaluation.Function, points: ArrayLike) -> Floats:
        *parameters, points = self._broadcast_with(points_of(function, self._paired(points)))
        return evaluation.evaluate_rows(parameters, function, points, thread_count())

    def _transform(self, points: NDArray[Any]) -> Floats:
        if np.iscomplexobj(points):
            raise TypeError("a batch takes real points only; a single law takes complex ones")
        *parameters, points = self._broadcast_with(points)
        return evaluation.transform_rows(parameters, points, thread_count())

    def _paired(self, points: ArrayLike) -> ArrayLike:
        if labels := labels_of(self):
            points = ending_in([name for name, _ in labels], points)
            check_paired((self, points))
        return points

    def _broadcast_with(self, points: Floats) -> list[NDArray[Any]]:
        rows = self._parameters[0].shape
        try:
            shape = np.broadcast_shapes(rows, points.shape)
        except ValueError:
            raise InputError(
                f"points of shape {points.shape} do not broadcast against the batch's shape {rows}",
                f"for every row at every point, pass x[:{', None' * len(rows)}]",
            ) from None
        return [np.broadcast_to(column, shape) for column in (*self._parameters, points)]
