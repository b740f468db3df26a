"""Warm-ups and run lengths against mpmath, and closed forms against quadrature."""

import pickle

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

import phasefit as pf
from phasefit.heavytails import MGInfinity, RunLength, run_length, warmup


def lomax_variance_ratio(alpha, u):
    """The printed formulas, which need many digits."""
    with mp.workdps(80):
        a, u = mp.mpf(alpha), mp.mpf(u)
        if a == 2:
            return float(2 * ((1 + u) * mp.log1p(u) - u) / u**2)
        if a == 3:
            return float(2 * (u - mp.log1p(u)) / u**2)
        return float(2 * ((1 + u) ** (3 - a) - 1 - (3 - a) * u) / ((2 - a) * (3 - a) * u**2))


@pytest.mark.parametrize("alpha", [1.01, 1.5, 2 - 1e-9, 2, 2 + 1e-13, 3 - 1e-7, 3, 3 + 1e-10, 40])
@pytest.mark.parametrize("family", [stats.lomax, lambda alpha: stats.betaprime(1, alpha)])
def test_the_lomax_variance_is_accurate_at_every_index_and_length(alpha, family):
    queue = MGInfinity(alpha - 1, family(alpha))
    for length in (1e-12, 1e-3, 0.02, 0.3, 1, 1e3, 1e20, 1e250):
        expected = lomax_variance_ratio(alpha, length)
        assert queue.time_average(length).variance == pytest.approx(expected, rel=1e-11, abs=0)


@pytest.mark.parametrize("alpha", [1.2, 2, 3])
@pytest.mark.parametrize("length", [0.01, 1e3, 1e20])
def test_a_lomax_run_length_is_recovered_from_its_accuracy(alpha, length):
    found = run_length(stats.lomax(alpha), lomax_variance_ratio(alpha, length))
    assert found == pytest.approx(length, rel=1e-11)


def pareto_moment(a, k, low, high):
    low, high = max(low, 1), max(high, 1)
    return a * (mp.log(high / low) if k == a else (high ** (k - a) - low ** (k - a)) / (k - a))


def inverted_gamma_moment(a, k, low, high):
    return mp.gammainc(a - k, 1 / high, 1 / low if low else mp.inf) / mp.gamma(a)


def inverse_weibull_moment(a, k, low, high):
    return mp.gammainc(1 - k / a, high**-a, low**-a if low else mp.inf)


@pytest.mark.parametrize("alpha", [1.2, 2, 3])
@pytest.mark.parametrize("time", [0.7, 50, 1e20])
@pytest.mark.parametrize(
    ("family", "moment"),
    [
        (stats.pareto, pareto_moment),
        (stats.invgamma, inverted_gamma_moment),
        (stats.invweibull, inverse_weibull_moment),
    ],
)
def test_quadrature_agrees_with_incomplete_gamma_functions(family, moment, alpha, time):
    """`moment` is E[S^k; low < S < high]."""
    with mp.workdps(90):
        a, t, zero = mp.mpf(alpha), mp.mpf(time), mp.mpf(0)
        mean, longer = moment(a, 1, zero, mp.inf), [moment(a, k, t, mp.inf) for k in (0, 1)]
        shorter = moment(a, 2, zero, t) / t - moment(a, 3, zero, t) / (3 * t * t)
        bias = float((longer[1] - t * longer[0]) / mean)
        accuracy = float((shorter + longer[1] - t * longer[0] / 3) / mean)
    law = family(alpha, scale=1e-3)
    assert warmup(law, bias) == pytest.approx(time * 1e-3, rel=1e-10)
    assert run_length(law, accuracy) == pytest.approx(time * 1e-3, rel=1e-10)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("closed", "integrated"),
    [
        (stats.lognorm(0.01), stats.powerlognorm(1, 0.01)),
        (stats.lognorm(2.7, scale=5), stats.powerlognorm(1, 2.7, scale=5)),
        (stats.weibull_min(0.17, scale=1e-9), stats.exponweib(1, 0.17, scale=1e-9)),
        (stats.weibull_min(2000), stats.gengamma(1, 2000)),
        (stats.lomax(2.5), stats.pareto(2.5, loc=-1)),
        (stats.lomax(1e12, scale=1e12), stats.expon()),
        (stats.chi2(500), stats.ncx2(500, 1e-12)),
        (pf.Erlang(1, 2), stats.expon(scale=0.5)),
        (pf.Erlang(7, 2), stats.gamma(7, scale=0.5)),
        (pf.Erlang(5000, 2), stats.gamma(5000, scale=0.5)),
    ],
)
def test_closed_forms_agree_with_quadrature(closed, integrated):
    for level in (0.99, 0.5, 1e-2, 1e-20):
        assert warmup(closed, level) == pytest.approx(warmup(integrated, level), rel=1e-9, abs=0)
        expected = run_length(integrated, level)
        assert run_length(closed, level) == pytest.approx(expected, rel=1e-9, abs=0)
    asymptotic = [run_length(law, 0.01, method="asymptotic") for law in (closed, integrated)]
    assert asymptotic[0] == pytest.approx(asymptotic[1], rel=1e-9, abs=0)


