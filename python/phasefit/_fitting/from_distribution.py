"""A phase-type fit to the first three moments of another law."""

from __future__ import annotations

import math
import sys
from dataclasses import replace
from typing import TYPE_CHECKING, Literal, overload

from phasefit._common.arguments import read_rtol, real_number
from phasefit._common.columns import Columns
from phasefit._common.errors import Remedy, WayOut, refusal
from phasefit._common.status import Status
from phasefit._common.types import LawLike, Whole
from phasefit._common.underflow import tolerates_underflow
from phasefit._distributions import EC, Distribution, ErlangMixture, MinimalAPH
from phasefit._fitting.batch.kinds import AnyFit
from phasefit._fitting.fitter import Fitter, SingleOptions
from phasefit._fitting.options import MAX_PHASES, Family, Form, Method, SingleErrors, normalized
from phasefit._scipy_laws import (
    TRUNCATE,
    StandardizedLaw,
    infinite_moment,
    read_law,
    stats_of,
    tail_index,
)

if TYPE_CHECKING:
    from typing_extensions import Unpack

_GivenMoments = tuple[tuple[float, ...], Form, float]  # the values, their form and their precision

_STAND_IN = (
    "fit a lighter-tailed stand-in from phasefit.heavytails.match_lognormal or match_weibull"
)


@overload
def fit_distribution(
    law: LawLike,
    *,
    family: Literal["ec"] | None = ...,
    mass_at_zero: Literal[True] = ...,
    **options: Unpack[SingleOptions],
) -> EC: ...
@overload
def fit_distribution(
    law: LawLike, *, mass_at_zero: Literal[False], **options: Unpack[SingleOptions]
) -> MinimalAPH: ...
@overload
def fit_distribution(
    law: LawLike, *, mass_at_zero: bool, **options: Unpack[SingleOptions]
) -> EC | MinimalAPH: ...
@overload
def fit_distribution(
    law: LawLike, *, family: Literal["aph"], **options: Unpack[SingleOptions]
) -> MinimalAPH: ...
@overload
def fit_distribution(
    law: LawLike, *, family: Literal["erlangs"], **options: Unpack[SingleOptions]
) -> ErlangMixture: ...
@overload
def fit_distribution(
    law: LawLike,
    *,
    family: Family | None = ...,
    mass_at_zero: bool = ...,
    **options: Unpack[SingleOptions],
) -> AnyFit: ...
@tolerates_underflow
def fit_distribution(
    law: LawLike,
    *,
    family: Family | None = None,
    mass_at_zero: bool = True,
    method: Method = "improved",
    rtol: float | None = None,
    max_phases: Whole = MAX_PHASES,
    errors: SingleErrors = "raise",
) -> AnyFit:
    """The phase-type law with the first three moments of another law.

    An exponential law gives one phase, and a gamma law of whole shape gives that Erlang.

    Args:
        law: A frozen SciPy law, continuous or discrete; a new-style one, of SciPy 1.15 or later; a
            law of your own subclass of `rv_continuous` or `rv_discrete`; a `Distribution` or a
            `phasefit.queues.Atomic`; or any object whose `moment(k)` gives raw moments, which is
            taken at its word.
        family, mass_at_zero: Which fit to make, as for `fit_samples`. By default an `EC`.
        method: As for `fit`, and for an `EC` only.
        rtol, max_phases, errors: As for `fit`.

    Returns:
        An `EC`, a `MinimalAPH` or an `ErlangMixture`.

    Raises:
        MomentError: If one of the three moments is infinite (`NOT_FINITE`) or overflows float64
            (`OUT_OF_RANGE`), whatever `errors` is; if `moment(k)` is negative or NaN; or if `fit`
            refuses the moments.
        ValueError: If the support starts below zero, however little mass lies there; the law's
            parameters are invalid; its density does not integrate to 1 within 1e-7; a moment
            depends on a part of the tail where the density underflows; or a keyword is out of
            range.
        TypeError: If `law` is a SciPy family without its parameters, an array of laws, or no law.

    Notes:
        A law has tail index `a` if `P(X > x)` falls like `x**-a`, and its moments of order `a` and
        above are then infinite. SciPy can return an ordinary number for those, so it is not asked.
        The index comes from a table of SciPy's families, or else from the slope of the density. An
        unbounded law of your own subclass therefore needs a `_pdf` or a `_logpdf`. Its `_pdf` or
        `_pmf` may take one number at a time.

        The slope is read where the density is about to underflow, near 1e-300. A power tail that is
        fainter than that, or starts after a stretch of zero density, is not seen. The components of
        a `scipy.stats.Mixture` are judged one by one, so none hides another.

        The mean, variance and skewness are fitted as they are, and `loc` changes only the mean.
        They come from SciPy for the families whose formulas lose no digits, such as the gamma, beta
        and Pareto. Otherwise they come from a quadrature, which is as accurate as the density:
        within 1e-12 for most families, and 1e-9 for a tail index just above 3 or a pole away from
        zero. Those are fitted with an `rtol` of at least 1e-14, so that an Erlang under another
        name gets no extra phase. The quadrature has several thousand points, and takes about a
        second where the density is slow, as those of `ksone` and `kstwo` are.

    Examples:
        >>> from scipy import stats
        >>> pf.fit_distribution(stats.gamma(4, scale=0.5))
        EC(n=4, p=1.0, lambda_y=2.0, lambda_x1=2.0, lambda_x2=2.0, p_x=1.0)
        >>> pf.fit_distribution(stats.uniform(), family="aph").n
        9
        >>> pf.fit_distribution(stats.invweibull(1.2))
        Traceback (most recent call last):
        phasefit.MomentError: invweibull(1.2) has an infinite variance, because its tail ...
    """
    fitter = Fitter(family, mass_at_zero, method, rtol, max_phases, errors)
    known = read_law("law", law, "moment")
    is_stated = known.unknown_kind or isinstance(law, Distribution)
    values, form, precision = _stated_moments(known) if is_stated else _true_moments(known)
    return replace(fitter, rtol=max(read_rtol(rtol), precision)).one(*values, form=form)


