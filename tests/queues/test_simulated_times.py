import dataclasses
import math
import pickle

import numpy as np
import pytest
from scipy import stats

import phasefit as pf

COXIAN = pf.Coxian([2, 0.5], [0.25])


def simulate(*arguments, customers=1_000_000, random_state=0, **options):
    return pf.queues.simulate_mgk(
        *arguments, customers=customers, random_state=random_state, **options
    )


@pytest.mark.slow
def test_the_intervals_cover_as_often_as_they_say():
    exact, shares = pf.queues.mgk(2.8, COXIAN, 4), np.array([0.6, 0.9, 0.99])
    runs = [
        simulate(2.8, COXIAN, 4, customers=100_000, confidence=0.8, random_state=seed)
        for seed in range(100)
    ]
    least, most = stats.binom(100, 0.8).interval(0.999)
    for name in "wait", "response":
        times = getattr(exact, name).ppf(shares)
        for truth, method, at in (times, "ppf_interval", shares), (shares, "cdf_interval", times):
            ends = [getattr(getattr(run, name), method)(at) for run in runs]
            covered = sum((low <= truth) & (truth <= high) for low, high in ends)
            assert least <= min(covered) <= max(covered) <= most


def test_constant_sizes_follow_erlangs_formula_and_keep_their_atom():
    def exact(time):
        terms = ((0.5 * (j - time / 0.3), j) for j in range(int(time / 0.3) + 1))
        return 0.5 * sum(x**j * math.exp(-x) / math.factorial(j) for x, j in terms)

    run = simulate(0.5 / 0.3, [0.3], 1, confidence=0.999)
    for time in 0.1, 0.3, 0.5, 1.2:
        for low, high in run.wait.cdf_interval(time), run.response.cdf_interval(time + 0.3):
            assert low < exact(time) < high < low + 0.004
    jump = 0.5 * 0.5 / 0.3  # of the density, within a bin that is 2^-8 wide
    assert run.response.cdf([0.29999, 0.3]) == pytest.approx([0, 0.5], abs=jump * 2**-8 / 4)
    assert run.response.ppf([0.01, 0.25, 0.49]).tolist() == [0.3] * 3
    assert run.wait.ppf([0, 0.49]).tolist() == [0, 0]


@pytest.mark.parametrize("service", [np.arange(295, 306), stats.randint(295, 306)])
def test_sizes_that_lie_close_together_keep_their_steps(service):
    with pytest.warns(RuntimeWarning, match="few customers wait"):
        run = simulate(1e-4, service, 9, customers=10_000)
    assert run.response.cdf([299.9, 300, 300.9]) == pytest.approx([5 / 11, 6 / 11, 6 / 11])
    assert run.response.ppf(0.5) == 300


def test_the_curve_is_a_distribution_that_agrees_with_the_fields():
    run = simulate(2, [0, 0, 1, 5], 4)
    times = np.linspace(0, 100, 100_001)
    assert run.wait.sf(0) == pytest.approx(run.prob_wait)
    assert run.response.cdf(0) == pytest.approx(0.5 * (1 - run.prob_wait), abs=0.003)
    assert run.wait.sf(times + 0.0005).sum() / 1000 == pytest.approx(run.mean_wait, rel=1e-3)
    assert (np.diff(run.response.cdf(times)) >= 0).all()
    assert run.wait.cdf(run.wait.ppf([0.8, 0.999])) == pytest.approx([0.8, 0.999], rel=1e-12)
    assert run.wait.cdf([-1, np.inf]).tolist() == [0, 1]
    assert np.isnan([run.wait.cdf(np.nan), *run.wait.ppf_interval(99)]).all()


def test_a_tail_that_the_run_did_not_see_is_bounded_and_not_guessed():
    run, exact = simulate(2.8, COXIAN, 4, customers=100_000), pf.queues.mgk(2.8, COXIAN, 4)
    with pytest.warns(RuntimeWarning, match="too short for percentiles") as caught:
        run.wait.ppf(1 - 1e-7)
    assert caught[0].filename == __file__
    low, high = run.wait.ppf_interval(1 - 1e-7)
    assert low < exact.wait.ppf(1 - 1e-7) < high == math.inf
    low, high = run.wait.cdf_interval(25)
    assert 0.99 < low < exact.wait.cdf(25) < high


def test_a_run_in_which_nobody_waits():
    with pytest.warns(RuntimeWarning, match="few customers wait"):
        run = simulate(0.01, [1, 2], 9, customers=100_000)
    assert (run.wait.cdf(0), run.wait.ppf(0.99), run.response.ppf(0.99)) == (1, 0, 2)
    assert run.wait.cdf_interval(0)[0] < 1


def test_the_distributions_are_saved_but_are_not_fields():
    run = simulate(1.5, [1, 0.5], 2, customers=100_000)
    saved = pickle.dumps(run)
    assert b"phasefit.queues._" not in saved
    assert pickle.loads(saved).wait.ppf_interval(0.9) == run.wait.ppf_interval(0.9)
    assert {run} == {type(run)(**dataclasses.asdict(run))}


def test_observed_sizes_may_be_durations_with_some_missing():
    sizes = np.array([1000, "NaT", 500], "m8[ms]")
    found = simulate(1.5, sizes, 2, customers=100_000, nan_policy="omit")
    assert found == simulate(1.5, [1, 0.5], 2, customers=100_000)
    with pytest.raises(ValueError, match="service is empty"):
        simulate(1.5, [np.nan], 2, nan_policy="omit")
