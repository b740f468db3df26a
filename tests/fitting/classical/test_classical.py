import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import phasefit as pf
from tests.fitting.classical.moments import assert_matches, erlang_moments, exact_moments, raw

FITS = (pf.fit_whitt, pf.fit_telek_heindl, pf.fit_johnson_taaffe)


def powers_of_ten(low, high):
    return st.floats(low, high).map(lambda exponent: 10**exponent)


def coxian_bounds(m2):
    """The bounds on m3 that Telek and Heindl give for 1.5 <= m2 < 2."""
    return (9 * m2 - 12 + 3 * math.sqrt(2) * (2 - m2) ** 1.5) / m2, 6 * (m2 - 1) / m2


def test_each_recovers_a_law_of_its_own_family():
    whitt = pf.fit_whitt(1.75, 9.5, 100.5)
    assert [*whitt.weights, *whitt.rates] == pytest.approx([0.75, 0.25, 1, 0.25], rel=1e-14)
    for rates, onward in [([2, 0.5], 0.25), ([4, 2], 0.75)]:
        coxian = pf.fit_telek_heindl(*map(float, exact_moments(pf.Coxian(rates, [onward]))))
        assert [*coxian.rates, *coxian.continue_probabilities] == pytest.approx([*rates, onward])
    # Equal shares of Erlang-3 with phase means 1 and 2.
    mixture = pf.fit_johnson_taaffe(4.5, 30, 270)
    assert mixture.alpha == pytest.approx([0.5, 0, 0, 0.5, 0, 0])
    assert -np.diag(mixture.S) == pytest.approx([1, 1, 1, 0.5, 0.5, 0.5])


@pytest.mark.parametrize("fit", FITS)
@given(powers_of_ten(-60, 60), powers_of_ten(-12, 12), powers_of_ten(-12, 12))
def test_two_phases_above_the_exponential(fit, mean, m2_margin, m3_margin):
    m2 = 2 + m2_margin
    moments = raw(mean, m2, m2 * (1.5 + m3_margin))
    law = fit(*moments)
    assert law.n == 2
    assert_matches(law, moments)


@given(
    powers_of_ten(-60, 60),
    powers_of_ten(-13, -0.31).flatmap(lambda step: st.sampled_from([1.5 + step, 2 - step])),
    st.floats(0, 1) | st.sampled_from([0, 1e-12, 1 - 1e-12, 1]),
)
def test_the_coxian_region_below_the_exponential_borders_included(mean, m2, height):
    low, high = coxian_bounds(m2)
    moments = raw(mean, m2, low + height * (high - low))
    assert_matches(pf.fit_telek_heindl(*moments), moments)


@pytest.mark.parametrize("m2", [1.5001, 1.6, 1.9, 1.9999])
def test_just_outside_the_coxian_region(m2):
    low, high = coxian_bounds(m2)
    for m3 in (low * (1 - 1e-13), high * (1 + 1e-13)):
        with pytest.raises(pf.MomentError, match="<= m3 <="):
            pf.fit_telek_heindl(1, m2, m3, form="normalized")


@given(powers_of_ten(-60, 60), powers_of_ten(-1.3, 6), powers_of_ten(-1.3, 6))
def test_johnson_taaffe_everywhere(mean, scv, excess):
    moments = raw(mean, 1 + scv, (1 + scv) * (1 + excess))
    assert_matches(pf.fit_johnson_taaffe(*moments), moments)


@pytest.mark.parametrize(
    ("m2", "m3"), [("2", "6"), ("4/3", "3/2"), ("4", "6"), ("1.1", "9"), ("1.3", "1.4"), ("3", "7")]
)
def test_johnson_taaffe_takes_the_least_order_strictly_inside_its_bounds(m2, m3):
    m2, m3 = Fraction(m2), Fraction(m3)
    order = next(n for n in itertools.count(1) if n * m2 > n + 1 and (n + 1) * m3 > (n + 2) * m2)
    moments = raw(0.1, float(m2), float(m3))
    law = pf.fit_johnson_taaffe(*moments)
    assert law.n == 2 * order
    assert_matches(law, moments)


@pytest.mark.parametrize(
    ("fit", "order"),
    [*((fit, 1) for fit in FITS), (FITS[1], 2), (FITS[2], 2), (FITS[2], 3), (FITS[2], 49)],
)
@pytest.mark.parametrize("mean", [1e-9, 0.1, 1 / 3])
def test_an_erlang_is_recognised_through_rounding(fit, order, mean):
    moments = erlang_moments(order, mean)
    assert_matches(fit(*moments), moments)
    assert fit(*moments).n == order
    assert fit(*np.float32(moments)).n == order
    assert fit(*(float(f"{moment:.6g}") for moment in moments), rtol=5e-6).n == order
    assert fit(mean, mean**2 / order, 2 / math.sqrt(order), form="stats").n == order


@pytest.mark.parametrize("fit", FITS)
def test_the_three_forms_agree(fit):
    assert_matches(fit(2, 3, 7, form="normalized"), [2, 12, 168])
    assert_matches(fit(2, 8, 112 / 8**1.5, form="stats"), [2, 12, 168])


@pytest.mark.parametrize(
    ("fit", "moments", "rule"),
    [
        (pf.fit_whitt, (1, 1.5, 3), "m2 > 2"),
        (pf.fit_whitt, (1, 2, 12), "m2 > 2"),
        (pf.fit_whitt, (0.1, 0.04, 0.024), "m3 > 1.5 m2"),
        (pf.fit_telek_heindl, (1, 2, 12), "m2 > 2"),
        (pf.fit_telek_heindl, (1, 2, 5), "m3 > 1.5 m2"),
        (pf.fit_telek_heindl, (1, 4, 24), "m3 > 1.5 m2"),
        (pf.fit_telek_heindl, (1, 1.4, 3), "m2 >= 1.5"),
    ],
)
def test_outside_its_region_a_fit_names_the_rule_and_the_way_out(fit, moments, rule):
    with pytest.raises(pf.MomentError, match=f"{rule}.*use fit or fit_aph") as caught:
        fit(*moments)
    assert caught.value.status is pf.Status.UNDEFINED


@pytest.mark.parametrize("fit", FITS)
@pytest.mark.parametrize(
    ("moments", "status"),
    [
        ((1, 3, np.inf), "NOT_FINITE"),
        ((1, 3, -1), "NOT_POSITIVE"),
        ((1, 2, 3), "IMPOSSIBLE"),
        ((1, 0.5, 3), "IMPOSSIBLE"),
        ((1, 1, 3), "IMPOSSIBLE"),
        ((1, 1, 1), "DEGENERATE"),
        ((1, 2, 4), "DEGENERATE"),
        ((1, 3, 1e200), "OUT_OF_RANGE"),
    ],
)
def test_refusals(fit, moments, status):
    with pytest.raises(pf.MomentError) as caught:
        fit(*moments)
    assert caught.value.status is pf.Status[status] == pf.fit_many(*moments, errors="mask").status


def test_johnson_taaffe_counts_both_branches_against_max_phases():
    with pytest.raises(pf.MomentError, match="needs 6 phases, but max_phases is 5"):
        pf.fit_johnson_taaffe(4.5, 30, 270, max_phases=5)


def test_a_coxian_whose_generator_would_underflow_is_refused():
    with pytest.raises(pf.MomentError, match="range of float64"):
        pf.fit_telek_heindl(1e213, 4, 1e85, form="normalized")
