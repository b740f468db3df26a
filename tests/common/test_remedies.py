"""Doing what a message or the manual advises ends at the right answer."""

import numpy as np
import pytest
from scipy import stats

import phasefit as pf
from tests.fitting.support import exact_moments


def advice(call, *arguments, **options):
    with pytest.raises((ValueError, TypeError)) as caught:
        call(*arguments, **options)
    return str(caught.value)


def skewness(law):
    mu1, mu2, mu3 = exact_moments(law)
    return float(mu3 - 3 * mu1 * mu2 + 2 * mu1**3) / float(mu2 - mu1**2) ** 1.5


@pytest.mark.parametrize("wanted", [-1, 0.5, 3])
def test_a_variance_too_small_for_float32(wanted):
    raw = np.float32([[1], [1 + 9e-7], [1 + 3 * 9e-7]])
    assert 'in float64, with the form "stats"' in advice(pf.fit_many, *raw)
    options = {"form": "stats", "max_phases": 2**23}
    assert skewness(pf.fit_many(1, [9e-7], wanted, **options)[0]) == pytest.approx(wanted, rel=1e-5)
    in_float32 = pf.fit_erlangs_many(1, [1e-5], wanted, dtype="f4", **options)
    assert skewness(in_float32[0]) == pytest.approx(wanted, rel=1e-3)


def test_a_form_is_not_offered_to_those_who_have_it_or_cannot_choose_it():
    assert "form" not in advice(pf.fit, 1, 0, 0, form="stats")
    assert "form" not in advice(pf.fit_samples, [0, 0, 3])


def test_the_options_of_a_fit_of_moments():
    assert 'form="stats"' in advice(pf.fit, 5, 1, -1)
    assert skewness(pf.fit(5, 1, -1, form="stats")) == pytest.approx(-1)
    erlang = 1, 1.33333, 2.22222
    assert "Raise max_phases, or pass rtol" in advice(pf.fit, *erlang, max_phases=3)
    assert pf.fit(*erlang, max_phases=5).moments() == pytest.approx(erlang, rel=1e-13)
    assert pf.fit(*erlang, max_phases=3, rtol=5e-6).lambda_y == pytest.approx(3)
    assert 'method="improved"' in advice(pf.fit, 1, 2, 12, method="simple")
    assert pf.fit(1, 2, 12, method="improved").moments() == pytest.approx((1, 2, 12))
    assert "at least 4, but order is 2" in advice(pf.fit_erlangs, 1, 1.3, 3, order=2)
    assert pf.fit_erlangs(1, 1.3, 3, order=4).moments() == pytest.approx((1, 1.3, 3))
    assert "Use float64" in advice(pf.fit_many, [1e13], 3e26, 2e40, dtype="f4")
    assert pf.fit_many([1e13], 3e26, 2e40, dtype="f8").moment(3) == pytest.approx(2e40)


def test_an_infinite_third_moment():
    pareto = stats.pareto(2.5)
    assert "fit_two_moments, or truncate" in advice(pf.fit_distribution, pareto)
    assert pf.fit_two_moments(5 / 3, 5).var() == pytest.approx(pareto.var())
    third = 2.5 / 0.5 * (100**0.5 - 1) / (1 - 100**-2.5)
    assert pf.fit_distribution(stats.truncpareto(2.5, 100)).moment(3) == pytest.approx(third)


def test_a_time_span_as_a_point():
    law = pf.fit_samples(np.array([100, 200, 900], "m8[ms]"))
    point = np.timedelta64(500, "ms")
    for given in point, [point.item()]:
        assert 'divide it by np.timedelta64(1, "s")' in advice(law.sf, given)
    in_milliseconds = pf.fit_samples([100, 200, 900])
    assert law.sf(point / np.timedelta64(1, "s")) == pytest.approx(in_milliseconds.sf(500))


def test_a_scipy_distribution_in_a_minimum():
    uniform = stats.uniform()
    assert "make one with pf.fit_shape" in advice(pf.minimum, uniform, uniform)
    law = pf.fit_shape(uniform, phases=10)
    first = pf.minimum(law, law)
    assert (first.mass_at_zero, first.mean()) == (0, pytest.approx(1 / 3, rel=0.02))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("remedy", "fit"),
    [
        ("fit_shape(law)", pf.fit_shape),
        (
            'fit_distribution(law, family="erlangs")',
            lambda law: pf.fit_distribution(law, family="erlangs"),
        ),
    ],
)
def test_a_general_phase_type_in_numba(remedy, fit):
    general = pf.Erlang(2, 2) + pf.Erlang(1, 1)  # with the cumulants 2, 1.5 and 2.5
    assert remedy in advice(pf.numba.from_distribution, general)
    x = pf.numba.sample(
        pf.numba.from_distribution(fit(general)), pf.numba.generator(1), size=100_000
    )
    assert x.min() > 0
    assert [np.mean(x**j) for j in (1, 2, 3)] == pytest.approx([2, 5.5, 19.5], rel=0.02)


def test_the_parameters_of_a_distribution():
    assert "swap them, and pass 1 - p" in advice(pf.ErlangMixture, 2, 0.25, 1, 4)
    assert pf.ErlangMixture(2, 0.75, 4, 1).mean() == 0.75 * 2 / 1 + 0.25 * 2 / 4


def test_every_row_of_a_batch_at_every_point():
    fits, x = pf.fit_many([1, 2], 2, 3, form="normalized"), np.array([1.0, 2, 4])
    assert "pass x[:, None]" in advice(fits.logsf, x)
    np.testing.assert_allclose(fits.logsf(x[:, None]), [[-1, -0.5], [-2, -1], [-4, -2]])


def test_the_options_of_a_shape_fit():
    x = [1, 2, 5]
    cut = {"censored": [False, False, True], "phases": 1}
    assert "match_moments=False" in advice(pf.fit_shape, x, match_moments=True, **cut)
    assert pf.fit_shape(x, match_moments=False, **cut).mean() == pytest.approx(4, rel=1e-3)
    open_ended = {"upper": [1, 2, np.nan], "phases": 1}
    assert "give inf where there is none" in advice(pf.fit_shape, x, **open_ended)
    assert pf.fit_shape(x, upper=[1, 2, np.inf], phases=1).mean() == pytest.approx(4, rel=1e-3)
