"""A phase-type fit to the first three moments of another law."""

from __future__ import annotations

import math
import sys
from dataclasses import replace
from typing import TYPE_CHECKING, Literal, overload

from phasefit._common.arguments import read_rtol, real_number
from phasefit._common.columns import Columns
from phasefit._common.errors import Remedy, refusal
from phasefit._common.status import Status
from phasefit._common.types import LawLike, Whole
from phasefit._common.underflow import tolerates_underflow
from phasefit._distributions import EC, Distribution, ErlangMixture, MinimalAPH
from phasefit._fitting.batch_kinds import AnyFit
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

Moments = tuple[tuple[float, ...], Form, float]  # the values, their form and their precision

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
    """The phase-type law with the first three moments of `law`.

    Whether a SciPy law's moments are finite is decided from its tail, not from what SciPy returns.
    An exponential law gives one phase, and a gamma law of whole shape gives that Erlang.

    Args:
        law: a SciPy law (frozen or new-style, continuous or discrete), a phasefit law, an
            `Atomic`, or any object whose `moment(k)` gives raw moments, which is taken at its word.
        family: "ec", "aph" or "erlangs", for the law that `fit`, `fit_aph` or `fit_erlangs` gives.
        mass_at_zero: without `family`, True chooses "ec" and False "aph".
        method, rtol, max_phases, errors: as for `fit`. `method` applies to an `EC` only.

    Raises:
        MomentError: a moment is infinite, whatever `errors` is, or no law matches.
        ValueError: `law` takes values below zero, or its density cannot be integrated.
    """
    fitter = Fitter(family, mass_at_zero, method, rtol, max_phases, errors)
    known = read_law("law", law, "moment")
    is_stated = known.unknown_kind or isinstance(law, Distribution)
    values, form, precision = _stated_moments(known) if is_stated else _true_moments(known)
    return replace(fitter, rtol=max(read_rtol(rtol), precision)).one(*values, form=form)


def _true_moments(law: StandardizedLaw) -> Moments:
    if (index := tail_index(law)) <= 3:
        ways_out = [_STAND_IN] * (index > 1) + [Remedy.TWO_MOMENTS] * (index > 2)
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


def _stated_moments(law: StandardizedLaw) -> Moments:
    columns = {f"moment({k})": law.standard.moment(k) for k in (1, 2, 3)}
    moments = tuple(real_number(label, value) for label, value in columns.items())
    for label, value in zip(columns, moments, strict=True):
        if not 0 <= value < math.inf:
            status = Status.NOT_POSITIVE if value < 0 else Status.NOT_FINITE
            cause = f"{label} of {law.name} is {value}: it is infinite, or the law can be negative"
            raise refusal(status, cause, _STAND_IN, TRUNCATE)
    return moments, "raw", Columns(columns).precision
