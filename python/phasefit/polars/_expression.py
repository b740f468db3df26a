"""The expression that fits three columns."""

from __future__ import annotations

import numbers
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import DTypeLike

from phasefit._common.arguments import real_number
from phasefit._common.columns import working_type
from phasefit._common.errors import InputError, MomentError, Remedy
from phasefit._common.extras import require
from phasefit._common.status import STATUS_NAMES
from phasefit._common.types import Whole
from phasefit._fitting import MAX_PHASES, AnyBatch, Errors, Family, Fitter, Form, Method

if TYPE_CHECKING:
    from polars import Expr


def fit(
    mu1: str | Expr | float,
    mu2: str | Expr | float,
    mu3: str | Expr | float,
    *,
    family: Family = "ec",
    method: Method = "improved",
    order: Whole | None = None,
    form: Form = "raw",
    rtol: float | None = None,
    max_phases: Whole = MAX_PHASES,
    errors: Errors = "raise",
    dtype: DTypeLike = "float64",
    threads: Whole | None = None,
) -> Expr:
    """An expression that fits the three moments in each row.

    It works row by row, so Polars may stream it, and may use it on the aggregates of a group.

    Args:
        mu1, mu2, mu3: Column names, expressions or numbers. A null counts as NaN.
        family: "ec", "aph" or "erlangs", for the fit of `phasefit.fit_many`,
            `phasefit.fit_aph_many` or `phasefit.fit_erlangs_many`.
        method: As for `phasefit.fit`, and for "ec" only.
        order: As for `phasefit.fit_erlangs`, and for "erlangs" only.
        form, rtol, max_phases, threads: As for `phasefit.fit_many`. "stats" needs the variance and
            skewness without a correction for bias, which are `var(ddof=0)` and `skew()`.
        errors: "raise" stops the query at a row without a fit. "mask" gives such a row its status
            and null parameters. "nearest" adjusts the rows that it can and masks the rest.
        dtype: float32 or float64, for the arithmetic and the parameters. It does not follow the
            input's type, because the schema must be known before any data is seen.

    Returns:
        A struct expression named "fit". Its fields are the `columns` of the family's batch, with
        `status` as an `Enum` of the names. Each row has the bits that a batch would give it.

    Raises:
        ValueError: At once, if a keyword is out of range or does not suit the family.
        InputError: When the query runs, if a row has no fit and `errors` is "raise". The message
            quotes the row's moments but not its number, since Polars passes the rows in pieces.
            Polars merges consecutive filters, so a filter on a fit should use "mask".

    Examples:
        >>> import polars as pl
        >>> moments = pl.LazyFrame({"mu2": [3, 2, None], "mu3": [20, 6, 6]})
        >>> fits = moments.select(pf.polars.fit(1, "mu2", "mu3", errors="mask")).unnest("fit")
        >>> fits.select("n", "status").collect().rows()
        [(2, 'OK'), (1, 'OK'), (None, 'NOT_FINITE')]
    """
    polars = require("polars")
    fitter = Fitter(
        family, True, method, rtol, max_phases, errors, working_type(dtype), threads, order=order
    )
    like = _as_struct(fitter.many([], [], [], form=form))  # which checks the other keywords
    moments = polars.struct(
        _input(name, given) for name, given in (("mu1", mu1), ("mu2", mu2), ("mu3", mu3))
    )
    fits: Expr = moments.map_batches(
        partial(_fit_piece, fitter, form), return_dtype=like.dtype, is_elementwise=True
    )
    return fits.alias("fit")


def _input(name: str, given: object) -> Any:
    polars = require("polars")
    if isinstance(given, str):
        given = polars.col(given)
    elif isinstance(given, numbers.Real):
        is_single = isinstance(given, np.float32)  # its type tells the fit how precise it is
        given = polars.lit(real_number(name, given), polars.Float32 if is_single else float)
    if not isinstance(given, polars.Expr):
        raise TypeError(
            f"{name} must be a column name, an expression or a number, not "
            f"{type(given).__name__}; for arrays and series, use fit_many"
        )
    return given.alias(name)


def _fit_piece(fitter: Fitter, form: Form, moments: Any) -> Any:
    columns = moments.struct.unnest().get_columns()
    for column in columns:
        if column.dtype.is_nested():
            raise TypeError(f"{column.name} must hold one number in each row, not {column.dtype}")
    try:
        return _as_struct(fitter.many(*columns, form=form))
    except MomentError as error:
        # Polars makes an error anew from its message alone, which a MomentError does not allow.
        raise InputError(error.cause, *dict.fromkeys([*error._ways_out, Remedy.MASK])) from None


def _as_struct(batch: AnyBatch) -> Any:
    polars = require("polars")
    *parameters, status = (polars.Series(*column) for column in batch.columns().items())
    if (failed := np.flatnonzero(~batch.ok)).size:
        parameters = [column.scatter(failed, None) for column in parameters]
    status = polars.Series("status", STATUS_NAMES, polars.Enum(STATUS_NAMES)).gather(status)
    return polars.DataFrame([*parameters, status]).to_struct("fit")
