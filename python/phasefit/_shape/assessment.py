"""How well a law fits observations."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from phasefit._common.arguments import check_each, float_array
from phasefit._common.types import CensoredData, Durations, Floats, LawLike, NanPolicy
from phasefit._common.underflow import tolerates_underflow
from phasefit._scipy_laws import is_law, read_law
from phasefit._shape.empirical import Steps, extremes
from phasefit._shape.laws import functions_of, moments_of, read_source, records_of
from phasefit._shape.records import read_records
from phasefit._shape.smooth import Smooth


@dataclass(frozen=True)
class Goodness:
    """What `goodness` finds. It prints as a table.

    An error is the law's value over the data's, less 1. Censored data are represented by their
    Kaplan-Meier estimate. With intervals, the distance and the quantile errors are the least that
    any values inside them would give.

    Attributes:
        log_likelihood: The mean of `logpdf` over the observations, with `logsf` for a censored one
            and the logarithm of its probability for an interval. An exact zero counts by the law's
            mass there, and gives minus infinity if there is none.
        ks_distance: The Kolmogorov-Smirnov distance, which is the largest gap between the two
            distribution functions.
        moment_errors: Those of the first three raw moments. They are NaN unless the data are exact.
        quantile_errors: For each level, the error against the least value at which the data reach
            it. It is NaN beyond the reach of censored data, and in an open last interval.

    Examples:
        >>> print(pf.goodness(pf.Erlang(1, 0.5), [1, 2, 3], quantiles=[0.5]))
        log-likelihood   -1.69315
        KS distance      0.393
        moment errors    +0.0%, +71.4%, +300.0%
        quantile errors  p50 -30.7%
    """

    log_likelihood: float
    ks_distance: float
    moment_errors: tuple[float, float, float]
    quantile_errors: dict[float, float]

    def __str__(self) -> str:
        quantiles = (f"p{100 * q:g} {_percent(e)}" for q, e in self.quantile_errors.items())
        return (
            f"log-likelihood   {self.log_likelihood:.6g}\n"
            f"KS distance      {self.ks_distance:.3g}\n"
            f"moment errors    {', '.join(map(_percent, self.moment_errors))}\n"
            f"quantile errors  {', '.join(quantiles)}"
        )


@tolerates_underflow
def goodness(
    law: LawLike,
    x: Durations | CensoredData | LawLike,
    *,
    weights: ArrayLike | None = None,
    censored: ArrayLike | None = None,
    upper: Durations | None = None,
    quantiles: ArrayLike = (0.5, 0.9, 0.99),
    nan_policy: NanPolicy = "raise",
) -> Goodness:
    """Measure how well a law fits observations.

    Args:
        law: A phasefit law, or a SciPy law that is never negative.
        x, weights, censored, upper, nan_policy: The data, or a law in their place, as for
            `fit_shape`.
        quantiles: The levels at which to compare quantiles, strictly between 0 and 1.

    Returns:
        The log-likelihood, the Kolmogorov-Smirnov distance, and the relative errors of moments and
        quantiles.

    Raises:
        MomentError: If an observation or a weight is missing, infinite or negative.
        ValueError: If there are no observations, `law` can be negative, a level is out of range, or
            the arguments do not fit together.

    Notes:
        Log-likelihoods depend on the unit of time, and compare only on the same data. There is no
        p-value, since the usual one does not hold for a law that was fitted to the data.

    Examples:
        >>> found = pf.goodness(pf.Erlang(1, rate=1), [0.5, 2.5], censored=[False, True])
        >>> round(found.log_likelihood, 9)
        -1.5
    """
    known = read_law("law", law)
    levels = float_array("quantiles", quantiles).ravel()
    check_each("quantiles", levels, (levels > 0) & (levels < 1), "strictly between 0 and 1")
    source = read_source(x, weights, censored, upper) if is_law(x) else None
    records = (
        records_of(source) if source else read_records(x, weights, censored, upper, nan_policy)
    )
    lower, ends, shares = records.shares()
    shortest, longest = (functions_of(source),) * 2 if source else extremes(records)
    fitted = functions_of(known)
    with np.errstate(all="ignore"):
        moments = moments_of(source) if source else np.array([shares @ lower**r for r in (1, 2, 3)])
        first, second, third = moments_of(known) / (moments if records.is_exact else np.nan) - 1
        found, latest = fitted.quantile(levels), longest.quantile(levels)
        nearest = found.clip(shortest.quantile(levels), latest)
        errors = np.where(
            latest < np.inf, np.where(found == nearest, 0, found / nearest - 1), np.nan
        )
    return Goodness(
        _log_likelihood(fitted, lower, ends, shares),
        _distance(fitted, shortest, longest, np.union1d(lower, ends[ends < np.inf])),
        (float(first), float(second), float(third)),
        dict(zip(levels.tolist(), errors.tolist(), strict=True)),
    )


def _log_likelihood(law: Smooth | Steps, lower: Floats, upper: Floats, shares: Floats) -> float:
    is_exact = lower == upper
    exact = Steps(lower[is_exact], shares[is_exact])  # each distinct value once
    intervals = law.log_between(lower[~is_exact], upper[~is_exact])
    return float(exact.masses @ law.log_at(exact.values) + shares[~is_exact] @ intervals)


def _distance(
    law: Smooth | Steps, shortest: Smooth | Steps, longest: Smooth | Steps, times: Floats
) -> float:
    """How far the law's tail strays from between the other two, at `times` or just before."""
    gaps = [0.0]
    for inclusive in (False, True):
        tail = law.tail(times, inclusive)
        gaps.append((shortest.tail(times, inclusive) - tail).max())
        gaps.append((tail - longest.tail(times, inclusive)).max())
    return float(max(gaps))


def _percent(error: float) -> str:
    return "unknown" if np.isnan(error) else f"{round(error, 3) + 0.0:+.1%}"
