"""SciPy, Ciw and SimPy, each with the real package."""

import copy
import pickle
import runpy
from pathlib import Path

import ciw
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import phasefit as pf
from tests.distributions.laws import CYCLIC, LAWS
from tests.distributions.test_sampling import assert_follows

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"
some_laws = pytest.mark.parametrize("law", [LAWS["ec"], LAWS["ec-zero"], CYCLIC], ids=repr)


@some_laws
def test_scipy_agrees_mass_at_zero_included(law):
    frozen = pickle.loads(pickle.dumps(law.to_scipy()))
    x = [-1, 0, 0.1, 0.9, 1, 50, np.inf]
    for name in ("pdf", "logpdf", "cdf", "logcdf", "sf", "logsf", "ppf", "isf"):
        assert_array_equal(getattr(frozen, name)(x), getattr(law, name)(x), name)
    assert frozen.support() == (0, np.inf)
    mean, square, cube = law.moments()
    skewness = (cube - 3 * mean * square + 2 * mean**3) / law.std() ** 3
    assert_allclose(frozen.stats("mvs"), (mean, law.var(), skewness), rtol=1e-13)
    assert frozen.moment(5) == law.moment(5)
    assert frozen.expect(lambda x: np.exp(-x)) == pytest.approx(law.laplace(1))
    assert frozen.expect(lambda x: 1, ub=1) == pytest.approx(law.cdf(1))
    assert frozen.expect(lambda x: 1, lb=1, ub=2, conditional=True) == pytest.approx(1)
    assert_follows(frozen.rvs(5000, random_state=1), law)


def test_kstest_tells_the_right_law_from_a_wrong_one():
    sample = np.random.default_rng(0).gamma(4, 0.5, 5000)
    assert stats.kstest(sample, pf.Erlang(4, 2).to_scipy().cdf).pvalue > 0.01
    assert stats.kstest(sample, pf.Erlang(3, 1.5).to_scipy().cdf).pvalue < 1e-4


def test_entropy():
    assert pf.Erlang(4, 2).to_scipy().entropy() == pytest.approx(stats.gamma(4, 0, 0.5).entropy())
    assert LAWS["ec-zero"].to_scipy().entropy() == -np.inf


@some_laws
def test_ciw_draws_follow_the_law_and_repeat_under_its_seed(law):
    service = law.to_ciw()
    assert (service.mean, service.sd, service.median) == (
        law.mean(),
        pytest.approx(law.std()),
        law.median(),
    )

    def draws(seed):
        ciw.seed(seed)
        return [service.sample() for _ in range(5000)]

    assert draws(1) == draws(1) != draws(2)
    assert_follows(np.array(draws(3)), law)


def test_a_copy_for_another_ciw_node_does_not_replay_draws():
    ciw.seed(0)
    service = LAWS["ec"].to_ciw()
    service.sample()
    twins = service, copy.deepcopy(service), pickle.loads(pickle.dumps(service))
    assert len({twin.sample() for twin in twins}) == 3


def test_ciw_accepts_rates_whose_row_sums_round():
    service = pf.Coxian([1e9 / 3, 1e9 / 7], [0.3]).to_ciw()
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(1e8)],
        service_distributions=[service],
        number_of_servers=[1],
    )

    def service_times():
        ciw.seed(5)
        simulation = ciw.Simulation(network)
        simulation.simulate_until_max_customers(500)
        return [record.service_time for record in simulation.get_all_records()]

    assert service_times() == service_times()
    assert np.mean(service_times()) == pytest.approx(5.1e-9, rel=0.2)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["ciw_mg1", "simpy_mg1", "scipy_mg1"])
def test_example_agrees_with_pollaczek_khinchine(name):
    example = runpy.run_path(str(EXAMPLES / f"{name}.py"), run_name="__main__")
    assert example["exact_wait"] == pytest.approx(0.7)  # 0.5 * 1.4 / (2 * (1 - 0.5))
    # The standard error is from the means of 20 long stretches, which are nearly independent.
    stretches = [np.mean(part) for part in np.array_split(example["waits"], 20)]
    error = stats.sem(stretches)
    assert abs(np.mean(example["waits"]) - 0.7) < 3 * error < 0.15 * 0.7


@pytest.mark.parametrize("unit", [1e-12, 1e-5, 1, 1e6, 1e15])
def test_expect_and_entropy_hold_in_any_unit_of_time(unit):
    for order in (1, 3, 5000):
        law, exact = (
            pf.Erlang(order, order / unit).to_scipy(),
            stats.gamma(order, scale=unit / order),
        )
        assert law.entropy() == pytest.approx(exact.entropy(), rel=1e-9, abs=1e-9)
        assert law.expect(lambda x: 1, lb=unit) == pytest.approx(exact.sf(unit), rel=1e-9)
    law = (unit * pf.fit(1, 3, 20)).to_scipy()
    assert law.expect(lambda x: (x / unit) ** 3) == pytest.approx(20, rel=1e-9)


def test_expect_finds_phases_of_very_different_speeds():
    law = pf.Hyperexponential([1 - 1e-9, 1e-9], [1e6, 1e-6]).to_scipy()
    assert law.expect() == pytest.approx((1 - 1e-9) * 1e-6 + 1e-3, rel=1e-9)
