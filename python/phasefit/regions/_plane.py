"""Tests on the plane of m2 = mu2/mu1**2 and m3 = mu3/(mu1 mu2)."""

from __future__ import annotations

import enum
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from phasefit._common.arguments import check_each, flag, read_rtol, real_array
from phasefit._common.columns import Columns
from phasefit._common.pairing import labels_of
from phasefit._common.threads import thread_count
from phasefit._common.types import Reals, Whole
from phasefit._core import regions as core

_FEASIBLE, _SV, _COXIAN, _COXIAN_WITHOUT_MASS = range(4)  # Set in region_jobs.hpp


class Region(enum.IntEnum):
    """Where a point lies against the line `m3 = 2*m2 - 1`, on which the gamma laws lie.

    Examples:
        >>> pf.regions.Region(pf.regions.classify(2, 3).region)  # the exponential law
        <Region.M: 2>
    """

    INFEASIBLE = 0
    """No phase-type law has these moments."""
    U = 1
    """Above the line."""
    M = 2
    """On the line."""
    L = 3
    """Below the line, where `pf.fit` puts mass at zero."""


class Classification(NamedTuple):
    """Where points lie on the plane of `m2` and `m3`, from `classify`.

    Attributes:
        region: The value of each point's `Region`, as uint8.
        index: `floor(1/(m2 - 1))` in U and M, else -1, as int64.
        on_border: Whether 1/SCV of the law's nonzero part is whole, so that `pf.fit` with
            `method="simple"` is undefined.

    Examples:
        >>> found = pf.regions.classify([1.4, 1.5], 3)
        >>> found.index.tolist(), found.on_border.tolist()
        ([2, 2], [False, True])
    """

    region: NDArray[np.uint8]
    index: NDArray[np.int64]  # type: ignore[assignment]  # the paper's word hides tuple.index
    on_border: NDArray[np.bool_]


class M3Bounds(NamedTuple):
    """The range of `m3` that some number of phases can match, from `m3_bounds`.

    Attributes:
        lower, upper: The least and the largest `m3`.

    Examples:
        >>> print(*pf.regions.m3_bounds(3, 2))
        4.0 inf
    """

    lower: Reals
    upper: Reals


def classify(
    m2: ArrayLike, m3: ArrayLike, *, rtol: float | None = None, threads: Whole | None = None
) -> Classification:
    """The region of each point, which decides how `pf.fit` builds its law.

    Args:
        m2, m3, rtol, threads: As for `feasible`.

    Returns:
        A `Classification` in the broadcast shape. A NaN or infeasible point has `Region.INFEASIBLE`
        and an index of -1, and is on no border.

    Examples:
        >>> found = pf.regions.classify(3, [6, 5, 4, 3])
        >>> [pf.regions.Region(code).name for code in found.region]
        ['U', 'M', 'L', 'INFEASIBLE']
    """
    types = np.uint8, np.int64, np.bool_
    return Classification(*_run(core.classify, {"m2": m2, "m3": m3}, types, rtol, threads))


def feasible(
    m2: ArrayLike, m3: ArrayLike, *, rtol: float | None = None, threads: Whole | None = None
) -> NDArray[np.bool_]:
    """Whether any phase-type law has these normalized moments.

    Args:
        m2, m3: The normalized moments, which broadcast against each other.
        rtol: The relative precision of the input, at most 0.01. By default, and at least, the
            machine epsilon of its type.
        threads: The most threads to start, as for `pf.fit_many`.

    Returns:
        True where `m3 > m2 > 1` beyond rounding, and False for NaN.

    Examples:
        >>> pf.regions.feasible([2, 2, 1, np.nan], [3, 2, 3, 3])
        array([ True, False, False, False])
    """
    return _is_member(_FEASIBLE, m2, m3, 1, rtol, threads)


def in_sv(
    m2: ArrayLike,
    m3: ArrayLike,
    n: ArrayLike,
    *,
    rtol: float | None = None,
    threads: Whole | None = None,
) -> NDArray[np.bool_]:
    """Whether each point is in the simple set S_V(n), which is nearly all of S(n).

    Args:
        m2, m3, rtol, threads: As for `feasible`.
        n: The number of phases, or an array of them that broadcasts against the moments.

    Returns:
        True where `m2 > n/(n - 1)` and `m3 >= m2*(n + 2)/(n + 1)`. False for a NaN or infeasible
        point.

    References:
        Osogami and Harchol-Balter (2003), the Coxian paper.

    Examples:
        Two phases match this point, though it is outside S_V(2):

        >>> pf.regions.in_sv(1.8, 2.6, [2, 3])
        array([False,  True])
    """
    return _is_member(_SV, m2, m3, n, rtol, threads)


