"""Where the appendix's bound vouches for the stable fit (Osogami and Harchol-Balter, Fig. 8)."""

from __future__ import annotations

from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from phasefit._common.arguments import float_array, positive_number
from phasefit._common.columns import Columns
from phasefit._common.threads import thread_count
from phasefit._common.types import Floats, Whole
from phasefit._distributions import LARGEST_ORDER
from phasefit._fitting import fit_many
from phasefit.stability._sensitivity import sensitivity


def in_region(
    m2: ArrayLike,
    m3: ArrayLike,
    eps: float = 1e-5,
    tol: float = 0.01,
    *,
    threads: Whole | None = None,
) -> NDArray[np.bool_]:
    """Whether the bound of `sensitivity` vouches for the "stable" fit of each point.

    Args:
        m2, m3: The normalized moments, which broadcast against each other.
        eps: The relative error of each parameter.
        tol: The relative error allowed in the mean, `m2` and `m3`.
        threads: The most threads to start, as for `pf.fit_many`.

    Returns:
        True where all three bounds, computed in float64, are under `tol / eps`. False for NaN and
        infeasible points, and for those that need `2**31` phases or more.

    References:
        Osogami and Harchol-Balter (2003), the conference paper, Fig. 8, with the bound corrected.

    Examples:
        >>> pf.stability.in_region(2, [3, 70, 71])
        array([ True,  True, False])
    """
    limit = positive_number("tol", tol) / positive_number("eps", eps)
    columns = Columns({"m2": m2, "m3": m3}, np.float64)

    def test(points: tuple[NDArray[Any], ...], results: tuple[NDArray[Any]], threads: int) -> None:
        fits = fit_many(
            np.ones_like(points[0]),
            *points,
            method="stable",
            form="normalized",
            rtol=columns.precision,
            max_phases=LARGEST_ORDER,
            errors="mask",
            threads=threads,
        )
        bound = sensitivity(fits, threads=threads)
        results[0][:] = (bound.mean < limit) & (bound.m2 < limit) & (bound.m3 < limit)

    return cast(NDArray[np.bool_], columns.map(test, [np.bool_], thread_count(threads))[0])


def boundary(
    m2: ArrayLike, eps: float = 1e-5, tol: float = 0.01, *, threads: Whole | None = None
) -> Floats:
    """The largest `m3` that is `in_region` at each `m2`.

    When `tol / eps` exceeds 9, the region is everything between the line `m3 = m2` and this edge.
    At a smaller ratio it has holes, so ask `in_region`.

    Args:
        m2, eps, tol, threads: As for `in_region`.

    Returns:
        The edge in float64, found by bisection at the cost of 64 fits a point. NaN if `m2` is not
        above 1, or if the search, which starts at `m3 = 2*m2 - 1`, finds no point inside.

    Examples:
        >>> pf.stability.boundary([1, 2, 3]).round(1)
        array([  nan,  70.4, 105.6])
    """
    m2 = float_array("m2", m2)
    with np.errstate(over="ignore"):
        gamma_line = np.where(m2 > 1, 2 * m2 - 1, np.inf)
    # Above that line the bound grows with m3. Positive doubles are ordered as their bits are, so 63
    # halvings of the bits end at two neighbours.
    inside, outside = gamma_line.view(np.int64), np.array(np.inf).view(np.int64)
    for _ in range(63):
        middle = inside + (outside - inside) // 2
        holds = in_region(m2, middle.view(np.float64), eps, tol, threads=threads)
        inside, outside = np.where(holds, middle, inside), np.where(holds, outside, middle)
    edge = inside.view(np.float64)
    return np.where(in_region(m2, edge, eps, tol, threads=threads), edge, np.nan)[()]