@pytest.mark.parametrize("time", [1e-3, 1, 1e4, 1e9, 1e20])
def test_a_stiff_phase_type_law_with_mass_at_zero(time):
    chances, means = [0.5, 1e-8], [1, 1e8]
    law = pf.PhaseType(chances, np.diag([-1 / mean for mean in means]))
    with mp.workdps(60):
        parts = [(p * m / 1.5, mp.mpf(time) / m) for p, m in zip(chances, means, strict=True)]
        bias = float(sum(share * mp.exp(-u) for share, u in parts))
        accuracy = float(sum(share * 2 * (u + mp.expm1(-u)) / u**2 for share, u in parts))
    queue = MGInfinity(1 / 1.5, law)
    assert queue.covariance(0, time) == pytest.approx(bias, rel=1e-10, abs=0)
    assert queue.time_average(time).variance == pytest.approx(accuracy, rel=1e-10, abs=0)


@pytest.mark.skipif(not hasattr(stats, "Mixture"), reason="needs SciPy 1.15")
def test_a_rare_distant_component_of_a_mixture_is_found():
    parts = [stats.Uniform(a=0, b=1), stats.Uniform(a=1e9, b=1e9 + 100)]
    law = stats.Mixture(parts, weights=[1 - 1e-9, 1e-9])
    # Beyond 1, r(h) is 1e-9 (1e9 + 50 - h) over the mean.
    mean = 0.5 * (1 - 1e-9) + 1 + 50e-9
    assert warmup(law, 0.5) == pytest.approx(1e9 + 50 - 0.5e9 * mean, rel=1e-9)


def test_a_constant_service_time():
    constant = stats.randint(2, 3)  # r(h) = 1 - h / 2, and the ratio is 2 / t - 4 / (3 t^2)
    assert warmup(constant, 0.25) == pytest.approx(1.5, rel=1e-12)
    assert run_length(constant, 2 / 10 - 4 / 300) == pytest.approx(10, rel=1e-12)


@pytest.mark.parametrize("time", [3.5, 1e3, 1e7, 1e20])
def test_a_discrete_power_tail(time):
    with mp.workdps(40):
        first = mp.floor(time) + 1
        bias = (mp.zeta(1.5, first) - time * mp.zeta(2.5, first)) / mp.zeta(1.5)
    assert warmup(stats.zipf(2.5), float(bias)) == pytest.approx(time, rel=1e-9)


def test_a_uniform_law_away_from_zero():
    # r(h) = (3 - h)^2 / 8 between 1 and 3
    assert warmup(stats.uniform(1, 2), 0.02) == pytest.approx(2.6, rel=1e-12)


@pytest.mark.parametrize("law", [stats.lomax(2.1), stats.lognorm(2), stats.uniform()])
def test_the_asymptotic_length_is_longer_and_is_approached(law):
    asymptotic = run_length(law, 1e-2, method="asymptotic")
    assert asymptotic == pytest.approx(law.moment(2) / law.mean() * 100)
    assert run_length(law, 1e-2) < asymptotic
    assert run_length(law, 1e-102) == pytest.approx(asymptotic * 1e100)


@pytest.mark.parametrize(("alpha", "normal"), [(1.5, False), (2, False), (2.01, True)])
def test_a_result_says_whether_a_normal_interval_applies(alpha, normal):
    queue, length = MGInfinity(1, stats.invgamma(alpha)), run_length(stats.invgamma(alpha), 0.1)
    for result in (length, queue.time_average(length), queue.fraction_empty(length)):
        assert result.asymptotically_normal is normal
        assert f"asymptotically_normal={normal}" in repr(result)


def test_a_run_length_is_a_float_that_pickles_by_its_public_name():
    length = run_length(stats.lomax(1.5), 0.1)
    saved = pickle.dumps(length)
    copy = pickle.loads(saved)
    assert (type(copy), copy, copy.asymptotically_normal) == (RunLength, length, False)
    assert b"_planning" not in saved
    assert float(str(length)) == length


@pytest.mark.parametrize("function", [warmup, run_length])
@pytest.mark.parametrize(
    ("law", "level", "error", "message"),
    [
        (stats.lomax(1), 0.1, ValueError, r"lomax\(1\) has an infinite mean.*x\*\*-1\b"),
        (stats.invweibull(0.8), 0.1, ValueError, "infinite mean"),
        (stats.alpha(3), 0.1, ValueError, "infinite mean"),
        (stats.lomax(1.001), 0.1, ValueError, "beyond 1e300"),
        (stats.pareto(1.001), 0.1, ValueError, "beyond 1e300"),
        (stats.lognorm(40), 0.1, ValueError, "positive and finite"),
        (stats.bernoulli(0), 0.1, ValueError, "positive and finite"),
        (stats.norm(5), 0.1, ValueError, "below zero"),
        (1.5, 0.1, TypeError, "must be a SciPy law"),
        (stats.expon(), 0, ValueError, "between 0 and 1"),
        (stats.expon(), 1, ValueError, "between 0 and 1"),
        (stats.expon(), np.nan, ValueError, "between 0 and 1"),
        (stats.expon(), [0.1, 0.2], TypeError, "one number"),
    ],
)
def test_bad_input_is_refused_with_its_cause(function, law, level, error, message):
    with pytest.raises(error, match=message):
        function(law, level)


def test_an_infinite_variance_has_no_asymptotic_length():
    with pytest.raises(ValueError, match=r"infinite variance.*method='exact'"):
        run_length(stats.lomax(2), 0.1, method="asymptotic")
    with pytest.raises(ValueError, match="method must be"):
        run_length(stats.lomax(3), 0.1, method="quick")
