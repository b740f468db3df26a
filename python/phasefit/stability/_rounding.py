"""The moment error that a fit really has."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal, cast, get_args

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from phasefit._common.arguments import check_choice
from phasefit._common.columns import Columns
from phasefit._common.types import Floats
from phasefit._distributions import LARGEST_ORDER
from phasefit._fitting import Method, fit_many
from phasefit.stability._double_double import DoubleDouble
from phasefit.stability._printed import printed_fit

Formulas = Literal["phasefit", "printed"]
"""The choices of `formulas` in `rounding_error`, for annotations."""

Arrays = Sequence[NDArray[Any]]

_ROWS_PER_STEP = 1 << 13  # keeps the many temporaries in the cache


def rounding_error(
    mu1: ArrayLike,
    mu2: ArrayLike,
    mu3: ArrayLike,
    *,
    dtype: DTypeLike | None = None,
    method: Method = "improved",
    formulas: Formulas = "phasefit",
) -> Floats:
    """The largest relative error among the three raw moments of each triple's fit.

    The fit's moments are worked out in double-double arithmetic, to about 30 digits on every
    platform. They are compared with the moments as given, so the error includes that of rounding
    them to `dtype`.

    Args:
        mu1, mu2, mu3: The raw moments, which broadcast against each other.
        dtype: The type of the fit's arithmetic, float32 or float64. The default is as for
            `pf.fit_many`.
        method: As for `pf.fit`. The papers print no steps for "compact".
        formulas: "phasefit" for those of `pf.fit_many`, or "printed" for the papers' own steps with
            their misprints corrected. A printed probability that strays outside [0, 1] is put back
            first.

    Returns:
        The error as float64. It is NaN where `pf.fit_many` refuses the triple, in `dtype` for
        "phasefit" and in float64 for "printed". It is infinite where the printed steps give no law,
        but a NaN or a rate that is not positive and finite.

    References:
        Osogami and Harchol-Balter (2003), the conference paper, Figs. 6 and 7.

    Examples:
        >>> for name in "phasefit", "printed":
        ...     error = pf.stability.rounding_error(1, 2.001, 12, dtype="float32", formulas=name)
        ...     print(name, error < 1e-6)
        phasefit True
        printed False
    """
    check_choice("formulas", formulas, get_args(Formulas))
    inputs = {"mu1": mu1, "mu2": mu2, "mu3": mu3}
    studied = Columns(inputs, dtype)
    measure = _printed_error if formulas == "printed" else _our_error

    def fill(moments: Arrays, results: Arrays) -> None:
        for start in range(0, len(results[0]), _ROWS_PER_STEP):
            rows = slice(start, start + _ROWS_PER_STEP)
            results[0][rows] = measure([moment[rows] for moment in moments], studied, method)

    with np.errstate(over="ignore", under="ignore"):
        return cast(Floats, Columns(inputs, np.float64).map(fill, [np.float64])[0])


def _our_error(moments: Arrays, studied: Columns, method: Method) -> Floats:
    fits = fit_many(
        *moments, method=method, dtype=studied.dtype, rtol=studied.precision, errors="mask"
    )
    law = fits.n, fits.p, fits.lambda_y, fits.lambda_x1, fits.lambda_x2, fits.p_x
    error = np.full(fits.shape, np.nan)
    error[fits.ok] = _worst_error(law, moments, fits.ok)
    return error


def _printed_error(moments: Arrays, studied: Columns, method: Method) -> Floats:
    exists = fit_many(
        *moments, method=method, rtol=studied.precision, max_phases=LARGEST_ORDER, errors="mask"
    ).ok
    mu1, mu2, mu3 = (moment.astype(studied.dtype) for moment in moments)
    n, p, *rates, p_x = printed_fit(mu1, mu2, mu3, method)
    # A probability that has strayed from [0, 1] is put back, as any user would do.
    law = n, np.clip(p, 0, 1), *rates, np.clip(p_x, 0, 1)
    usable = exists & (n >= 2) & ~np.isnan(p) & ~np.isnan(p_x)
    for rate in rates:
        usable &= (rate > 0) & (rate < np.inf)
    error = np.where(exists, np.inf, np.nan)
    error[usable] = _worst_error(law, moments, usable)
    return error


def _worst_error(law: Arrays, moments: Arrays, rows: NDArray[np.bool_]) -> Floats:
    """Adding an exponential of mean m to Y gives E[(Y+X)^k] = E[Y^k] + k m E[(Y+X)^(k-1)]."""
    erlang_phases = np.maximum(law[0][rows] - 2.0, 0)
    p, *rates, p_x = (DoubleDouble(parameter[rows]) for parameter in law[1:])
    y, x1, x2 = (rate.reciprocal() for rate in rates)
    erlang = through_x1 = DoubleDouble(1)
    added_by_x2 = DoubleDouble(0)
    worst = np.zeros_like(erlang_phases)
    for order, target in enumerate(moments, 1):
        k = DoubleDouble(order)
        erlang = erlang * DoubleDouble(erlang_phases + (order - 1)) * y
        added_by_x2 = (through_x1 + added_by_x2) * k * x2
        through_x1 = erlang + through_x1 * k * x1
        moment = (through_x1 + added_by_x2 * p_x) * p
        worst = np.maximum(worst, moment.relative_distance(target[rows]))
    return worst
