"""The parameters and the moment error of a fit at any precision."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, Literal, cast, get_args

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from phasefit._common.arguments import check_choice
from phasefit._common.columns import Columns
from phasefit._common.errors import InputError
from phasefit._common.types import Floats
from phasefit._distributions import LARGEST_ORDER
from phasefit._fitting import BATCHES, Family, Fitter, Form, Method
from phasefit.stability._precision import Precision, PrecisionName, read_precision
from phasefit.stability._tape import Formulas, Recipe, replay

Source = Literal["all", "inputs", "tolerance", "arithmetic", "outputs"]
"""Which cause of error `rounding_error` measures.

- "all" is the error of the fit as it really runs.
- "inputs" rounds the triple, and then fits it exactly.
- "tolerance" rounds nothing, but moves a point that is within 8 epsilons of a border onto it. Only
  phasefit's formulas do that.
- "arithmetic" rounds every operation, and has no tolerance.
- "outputs" rounds the exact parameters once.

The last three start from the rounded triple and are measured against it. The four causes do not add
up to the total, because errors can cancel.
"""

_ROWS_PER_PIECE = 1 << 16  # bounds the memory


def rounding_error(
    mu1: ArrayLike,
    mu2: ArrayLike,
    mu3: ArrayLike,
    *,
    dtype: DTypeLike | None = None,
    precision: Precision | PrecisionName | None = None,
    method: Method = "improved",
    formulas: Formulas = "phasefit",
    source: Source = "all",
    family: Family = "ec",
    form: Form = "raw",
) -> Floats:
    """The largest relative error among the three raw moments of each triple's fit.

    The fit is replayed one operation at a time in the chosen precision. In float32 and float64 that
    gives the same bits as the real fit. Its moments are then worked out to about 27 digits and
    compared with the moments as given, so the error includes that of rounding the input.

    Args:
        mu1, mu2, mu3: The moments, which broadcast against each other.
        dtype: The type of the fit's arithmetic, float32 or float64. The default is as for
            `pf.fit_many`.
        precision: Any other type, in place of `dtype`. It is a `Precision` or a `PrecisionName`.
        method: As for `pf.fit`. The papers print no steps for "compact".
        formulas: Whose `Formulas` to follow. A printed probability that strays outside [0, 1] is
            put back before the moments are worked out.
        source: The `Source` of error to measure.
        family: The `pf.Family` to fit. The papers print steps only for "ec".
        form: The `pf.Form` of the three numbers.

    Returns:
        The error as float64. It is NaN where the triple is refused: by the fit at that precision
        for "phasefit", and by the float64 fit for the other formulas. It is infinite where the
        steps give no distribution, because a parameter is NaN or a rate is not positive and finite.

    Notes:
        The error is that of the raw moments in every form. At a tiny SCV the skewness is a small
        difference between them, so a narrow type can lose it although the error is small. To see
        that, work out the skewness of the fit in `parameters`.

    References:
        Osogami and Harchol-Balter (2003), the conference paper, Figs. 6 and 7.

    Examples:
        >>> for name in "phasefit", "printed":
        ...     error = pf.stability.rounding_error(1, 2.001, 12, dtype="float32", formulas=name)
        ...     print(name, error < 1e-6)
        phasefit True
        printed False
        >>> error = pf.stability.rounding_error(1.1, 3.3, 20.7, precision="tf32", source="inputs")
        >>> print(f"{error:.2e}")
        3.55e-04
    """
    recipe = Recipe(formulas, family, method, form)
    check_choice("source", source, get_args(Source))
    if dtype is not None and precision is not None:
        raise InputError("dtype and precision both choose the number type", "pass only one of them")
    inputs = {"mu1": mu1, "mu2": mu2, "mu3": mu3}
    given = Columns(inputs, dtype)
    studied = read_precision(given.dtype.name if precision is None else precision)

    def measure(moments: Sequence[Floats]) -> list[Floats]:
        return [moment_error(recipe, moments, studied, source, given.precision)]

    return in_pieces(Columns(inputs, np.float64), measure, [np.float64])[0]


def parameters(
    mu1: ArrayLike,
    mu2: ArrayLike,
    mu3: ArrayLike,
    *,
    precision: Precision | PrecisionName | Literal["exact"],
    method: Method = "improved",
    formulas: Formulas = "phasefit",
    family: Family = "ec",
    form: Form = "raw",
) -> dict[str, Floats]:
    """The parameters that the formulas give at some precision, without any check.

    Args:
        mu1, mu2, mu3: The moments, which broadcast against each other.
        precision: A `Precision`, a `PrecisionName` or "exact". The exact fit has no tolerance, is
            computed to about 30 digits, and is then rounded to float64. All formulas are equal in
            exact arithmetic, so it uses phasefit's, which keep those digits.
        method, formulas, family, form: As for `rounding_error`.

    Returns:
        A float64 array for each parameter of the family, under the names that a batch gives them.
        A row is NaN if even the float64 fit refuses its triple. Other rows hold whatever the
        formulas gave, which in a narrow type may be a negative rate, infinity or NaN.

    Examples:
        >>> moments = 1, 2 + 2**-10, 12
        >>> printed = pf.stability.parameters(*moments, precision="float32", formulas="printed")
        >>> exact = pf.stability.parameters(*moments, precision="exact")
        >>> print(f"{printed['p_x']:.4e} against {exact['p_x']:.4e}")
        1.1653e-10 against 1.1670e-10
    """
    recipe = Recipe(formulas, family, method, form)
    columns = Columns({"mu1": mu1, "mu2": mu2, "mu3": mu3}, np.float64)
    is_exact = isinstance(precision, str) and precision == "exact"
    studied = read_precision("float64" if is_exact else precision)
    tape = replace(recipe, formulas="phasefit").tape(None) if is_exact else recipe.tape(studied)
    rounded, rtol = ((), 0.0) if is_exact else (tape.fitting(), max(studied.eps, columns.precision))

    def compute(moments: Sequence[Floats]) -> list[Floats]:
        values = replay(tape, moments, tape.parameters, studied, rounded, rtol)[0]
        return list(np.where(_has_fit(recipe, moments, columns.precision), values, np.nan))

    names = [name for name in BATCHES[family]._layout if name != "status"]
    return dict(zip(names, in_pieces(columns, compute, [np.float64] * len(names)), strict=True))


def moment_error(
    recipe: Recipe, moments: Sequence[Floats], precision: Precision, source: Source, rtol: float
) -> Floats:
    """`rounding_error` of plain columns, which were given to the relative precision `rtol`."""
    is_exact = source not in ("all", "arithmetic")
    has_tolerance = source in ("all", "tolerance") and recipe.formulas == "phasefit"
    tape = replace(recipe, formulas="phasefit").tape(None) if is_exact else recipe.tape(precision)
    start = moments
    if source not in ("all", "inputs"):
        start = list(replay(tape, moments, tape.stored_moments(), precision, tape.fitting())[0])
    rounded = {
        "inputs": tape.nodes_of("input"),
        "tolerance": [],
        "outputs": tape.nodes_of("output"),
    }.get(source, tape.fitting())

    wanted = [tape.names[name] for name in ("error", "status") if name in tape.names]
    tolerated = max(precision.eps, rtol) if has_tolerance else 0.0
    error, *status = replay(tape, start, wanted, precision, rounded, tolerated)[0]
    if status:
        error[status[0] != 0] = np.nan
    if recipe.formulas != "phasefit":
        error[~_has_fit(recipe, moments, rtol)] = np.nan
    return cast(Floats, error)


def _has_fit(recipe: Recipe, moments: Sequence[Floats], rtol: float) -> NDArray[np.bool_]:
    fitter = Fitter(
        recipe.family, method=recipe.method, rtol=rtol, max_phases=LARGEST_ORDER, errors="mask"
    )
    return fitter.many(*moments, form=recipe.form).ok


def in_pieces(
    columns: Columns,
    compute: Callable[[Sequence[Floats]], Sequence[ArrayLike]],
    types: Sequence[DTypeLike],
) -> tuple[NDArray[Any], ...]:
    """The arrays of these `types` that `compute` gives, which is called on a few rows at a time."""

    def fill(moments: Sequence[Floats], results: Sequence[Floats]) -> None:
        for start in range(0, len(results[0]), _ROWS_PER_PIECE):
            rows = slice(start, start + _ROWS_PER_PIECE)
            computed = compute([moment[rows] for moment in moments])
            for result, values in zip(results, computed, strict=True):
                result[rows] = values

    return columns.map(fill, types)
