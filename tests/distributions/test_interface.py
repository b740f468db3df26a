"""What every class must do alike."""

import math
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import phasefit as pf
from tests.distributions.laws import LAWS, every_law
from tests.distributions.reference import by_matrix, worst_error

FUNCTIONS = ("pdf", "logpdf", "cdf", "logcdf", "sf", "logsf", "hazard", "ppf", "isf")
EVERYTHING = (*FUNCTIONS, "laplace", "mgf")


@every_law
def test_functions_agree_with_the_representation(law):
    for t in (1e-3, 1.0, 200.0):
        assert worst_error(law, t, by_matrix(*law.representation(), t, digits=40)) < 1e-12


@every_law
def test_moments_and_transforms_agree_with_the_representation(law):
    alpha, generator = law.representation()
    assert alpha.shape == (law.n,)
    assert alpha.sum() + law.mass_at_zero == 1
    assert_array_equal(law.representation(sparse=True)[1].toarray(), generator)
    times = np.linalg.inv(-generator)
    m = [math.factorial(k) * alpha @ np.linalg.matrix_power(times, k).sum(1) for k in range(1, 8)]
    assert_allclose([law.moment(k) for k in range(8)], [1, *m], rtol=1e-14)
    assert_allclose([law.mean(), *law.moments()], m[:1] + m[:3], rtol=1e-14)
    assert_allclose([law.var(), law.std() ** 2], m[1] - m[0] ** 2, rtol=1e-14)
    for points in ([0, 0.7, -0.125, 40], [1j, -9 + 2j]):
        solved = [np.linalg.solve(s * np.eye(law.n) - generator, -generator.sum(1)) for s in points]
        assert_allclose(law.laplace(points), law.mass_at_zero + solved @ alpha, rtol=1e-13)
        assert_array_equal(law.mgf(np.negative(points)), law.laplace(points))


@every_law
def test_the_mgf_diverges_from_the_decay_rate_on(law):
    decay = -np.linalg.eigvals(law.representation()[1]).real.max()
    assert law.hazard(np.inf) == pytest.approx(decay, rel=1e-12)
    assert law.mgf(decay * 0.999) < np.inf
    assert_array_equal(law.mgf([decay * 1.001, 1e3, np.inf]), np.inf)
    assert law.laplace(np.inf) == law.mass_at_zero


@every_law
def test_quantiles_invert_both_tails(law):
    zero = law.mass_at_zero
    small = np.array([1e-300, 1e-20, 1e-3, 0.3])
    assert_allclose(law.sf(law.isf(small)), small, rtol=1e-12)
    q = zero + (1 - zero) * np.append(small[2 if zero else 0 :], [0.5, 0.99])
    assert_allclose(law.cdf(law.ppf(q)), q, rtol=1e-12)
    assert law.median() == law.ppf(0.5) == pytest.approx(law.isf(0.5), rel=1e-14)


@every_law
def test_edges_of_the_support(law):
    zero, x = law.mass_at_zero, [-np.inf, -1, 0, np.inf, np.nan]
    alpha, generator = law.representation()
    at_zero = -alpha @ generator.sum(axis=1)
    plain = {
        "pdf": [0, 0, at_zero, 0, np.nan],
        "cdf": [0, 0, zero, 1, np.nan],
        "sf": [1, 1, 1 - zero, 0, np.nan],
    }
    for name, expected in plain.items():
        assert_allclose(getattr(law, name)(x), expected, rtol=1e-15)
        assert_allclose(np.exp(getattr(law, "log" + name)(x)), expected, rtol=1e-15)
    assert_allclose(law.hazard([-1, 0]), [0, at_zero / (1 - zero)], rtol=1e-15)
    q = np.array([-0.1, 0, zero / 2, zero, 1, 1.1, np.nan])
    quantiles = [np.nan, 0, 0, 0, np.inf, np.nan, np.nan]
    assert_array_equal(law.ppf(q), quantiles)
    assert_array_equal(law.isf(1 - q), quantiles)


@every_law
@pytest.mark.parametrize("name", EVERYTHING)
def test_numbers_give_floats_and_arrays_keep_their_shape(law, name):
    function = getattr(law, name)
    value = function(0.125)
    assert type(value) is float
    for number in (np.float32(0.125), np.array(0.125), Fraction(1, 8)):
        assert type(function(number)) is float
        assert function(number) == value
    assert function(0) == function(0.0)
    assert_allclose(function(np.full((4, 3), 0.125).T[:, ::2]), np.full((3, 2), value), rtol=1e-15)
    assert function(np.empty((0, 2))).shape == (0, 2)
    assert math.isnan(function(math.nan))
    with pytest.raises(TypeError, match="real numbers"):
        function("1")


@pytest.mark.parametrize(
    "law", [pf.EC(3, 0, 1, 1, 1, 0), pf.Coxian([1], [], mass_at_zero=1)], ids=repr
)
def test_a_law_that_is_always_zero(law):
    assert (law.cdf(0), law.sf(1), law.pdf(1), law.ppf(1), law.isf(0)) == (1, 0, 0, 0, 0)
    assert (law.mean(), law.std(), law.mgf(5), law.rvs(9, 0).max()) == (0, 0, 1, 0)
    with pytest.raises(ValueError, match="always zero"):
        law.stationary_excess()


def test_threads_do_not_change_values(monkeypatch):
    x = np.linspace(0, 9, 20_001)
    monkeypatch.setenv("PHASEFIT_THREADS", "1")
    alone = LAWS["ec"].cdf(x)
    monkeypatch.setenv("PHASEFIT_THREADS", "3")
    assert_array_equal(LAWS["ec"].cdf(x), alone)


class TestInputsThatBreakOtherLibraries:
    @pytest.mark.parametrize(
        "law", [pf.EC(2, 1, 1, 1, 1 + 1e-15, 1), pf.Coxian([1, 1 + 1e-15], [1])], ids=repr
    )
    def test_nearly_equal_rates(self, law):
        assert law.pdf(10) == pytest.approx(10 * math.exp(-10), rel=1e-13, abs=0)

    @pytest.mark.parametrize("law", [pf.Erlang(5, 5), pf.Coxian([5] * 5, [1] * 4)], ids=repr)
    def test_tiny_cdf(self, law):
        expected = math.exp(-5e-4) * sum(5e-4**k / math.factorial(k) for k in range(5, 12))
        assert law.cdf(1e-4) == pytest.approx(expected, rel=1e-13, abs=0)

    @pytest.mark.parametrize("law", [pf.EC(5, 1, 1, 1, 1, 1), pf.Coxian([1, 1], [1])], ids=repr)
    def test_late_cdf(self, law):
        assert law.cdf(2000) == 1

    def test_integer_generator(self):
        law = pf.PhaseType(np.array([1, 0]), np.array([[-3, 2], [0, -2]]))
        assert law == pf.PhaseType([1.0, 0.0], [[-3.0, 2.0], [0.0, -2.0]])
        assert law.sf(1) == pytest.approx(2 * math.exp(-2) - math.exp(-3), rel=1e-14)

    def test_quantile_within_the_mass_at_zero(self):
        assert LAWS["ec-one"].ppf(0.25) == 0
        assert LAWS["ec-one"].ppf(0.75) == pytest.approx(math.log(2) / 2, rel=1e-14)

    @every_law
    @pytest.mark.parametrize("unit", [1e-9, 1e9])
    def test_other_units(self, law, unit):
        x = np.array([0.01, 1, 30])
        assert_allclose((law * unit).sf(x * unit), law.sf(x), rtol=1e-12)
