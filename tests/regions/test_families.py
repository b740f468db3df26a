"""Section 4 of the paper on Coxian conditions."""

import itertools
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
from mpmath import log, mp, mpf
from numpy.testing import assert_allclose
from scipy import stats

from phasefit.regions import bounded_pareto, in_sv, min_phases, pareto, triangular, uniform

PROMISE = 8 * 2.0**-52
RANGES = [
    (1, 1 + 2**-52),
    (1, 1 + 1e-9),
    (3, 3.001),
    (1, 2),
    (0.1, 1e6),
    (1e-300, 3e-300),
    (5e-324, 1e-320),
    (1e308, 1.7e308),
    (1e-150, 1e150),
    (1e-160, 1e150),
]


def normalized(moment):
    """m2 and m3 from a function that gives the raw moments."""
    with mp.workdps(120):
        mu1, mu2, mu3 = map(moment, (1, 2, 3))
        return float(mu2 / mu1**2), float(mu3 / (mu1 * mu2))


def integral_of_power(power, low, high):
    """Of x**(power - 1)."""
    return (mpf(high) ** power - mpf(low) ** power) / power if power else log(mpf(high) / low)


@pytest.mark.parametrize(
    ("found", "law"),
    [
        (uniform(2, 7), stats.uniform(2, 5)),
        (triangular(2, 7), stats.triang(0.5, 2, 5)),
        (pareto(4.5), stats.pareto(4.5, scale=3)),
        (bounded_pareto(1.3, 2, 100), stats.truncpareto(1.3, 50, scale=2)),
    ],
)
def test_families_are_scipys(found, law):
    assert_allclose(found, normalized(law.moment), rtol=1e-9)


@pytest.mark.parametrize(("low", "high"), [*RANGES, (0, 1), (0, 1.7e308)])
def test_symmetric_laws_at_any_width(low, high):
    def flat(k):
        return integral_of_power(k + 1, low, high) / (mpf(high) - low)

    def peaked(k):
        middle = (mpf(low) + high) / 2
        rise = integral_of_power(k + 2, middle, high) - integral_of_power(k + 2, low, middle)
        return rise / (k + 1) / (middle - low) ** 2

    assert_allclose(uniform(low, high), normalized(flat), rtol=PROMISE)
    assert_allclose(triangular(low, high), normalized(peaked), rtol=PROMISE)


@pytest.mark.parametrize("alpha", [3 + 2**-51, 3.001, 4, 1e8, 1e300])
def test_pareto_at_any_alpha(alpha):
    assert_allclose(pareto(alpha), normalized(lambda k: alpha / (mpf(alpha) - k)), rtol=PROMISE)


@pytest.mark.parametrize(("low", "high"), RANGES)
def test_bounded_pareto_at_and_near_its_poles(low, high):
    offsets = [0, 2**-51, -(2**-51), 1e-9, -1e-9, 1e-3, -1e-3, 0.37]
    alphas = [1e-20, 0.3, 50, 1e6, *map(sum, itertools.product([1, 2, 3], offsets))]

    def expected(alpha):
        def weighted(k):
            return integral_of_power(k - mpf(alpha), low, high)

        return normalized(lambda k: weighted(k) / weighted(0))

    m2, m3 = bounded_pareto(alphas, low, high)
    assert_allclose(np.transpose([m2, m3]), list(map(expected, alphas)), rtol=PROMISE)
    assert ((m2 >= 1) & (m3 >= m2)).all()


def test_bounded_pareto_at_the_limits_of_float64():
    assert bounded_pareto(1, 1e-300, 1e300) == (np.inf, np.inf)
    assert bounded_pareto(1e308, 1, 1e300) == (1, 1)


def uniform_threshold(r):
    return (7 + 14 * r + 30 * r**2 + 14 * r**3 + 7 * r**4) / ((1 - r) ** 2 * (1 + 4 * r + r**2))


def triangular_threshold(r):
    top = 4 * (11 + 34 * r + 54 * r**2 + 34 * r**3 + 11 * r**4)
    return top / ((1 - r) ** 2 * (5 + 14 * r + 5 * r**2))


@pytest.mark.parametrize(
    ("family", "threshold"), [(uniform, uniform_threshold), (triangular, triangular_threshold)]
)
def test_corollary_1_for_symmetric_laws(family, threshold):
    # The thresholds are the same for r = high/low and 1/r, which lets low be 0.
    lows = np.append(np.random.default_rng(5).uniform(0, 0.98, 500), 0)
    least = np.array([math.ceil(threshold(Fraction(low))) for low in lows])
    assert in_sv(*family(lows, 1), least).all()
    assert not in_sv(*family(lows, 1), least - 1).any()


def test_corollary_1_for_pareto():
    alphas = np.append(np.random.default_rng(6).uniform(3, 60, 500), [4, 5, 11])
    least = np.array([math.floor((Fraction(alpha) - 1) ** 2) + 1 for alpha in alphas])
    assert in_sv(*pareto(alphas), least).all()
    assert not in_sv(*pareto(alphas), least - 1).any()


def test_known_orders():
    assert min_phases(*uniform(0, 1)) == 7
    assert min_phases(*uniform(0, 1), mass_at_zero=False) == 9
    assert min_phases(*triangular(0, 1)) == 9
    assert in_sv(*bounded_pareto(1.1, 1, 1e6), 2)


def test_arguments_broadcast_and_results_pickle():
    found = bounded_pareto([[1], [2]], 1, [10, 100, 1000])
    assert found.m2.shape == found.m3.shape == (2, 3)
    assert found.m3[1, 2] == bounded_pareto(2, 1, 1000).m3
    assert all(isinstance(x, float) for x in (*bounded_pareto(1, 1, 2), *pareto(4), *uniform(0, 1)))
    assert b"_families" not in pickle.dumps(found)


@pytest.mark.parametrize(
    ("family", "arguments", "message"),
    [
        (uniform, (2, 2), "at least 0 and below high, but it is 2.0"),
        (triangular, ([0, -1], 2), "low\\[1\\] is -1.0"),
        (uniform, (0, np.inf), "high must be finite"),
        (pareto, (3,), "alpha must be above 3"),
        (pareto, (np.nan,), "alpha must be finite"),
        (bounded_pareto, (0, 1, 2), "alpha must be positive"),
        (bounded_pareto, (1, 0, 2), "above 0 and below high"),
        (uniform, ([0, 1], [2, 3, 4]), "do not broadcast"),
    ],
)
def test_bad_parameters_are_named(family, arguments, message):
    with pytest.raises(ValueError, match=message):
        family(*arguments)
