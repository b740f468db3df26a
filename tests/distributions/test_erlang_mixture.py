"""What is particular to the mixture of two Erlangs."""

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import phasefit as pf
from phasefit import heavytails
from tests.distributions.test_erlang_based_accuracy import assert_accurate, times_through_both_tails


@pytest.mark.parametrize("ratio", [1, 1 + 2e-16, 1 + 1e-9, 1.01, 3, 1e12])
@pytest.mark.parametrize("order", [1, 2, 7, 50, 1000, 5000])
def test_both_tails(order, ratio):
    for p in (0.3, 1e-30, 1 - 1e-12):
        law = pf.ErlangMixture(order, p, 0.7 * ratio, 0.7)
        assert_accurate(law, times_through_both_tails(law))


def test_a_million_phases():
    law = pf.ErlangMixture(2**19, 0.25, 1.002, 1)
    assert_accurate(law, law.ppf([1e-100, 0.05, 0.9]))


@pytest.mark.parametrize("t", [1e-200, 1e-30, 30, 1e4, 1e12, 1e30])
def test_between_the_humps_and_beyond_the_range_of_floats(t):
    assert_accurate(pf.ErlangMixture(200, 0.5, 1e3, 1e-2), [t])


def test_quantiles_beside_a_gap():
    law = pf.ErlangMixture(200, 0.25, 1e3, 1e-2)
    q = 0.75 + np.array([-1e-3, -1e-9, 0, 1e-9, 1e-3])
    assert_allclose(law.cdf(law.ppf(q)), q, rtol=1e-14)


@pytest.mark.parametrize(
    "parameters",
    [(5, 1e-290, 3, 1e-150), (2**30 - 1, 0.5, 1 + 1e-6, 1), (9, 0.3, 1e100, 1e90), (4, 0.3, 3, 2)],
)
def test_moments_of_extreme_parameters(parameters):
    law = pf.ErlangMixture(*parameters)
    with mp.workdps(60):
        order, p, fast, slow = map(mp.mpf, parameters)
        m = [mp.rf(order, k) * ((1 - p) / fast**k + p / slow**k) for k in (1, 2, 3)]
        expected = [*m, mp.sqrt(m[1] - m[0] ** 2)]
    assert_allclose([*law.moments(), law.std()], list(map(float, expected)), rtol=1e-15)


@pytest.mark.parametrize("p", [1e-4, 1 / 256, 0.3, 1 - 1e-3])
def test_the_slow_erlang_is_taken_as_often_as_it_should(p):
    variates = pf.ErlangMixture(5, p, 1e9, 1e-9).rvs(2_000_000, 1)
    assert stats.binomtest(np.count_nonzero(variates > 1), variates.size, p).pvalue > 1e-4


def test_the_fast_phases_come_first():
    alpha, generator = pf.ErlangMixture(2, 0.25, 4, 1).representation()
    assert_array_equal(alpha, [0.75, 0, 0.25, 0])
    assert_array_equal(generator, [[-4, 4, 0, 0], [0, -4, 0, 0], [0, 0, -1, 1], [0, 0, 0, -1]])


@pytest.mark.parametrize(("p", "rate"), [(0, 4), (1, 1)])
def test_an_erlang_that_is_never_taken_has_no_phases(p, rate):
    assert pf.ErlangMixture(2**31 - 1, p, 4, 1).n == 2**31 - 1
    found, expected = pf.ErlangMixture(3, p, 4, 1), pf.Erlang(3, rate)
    assert pf.PhaseType(*found.representation()) == pf.PhaseType(*expected.representation())


def test_scaling_keeps_the_class():
    assert 2 * pf.ErlangMixture(3, 0.25, 4, 1) == pf.ErlangMixture(3, 0.25, 2, 0.5)


def test_a_long_mixture_serves_a_queue_without_a_matrix():
    """From an empty start, the mean number is the rate times E[min(S, time)]."""
    law = pf.ErlangMixture(2**22, 0.25, 2**22, 2**20)
    assert heavytails.MGInfinity(2, law).mean(3, start=0) == pytest.approx(2 * (0.75 + 0.25 * 3))


@pytest.mark.parametrize(
    "law", [pf.ErlangMixture(1000, 1e-8, 1000, 0.1), pf.MinimalAPH(1000, 1e-8, 0.1, 100, True)]
)
def test_a_queue_sees_a_rare_and_narrow_peak(law):
    assert heavytails.MGInfinity(1, law).mean(1e9, start=0) == pytest.approx(law.mean(), rel=1e-10)


@pytest.mark.parametrize("p", [0, 1e-3, 1 / 256, 0.3, 0.999, 1])
def test_the_slow_erlang_is_drawn_as_often_as_p_says(p):
    count = 1_000_000
    slow = (pf.ErlangMixture(3, p, 1e9, 1).rvs(count, 1) > 1e-6).sum()
    assert abs(slow - p * count) <= 4 * (count * p * (1 - p)) ** 0.5