def in_coxian(
    m2: ArrayLike,
    m3: ArrayLike,
    n: ArrayLike,
    mass_at_zero: bool = True,
    *,
    rtol: float | None = None,
    threads: Whole | None = None,
) -> NDArray[np.bool_]:
    """Whether a Coxian law of `n` phases, or equally an acyclic one, has these moments.

    Args:
        m2, m3, rtol, threads: As for `feasible`.
        n: The number of phases, or an array of them that broadcasts against the moments.
        mass_at_zero: Whether the law may have mass at zero.

    Returns:
        True in the set S(n). False outside it, and for a NaN or infeasible point.

    Examples:
        >>> pf.regions.in_coxian(4 / 3, 5 / 3, [2, 3, 4])  # an Erlang law of three phases
        array([False,  True,  True])
    """
    which = _COXIAN if flag("mass_at_zero", mass_at_zero) else _COXIAN_WITHOUT_MASS
    return _is_member(which, m2, m3, n, rtol, threads)


def min_phases(
    m2: ArrayLike,
    m3: ArrayLike,
    mass_at_zero: bool = True,
    *,
    rtol: float | None = None,
    threads: Whole | None = None,
) -> NDArray[np.int64]:
    """The fewest phases of an acyclic law with these normalized moments, without fitting one.

    Args:
        m2, m3, rtol, threads: As for `feasible`.
        mass_at_zero: Whether the law may have mass at zero. Without it a law can need two phases
            more, and the result is what `pf.fit_aph` uses.

    Returns:
        The number of phases as int64, and 0 for a NaN or infeasible point.

    Examples:
        An `m2` near 1 costs phases, and so does an `m3` near `m2`:

        >>> pf.regions.min_phases([3, 1.01, 3, 2], [7, 2, 3.03, 2]).tolist()
        [2, 102, 99, 0]
    """
    inputs = {"m2": m2, "m3": m3}
    (order,) = _run(
        core.min_phases, inputs, [np.int64], rtol, threads, flag("mass_at_zero", mass_at_zero)
    )
    return cast(NDArray[np.int64], order)


def m3_bounds(
    m2: ArrayLike,
    n: ArrayLike,
    mass_at_zero: bool = True,
    *,
    rtol: float | None = None,
    threads: Whole | None = None,
) -> M3Bounds:
    """The range of `m3` that `n` phases can match at each `m2`.

    Args:
        m2, n, mass_at_zero, rtol, threads: As for `in_coxian`.

    Returns:
        The `M3Bounds` of S(n), which are NaN where `n` phases cannot reach `m2`. The upper is
        infinite for `m2 > n/(n - 1)`. Without mass at zero, the lower is itself excluded for
        `m2 >= (n + 4)/(n + 1)`.

    Examples:
        >>> lower, upper = pf.regions.m3_bounds([1.2, 1.8, 3], 2)
        >>> lower.round(3).tolist(), upper.round(3).tolist()
        ([nan, 2.4, 4.0], [nan, 2.667, inf])
    """
    inputs, every = _with_orders({"m2": m2}, n)
    return M3Bounds(
        *_run(
            core.m3_bounds,
            inputs,
            [None, None],
            rtol,
            threads,
            every,
            flag("mass_at_zero", mass_at_zero),
        )
    )


def _is_member(
    which: int,
    m2: ArrayLike,
    m3: ArrayLike,
    n: ArrayLike,
    rtol: float | None,
    threads: Whole | None,
) -> NDArray[np.bool_]:
    inputs, every = _with_orders({"m2": m2, "m3": m3}, n)
    (inside,) = _run(core.membership, inputs, [np.bool_], rtol, threads, every, which)
    return cast(NDArray[np.bool_], inside)


def _with_orders(inputs: dict[str, object], n: ArrayLike) -> tuple[dict[str, object], float]:
    """The inputs and the one order of all rows, or the inputs with a column of orders and 0."""
    orders = real_array("n", n)
    valid = (orders >= 1) & (orders <= 2**53) & (orders == np.floor(orders))
    check_each("n", orders, valid, "a whole number of phases from 1")
    if orders.ndim:
        column: Any = n if labels_of(n) else orders
        return {**inputs, "n": column.astype(np.int64)}, 0.0
    return inputs, float(orders)


def _run(
    kernel: Callable[..., None],
    inputs: dict[str, Any],
    types: Sequence[DTypeLike | None],
    rtol: float | None,
    threads: Whole | None,
    *settings: object,
) -> tuple[Any, ...]:
    """The kernel's outputs, of `types`, where None is the type of the arithmetic."""
    columns = Columns({name: values for name, values in inputs.items() if name != "n"})
    if "n" in inputs:  # orders have no say in the type
        columns = Columns(inputs, columns.dtype)
    precision = max(read_rtol(rtol), columns.precision)
    kinds = [columns.dtype if kind is None else kind for kind in types]
    return columns.map(kernel, kinds, precision, thread_count(threads), *settings)
