"""Laws that are evaluated from their chain, against mpmath."""

import mpmath as mp
import numpy as np
import pytest

import phasefit as pf
from tests.distributions.reference import by_matrix, staged, worst_error

FAST = 2.0**30
CHAINS = {
    "nearly equal": pf.Coxian(1 + np.array([0, 1e-13, 1e-12, 1e-11, 1e-10, 1e-9]), [1] * 5),
    "stiff series": pf.Coxian([2.0**40, 1, 2.0**20, 2.0**-10], [0.5, 1, 2.0**-40]),
    "stiff branches": pf.Hyperexponential([0.5, 0.5 - 2.0**-50, 2.0**-50], [1e9, 1, 1e-9]),
    "fast cycle, slow exit": pf.PhaseType([1, 0], [[-FAST, FAST], [FAST, -FAST - 1]]),
    "two fast cycles": pf.PhaseType(
        [0.5, 0, 0, 0],
        [[-FAST - 1, FAST, 1, 0], [FAST, -FAST, 0, 0], [0, 2, -FAST - 2, FAST], [0, 0, 7, -7.25]],
    ),
}


@pytest.mark.parametrize("law", CHAINS.values(), ids=CHAINS)
def test_both_tails(law):
    positive = law.positive_part()
    late = positive.isf([0.3, 1e-15, 1e-250])
    for t in [*positive.ppf([1e-30, 1e-6, 0.1]), *late, 100 * late[-1]]:
        assert worst_error(law, float(t), by_matrix(*law.representation(), t)) < 1e-10, t


@pytest.mark.parametrize("law", CHAINS.values(), ids=CHAINS)
def test_moments_and_transform(law):
    alpha, generator = (mp.matrix(part.tolist()) for part in law.representation())
    with mp.workdps(60):
        ones = mp.ones(law.n, 1)
        for k in (1, 2, 3, 6):
            expected = mp.factorial(k) * (alpha.T * mp.inverse(-generator) ** k * ones)[0]
            assert law.moment(k) == pytest.approx(float(expected), rel=1e-14, abs=0)
        for s in (1e-6, 3.0, 2 + 5j):
            resolvent = (s * mp.eye(law.n) - generator) ** -1
            expected = law.mass_at_zero - (alpha.T * resolvent * generator * ones)[0]
            assert law.laplace(s) == pytest.approx(complex(expected), rel=1e-14, abs=0)


@pytest.mark.parametrize(
    "fit",
    [
        pf.EC(40, 1, 1, 1e9, 1e-6, 0.5),
        pf.EC(250, 1, 1, 1e4, 0.5, 0.5),
        pf.EC(1500, 1, 1, 2, 0.5, 0.5),
    ],
    ids=repr,
)
def test_long_chains(fit):
    law = pf.PhaseType(*fit.representation(sparse=True))
    times = np.array([1e-3, *fit.ppf([1e-200, 0.5]), fit.isf(1e-100)])
    expected = [staged(fit, t) for t in times]
    for column, logarithms in ((0, law.logpdf(times)), (2, law.logsf(times))):
        wanted = [float(mp.log(values[column])) for values in expected]
        np.testing.assert_allclose(logarithms, wanted, rtol=1e-13, atol=1e-10)


@pytest.mark.parametrize("t", [1e9, 1e14, 1e40])
def test_far_tail_of_equal_rates(t):
    law = pf.Coxian([1] * 60, [1] * 59)
    assert worst_error(law, t, staged(pf.Erlang(60, 1), t)) < 1e-10


@pytest.mark.slow
def test_a_chain_too_large_to_square_answers_what_it_can_and_refuses_the_rest():
    law = pf.Erlang(600, 1) + pf.Erlang(600, 1)
    assert (law.cdf(1e9), law.sf(1e9), law.pdf(1e9)) == (1, 0, 0)
    with pytest.raises(ValueError, match="more than 1,024 phases"):
        law.logsf(1e9)


def test_an_exit_too_slow_to_show_in_the_diagonal_survives_algebra_and_saving():
    law = pf.minimum(pf.Coxian([1e20, 1e-3], [1]), pf.Erlang(1, 1.0))
    expected = 1e-20 + 1 / 1.001
    assert pf.PhaseType.from_json(law.to_json()).mean() == pytest.approx(expected, rel=1e-15)
    assert law.cdf(1e-30) == pytest.approx(1e-30, rel=1e-12, abs=0)


def test_a_phase_that_is_never_visited_has_no_say():
    law = pf.Hyperexponential([1, 0], [2, 1e-30])
    assert (law.mgf(1.0), law.hazard(np.inf)) == (2, pytest.approx(2))


@pytest.mark.parametrize("rate", [1e-200, 1e200])
def test_moments_in_extreme_units(rate):
    law = pf.Coxian([rate, rate], [1])
    assert law.std() == pytest.approx(2**0.5 / rate, rel=1e-15, abs=0)
    assert law.var() == (np.inf if rate < 1 else 0)
    assert law.median() == pytest.approx(1.6783469900166605 / rate, rel=1e-13, abs=0)
