"""The batch of each family of fits: its columns, its law and its kernel."""

from __future__ import annotations

from typing import ClassVar, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from phasefit._common.arguments import check_each
from phasefit._common.types import Reals
from phasefit._core import fitting as core
from phasefit._distributions import EC, LARGEST_ORDER, ErlangMixture, MinimalAPH
from phasefit._fitting.batch.arrays import ColumnTypes, adopt
from phasefit._fitting.batch.base import Batch
from phasefit._fitting.options import Family


class ECBatch(Batch[EC]):
    """Many `EC` laws, held as an array for each parameter. `fit_many` returns one.

    Indexing is NumPy's, by position, and `len` and iteration run along the first axis. One row
    gives its law, and a slice or a mask gives a batch. A row without a law raises its
    `MomentError`, which for the first 100 such rows quotes the input. Batches can be pickled.

    The methods from `pdf` to `rvs` work row by row. Their points are real, and broadcast against
    the batch's shape. Their results are float64 whatever the batch's type, and NaN in a row without
    a law. A batch remembers the labels of the pandas or xarray objects that were fitted. Points
    or a mask with other labels are refused, and a `DataArray` of points broadcasts by name.

    Writable arrays that hold only zeros, as new memory maps do, make a blank batch to pass as
    `out`. They must have the types of a batch's `columns`. The constructor writes `NOT_FINITE` to
    `status`, so that no row counts as fitted before it is.

    Args:
        n, p, lambda_y, lambda_x1, lambda_x2, p_x: Arrays of one shape, with a law's parameters in
            each row. `n` is held as int32.
        status: Each row's `Status`. A row whose fit failed has an `n` of 0.

    Raises:
        ValueError: If the shapes differ, or a row that has not failed is no `EC`.

    Examples:
        >>> fits = pf.fit_many([1, 2, 3], [1, 1, -1], [2, 1, 1], form="stats", errors="mask")
        >>> fits[1]
        EC(n=4, p=1.0, lambda_y=2.0, lambda_x1=2.0, lambda_x2=2.0, p_x=1.0)
        >>> fits.mean()
        array([ 1.,  2., nan])
        >>> pf.ECBatch(**fits[fits.ok].columns())
        <ECBatch of shape (2,), float64, 2 OK>
    """

    __slots__ = ()
    _law = EC
    _last_of_one_phase = 0.0
    _kernel = core.ECKernel
    _layout: ClassVar[ColumnTypes] = {
        "n": np.int32,
        "p": None,
        "lambda_y": None,
        "lambda_x1": None,
        "lambda_x2": None,
        "p_x": None,
        "status": np.uint8,
    }

    def __init__(
        self,
        n: ArrayLike,
        p: ArrayLike,
        lambda_y: ArrayLike,
        lambda_x1: ArrayLike,
        lambda_x2: ArrayLike,
        p_x: ArrayLike,
        status: ArrayLike,
    ) -> None:
        self._hold(adopt(self._layout, (n, p, lambda_y, lambda_x1, lambda_x2, p_x, status)))

    @property
    def lambda_y(self) -> Reals:
        """The rate of each of the `n - 2` Erlang phases."""
        return self._parameters[2]

    @property
    def lambda_x1(self) -> Reals:
        """The rate of the Coxian's first phase."""
        return self._parameters[3]

    @property
    def lambda_x2(self) -> Reals:
        """The rate of the Coxian's second phase."""
        return self._parameters[4]

    @property
    def p_x(self) -> Reals:
        """The probability of going on to the Coxian's second phase."""
        return self._parameters[5]


