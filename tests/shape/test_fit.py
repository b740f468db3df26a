"""What `fit_shape` promises of exact observations and of laws."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import phasefit as pf
from bench import shape_laws

QUANTILES = shape_laws.quantiles()
LOGNORMAL = np.random.default_rng(0).lognormal(size=2000)


def likelihood(law, x):
    return law.logpdf(x).mean()


def moments_of(x, weights=None):
    x = np.asarray(x, np.longdouble)
    return [float(np.average(x**order, weights=weights)) for order in (1, 2, 3)]


@pytest.mark.parametrize(
    ("name", "phases"), [*((name, 5) for name in QUANTILES), ("Uniform 0 to 1", 10)]
)
def test_reaches_the_best_known_likelihoods(name, phases):
    x = QUANTILES[name]
    free, matched = shape_laws.TARGETS[name][shape_laws.ORDERS.index(phases)]
    law = pf.fit_shape(x, phases=phases, match_moments=False)
    assert (type(law), law.n) == (pf.Coxian, phases)
    assert likelihood(law, x) > free - shape_laws.SLACK
    if matched is None:
        with pytest.raises(pf.MomentError, match="phases"):
            pf.fit_shape(x, phases=phases)
        return
    law = pf.fit_shape(x, phases=phases)
    assert likelihood(law, x) > matched - shape_laws.SLACK
    assert_allclose(law.moments(), moments_of(x), rtol=1e-12)


@pytest.mark.parametrize("seed", range(12))
def test_keeps_the_moments_and_is_never_less_likely_than_the_minimal_fit(seed):
    rng = np.random.default_rng(seed)
    x = rng.gamma(rng.uniform(0.3, 3), size=int(10 ** rng.uniform(1.2, 3))) ** rng.uniform(0.8, 2)
    x *= 10 ** rng.uniform(-9, 9)
    minimal = pf.fit_samples(x, family="aph")
    law = pf.fit_shape(x, phases=minimal.n + seed % 2)
    assert_allclose(law.moments(), moments_of(x), rtol=1e-12)
    assert likelihood(law, x) > likelihood(minimal, x) - 1e-9


def test_one_free_phase_is_the_exponential_of_the_same_mean():
    law = pf.fit_shape(LOGNORMAL, phases=1, match_moments=False)
    assert_allclose(law.rates, 1 / LOGNORMAL.mean(), rtol=1e-7)


def test_the_fit_is_the_same_on_any_number_of_threads():
    assert len({pf.fit_shape(LOGNORMAL, max_phases=5, threads=count) for count in (1, 2, 5)}) == 1


def test_weights_are_repeats():
    x, counts = LOGNORMAL[:200], np.arange(200) % 4
    weighted = pf.fit_shape(x, weights=counts, phases=3)
    repeated = pf.fit_shape(np.repeat(x, counts), phases=3)
    assert_allclose(weighted.moments(), moments_of(x, counts), rtol=1e-12)
    assert_allclose(weighted.cdf(x), repeated.cdf(x), atol=1e-5)


def test_exact_zeros_become_mass_at_zero():
    x = np.append(LOGNORMAL, np.zeros(500))
    law, positive = pf.fit_shape(x, phases=3), pf.fit_shape(LOGNORMAL, phases=3)
    assert law.mass_at_zero == 0.2
    assert_allclose(law.moments(), moments_of(x), rtol=1e-12)
    assert_allclose(law.sf(x), 0.8 * positive.sf(x), atol=1e-5)


def test_a_large_sample_keeps_its_moments_and_finds_its_law():
    truth = pf.Coxian([5, 4, 0.4], [1, 0.2])
    x = truth.rvs(300_000, random_state=1)
    law = pf.fit_shape(x, max_phases=5)
    assert law.n == 3
    assert_allclose(law.moments(), moments_of(x), rtol=1e-12)
    free = pf.fit_shape(x, phases=3, match_moments=False)  # of the noise in the third moment
    assert_allclose(free.cdf(x[:200]), truth.cdf(x[:200]), atol=0.003)


@pytest.mark.parametrize("order", [1, 4])
def test_the_order_of_an_erlang_sample_is_found(order):
    x = np.random.default_rng(2).gamma(order, size=2000)
    assert pf.fit_shape(x, match_moments=False, max_phases=7).n == order


def test_one_tiny_value_does_not_buy_a_phase():
    x = np.append(stats.expon.ppf((np.arange(1000) + 0.5) / 1000), 1e-30)
    assert pf.fit_shape(x, match_moments=False, max_phases=4).n == 1
    # With phases to spare it gains a few nats at most, where a rate of 1e30 would gain 61.
    law = pf.fit_shape(x, match_moments=False, phases=4)
    assert law.rates.max() < 1e4
    assert law.logpdf(x).sum() < -x.sum() + 3


def test_a_cluster_of_tiny_values_does():
    x = np.append(LOGNORMAL[:500], 1e-9 * LOGNORMAL[500:550])
    assert_allclose(pf.fit_shape(x, phases=3).cdf(1e-6), 50 / 550, rtol=0.02)


def test_an_outlier_needs_many_phases_but_fits_free():
    x = np.append(np.random.default_rng(3).exponential(size=1000), 1e7)
    needed = pf.fit_samples(x, family="aph").n
    with pytest.raises(pf.MomentError, match=f"need {needed:,} phases.*match_moments=False") as e:
        pf.fit_shape(x)
    assert e.value.status is pf.Status.TOO_MANY_PHASES
    assert "max_phases" not in e.value.remedy  # it cannot be raised that far
    law = pf.fit_shape(x, match_moments=False, phases=2)
    assert_allclose(law.rates, [1 / x[:-1].mean(), 1e-7], rtol=1e-3)


@pytest.mark.parametrize(
    ("keyword", "advice"), [("phases", "raise phases"), ("max_phases", "raise max_phases")]
)
def test_too_few_phases(keyword, advice):
    with pytest.raises(pf.MomentError, match=f"need 8 phases, but the fit may have 7; {advice}"):
        pf.fit_shape(QUANTILES["Uniform 0 to 1"], **{keyword: 7})


def test_a_constant_fits_only_free_as_the_longest_erlang():
    with pytest.raises(pf.MomentError, match=r"constant.*match_moments=False"):
        pf.fit_shape([2, 2, 2])
    law = pf.fit_shape([2, 2, 2], match_moments=False, max_phases=6)
    assert_allclose(law.rates, np.full(6, 3), rtol=1e-4)


@pytest.mark.parametrize(
    ("source", "phases"),
    [
        (stats.expon(scale=3), 1),
        (stats.gamma(3, scale=1e-6), 3),
        (pf.EC(2, 0.7, 1, 3, 0.2, 0.1), 2),
    ],
)
def test_a_phase_type_law_is_found_again(source, phases):
    law, x = pf.fit_shape(source, max_phases=5), source.ppf(np.linspace(0.01, 0.999, 50))
    assert law.n == phases
    assert_allclose(law.cdf(x), source.cdf(x), atol=1e-9)


def test_moments_on_a_border_fit_with_spare_phases():
    law = pf.fit_shape(stats.gamma(2), phases=4)
    assert law.n == 4
    assert_allclose(law.moments(), [2, 6, 24], rtol=1e-12)
    assert_allclose(law.sf(3), 4 * np.exp(-3), rtol=1e-4)


def test_a_law_keeps_its_own_moments():
    law = pf.fit_shape(stats.lognorm(1.5), phases=5)
    assert_allclose(law.moments(), np.exp(1.125 * np.array([1, 4, 9])), rtol=1e-12)
    assert_allclose(law.median(), 1, rtol=0.05)
    law = pf.fit_shape(stats.poisson(1), phases=6)
    assert_allclose([law.mass_at_zero, *law.moments()], [np.exp(-1), 1, 2, 5], rtol=1e-12)


def test_a_law_without_three_moments_is_fitted_free_unless_they_are_asked_for():
    source = stats.lomax(1.5)
    x = source.ppf([0.1, 0.5, 0.9, 0.99])
    assert_allclose(pf.fit_shape(source, phases=4).sf(x), source.sf(x), rtol=0.05)
    with pytest.raises(pf.MomentError, match=r"infinite variance.*match_moments=False"):
        pf.fit_shape(source, match_moments=True)


def test_ctrl_c_stops_a_search_of_minutes(interrupt_after):
    interrupt_after(0.3)
    with pytest.raises(KeyboardInterrupt):
        pf.fit_shape(LOGNORMAL, phases=100, threads=2)


def test_a_few_values_get_no_more_phases_than_they_or_their_moments_need():
    x = [1, 2, 30]
    assert pf.fit_shape(x, match_moments=False).n <= 3
    assert pf.fit_shape(x).n == pf.fit_samples(x, family="aph").n
