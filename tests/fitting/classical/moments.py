"""Moments of a fit from its matrices, in rational arithmetic."""

import math
from fractions import Fraction

EPSILON = 2.0**-52


def exact_moments(law):
    """Every law here moves only to the next phase, so back-substitution gives its moments."""
    alpha, generator = law.representation(sparse=True)
    rates = [Fraction(-rate) for rate in generator.diagonal().tolist()]
    onward = [*map(Fraction, generator.diagonal(1).tolist()), 0]
    column, moments = [Fraction(1)] * law.n, []
    for order in (1, 2, 3):
        following = 0
        for i in reversed(range(law.n)):
            column[i] = following = (column[i] + onward[i] * following) / rates[i]
        total = sum(Fraction(share) * time for share, time in zip(alpha, column, strict=True))
        moments.append(math.factorial(order) * total)
    return moments


def assert_matches(law, raw_moments, tolerance=64 * EPSILON):
    assert law.mass_at_zero == 0
    for found, wanted in zip(exact_moments(law), raw_moments, strict=False):
        assert abs(found / Fraction(float(wanted)) - 1) <= tolerance


def raw(mean, m2, m3):
    return mean, m2 * mean**2, m3 * m2 * mean**3


def erlang_moments(order, mean):
    return raw(mean, (order + 1) / order, (order + 2) / order)
