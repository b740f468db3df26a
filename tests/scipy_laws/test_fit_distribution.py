import functools
import subprocess
import sys
from fractions import Fraction
from math import factorial
from types import SimpleNamespace

import mpmath as mp
import numpy as np
import pytest
from scipy import integrate, stats
from scipy.stats._distr_params import distcont, distdiscrete

import phasefit as pf
from phasefit._scipy_laws.moments import stats_of
from phasefit._scipy_laws.reading import quietly, read_law
from phasefit._scipy_laws.tails import POWER_TAILS

new_style = pytest.mark.skipif(not hasattr(stats, "Binomial"), reason="needs SciPy 1.16")

SLOW_IN_SCIPY = {"ksone", "kstwo", "levy_stable"}
LIGHT_EXAMPLES = {
    name: shapes
    for name, shapes in distcont + distdiscrete
    if isinstance(name, str)
    and name not in SLOW_IN_SCIPY | POWER_TAILS.keys()
    and getattr(stats, name).support(*shapes)[0] > -np.inf
}


def moments_by_quadpack(law):
    """In ln x, which suits a long tail."""
    ends = np.log(np.minimum(law.support(), 1e6))
    density = functools.cache(lambda t: law.pdf(np.exp(t)) * np.exp(t))
    with quietly():
        return [
            integrate.quad(lambda t, k: density(t) * np.exp(k * t), *ends, args=(k,))[0]
            for k in (1, 2, 3)
        ]


@pytest.mark.slow
@pytest.mark.parametrize("name", LIGHT_EXAMPLES)
def test_every_light_family_of_scipy_is_fitted(name):
    family, shapes = getattr(stats, name), LIGHT_EXAMPLES[name]
    start = family.support(*shapes)[0]
    if isinstance(family, stats.rv_discrete):
        law = family(*shapes, loc=1)
        values = np.arange(2000.0)
        expected = [law.pmf(values) @ values**k for k in (1, 2, 3)]
    else:
        law = family(*shapes, loc=0.5 - 3 * start, scale=3)
        expected = moments_by_quadpack(law)
    assert pf.fit_distribution(law).moments() == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("mass_at_zero", [True, False])
@pytest.mark.parametrize("scale", [1, 0.1, 1e-9, 3e9, 1e-200, 1e200])
@pytest.mark.parametrize("order", [1, 2, 3, 10, 49, 1000, 10**6])
def test_a_gamma_law_of_whole_shape_is_an_erlang(order, scale, mass_at_zero):
    fit = pf.fit_distribution(stats.gamma(order, scale=scale), mass_at_zero=mass_at_zero)
    assert type(fit) is (pf.EC if mass_at_zero else pf.MinimalAPH)
    assert (fit.n, fit.mass_at_zero) == (order, 0)
    if order <= 1000:
        rates = -fit.representation()[1].diagonal()
        assert rates * scale == pytest.approx(np.ones(order), rel=1e-12)


@pytest.mark.parametrize(
    ("law", "order"),
    [
        (stats.expon, 1),
        (stats.expon(scale=0.3), 1),
        (stats.weibull_min(1, scale=7), 1),
        (stats.genpareto(0), 1),
        (stats.halfgennorm(1), 1),
        (stats.exponweib(1, 1), 1),
        (stats.chi2(8), 4),
        (stats.erlang(a=5), 5),
        (stats.gengamma(30, 1), 30),
        (stats.pearson3(1, loc=2), 4),
        (stats.gamma(np.float32(3), scale=np.float32(0.1)), 3),
        (pf.Erlang(5000, 3.0), 5000),
    ],
)
def test_an_erlang_by_another_name_gets_no_extra_phase(law, order):
    fit = pf.fit_distribution(law)
    assert (fit.n, fit.mass_at_zero) == (order, 0)


def test_the_uniform_law_takes_seven_phases_or_nine():
    assert pf.fit_distribution(stats.uniform()).n == 7
    assert pf.fit_distribution(stats.uniform(), mass_at_zero=False).n == 9


