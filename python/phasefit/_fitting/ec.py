"""The Erlang-Coxian fit of Osogami and Harchol-Balter."""

from __future__ import annotations

from typing import SupportsFloat

from numpy.typing import ArrayLike, DTypeLike

from phasefit._common.types import Whole
from phasefit._distributions import EC
from phasefit._fitting.batch_kinds import ECBatch
from phasefit._fitting.options import MAX_PHASES, Errors, Form, Method, SingleErrors
from phasefit._fitting.run_many import fit_arrays
from phasefit._fitting.run_one import fit_triple


def fit(
    mu1: SupportsFloat,
    mu2: SupportsFloat,
    mu3: SupportsFloat,
    *,
    method: Method = "improved",
    form: Form = "raw",
    rtol: float | None = None,
    max_phases: Whole = MAX_PHASES,
    errors: SingleErrors = "raise",
) -> EC:
    """The Erlang-Coxian law with these three moments, computed in float64.

    Each raw moment is matched within 64 times the larger of `rtol` and the machine epsilon of the
    input. The law may have mass at zero; `fit_aph` has none.

    Args:
        method: "improved" uses at most one phase more than any acyclic law needs; "compact"
            sometimes saves that phase; "stable" may spend another to keep the rates moderate;
            "simple" is the paper's first mapping, undefined where 1/SCV is whole.
        form: what the numbers are: "raw" moments, "normalized" (mean, m2, m3) or "stats" (mean,
            variance, skewness).
        rtol: how precisely the input is known, at most 0.01. At 5e-6 an Erlang typed with six
            digits is still an Erlang.
        max_phases: the largest order to allow.
        errors: "nearest" gives the closest law within `max_phases`, with the status `ADJUSTED`,
            where no law matches.

    Raises:
        MomentError: no law matches. It names the broken rule and the way out.
    """
    return fit_triple(ECBatch, mu1, mu2, mu3, (method, form, rtol, max_phases, errors))


def fit_many(
    mu1: ArrayLike,
    mu2: ArrayLike,
    mu3: ArrayLike,
    *,
    method: Method = "improved",
    form: Form = "raw",
    rtol: float | None = None,
    max_phases: Whole = MAX_PHASES,
    errors: Errors = "raise",
    dtype: DTypeLike | None = None,
    threads: Whole | None = None,
    out: ECBatch | None = None,
) -> ECBatch:
    """`fit` for arrays, which broadcast together. A row's result depends on that row alone.

    Args:
        errors: "raise" names the first row without a fit; "mask" gives such rows NaN parameters,
            n = 0 and their status; "nearest" adjusts those it can and masks the rest.
        dtype: the type of the arithmetic and the parameters. By default float32 if NumPy promotes
            the input to it, else float64.
        threads: by default, the cores this process may use. Small input takes one.
        out: an earlier batch of the same shape and type, to overwrite and return.
    """
    keywords = method, form, rtol, max_phases, errors
    return fit_arrays(ECBatch, (mu1, mu2, mu3), keywords, dtype, threads, out)
