"""The mean, variance and skewness of a law whose third moment is finite."""

from typing import NamedTuple

import numpy as np

from phasefit._scipy_laws.discretization import Measure
from phasefit._scipy_laws.reading import Law, quietly
from phasefit._scipy_laws.tail_index import tail_index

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


def stats_of(law: Law) -> Stats:
    """Those of the standard law: from SciPy where its formulas are sound, else by quadrature."""
    if law.components:
        return _of_mixture(law)
    return _from_scipy(law) or _by_quadrature(Measure(law, tail_index(law)))


def _of_mixture(law: Law) -> Stats:
    weights, locs, scales, means, variances, skews, precisions = np.transpose(
        [(weight, part.loc, part.scale, *stats_of(part)) for weight, part in law.components]
    )
    means, stds = locs + scales * means, scales * np.sqrt(variances)
    mean = weights @ means
    gaps = means - mean
    variance = weights @ (stds**2 + gaps**2)
    third = weights @ (skews * stds**3 + 3 * gaps * stds**2 + gaps**3)
    return Stats(*map(float, (mean, variance, third / variance**1.5, precisions.max())))


def _from_scipy(law: Law) -> Stats | None:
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
    variance, third = measure.moment(2, about=mean), measure.moment(3, about=mean)
    skewness = third / variance / np.sqrt(variance) if variance else 0.0
    return Stats(mean, variance, float(skewness), 1e-14)
