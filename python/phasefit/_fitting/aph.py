"""The minimal acyclic fit without mass at zero, after Bobbio, Horvath and Telek."""

from __future__ import annotations

from typing import SupportsFloat

from numpy.typing import ArrayLike, DTypeLike

from phasefit._common.types import Whole
from phasefit._distributions import MinimalAPH
from phasefit._fitting.batch.kinds import MinimalAPHBatch
from phasefit._fitting.batch.run import fit_arrays
from phasefit._fitting.kernels import Keywords
from phasefit._fitting.options import MAX_PHASES, Errors, Form, SingleErrors
from phasefit._fitting.run_one import fit_triple


def fit_aph(
    mu1: SupportsFloat,
    mu2: SupportsFloat,
    mu3: SupportsFloat,
    *,
    form: Form = "raw",
    rtol: float | None = None,
    max_phases: Whole = MAX_PHASES,
    errors: SingleErrors = "raise",
) -> MinimalAPH:
    """The acyclic law of least order that has these three moments and no mass at zero.

    Args:
        mu1, mu2, mu3, form, rtol, max_phases, errors: As for `fit`.

    Returns:
        The law, whose moments are as accurate as those of `fit`.

    Raises:
        MomentError: If the moments have no fit.

    References:
        Bobbio, Horváth and Telek (2005).

    Examples:
        For the uniform law, doing without mass at zero costs two phases.

        >>> uniform = 1 / 2, 1 / 3, 1 / 4
        >>> pf.fit_aph(*uniform).n, pf.fit(*uniform).n
        (9, 7)
    """
    keywords: Keywords = "improved", form, rtol, max_phases, errors, None
    return fit_triple(MinimalAPHBatch, mu1, mu2, mu3, keywords)


def fit_aph_many(
    mu1: ArrayLike,
    mu2: ArrayLike,
    mu3: ArrayLike,
    *,
    form: Form = "raw",
    rtol: float | None = None,
    max_phases: Whole = MAX_PHASES,
    errors: Errors = "raise",
    dtype: DTypeLike | None = None,
    threads: Whole | None = None,
    out: MinimalAPHBatch | None = None,
) -> MinimalAPHBatch:
    """`fit_aph` for arrays.

    Args:
        mu1, mu2, mu3, form, rtol, max_phases, errors, dtype, threads, out: As for `fit_many`.

    Returns:
        A batch in the broadcast shape. In float64 each row has the bits of `fit_aph`.

    Raises:
        MomentError: If a row has no fit and `errors` is "raise". Its `index` is the first such row.

    Examples:
        >>> pf.fit_aph_many(1, [2, 1.25, 3], [6, 1.875, 20]).n.tolist()
        [1, 4, 2]
    """
    keywords: Keywords = "improved", form, rtol, max_phases, errors, None
    return fit_arrays(MinimalAPHBatch, (mu1, mu2, mu3), keywords, dtype, threads, out)
