"""The Erlang-Coxian fit of Osogami and Harchol-Balter."""

from __future__ import annotations

from typing import SupportsFloat

from numpy.typing import ArrayLike, DTypeLike

from phasefit._common.types import Whole
from phasefit._distributions import EC
from phasefit._fitting.batch.kinds import ECBatch
from phasefit._fitting.batch.run import fit_arrays
from phasefit._fitting.options import MAX_PHASES, Errors, Form, Method, SingleErrors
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
    """The Erlang-Coxian law with these three moments.

    It may have mass at zero; `fit_aph` has none. For a simulation, or a queue with several
    servers, use `fit_erlangs`.

    Args:
        mu1, mu2, mu3: The three moments, in the given `form`.
        method: "improved" has at most one phase more than any acyclic law needs. "compact"
            sometimes saves that phase. "stable" may spend a second one to keep the rates moderate.
            "simple" is the first published mapping, undefined where 1/SCV is whole.
        form: What the numbers are: "raw" moments; "normalized", for the mean, `m2 = mu2 / mu1**2`
            and `m3 = mu3 / (mu1 * mu2)`; or "stats", for the mean, variance and skewness.
        rtol: The relative precision of the input, from 0 to 0.01. At 5e-6, an Erlang's moments
            typed with six digits still give that Erlang.
        max_phases: The most phases to allow, up to `2**31 - 1`.
        errors: "raise", or "nearest" for the closest law within `max_phases` where none matches.
            That law has the status `ADJUSTED`. It keeps the mean, then `m2` if it can, and moves
            `m3`. Moments that are `NOT_FINITE`, `NOT_POSITIVE` or `OUT_OF_RANGE` still raise.

    Returns:
        The law, computed in float64.

    Raises:
        MomentError: If the moments have no fit, or one is missing. The message names the broken
            rule and the ways out.
        TypeError: If a moment is not one real number. Booleans, time spans and text are not.

    Notes:
        Let `e` be the largest of `rtol` and the machine epsilons of the input and the arithmetic.

        - A fit with the status `OK` is a valid law, and each of its three raw moments is within
          `64 * e` of the input's, relatively. That is proved for the default method on raw or
          normalized moments without `rtol`. A search for the worst case over every fit, form and
          number type finds `39 * e`, mostly from the next rule.
        - Moments within `8 * e` of a gamma law's, or of a border where 1/SCV is whole, are fitted
          as lying there. So an Erlang gets its own order; in float32, up to order 1,000 at least.
        - The promise is about raw moments. Where `p` is just under 1, its rounding moves the
          variance by up to about `e / SCV` relatively, and the skewness by about `e / SCV**1.5`.

    References:
        Osogami and Harchol-Balter (2003).

    Examples:
        The moments of four phases of rate 2 give those phases back.

        >>> pf.fit(2, 5, 15)
        EC(n=4, p=1.0, lambda_y=2.0, lambda_x1=2.0, lambda_x2=2.0, p_x=1.0)

        A constant has no exact fit. The nearest is an Erlang.

        >>> law = pf.fit(1, 0, 0, form="stats", max_phases=10, errors="nearest")
        >>> law.status.name, law.n, round(law.var(), 9)
        ('ADJUSTED', 10, 0.1)
    """
    return fit_triple(ECBatch, mu1, mu2, mu3, (method, form, rtol, max_phases, errors, None))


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
    """`fit` for arrays.

    Args:
        mu1, mu2, mu3: The moments, which broadcast against each other. A missing entry (masked,
            None or null) counts as NaN. pandas objects must have the same labels. xarray's
            broadcast by the names of their dimensions, and must have the same coordinates.
        method, form, rtol: As for `fit`.
        max_phases: As for `fit`, but float32 counts no further than `2**23`.
        errors: "raise" names the first row without a fit. "mask" gives such rows their status, NaN
            parameters and an `n` of 0. "nearest" adjusts those that it can and masks the rest.
        dtype: float32 or float64, for the arithmetic and the parameters. By default float32 if
            NumPy promotes the input to it, in which Python numbers do not count.
        threads: The most threads to use. By default `PHASEFIT_THREADS`, or else the cores that the
            process may use. Up to 32,768 rows take one.
        out: A batch to overwrite and return. It must have the input's shape and number type, be
            contiguous and writable, and not overlap the input. It is written even if a row then
            raises. `ECBatch` says how to make one from new memory maps.

    Returns:
        A batch in the broadcast shape.

    Raises:
        MomentError: If a row has no fit and `errors` is "raise". Its `index` is the first such row.

    Notes:
        The accuracy is that of `fit`. A row's result depends on that row alone: it has the same
        bits at any position and thread count, on every instruction set and, in float64, from `fit`.
        Input that needs converting is converted 65,536 rows at a time. Three Arrow or Polars
        columns of the fit's type are read in place, whatever their chunks and nulls.

    Examples:
        >>> fits = pf.fit_many(1, [2, 1.25, 0.5], [6, 1.875, 6], errors="mask")
        >>> fits
        <ECBatch of shape (3,), float64, 2 OK, 1 IMPOSSIBLE>
        >>> fits.n.tolist()
        [1, 4, 0]
    """
    keywords = method, form, rtol, max_phases, errors, None
    return fit_arrays(ECBatch, (mu1, mu2, mu3), keywords, dtype, threads, out)
