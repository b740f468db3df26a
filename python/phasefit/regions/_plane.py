"""Tests on the plane of m2 = mu2/mu1**2 and m3 = mu3/(mu1 mu2).

Arguments broadcast, and scalars give NumPy scalars. The type of the arithmetic, `rtol` and
`threads` are as in `fit_many`, and so is the rounding tolerance.
"""

from __future__ import annotations

import enum
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from phasefit._common.arguments import check_each, flag, read_rtol, real_array
from phasefit._common.columns import Columns
from phasefit._common.threads import thread_count
from phasefit._common.types import Reals, Whole
from phasefit._core import regions as core

_FEASIBLE, _SV, _COXIAN, _COXIAN_WITHOUT_MASS = range(4)  # Set in region_jobs.hpp


class Region(enum.IntEnum):
    """Above (U), on (M) or below (L) the line m3 = 2 m2 - 1, on which the gamma laws lie."""

    INFEASIBLE = 0
    U = 1
    M = 2
    L = 3


class Classification(NamedTuple):
    """Each point's `Region` as a number; its index floor(1/(m2 - 1)) in U and M, else -1; and
    whether it lies on a border, where `method="simple"` is undefined."""

    region: NDArray[np.uint8]
    index: NDArray[np.int64]  # type: ignore[assignment]  # the paper's word hides tuple.index
    on_border: NDArray[np.bool_]


class M3Bounds(NamedTuple):
    """The least and the largest m3 of an order."""

    lower: Reals
    upper: Reals


def classify(
    m2: ArrayLike, m3: ArrayLike, *, rtol: float | None = None, threads: Whole | None = None
) -> Classification:
    """The region of each point. NaN and infeasible points are `Region.INFEASIBLE`."""
    types = np.uint8, np.int64, np.bool_
    return Classification(*_run(core.classify, {"m2": m2, "m3": m3}, types, rtol, threads))


def feasible(
    m2: ArrayLike, m3: ArrayLike, *, rtol: float | None = None, threads: Whole | None = None
) -> NDArray[np.bool_]:
    """Whether any phase-type law has these moments: m3 > m2 > 1 beyond rounding."""
    return _is_member(_FEASIBLE, m2, m3, 1, rtol, threads)


def in_sv(
    m2: ArrayLike,
    m3: ArrayLike,
    n: ArrayLike,
    *,
    rtol: float | None = None,
    threads: Whole | None = None,
) -> NDArray[np.bool_]:
    """Whether m2 > n/(n - 1) and m3 >= m2 (n + 2)/(n + 1): the simple set S_V(n) inside S(n)."""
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
    """Whether a Coxian, or equally an acyclic law, of `n` phases has these moments: S(n)."""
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
    """The least order of an acyclic law with these moments; 0 for NaN and infeasible points."""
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
    """The range of m3 in S(n), or NaN where `n` phases cannot reach `m2`.

    Without mass at zero, the lower bound is itself excluded for m2 >= (n + 4)/(n + 1).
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
        return {**inputs, "n": orders.astype(np.int64, copy=False)}, 0.0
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
