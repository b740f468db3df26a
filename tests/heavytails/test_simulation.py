"""The simulation against the formulas, within four and a half standard errors."""

import numpy as np
import pytest
from scipy import stats

import phasefit as pf
from phasefit.heavytails import MGInfinity

LAWS = {
    "lomax": stats.lomax(1.5),
    "lognormal": stats.lognorm(1.2),
    "weibull": stats.weibull_min(0.5),
    "pareto": stats.pareto(1.8, scale=0.7),
    "discrete": stats.poisson(1.5),
    "mass at zero": pf.PhaseType([0.5, 0.2], [[-2, 1], [0, -0.3]]),
}


def assert_mean(observations, expected):
    error = observations.std() / np.sqrt(len(observations))
    assert observations.mean() == pytest.approx(expected, abs=4.5 * error)


@pytest.mark.slow
@pytest.mark.parametrize("name", LAWS)
@pytest.mark.parametrize("start", ["equilibrium", 0, 4])
def test_simulation_agrees_with_the_formulas(name, start):
    queue, times = MGInfinity(1.5 / LAWS[name].mean(), LAWS[name]), [3.5, 2]
    run = {"length": 5, "warmup": 2, "start": start}
    seen = queue.simulate(**run, times=times, replications=40_000, random_state=1)

    for observed, exact in [
        (seen.time_average, queue.time_average(**run)),
        (seen.fraction_empty, queue.fraction_empty(**run)),
    ]:
        assert_mean(observed, exact.mean)
        for order in (2, 3, 4):
            assert_mean((observed - exact.mean) ** order, exact.central_moment(order))
    for count in range(4):
        assert_mean(seen.counts[:, 1] == count, queue.pmf(count, 2, start=start))
    spread = seen.counts - queue.mean(times, start=start)
    assert_mean(spread.prod(axis=1), queue.covariance(2, 1.5, start=start))
    spread = (seen.counts == 0) - queue.prob_empty(times, start=start)
    assert_mean(spread.prod(axis=1), queue.empty_covariance(2, 1.5, start=start))


def test_a_planned_run_has_the_variance_asked_for():
    law = stats.lomax(1.8)
    queue, length = MGInfinity(2, law), pf.heavytails.run_length(law, 0.1)
    seen = queue.simulate(length, replications=10_000, random_state=2)
    assert_mean((seen.time_average - queue.load) ** 2, 0.1 * queue.load)


def test_a_run_of_many_blocks():
    queue = MGInfinity(2, stats.uniform())
    seen = queue.simulate(3e5, random_state=3)
    assert seen.time_average == pytest.approx([1], abs=4.5 * queue.time_average(3e5).std)
    empty = queue.fraction_empty(3e5)
    assert seen.fraction_empty == pytest.approx([np.exp(-1)], abs=4.5 * empty.std)


def test_a_start_of_many_blocks_and_times_beyond_the_run():
    queue, times = MGInfinity(1e-3, stats.lomax(1.01)), np.array([[0, 1], [1e3, 1e6]])
    counts = queue.simulate(1, start=200_000, times=times, random_state=4).counts
    gaps = np.abs(counts - queue.mean(times, start=200_000))
    assert counts.shape == (1, 2, 2)
    assert (gaps <= 4.5 * np.sqrt(queue.variance(times, start=200_000))).all()


def test_a_system_that_nobody_visits_is_always_empty():
    seen = MGInfinity(1e-12, stats.expon()).simulate(1, warmup=2, replications=2, random_state=5)
    assert (seen.time_average.tolist(), seen.fraction_empty.tolist()) == ([0, 0], [1, 1])


@pytest.mark.parametrize("name", ["lomax", "mass at zero"])
def test_a_seed_repeats_a_run(name):
    def averages(random_state):
        queue = MGInfinity(1, LAWS[name])
        return queue.simulate(50, replications=3, random_state=random_state).time_average.tolist()

    assert averages(6) == averages(np.random.default_rng(6)) != averages(7)


@pytest.mark.skipif(not hasattr(stats, "Mixture"), reason="needs SciPy 1.15")
def test_a_new_style_law_is_simulated():
    queue = MGInfinity(1, 2 * stats.exp(stats.Normal()) + 1)
    seen = queue.simulate(10, replications=5000, random_state=8)
    assert_mean(seen.time_average, 2 * np.exp(0.5) + 1)
