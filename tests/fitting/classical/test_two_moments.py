import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import phasefit as pf
from tests.fitting.classical.moments import assert_matches, erlang_moments

METHODS = ("coxian", "hyperexponential")


def test_known_fits():
    assert pf.fit_two_moments(1, 5) == pf.Coxian([2, 0.25], [0.125])
    balanced = pf.fit_two_moments(1, 2.125, form="stats", method="hyperexponential")
    assert balanced.weights == pytest.approx([0.8, 0.2], rel=1e-15)
    assert balanced.rates == pytest.approx([1.6, 0.4], rel=1e-15)
    # Equal shares of Erlang-2 and Erlang-3, of rate 1, have the raw moments 2.5 and 9.
    mixture = pf.fit_two_moments(2.5, 9)
    assert (mixture.n, mixture.p) == (3, 1)
    assert (mixture.lambda_y, mixture.lambda_x2, mixture.p_x) == pytest.approx((1, 1, 0.5))


@given(st.floats(-60, 60), st.floats(-2, 12), st.sampled_from(METHODS))
def test_matches_with_the_fewest_phases(log_mean, log_scv, method):
    mean, scv = 10**log_mean, 10**log_scv
    law = pf.fit_two_moments(mean, (1 + scv) * mean**2, method=method)
    assert_matches(law, [mean, (1 + scv) * mean**2])
    # n phases have an SCV of at least 1/n (Aldous and Shepp), and one phase has exactly 1.
    assert law.n == max(math.ceil(1 / scv), 2) or 1 / scv == pytest.approx(law.n, rel=1e-12)


@pytest.mark.parametrize("order", [1, 2, 3, 10, 49, 1000])
@pytest.mark.parametrize("mean", [1e-9, 0.1, 7])
def test_an_erlang_is_recognised_through_rounding(order, mean):
    moments = erlang_moments(order, mean)[:2]
    typed = [float(f"{moment:.6g}") for moment in moments]
    for law in (pf.fit_two_moments(*moments), pf.fit_two_moments(*np.float32(moments))):
        assert (type(law), law.n) == (pf.Erlang, order)
    if order < 100:
        assert pf.fit_two_moments(*typed, rtol=5e-6).n == order


@pytest.mark.parametrize("order", [1, 2, 30])
@pytest.mark.parametrize("step", [-1e-9, -1e-14, 1e-14, 1e-9])
@pytest.mark.parametrize("method", METHODS)
def test_next_to_an_erlang(order, step, method):
    m2 = 1 + 1 / order + step
    assert_matches(pf.fit_two_moments(1, m2, form="normalized", method=method), [1, m2])


def test_a_small_variance_keeps_its_digits():
    law = pf.fit_two_moments(1e6, 1.234567e6, form="stats")
    assert (law.n, law.var()) == (810_001, pytest.approx(1.234567e6, rel=1e-14))


@pytest.mark.parametrize(
    ("moments", "options", "status", "words"),
    [
        ((1, np.inf), {}, "NOT_FINITE", "NaN, infinite"),
        ((0, 1), {}, "NOT_POSITIVE", "must be positive"),
        ((2, 3), {}, "IMPOSSIBLE", "variance is negative"),
        ((2, -3), {"form": "stats"}, "IMPOSSIBLE", "variance is negative"),
        ((0.1, 0.01), {}, "DEGENERATE", "a constant"),
        ((2, 0), {"form": "stats"}, "DEGENERATE", "a constant"),
        ((1, 1.01), {"max_phases": 99}, "TOO_MANY_PHASES", "needs 100 phases"),
        ((1, 3), {"max_phases": 1}, "TOO_MANY_PHASES", "needs 2 phases"),
        ((1e-200, 1e200), {}, "OUT_OF_RANGE", "range of float64"),
        ((1e200, 1e-200), {"form": "stats"}, "OUT_OF_RANGE", "range of float64"),
        ((1e300, 1e20), {"form": "normalized"}, "OUT_OF_RANGE", "range of float64"),
    ],
)
def test_refusals(moments, options, status, words):
    with pytest.raises(pf.MomentError, match=words) as caught:
        pf.fit_two_moments(*moments, **options)
    assert caught.value.status is pf.Status[status]


@pytest.mark.parametrize(
    "options", [{"method": "h2"}, {"form": "central"}, {"rtol": -1}, {"max_phases": 0}]
)
def test_bad_options_are_named(options):
    with pytest.raises(ValueError, match=f"{next(iter(options))}.* must be"):
        pf.fit_two_moments(1, 3, **options)