@pytest.mark.parametrize(
    ("law", "moment"),
    [
        (stats.weibull_min(1000), lambda k: mp.gamma(1 + mp.mpf(k) / 1000)),
        (stats.invweibull(500), lambda k: mp.gamma(1 - mp.mpf(k) / 500)),
        (stats.lognorm(2**-9), lambda k: mp.exp(mp.mpf(k * k) / 2**19)),
        (stats.fisk(500), lambda k: 1 / mp.sinc(mp.pi * k / 500)),
        (stats.nakagami(1e4), lambda k: mp.rf(10**4, mp.mpf(k) / 2) / 100**k),
        (stats.rice(100), lambda k: 2 ** (mp.mpf(k) / 2) * mp.gamma(1 + mp.mpf(k) / 2)
            * mp.hyp1f1(-mp.mpf(k) / 2, 1, -5000)),
    ],
)  # fmt: skip
def test_a_narrow_law_keeps_the_digits_of_its_variance_and_skewness(law, moment):
    with mp.workdps(40):
        first, second, third = map(moment, (1, 2, 3))
        variance = second - first**2
        skewness = (third - 3 * first * second + 2 * first**3) / variance**1.5
    with np.errstate(under="ignore"):
        found = stats_of(read_law("law", law))
    assert found.variance == pytest.approx(float(variance), rel=1e-11, abs=0)
    assert found.skewness == pytest.approx(float(skewness), abs=1e-10)
    assert pf.fit_distribution(law) == pf.fit(*found[:3], form="stats", rtol=found.precision)


def test_a_large_shift_touches_only_the_mean():
    assert pf.fit_distribution(stats.expon(loc=900)) == pf.fit(901, 1, 2, form="stats")


def test_a_moment_that_scipy_gets_wrong_comes_out_right():
    def density(z):  # of the logarithm
        return 0.2 * mp.npdf(z) * mp.ncdf(-z) ** -0.8

    third = mp.quad(lambda z: mp.exp(3 * z) * density(z), [-10, 0, 10, 20, 30, 50])
    fit = pf.fit_distribution(stats.powerlognorm(0.2, 1))
    assert fit.moment(3) == pytest.approx(float(third), rel=1e-12)


@pytest.mark.parametrize(
    ("law", "moment"),
    [
        (stats.lognorm(9), lambda k: mp.exp(40.5 * k * k)),
        (stats.weibull_min(0.1), lambda k: factorial(10 * k)),
        (stats.halfgennorm(0.1), lambda k: mp.rf(10, 10 * k)),
        (stats.powerlaw(0.01), lambda k: 0.01 / (0.01 + k)),
        (stats.arcsine(), lambda k: mp.binomial(2 * k, k) / 4**k),
        (
            stats.gausshyper(3, 0.25, 2, 0.5),
            lambda k: (
                mp.rf(3, k)
                / mp.rf(3.25, k)
                * mp.hyp2f1(2, 3 + k, 3.25 + k, -0.5)
                / mp.hyp2f1(2, 3, 3.25, -0.5)
            ),
        ),
        (stats.loguniform(1e-30, 1e5), lambda k: 1e5**k / k / np.log(1e35)),
        (stats.triang(0.3), lambda k: 2 * (1 - 0.3 ** (k + 1)) / (0.7 * (k + 1) * (k + 2))),
        (stats.randint(0, 10**9), lambda k: (mp.bernpoly(k + 1, 10**9)) / (k + 1) / 10**9),
        (stats.truncnorm(-0.3 / 0.1, np.inf, 0.3, 0.1), lambda k: truncated_normal(k, 0.3, 0.1)),
        (stats.truncnorm(-0.7 / 0.3, np.inf, 0.7, 0.3), lambda k: truncated_normal(k, 0.7, 0.3)),
        (
            stats.rv_discrete(values=([0, 0.5, 1e4], [0.5, 0.499, 0.001])),
            lambda k: 0.499 * 0.5**k + 0.001 * 1e4**k,
        ),
        (
            stats.rv_histogram(([3, 0, 1], [0, 1, 1000, 1000.001]), density=False),
            lambda k: 0.75 / (k + 1) + 0.25 * 1000.0005**k,
        ),
    ],
)
def test_awkward_laws_have_their_true_moments(law, moment):
    expected = [float(moment(k)) for k in (1, 2, 3)]
    assert pf.fit_distribution(law).moments() == pytest.approx(expected, rel=1e-9)


def truncated_normal(k, mean, std):
    return mp.quad(lambda x: x**k * mp.npdf(x, mean, std), [0, mean, 5]) / mp.ncdf(mean / std)


