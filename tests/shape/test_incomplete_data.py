"""Known laws are recovered from censored, binned and rounded samples."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import phasefit as pf

TRUTH = pf.Coxian([4, 3, 0.5], [1, 0.3])
X = TRUTH.rvs(50_000, random_state=0)
TIMES = TRUTH.ppf(np.linspace(0.02, 0.98, 49))
NOISE = 2 / np.sqrt(X.size)  # what the sample's own KS distance exceeds once in a thousand


def distance(law):
    return np.abs(law.cdf(TIMES) - TRUTH.cdf(TIMES)).max()


def test_censored_at_random():
    limit = np.random.default_rng(1).exponential(1.5, X.size)
    seen, censored = np.minimum(X, limit), limit < X
    assert censored.mean() > 0.39
    law = pf.fit_shape(seen, censored=censored, max_phases=5)
    assert (law.n, distance(law) < NOISE) == (3, True)
    assert distance(pf.fit_shape(seen, phases=3)) > 0.1
    assert pf.fit_shape(seen, upper=np.where(censored, np.inf, seen), max_phases=5) == law


def test_the_few_that_ended_choose_the_order():
    x = np.random.default_rng(3).gamma(2, size=400_000)
    assert np.mean(x < 0.05) < 0.002
    law = pf.fit_shape(np.minimum(x, 0.05), censored=x > 0.05, max_phases=3)
    assert_allclose(law.cdf(0.025), 1 - 1.025 * np.exp(-0.025), rtol=0.2)


def test_one_phase_has_the_rate_of_events_over_total_time():
    seen, censored = np.minimum(X, 0.05), X > 0.05
    law = pf.fit_shape(seen, censored=censored, phases=1)
    assert_allclose(law.rates, (~censored).sum() / seen.sum(), rtol=1e-6)


def test_one_phase_from_one_inspection():
    law = pf.fit_shape([0, 3], upper=[3, np.inf], weights=[60, 40], phases=1)
    assert_allclose(law.sf(3), 0.4, rtol=1e-6)


def test_a_histogram_with_an_open_last_bin():
    edges = np.array([0, 0.1, 0.25, 0.5, 0.75, 1, 2, 4, 8, np.inf])
    counts, _ = np.histogram(X, edges)
    assert distance(pf.fit_shape(edges[:-1], upper=edges[1:], weights=counts, phases=3)) < NOISE


@pytest.mark.parametrize("unit", [0.25, 0.001])
def test_rounded_values(unit):
    lower = np.floor(X / unit) * unit
    assert distance(pf.fit_shape(lower, upper=lower + unit, phases=3)) < NOISE


def test_intervals_that_all_differ():
    rng = np.random.default_rng(2)
    period = rng.uniform(0.1, 1, X.size)
    offset = rng.random(X.size) * period
    lower = np.floor((X - offset) / period) * period + offset
    assert distance(pf.fit_shape(lower.clip(0), upper=lower + period, phases=3)) < NOISE


def test_given_moments_are_kept_beside_zeros():
    seen = np.append(np.minimum(X, 2), np.zeros(X.size))
    moments = np.divide(TRUTH.moments(), 2)
    law = pf.fit_shape(seen, censored=seen == 2, phases=3, match_moments=moments)
    assert_allclose(law.moments(), moments, rtol=1e-12)
    assert distance(law.positive_part()) < NOISE


def test_moments_are_kept_if_nothing_turns_out_to_be_censored():
    x = X[:300]
    plain = pf.fit_shape(x, phases=3)
    assert pf.fit_shape(x, censored=np.zeros(300, bool), upper=x.copy(), phases=3) == plain
    with pytest.raises(pf.InputError, match=r"no sample moments.*match_moments=False"):
        pf.fit_shape(x, censored=x > 1, match_moments=True)


def test_scipys_censored_data_is_read_with_every_kind_of_entry():
    data = stats.CensoredData(uncensored=[1, 4, 9], right=[20])
    assert pf.fit_shape(data, phases=1).mean() == pytest.approx(34 / 3, rel=1e-3)
    data = stats.CensoredData([1], left=[2], right=[3], interval=[[4, 5]])
    each = -1, np.log(1 - np.exp(-2)), -3, np.log(np.exp(-4) - np.exp(-5))
    assert pf.goodness(pf.Erlang(1, 1), data).log_likelihood == pytest.approx(np.mean(each))
    with pytest.raises(TypeError, match="leave out weights"):
        pf.fit_shape(data, weights=2)


@pytest.mark.parametrize(
    ("x", "upper"), [([0, 0, 0], [30, 60, 80]), ([0, 0, 0], [0, 5, np.inf]), ([0], [1])]
)
def test_intervals_that_all_start_at_zero_have_no_most_likely_fit(x, upper):
    with pytest.raises(pf.MomentError, match="every interval starts at zero"):
        pf.fit_shape(x, upper=upper)


def test_one_lower_end_or_the_moments_give_such_intervals_a_maximum():
    mean = pf.fit_shape([0, 1], upper=[1, np.inf], phases=1).mean()
    assert mean == pytest.approx(1 / np.log(2), rel=1e-3)
    assert pf.fit_shape([0], upper=[5], match_moments=(1, 3, 20), phases=2).mean() == pytest.approx(
        1
    )