def _true_moments(law: StandardizedLaw) -> _GivenMoments:
    if (index := tail_index(law)) <= 3:
        ways_out: list[WayOut] = [_STAND_IN] if index > 1 else []
        if index > 2:
            ways_out.append(Remedy.TWO_MOMENTS)
        raise refusal(Status.NOT_FINITE, infinite_moment(law, index), *ways_out, TRUNCATE)
    mean, variance, skewness, precision = stats_of(law)
    true_mean, true_variance = law.loc + law.scale * mean, law.scale * (law.scale * variance)
    if not math.isfinite(true_mean + variance + skewness):
        cause = f"the moments of {law.name} are finite but too large for float64"
        raise refusal(Status.OUT_OF_RANGE, cause, TRUNCATE)
    if not variance or sys.float_info.min < true_variance < math.inf:
        return (true_mean, true_variance, skewness), "stats", precision
    m2, m3 = normalized([true_mean / law.scale, variance, skewness], "stats")
    return (true_mean, m2, m3), "normalized", precision


def _stated_moments(law: StandardizedLaw) -> _GivenMoments:
    columns = {f"moment({k})": law.standard.moment(k) for k in (1, 2, 3)}
    moments = tuple(real_number(label, value) for label, value in columns.items())
    for label, value in zip(columns, moments, strict=True):
        if not 0 <= value < math.inf:
            status = Status.NOT_POSITIVE if value < 0 else Status.NOT_FINITE
            cause = f"{label} of {law.name} is {value}: it is infinite, or the law can be negative"
            raise refusal(status, cause, _STAND_IN, TRUNCATE)
    return moments, "raw", Columns(columns).precision
