"""`goodness` against SciPy and closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import phasefit as pf

X = np.random.default_rng(0).lognormal(size=500).round(2)
LEVELS = (0.5, 0.9, 0.99)
EXPONENTIAL = pf.Erlang(1, 1)


@pytest.mark.parametrize(
    ("law", "reference"),
    [(pf.Erlang(2, 1.5), stats.gamma(2, scale=1 / 1.5)), (stats.lognorm(0.9, 0.01, 1.2),) * 2],
)
def test_exact_data(law, reference):
    found = pf.goodness(law, X)
    assert_allclose(found.log_likelihood, reference.logpdf(X).mean(), rtol=1e-12)
    assert_allclose(found.ks_distance, stats.kstest(X, reference.cdf).statistic, rtol=1e-12)
    ratios = [reference.moment(order) / np.mean(X**order) for order in (1, 2, 3)]
    assert_allclose(np.add(found.moment_errors, 1), ratios, rtol=1e-9)
    ratios = reference.ppf(LEVELS) / np.quantile(X, LEVELS, method="inverted_cdf")
    assert_allclose([found.quantile_errors[level] + 1 for level in LEVELS], ratios, rtol=1e-9)


def test_a_large_sample_is_measured_as_well_as_a_small_one():
    x = np.append(0, np.random.default_rng(2).gamma(20, size=20_000))
    found = pf.goodness(pf.Coxian(np.ones(20), np.ones(19), mass_at_zero=1 / x.size), x)
    logs = np.append(-np.log(x.size), stats.gamma.logpdf(x[1:], 20) + np.log1p(-1 / x.size))
    assert_allclose(found.log_likelihood, logs.mean(), atol=1e-10, rtol=0)
    distance = stats.kstest(x[1:], stats.gamma(20).cdf).statistic * (1 - 1 / x.size)
    assert_allclose(found.ks_distance, distance, atol=1e-9, rtol=0)


def test_weights_are_repeats():
    counts = np.arange(X.size) % 3
    weighted = pf.goodness(EXPONENTIAL, X, weights=counts)
    assert str(weighted) == str(pf.goodness(EXPONENTIAL, np.repeat(X, counts)))


def test_zeros_count_by_the_mass_at_zero():
    law = pf.Coxian([1], [], mass_at_zero=0.25)
    found = pf.goodness(law, [0, 0, 0, 2])
    assert_allclose(found.log_likelihood, (3 * np.log(0.25) + np.log(0.75) - 2) / 4)
    assert_allclose(found.ks_distance, 0.5)
    assert pf.goodness(EXPONENTIAL, [0, 1]).log_likelihood == -np.inf


def test_censored_data_are_their_kaplan_meier_estimate():
    limit = np.random.default_rng(1).uniform(0, 4, X.size).round(2)
    seen, censored = np.minimum(X, limit), limit < X
    found = pf.goodness(EXPONENTIAL, seen, censored=censored)
    assert_allclose(found.log_likelihood, -seen.mean())
    tail = stats.ecdf(stats.CensoredData.right_censored(seen, censored)).sf
    gaps = [tail.evaluate(seen - before) - np.exp(-seen) for before in (0, 1e-9)]
    assert_allclose(found.ks_distance, np.abs(gaps).max(), rtol=1e-12)
    median = tail.quantiles[tail.probabilities <= 0.5][0]
    assert_allclose(found.quantile_errors[0.5], np.log(2) / median - 1)
    assert np.isnan([found.quantile_errors[0.99], *found.moment_errors]).all()
    assert "p99 unknown" in str(found)


def test_a_histogram_is_compared_at_its_edges():
    found = pf.goodness(EXPONENTIAL, [0, 1, 2], upper=[1, 2, 3], weights=[40, 52, 8])
    chances = -np.diff(np.exp(-np.arange(4)))
    assert_allclose(found.log_likelihood, np.log(chances) @ [0.4, 0.52, 0.08])
    assert_allclose(found.ks_distance, chances[0] - 0.4)
    errors = [np.log(2) / 1 - 1, np.log(10) / 2 - 1, np.log(100) / 3 - 1]
    assert_allclose(list(found.quantile_errors.values()), errors)


def test_intervals_far_in_either_tail():
    found = pf.goodness(pf.Erlang(2, 1), [0, 2000], upper=[1e-30, np.inf])
    assert_allclose(2 * found.log_likelihood, np.log(0.5e-60) + np.log(2001) - 2000)


def test_a_discrete_law():
    law, x = stats.poisson(2), np.array([0, 1, 1, 2, 5])
    found, grid = pf.goodness(law, x), np.arange(9)
    assert_allclose(found.log_likelihood, law.logpmf(x).mean())
    assert_allclose(
        found.ks_distance, np.abs(stats.ecdf(x).cdf.evaluate(grid) - law.cdf(grid)).max()
    )


def test_an_infinite_moment_is_infinitely_wrong():
    errors = pf.goodness(stats.lomax(1.5), [1, 3]).moment_errors
    assert_allclose(errors, [0, np.inf, np.inf], atol=1e-9)


def test_a_law_in_place_of_data():
    found = pf.goodness(EXPONENTIAL, stats.expon(scale=2))
    assert_allclose(found.log_likelihood, -2, rtol=1e-8)
    assert_allclose(found.ks_distance, 0.25, rtol=1e-3)
    assert_allclose(found.moment_errors, [-1 / 2, -3 / 4, -7 / 8])
    assert_allclose(list(found.quantile_errors.values()), -0.5)


def test_bad_input():
    with pytest.raises(TypeError, match="law must be"):
        pf.goodness(X, EXPONENTIAL)
    with pytest.raises(ValueError, match="no observations"):
        pf.goodness(EXPONENTIAL, [])
    with pytest.raises(ValueError, match=r"quantiles\[0\] is 99"):
        pf.goodness(EXPONENTIAL, X, quantiles=[99])
