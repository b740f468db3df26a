"""The fit for simulations: two Erlangs of one order, after Johnson and Taaffe."""

from __future__ import annotations

from typing import SupportsFloat

from numpy.typing import ArrayLike, DTypeLike

from phasefit._common.types import Whole
from phasefit._distributions import ErlangMixture
from phasefit._fitting.batch.kinds import ErlangMixtureBatch
from phasefit._fitting.batch.run import fit_arrays
from phasefit._fitting.kernels import Keywords
from phasefit._fitting.options import MAX_PHASES, Errors, Form, SingleErrors
from phasefit._fitting.run_one import fit_triple


def fit_erlangs(
    mu1: SupportsFloat,
    mu2: SupportsFloat,
    mu3: SupportsFloat,
    *,
    order: Whole | None = None,
    form: Form = "raw",
    rtol: float | None = None,
    max_phases: Whole = MAX_PHASES,
    errors: SingleErrors = "raise",
) -> ErlangMixture:
    """A law with these three moments that a simulation of it shows after few draws.

    `fit` and `fit_aph` need fewer phases, but may hold the third moment in one that is almost never
    visited. `Distribution.draws_needed` measures that.

    Args:
        mu1, mu2, mu3: The three moments, in the given `form`.
        order: The phases of each Erlang. By default up to three times the least that would do,
            which keeps the slow Erlang from being rare.
        form, rtol, errors: As for `fit`.
        max_phases: The limit on the law's `n`, which counts the phases of both Erlangs.

    Returns:
        A mixture of two Erlangs, whose moments are as accurate as those of `fit`. An Erlang's
        moments give that Erlang, with a `p` of 0.

    Raises:
        MomentError: If no such law has the moments. An `order` that is too low for them gives
            `TOO_MANY_PHASES`, and the message names the least.

    Notes:
        With `k = max(1/SCV, m2/(m3 - m2) - 1)`, any order above `k` matches the moments, and so
        does `k` itself for an Erlang's. Just above `k` the slow Erlang may be very rare. So the
        default is `floor(k * (3 - 8/(x + 4))) + 1`, where `x` is twice the relative distance of the
        skewness from that of the gamma law with this SCV.

    References:
        Johnson and Taaffe (1989), for the mixture of a given order.

    Examples:
        >>> law = pf.fit_erlangs(1, 2.000001, 12)
        >>> law.order, round(law.p, 4), round(law.draws_needed(), -5)
        (3, 0.0142, 2900000.0)
        >>> pf.fit(1, 2.000001, 12).draws_needed() > 1e20
        True
    """
    keywords: Keywords = "improved", form, rtol, max_phases, errors, order
    return fit_triple(ErlangMixtureBatch, mu1, mu2, mu3, keywords)


def fit_erlangs_many(
    mu1: ArrayLike,
    mu2: ArrayLike,
    mu3: ArrayLike,
    *,
    order: Whole | None = None,
    form: Form = "raw",
    rtol: float | None = None,
    max_phases: Whole = MAX_PHASES,
    errors: Errors = "raise",
    dtype: DTypeLike | None = None,
    threads: Whole | None = None,
    out: ErlangMixtureBatch | None = None,
) -> ErlangMixtureBatch:
    """`fit_erlangs` for arrays.

    Args:
        mu1, mu2, mu3: As for `fit_many`.
        order: As for `fit_erlangs`, the same for every row.
        form, rtol, max_phases, errors, dtype, threads, out: As for `fit_many`.

    Returns:
        A batch in the broadcast shape. In float64 each row has the bits of `fit_erlangs`.

    Raises:
        MomentError: If a row has no fit and `errors` is "raise". Its `index` is the first such row.

    Examples:
        >>> pf.fit_erlangs_many(1, [2, 3, 2.000001], [6, 20, 12]).order.tolist()
        [1, 1, 3]
    """
    keywords: Keywords = "improved", form, rtol, max_phases, errors, order
    return fit_arrays(ErlangMixtureBatch, (mu1, mu2, mu3), keywords, dtype, threads, out)
