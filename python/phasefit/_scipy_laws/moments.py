"""The mean, variance and skewness of a law."""

from typing import NamedTuple

import numpy as np

from phasefit._common.errors import refusal
from phasefit._common.status import Status
from phasefit._distributions import Distribution
from phasefit._scipy_laws.discretization import Measure
from phasefit._scipy_laws.reading import StandardizedLaw, quietly
from phasefit._scipy_laws.tails import infinite_moment, tail_index

TRUNCATE = "truncate the law at the longest duration that can occur"

# Families whose `stats` are closed forms that cancel nowhere.
_EXACT = frozenset(
    """bernoulli beta binom chi2 erlang expon f gamma genpareto geom invgamma invgauss lomax nbinom
    ncf ncx2 pareto poisson uniform wald""".split()  # noqa: SIM905
)
# Families whose `stats` subtract raw moments, which is sound unless the law is narrow.
_EXACT_IF_WIDE = frozenset({"gengamma", "lognorm", "studentized_range", "weibull_min", "zipf"})


class Stats(NamedTuple):
    mean: float
    variance: float
    skewness: float
    precision: float
    """The `rtol` to fit them with, so that an Erlang found by quadrature is still an Erlang."""


def stats_of(law: StandardizedLaw) -> Stats:
    """Those of the standard law: from SciPy where its formulas are sound, else by quadrature.

    The variance must be finite. The skewness means nothing if the third moment is not.
    """
    if isinstance(own := law.standard, Distribution):
        mean, variance, third = own.mean(), np.float64(own.var()), own.moment(3)
        with quietly():
            skewness = (third - mean * (mean * mean + 3 * variance)) / variance**1.5
        return Stats(mean, float(variance), float(skewness), 0.0)
    if law.components:
        return _of_mixture(law)
    return _from_scipy(law) or _by_quadrature(Measure(law, tail_index(law)))


def finite_stats(law: StandardizedLaw, order: int, need: str) -> tuple[float, float, float]:
    """The mean, variance and skewness of the law itself, if its moment of `order` is finite."""
    if (index := tail_index(law)) <= order:
        raise refusal(Status.NOT_FINITE, f"{infinite_moment(law, index)}, but {need}", TRUNCATE)
    mean, variance, skewness, _ = stats_of(law)
    return law.loc + law.scale * mean, law.scale * (law.scale * variance), skewness


def _of_mixture(law: StandardizedLaw) -> Stats:
    weights, locs, scales, means, variances, skews, precisions = np.transpose(
        [(weight, part.loc, part.scale, *stats_of(part)) for weight, part in law.components]
    )
    means, stds = locs + scales * means, scales * np.sqrt(variances)
    mean = weights @ means
    gaps = means - mean
    variance = weights @ (stds**2 + gaps**2)
    third = weights @ (skews * stds**3 + 3 * gaps * stds**2 + gaps**3)
    return Stats(*map(float, (mean, variance, third / variance**1.5, precisions.max())))


def _from_scipy(law: StandardizedLaw) -> Stats | None:
    if law.family not in _EXACT | _EXACT_IF_WIDE:
        return None
    with quietly():
        mean, variance, skewness = map(float, law.standard.stats("mvs"))
    if law.family in _EXACT_IF_WIDE and variance < 0.1 * mean * mean:
        return None
    return Stats(mean, variance, skewness if variance else 0.0, 0.0)


def _by_quadrature(measure: Measure) -> Stats:
    mean = measure.median + measure.moment(1, about=measure.median)
    if abs(mean) < abs(measure.median) / 2:
        mean = measure.moment(1)
    variance = measure.moment(2, about=mean)
    third = measure.moment(3, about=mean) if measure.index > 3 else np.inf
    skewness = third / variance / np.sqrt(variance) if variance else 0.0
    return Stats(mean, variance, float(skewness), 1e-14)