class MinimalAPHBatch(Batch[MinimalAPH]):
    """Many `MinimalAPH` laws, held as an array for each parameter. `fit_aph_many` returns one.

    It is indexed and evaluated as an `ECBatch` is.

    Args:
        n, p, erlang_rate, exponential_rate, erlang_first: Arrays of one shape, with a law's
            parameters in each row.
        status: Each row's `Status`. A row whose fit failed has an `n` of 0.

    Raises:
        ValueError: If the shapes differ, or a row that has not failed is no `MinimalAPH`.

    Examples:
        >>> pf.MinimalAPHBatch([3, 3], [1, 0.5], [2, 2], [1, 1], [True, True], [0, 0]).mean()
        array([2. , 1.5])
    """

    __slots__ = ()
    _law = MinimalAPH
    _last_of_one_phase = True
    _kernel = core.APHKernel
    _layout: ClassVar[ColumnTypes] = {
        "n": np.int32,
        "p": None,
        "erlang_rate": None,
        "exponential_rate": None,
        "erlang_first": np.bool_,
        "status": np.uint8,
    }

    def __init__(
        self,
        n: ArrayLike,
        p: ArrayLike,
        erlang_rate: ArrayLike,
        exponential_rate: ArrayLike,
        erlang_first: ArrayLike,
        status: ArrayLike,
    ) -> None:
        self._hold(adopt(self._layout, (n, p, erlang_rate, exponential_rate, erlang_first, status)))

    @property
    def erlang_rate(self) -> Reals:
        """The rate of each of the `n - 1` Erlang phases."""
        return self._parameters[2]

    @property
    def exponential_rate(self) -> Reals:
        """The rate of the remaining phase."""
        return self._parameters[3]

    @property
    def erlang_first(self) -> NDArray[np.bool_]:
        """Whether the part that may be skipped is the Erlang, rather than the single phase."""
        return self._parameters[4]


class ErlangMixtureBatch(Batch[ErlangMixture]):
    """Many `ErlangMixture` laws, as an array for each parameter. `fit_erlangs_many` returns one.

    It is indexed and evaluated as an `ECBatch` is.

    Args:
        order, p, fast_rate, slow_rate: Arrays of one shape, with a law's parameters in each row.
        status: Each row's `Status`. A row whose fit failed has an `order` of 0.

    Raises:
        ValueError: If the shapes differ, or a row that has not failed is no `ErlangMixture`.

    Examples:
        >>> pf.ErlangMixtureBatch([3, 2], [0.25, 0], [4, 2], [1, 2], [0, 0]).n.tolist()
        [6, 2]
    """

    __slots__ = ()
    _law = ErlangMixture
    _kernel = core.ErlangsKernel
    _layout: ClassVar[ColumnTypes] = {
        "order": np.int32,
        "p": None,
        "fast_rate": None,
        "slow_rate": None,
        "status": np.uint8,
    }

    def __init__(
        self,
        order: ArrayLike,
        p: ArrayLike,
        fast_rate: ArrayLike,
        slow_rate: ArrayLike,
        status: ArrayLike,
    ) -> None:
        self._hold(adopt(self._layout, (order, p, fast_rate, slow_rate, status)))
        in_order = ~self.ok | (self.fast_rate >= self.slow_rate)
        check_each("fast_rate", self.fast_rate, in_order, "at least slow_rate")
        countable = self.order <= LARGEST_ORDER // self._branches()
        check_each("order", self.order, countable, f"at most {LARGEST_ORDER // 2}")

    @property
    def n(self) -> NDArray[np.int32]:
        """The number of phases, as a new array. It is `order` if `p` is 0 or 1, else twice that."""
        return np.asarray(self.order * self._branches())

    @property
    def order(self) -> NDArray[np.int32]:
        """The number of phases of each Erlang, or 0 in a row without a law."""
        return self._parameters[0]

    @property
    def p(self) -> Reals:
        """The probability of the slow Erlang."""
        return self._parameters[1]

    @property
    def fast_rate(self) -> Reals:
        """The rate of each phase of the fast Erlang."""
        return self._parameters[2]

    @property
    def slow_rate(self) -> Reals:
        """The rate of each phase of the slow Erlang."""
        return self._parameters[3]

    def _branches(self) -> NDArray[np.int32]:
        return np.add((self.p > 0) & (self.p < 1), 1, dtype=np.int32)


AnyFit: TypeAlias = EC | MinimalAPH | ErlangMixture
AnyBatch: TypeAlias = ECBatch | MinimalAPHBatch | ErlangMixtureBatch

BATCHES: dict[Family, type[AnyBatch]] = {
    "ec": ECBatch,
    "aph": MinimalAPHBatch,
    "erlangs": ErlangMixtureBatch,
}
