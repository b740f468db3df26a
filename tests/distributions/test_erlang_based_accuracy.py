"""EC and minimal APH evaluation against mpmath."""

import math

import mpmath as mp
import numpy as np
import pytest

import phasefit as pf
from tests.distributions.reference import staged, worst_error

RATES = {
    "equal": (1, 1, 1),
    "an ulp apart": (1, 1 + 2e-16, 1 - 2e-16),
    "1e-9 apart": (1, 1 - 1e-9, 1 + 1e-9),
    "1% apart": (1, 0.99, 1.01),
    "erlang slowest": (1, 1e9, 2),
    "erlang between": (1, 1e9, 1e-9),
    "erlang fastest": (1e15, 1, 1e6),
    "slow pair": (1, 1e-3, 1.0001e-3),
    "fast pair": (1, 2, 2.001),
    "very fast pair": (1, 1e9, 1e9),
}


def times_through_both_tails(law):
    law = law.positive_part()
    return [*law.ppf([1e-100, 1e-9, 0.01, 0.07, 0.5]), *law.isf([0.05, 1e-12, 1e-250])]


def assert_accurate(law, times):
    for t in map(float, times):
        assert worst_error(law, t, staged(law, t)) < 1e-10, (law, t)


@pytest.mark.slow
@pytest.mark.parametrize("rates", RATES.values(), ids=RATES)
@pytest.mark.parametrize("n", [2, 3, 6, 50, 5000])
def test_both_tails(n, rates):
    for law in (
        pf.EC(n, 1, *rates, 1),
        pf.EC(n, 0.75, *rates, 1e-30),
        pf.MinimalAPH(n, 0.3, *rates[:2], True),
        pf.MinimalAPH(n, 0.3, rates[0], rates[2], False),
    ):
        assert_accurate(law, times_through_both_tails(law))


@pytest.mark.parametrize("rates", [(1, 1, 1), (1, 1e-3, 1.01e-3), (1, 1e-9, 3)])
def test_a_million_phases(rates):
    law = pf.EC(2**20, 1, *rates, 0.5)
    assert_accurate(law, law.ppf([1e-100, 0.05, 0.9]))


@pytest.mark.parametrize("n", [3, 4, 20, 2000])
def test_where_the_method_changes(n):
    """Close rates, with (lambda_y - rate) t on either side of plus and minus the Erlang's order."""
    order = n - 2
    for rate in (1e-4, 0.5, 2, 30):
        law = pf.EC(n, 1, 1, rate, rate * (1 + 1e-6), 0.5)
        edges = order + np.array([-0.01, 0.01, 1.99, 2.01, 1.9 * math.sqrt(order), 40])
        assert_accurate(law, edges / abs(1 - rate))


def test_random_parameters():
    rng = np.random.default_rng(4)

    def near(rate):
        return rate * rng.choice([1 + 10 ** rng.uniform(-15, 0), 10 ** rng.uniform(-8, 8)])

    for _ in range(150):
        y = 10 ** rng.uniform(-9, 9)
        x1 = near(y)
        law = pf.EC(rng.integers(2, 200), 1, y, x1, near(x1), 10 ** rng.uniform(-9, 0))
        assert_accurate(law, [law.ppf(rng.random() ** 8), law.isf(rng.random() ** 8)])


@pytest.mark.parametrize("t", [1e-200, 1e-30, 1e4, 1e12, 1e30])
@pytest.mark.parametrize(
    "law",
    [pf.Erlang(50, 1), pf.EC(9, 1, 3, 1, 1, 0.5), pf.MinimalAPH(7, 0.5, 1, 2, True)],
    ids=repr,
)
def test_logarithms_and_hazard_beyond_the_range_of_floats(law, t):
    assert_accurate(law, [t])


def test_rates_whose_product_with_the_time_overflows():
    law = pf.EC(5, 1, 1e300, 1e-100, 1e250, 0.5)
    assert law.sf(3e100) == pytest.approx(math.exp(-3), rel=1e-13)
    assert law.pdf(3e100) == pytest.approx(1e-100 * math.exp(-3), rel=1e-13, abs=0)
    assert pf.Erlang(3, 1e10).logsf(1e300) == -np.inf


@pytest.mark.parametrize(
    "law",
    [
        pf.EC(2**20, 1, 3, 7, 1e-9, 1e-30),
        pf.EC(4, 1, 3, 7, 1e-150, 1e-290),
        pf.EC(4, 1, 3, 7, 1e-100, 1e-301),
        pf.EC(4, 1, 1e60, 1e60, 1e60, 1e-300),
        pf.EC(4, 1e-300, 1e-150, 1e-160, 1e-170, 0.5),
        pf.EC(9, 0.3, 1e90, 1e100, 1e80, 0.5),
    ],
    ids=repr,
)
def test_moments_of_extreme_parameters(law):
    with mp.workdps(50):
        y, a, b = (1 / mp.mpf(rate) for rate in (law.lambda_y, law.lambda_x1, law.lambda_x2))

        def moment(k):  # the multinomial expansion
            terms = (
                mp.binomial(law.n - 3 + i, i)
                * y**i
                * a ** (k - i - j)
                * (law.p_x * b**j if j else 1)
                for i in range(k + 1)
                for j in range(k - i + 1)
            )
            return law.p * mp.factorial(k) * mp.fsum(terms)

        expected = [*map(moment, (1, 2, 3)), mp.sqrt(moment(2) - moment(1) ** 2)]
    assert np.isfinite(law.moments()).all()
    np.testing.assert_allclose([*law.moments(), law.std()], list(map(float, expected)), rtol=1e-15)


def test_variance_of_a_high_order_does_not_cancel():
    assert pf.Erlang(2**31 - 1, 4).var() == (2**31 - 1) / 16


@pytest.mark.parametrize("s", [1e-7, -1e-7, 1e-7 + 3e-6j])
def test_transform_of_a_high_order(s):
    with mp.workdps(40):
        expected = complex((1 + mp.mpmathify(s) / 3) ** -(10**8))
    assert pf.Erlang(10**8, 3).laplace(s) == pytest.approx(expected, rel=1e-13, abs=0)
