"""A law as weighted observations, and as the functions that measure a fit."""

import contextlib

import numpy as np

from phasefit._common.types import Floats
from phasefit._distributions import Distribution
from phasefit._scipy_laws import Measure, StandardizedLaw, quietly, read_law, tail_index
from phasefit._shape.empirical import Steps
from phasefit._shape.records import Records
from phasefit._shape.smooth import Smooth

_SAMPLE_SIZE = 1e9  # so large that the choice of order does not fear noise
_LOWEST, _HIGHEST = 1e-7, 1e-10  # the probabilities below and above the points that are kept


def refuse_beside_law(name: str, **keywords: object) -> None:
    """The argument `name` is a law, so the `keywords` of observations must be left out."""
    for keyword, value in keywords.items():
        if value is not None:
            raise TypeError(f"{keyword} describes observations, but {name} is a law; leave it out")


def read_source(x: object, weights: object, censored: object, upper: object) -> StandardizedLaw:
    refuse_beside_law("x", weights=weights, censored=censored, upper=upper)
    return read_law("x", x)


def records_of(law: StandardizedLaw) -> Records:
    """A quadrature rule for the law, with either far tail gathered in one point."""
    points, masses = _points_of(law)
    zero = masses[points <= 0].sum() if law.discrete else Smooth(law).mass_at_zero
    points, masses = points[points > 0], masses[points > 0]
    if total := masses.sum():
        above = np.cumsum(masses[::-1])[::-1] / total
        inner = points[(np.cumsum(masses) / total > _LOWEST) & (above > _HIGHEST)]
        points, masses = points.clip(inner[0], inner[-1]), masses * ((1 - zero) / total)
    points = np.append(0.0, points)
    return Records(points, points, np.append(zero, masses) * _SAMPLE_SIZE)


def moments_of(law: StandardizedLaw) -> Floats:
    """The first three raw moments: infinite if they are, and NaN if they cannot be computed."""
    if isinstance(law.standard, Distribution):
        return np.array(law.standard.moments())
    index = tail_index(law)
    moments = np.where(np.arange(1, 4) < index, np.nan, np.inf)
    with contextlib.suppress(ValueError), quietly():
        measure = Measure(law, index)
        for order in (order for order in (1, 2, 3) if order < index):
            standard = measure.moment(order, about=-law.loc / law.scale)
            moments[order - 1] = standard * law.scale**order
    return moments


def functions_of(law: StandardizedLaw) -> Smooth | Steps:
    return Steps(*_points_of(law)) if law.discrete else Smooth(law)


def _points_of(law: StandardizedLaw) -> tuple[Floats, Floats]:
    measure = Measure(law, tail_index(law))
    return law.loc + law.scale * measure.points, measure.weights