@new_style
def test_new_style_laws():
    gamma = stats.make_distribution(stats.gamma)
    assert pf.fit_distribution(0.1 * gamma(a=400)).n == 400
    assert pf.fit_distribution(stats.Uniform(a=0, b=1)).n == 7
    for law, moments in [
        (stats.exp(stats.Normal()), np.exp([0.5, 2, 4.5])),
        (stats.abs(stats.Normal()), [(2 / np.pi) ** 0.5, 1, 2 * (2 / np.pi) ** 0.5]),
        (1 - stats.Uniform(a=0, b=1), [1 / 2, 1 / 3, 1 / 4]),
        (2 * (gamma(a=1) + 1), [4, 20, 128]),
        (stats.Mixture([gamma(a=0.5) + 1, 2 * gamma(a=1)]), [1.75, 5.375, 27.3125]),
        (stats.Binomial(n=2, p=0.5), [1, 1.5, 2.5]),
        (stats.make_distribution(stats.poisson)(mu=1), [1, 2, 5]),
    ]:
        assert pf.fit_distribution(law).moments() == pytest.approx(moments, rel=1e-12), str(law)
    with pytest.raises(ValueError, match="below zero"):
        pf.fit_distribution(stats.Normal(mu=100, sigma=1))
    with pytest.raises(TypeError, match="family"):
        pf.fit_distribution(gamma)
    with pytest.raises(TypeError, match="array of laws"):
        pf.fit_distribution(gamma(a=[1, 2]))


def test_a_phasefit_law_is_refitted_with_or_without_its_mass_at_zero():
    law = pf.PhaseType([0.3, 0.2], [[-2, 1], [0.5, -1]])
    for source in (law, law.to_scipy()):
        assert pf.fit_distribution(source).moments() == pytest.approx(law.moments(), rel=1e-11)
    fit = pf.fit_distribution(law, mass_at_zero=False)
    assert fit.mass_at_zero == 0
    assert fit.moments() == pytest.approx(law.moments(), rel=1e-12)


def test_anything_with_moments_is_fitted():
    law = SimpleNamespace(moment=lambda k: Fraction(factorial(k + 2), 2))
    assert pf.fit_distribution(law) == pf.fit(3, 12, 60)


@pytest.mark.parametrize("third", [np.inf, np.nan, -6.0])
def test_an_impossible_stated_moment_points_to_the_stand_ins(third):
    with pytest.raises(pf.MomentError, match=r"moment\(3\).*match_lognormal"):
        pf.fit_distribution(SimpleNamespace(moment=lambda k: third if k == 3 else k))


def test_the_keywords_reach_the_fit():
    law = stats.uniform()
    assert pf.fit_distribution(law, method="stable") == pf.fit(
        0.5, 1 / 12, 0, form="stats", method="stable"
    )
    assert pf.fit_distribution(stats.gamma(2.999999), rtol=1e-5).n == 3
    with pytest.raises(pf.MomentError, match="max_phases"):
        pf.fit_distribution(law, max_phases=3)
    for constant in (stats.randint(4, 5), stats.binom(4, 1)):
        nearest = pf.fit_distribution(constant, max_phases=8, errors="nearest")
        assert (nearest.n, nearest.status) == (8, pf.Status.ADJUSTED)
        assert nearest.mean() == pytest.approx(4)


class Unnormalized(stats.rv_continuous):
    def _pdf(self, x):
        return 2 * np.exp(-x)


@pytest.mark.parametrize(
    ("law", "options", "error", "message"),
    [
        (stats.norm(100, 1), {}, ValueError, r"norm\(100, 1\) takes values below zero.*truncate"),
        (stats.expon(loc=-1e-9), {}, ValueError, "starts at -1e-09"),
        (stats.poisson(3, loc=-1), {}, ValueError, "below zero"),
        (SimpleNamespace(moment=abs, support=lambda: (-1, 1)), {}, ValueError, "below zero"),
        (stats.gamma, {}, TypeError, r"family of laws.*gamma\(a\)"),
        (stats.gamma([1, 2]), {}, TypeError, "array of laws"),
        (stats.gamma(-1), {}, ValueError, "does not allow"),
        (stats.expon(scale=0), {}, ValueError, "does not allow"),
        (stats.lognorm(30), {}, pf.MomentError, "too large for float64"),
        (Unnormalized(a=0), {}, ValueError, "adds up to 2"),
        ([1, 2, 6], {}, TypeError, "fit_samples"),
        (stats.expon(), {"mass_at_zero": "no"}, TypeError, "True or False"),
        (stats.expon(), {"mass_at_zero": False, "method": "stable"}, ValueError, "leave it out"),
        (stats.expon(), {"errors": "mask"}, ValueError, "errors"),
        (stats.expon(), {"rtol": -1}, ValueError, "rtol"),
    ],
)
def test_bad_input_is_refused_with_its_cause(law, options, error, message):
    with pytest.raises(error, match=message):
        pf.fit_distribution(law, **options)


def test_scipy_is_not_loaded_for_a_phasefit_law():
    code = "import sys, phasefit as pf; pf.fit_distribution(pf.Erlang(2, 1)); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
    assert b"scipy" not in modules.split()
