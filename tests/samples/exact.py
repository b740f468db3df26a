"""Sample statistics in rational arithmetic."""

import math
from fractions import Fraction

import pytest


def exact_raw_moments(values, weights=None):
    values = [Fraction(float(value)) for value in values]
    weights = [1] * len(values) if weights is None else [Fraction(float(w)) for w in weights]
    pairs = list(zip(values, weights, strict=True))
    return [sum(w * value**order for value, w in pairs) / sum(weights) for order in (1, 2, 3)]


def exact_stats(values, weights=None):
    mu1, mu2, mu3 = exact_raw_moments(values, weights)
    variance = mu2 - mu1**2
    third = mu3 - 3 * mu1 * mu2 + 2 * mu1**3
    skewness = math.sqrt(third**2 / variance**3) if variance else 0.0
    return float(mu1), float(variance), skewness if third > 0 else -skewness


def assert_stats(found, values, weights=None, tolerance=1e-13):
    mean, variance, skewness = exact_stats(values, weights)
    assert found[0] == pytest.approx(mean, rel=tolerance, abs=0)
    assert found[1] == pytest.approx(variance, rel=tolerance, abs=0)
    assert found[2] == pytest.approx(skewness, rel=tolerance, abs=tolerance)


def assert_fits(law, values, weights=None, tolerance=1e-12):
    expected = [float(moment) for moment in exact_raw_moments(values, weights)]
    assert [law.moment(k) for k in (1, 2, 3)] == pytest.approx(expected, rel=tolerance, abs=0)
