"""The sample size at which a moment shows."""

import math

import mpmath as mp
import numpy as np
import pytest

import phasefit as pf
from tests.distributions.laws import every_law


@pytest.mark.parametrize(
    ("moments", "mixture", "of_mixture", "of_fit"),
    [
        ((1, 2, 6), (1, 0, 1, 1), "190000", "190000"),
        ((1, 3, 20), (1, 0.118753574168, 1.35057219418, 0.341735498131), *["1.33469e+06"] * 2),
        (
            (1, 2.000001, 12),
            (3, 0.0142318051091, 3.2785546048, 0.435733048261),
            *("2.90226e+06", "3.99999e+23"),
        ),
        (
            (1 / 2, 1 / 3, 1 / 4),
            (12, 0.722040952227, 106.310818712, 18.4891812875),
            *("15768.7", "20555.6"),
        ),
    ],
)
def test_two_laws_with_the_same_moments(moments, mixture, of_mixture, of_fit):
    law = pf.ErlangMixture(*mixture)
    assert law.moments() == pytest.approx(moments, rel=1e-10)
    assert f"{law.draws_needed():.6g}" == of_mixture
    assert f"{pf.fit(*moments).draws_needed():.6g}" == of_fit


@every_law
@pytest.mark.parametrize("order", [1, 3, 40])
def test_against_the_representation_in_any_unit(law, order):
    alpha, generator = law.representation()
    with mp.workdps(40):
        start, times = mp.matrix([alpha.tolist()]), mp.matrix((-generator).tolist()) ** -1
        low, high = (mp.factorial(k) * sum(start * times**k) for k in (order, 2 * order))
        expected = float((high / low**2 - 1) / mp.mpf(0.05) ** 2)
    for unit in (1, 2.0**-900, 2.0**900):
        assert (law * unit).draws_needed(order, 0.05) == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize(
    "make", [lambda p: pf.EC(1, p, 3, 3, 3, 0), lambda p: pf.Hyperexponential([p], [3])]
)
def test_only_a_result_that_overflows_is_infinite(make):
    """An exponential with probability p has the ratio binomial(2j, j) / p."""
    assert make(1e-300).draws_needed() == pytest.approx(2e305, rel=1e-13)
    assert make(1e-306).draws_needed() == math.inf
    assert make(1).draws_needed(1, 1e-200) == math.inf
    expected = math.comb(1200, 600) / 10**200
    assert make(1).draws_needed(600, 1e100) == pytest.approx(expected, rel=1e-12)
    assert math.isnan(make(0).draws_needed())


@pytest.mark.parametrize(
    "law",
    [pf.ErlangMixture(1, 1e-290, 1e200, 1e100), pf.Hyperexponential([1, 1e-290], [1e200, 1e100])],
)
def test_a_rare_phase_counts_where_every_moment_underflows(law):
    assert law.draws_needed() == pytest.approx(2e295 / (1 + 1e-10) ** 2, rel=1e-13)


def test_it_is_the_sample_size_that_gives_that_error():
    law = pf.ErlangMixture(4, 0.25, 4, 2)
    size = round(law.draws_needed(2, 0.05))
    estimates = np.mean(law.rvs((2000, size), 1) ** 2, axis=1)
    assert estimates.std() / law.moment(2) == pytest.approx(0.05, rel=0.06)


@pytest.mark.parametrize("law", [pf.Erlang(2, 1), pf.Coxian([1], []), pf.fit_many([1], 3, 20)])
@pytest.mark.parametrize(
    ("arguments", "error", "rule"),
    [
        ({"order": 0}, ValueError, "order must be between 1 and 5000"),
        ({"order": 5001}, ValueError, "order must be between 1 and 5000"),
        ({"order": 1.5}, TypeError, "order must be a whole number"),
        ({"rtol": 0}, ValueError, "rtol must be positive and finite"),
        ({"rtol": math.nan}, ValueError, "rtol must be positive and finite"),
        ({"rtol": "1%"}, TypeError, "rtol must hold real numbers"),
    ],
)
def test_refusals(law, arguments, error, rule):
    with pytest.raises(error, match=rule):
        law.draws_needed(**arguments)


@pytest.mark.parametrize("unit", [1e-200, 1, 1e200])
def test_an_atomic_law_in_any_unit(unit):
    law = pf.queues.Atomic([unit, 2 * unit], [0.75, 0.25])
    assert law.draws_needed(2, 0.1) == pytest.approx((4.75 / 1.75**2 - 1) * 100, rel=1e-14)
    assert pf.queues.Atomic([0, unit], [1, 1e-250]).draws_needed() == pytest.approx(1e254)
