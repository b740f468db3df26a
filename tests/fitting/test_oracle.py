"""Fits against the papers' printed steps in exact arithmetic."""

import math
from fractions import Fraction

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import phasefit as pf
from tests.fitting.support import FITS, METHODS, exact_moments, fit, parameters
from tests.oracle import ec, moments, orders

EPS = 2.0**-52


def log_uniform(low, high):
    return st.floats(math.log(low), math.log(high)).map(math.exp)


@st.composite
def triples(draw, scv=(0.02, 100), ratio=(0.02, 10)):
    mean, m2 = draw(log_uniform(1e-3, 1e3)), 1 + draw(log_uniform(*scv))
    return moments.raw("normalized", mean, m2, m2 * (1 + draw(log_uniform(*ratio))))


@st.composite
def exact_border_triples(draw):
    """Fractions on a border, on the gamma line, or both."""
    k = draw(st.integers(1, 60))
    m2 = 1 + Fraction(draw(st.sampled_from([4, 5, 9])), 4 * k)
    m3 = draw(st.sampled_from([2 * m2 - 1, 2 * m2, 40 * m2, m2 * (k + 2) / (k + 1)]))
    return moments.raw("normalized", Fraction(draw(st.integers(1, 1000)), 7), m2, m3)


def is_away_from_borders(mu1, mu2, mu3):
    m2, m3 = mu2 / mu1**2, mu3 / mu1 / mu2
    k = 1 / (m2 - 1) if m3 > 2 * m2 - 1 else (2 * m2 - m3) / (m3 - m2)
    return abs(m3 / (2 * m2 - 1) - 1) > 1e-4 and abs(k - round(k)) > 1e-3


@pytest.mark.parametrize("method", METHODS)
@given(triples())
def test_parameters_are_the_papers_away_from_borders(method, triple):
    assume(is_away_from_borders(*triple))
    expected = [float(value) for value in ec.fit(*triple, method)]
    assert parameters(pf.fit(*triple, method=method)) == pytest.approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize("method", METHODS)
@given(exact_border_triples())
def test_rounded_border_points_get_the_fit_of_the_exact_point(method, triple):
    try:
        expected = [float(value) for value in ec.fit(*triple, method)]
    except ec.Undefined:
        with pytest.raises(pf.MomentError, match="UNDEFINED"):
            pf.fit(*triple, method=method)
    else:
        assert parameters(pf.fit(*triple, method=method)) == pytest.approx(
            expected, rel=1e-8, abs=0
        )


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
@given(triples())
def test_the_oracle_itself_matches_the_moments(method, triple):
    assume(is_away_from_borders(*triple))
    found = moments.ec(*ec.fit(*triple, method))
    assert all(abs(a / Fraction(b) - 1) < 1e-80 for a, b in zip(found, triple, strict=True))


@pytest.mark.parametrize("kind", [kind for kind in FITS if kind != "simple"])
@given(triples((1e-3, 1e6), (1e-3, 1e6)) | exact_border_triples())
def test_moments_come_back_everywhere(kind, triple):
    triple = [float(moment) for moment in triple]
    for found, wanted in zip(exact_moments(fit(kind, *triple)), triple, strict=True):
        assert abs(found / Fraction(wanted) - 1) <= 64 * EPS


@given(triples())
def test_the_minimal_fit_has_the_least_order_and_no_mass_at_zero(triple):
    assume(is_away_from_borders(*triple))
    mu1, mu2, mu3 = triple
    law = pf.fit_aph(*triple)
    assert law.n == orders.min_phases(mu2 / mu1**2, mu3 / mu1 / mu2, mass_at_zero=False)
    assert law.mass_at_zero == 0


@pytest.mark.slow
@pytest.mark.parametrize("kind", FITS)
@given(triples(), log_uniform(1e-30, 1e30))
def test_rescaling_time_rescales_the_rates_and_nothing_else(kind, triple, scale):
    assume(is_away_from_borders(*triple))
    law = fit(kind, *triple)
    scaled = fit(kind, *(moment * scale**order for order, moment in enumerate(triple, 1)))
    rescaled = [
        value * scale if "rate" in name or "lambda" in name else value
        for name, value in zip(law._names, parameters(scaled), strict=True)
    ]
    assert rescaled == pytest.approx(parameters(law), rel=1e-7, abs=0)
