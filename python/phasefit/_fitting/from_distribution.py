"""A phase-type fit to the first three moments of another law."""

import math
import sys
from typing import Literal

from phasefit._common.arguments import read_rtol, real_number
from phasefit._common.columns import Columns
from phasefit._common.status import MomentError, Status
from phasefit._distributions import EC, Distribution, MinimalAPH
from phasefit._fitting.aph import fit_aph
from phasefit._fitting.ec import fit
from phasefit._fitting.messages import Triple
from phasefit._fitting.options import MAX_PHASES, Form, Method
from phasefit._scipy_laws.moments import stats_of
from phasefit._scipy_laws.reading import Law, read_law, require_nonnegative
from phasefit._scipy_laws.tail_index import infinite_moment, tail_index

Moments = tuple[tuple[float, ...], Form, float]  # the values, their form and their precision

_TRUNCATE = "truncate the law at the longest duration that can occur"
_STAND_IN = (
    "fit a lighter-tailed stand-in from phasefit.heavytails.match_lognormal or match_weibull"
)


def fit_distribution(
    law: object,
    *,
    mass_at_zero: bool = True,
    method: Method = "improved",
    rtol: float | None = None,
    max_phases: int = MAX_PHASES,
    errors: Literal["raise", "nearest"] = "raise",
) -> EC | MinimalAPH:
    """The phase-type law with the first three moments of `law`.

    Whether a SciPy law's moments are finite is decided from its tail, not from what SciPy returns.
    An exponential law gives one phase, and a gamma law of whole shape gives that Erlang.

    Args:
        law: a SciPy law (frozen or new-style, continuous or discrete), a phasefit law, or any
            object whose `moment(k)` gives raw moments. The last kind is taken at its word.
        mass_at_zero: True gives an `EC`, as `fit` does; False a `MinimalAPH`, as `fit_aph` does.
        method, rtol, max_phases, errors: as for `fit`. `method` applies to an `EC` only.

    Raises:
        MomentError: a moment is infinite, whatever `errors` is, or no law matches.
        ValueError: `law` takes values below zero, or its density cannot be integrated.
    """
    if mass_at_zero not in (True, False):
        raise TypeError(f"mass_at_zero must be True or False, got {mass_at_zero!r}")
    if not mass_at_zero and method != "improved":
        raise ValueError("method chooses among EC fits; leave it out with mass_at_zero=False")
    known = None if isinstance(law, Distribution) else read_law(law)
    (a, b, c), form, precision = _stated_moments(law) if known is None else _true_moments(known)
    rtol = max(read_rtol(rtol), precision)
    if mass_at_zero:
        return fit(
            a, b, c, method=method, form=form, rtol=rtol, max_phases=max_phases, errors=errors
        )
    return fit_aph(a, b, c, form=form, rtol=rtol, max_phases=max_phases, errors=errors)


def _true_moments(law: Law) -> Moments:
    index = tail_index(law)
    if index <= 3:
        ways = [_STAND_IN] * (index > 1) + ["match two moments with fit_two_moments"] * (index > 2)
        reason = f"{infinite_moment(law, index)}. Instead, {', or '.join([*ways, _TRUNCATE])}."
        raise MomentError(reason, Status.NOT_FINITE)
    mean, variance, skewness, precision = stats_of(law)
    true_mean, true_variance = law.loc + law.scale * mean, law.scale * (law.scale * variance)
    if not math.isfinite(true_mean + variance + skewness):
        raise MomentError(
            f"the moments of {law.name} are finite but too large for float64. Instead, "
            f"{_TRUNCATE}.",
            Status.OUT_OF_RANGE,
        )
    if not variance or sys.float_info.min < true_variance < math.inf:
        return (true_mean, true_variance, skewness), "stats", precision
    unit_free = Triple((true_mean / law.scale, variance, skewness), "stats", MAX_PHASES)
    return (true_mean, *unit_free.normalized()), "normalized", precision


def _stated_moments(law: object) -> Moments:
    name, moment = f"this {type(law).__name__}", getattr(law, "moment", None)
    if not callable(moment):
        raise TypeError(
            "law must be a SciPy law, a phasefit law or an object with a method moment(k), not "
            f"{type(law).__name__}; use fit for three moments, or fit_samples for observations"
        )
    if callable(support := getattr(law, "support", None)):
        require_nonnegative(name, real_number("the start of the support", support()[0]))
    columns = {f"moment({k})": moment(k) for k in (1, 2, 3)}
    moments = tuple(real_number(label, value) for label, value in columns.items())
    for label, value in zip(columns, moments, strict=True):
        if not 0 <= value < math.inf:
            raise MomentError(
                f"{label} of {name} is {value}: either it is infinite or the law takes values "
                f"below zero. For a heavy tail, {_STAND_IN}, or {_TRUNCATE}.",
                Status.NOT_POSITIVE if value < 0 else Status.NOT_FINITE,
            )
    return moments, "raw", Columns(columns).precision
