"""The M/G/infinity formulas against a Markov chain and against high-precision integrals."""

import math
import pickle

import mpmath as mp
import numpy as np
import pandas as pd
import pytest
from scipy import linalg, stats

from phasefit.heavytails import MGInfinity

STARTS = ["equilibrium", 0, 3, 7]
STATES = np.arange(45)
MARKOVIAN = MGInfinity(3, stats.expon())
HEAVY = MGInfinity(1.5, stats.lomax(1.5))


def chain(start):
    """The first distribution and the generator of MARKOVIAN, a birth-and-death chain."""
    rates = np.diag(np.full(len(STATES) - 1, 3.0), 1) + np.diag(STATES[1:], -1)
    first = stats.poisson.pmf(STATES, 3) if start == "equilibrium" else 1.0 * (start == STATES)
    return first, rates - np.diag(rates.sum(axis=1))


@pytest.mark.parametrize("start", STARTS)
def test_the_transient_law_is_that_of_the_markov_chain(start):
    first, generator = chain(start)
    now, onward = first @ linalg.expm(0.7 * generator), linalg.expm(0.4 * generator)
    assert MARKOVIAN.pmf(STATES, 0.7, start=start) == pytest.approx(now, abs=1e-13)
    assert MARKOVIAN.cdf(STATES, 0.7, start=start) == pytest.approx(now.cumsum(), abs=1e-13)
    assert MARKOVIAN.sf(STATES, 0.7, start=start) == pytest.approx(1 - now.cumsum(), abs=1e-13)
    assert MARKOVIAN.pmf(STATES, 0, start=start) == pytest.approx(first, abs=1e-15)
    variance = now @ STATES**2 - (now @ STATES) ** 2
    assert MARKOVIAN.variance(0.7, start=start) == pytest.approx(variance, rel=1e-11)
    for value, mean, covariance in [
        (STATES, MARKOVIAN.mean, MARKOVIAN.covariance),
        (STATES == 0, MARKOVIAN.prob_empty, MARKOVIAN.empty_covariance),
    ]:
        expected = (now * value) @ onward @ value - (now @ value) * (now @ onward @ value)
        assert mean(0.7, start=start) == pytest.approx(now @ value, rel=1e-11)
        assert covariance(0.7, 0.4, start=start) == pytest.approx(expected, rel=1e-11)


@pytest.mark.slow
@pytest.mark.parametrize("start", STARTS)
@pytest.mark.parametrize(("warmup", "length"), [(0, 0.5), (0.3, 40)])
@pytest.mark.parametrize(
    ("method", "value"), [("time_average", STATES), ("fraction_empty", STATES == 0)]
)
def test_moments_of_averages_are_those_of_the_markov_chain(start, warmup, length, method, value):
    average = getattr(MARKOVIAN, method)(length, warmup=warmup, start=start)
    # Van Loan: the blocks of one matrix exponential are the moments of the integral, over k!.
    first, generator = chain(start)
    rewards = np.diag(value - average.mean)
    blocks = np.kron(np.eye(6), generator * length) + np.kron(np.eye(6, k=1), rewards)
    row = first @ linalg.expm(warmup * generator) @ linalg.expm(blocks)[: len(STATES)]
    central = row.reshape(6, -1).sum(axis=1) * [math.factorial(k) for k in range(6)]

    assert central[1] == pytest.approx(0, abs=1e-11)
    assert average.bias == pytest.approx(average.mean - stats.poisson.pmf(STATES, 3) @ value)
    found = [average.variance, *map(average.central_moment, (3, 4, 5))]
    assert found == pytest.approx(central[2:], rel=1e-8, abs=0)
    assert average.skewness == pytest.approx(central[3] / central[2] ** 1.5, rel=1e-8)
    assert average.kurtosis == pytest.approx(central[4] / central[2] ** 2 - 3, rel=1e-7)


def test_values_that_differ_from_the_printed_formulas():
    """Each is what simulation gives; the paper's formulas give 6.577, 0.0661, 13.617 and 0.327."""
    assert HEAVY.time_average(5).central_moment(4) == pytest.approx(13.340, abs=5e-4)
    assert HEAVY.fraction_empty(5, warmup=2, start=0).variance == pytest.approx(0.04599, abs=5e-6)
    product = HEAVY.covariance(2, 1.5, start=4) + HEAVY.mean([2, 3.5], start=4).prod()
    assert product == pytest.approx(13.699, abs=5e-4)
    assert HEAVY.pmf(STATES, 2, start=4).sum() == pytest.approx(1, rel=1e-13)


@pytest.mark.slow
@pytest.mark.parametrize("alpha", [1.2, 2, 3])
def test_a_run_of_1e20(alpha):
    queue, length = MGInfinity(3 * (alpha - 1), stats.lomax(alpha)), 1e20

    def average(function):
        """Of function(r(u length), u) over u, integrated in ln(1 + u length)."""
        return (
            mp.quad(
                lambda t: function(mp.exp((1 - alpha) * t), mp.expm1(t) / length) * mp.exp(t),
                mp.linspace(0, mp.log1p(length), 9),
                method="gauss-legendre",
            )
            / length
        )

    def close(value):
        return pytest.approx(float(value), rel=1e-9, abs=0)

    with mp.workdps(25):
        assert queue.time_average(length, start=0).bias == close(-3 * average(lambda r, u: r))
        third = 18 * average(lambda r, u: (1 - u) * u * r * length) / length
        assert queue.time_average(length).central_moment(3) == close(third)
        variance = 2 * mp.exp(-6) * average(lambda r, u: (1 - u) * mp.expm1(3 * r))
        assert queue.fraction_empty(length).variance == close(variance)
        bias = mp.exp(-3) * average(lambda r, u: mp.expm1(3 * r))
        assert queue.fraction_empty(length, start=0).bias == close(bias)


def test_in_a_long_run_the_time_empty_is_linear_in_the_number_present():
    queue, length = MGInfinity(1.5, stats.lomax(1.5)), 1e12
    empty, count = queue.fraction_empty(length), queue.time_average(length)
    assert empty.variance == pytest.approx(math.exp(-6) * count.variance, rel=1e-4)
    assert empty.skewness == pytest.approx(-count.skewness, rel=1e-3)


def test_a_law_with_many_atoms_gives_its_variance_and_declines_a_convolution():
    queue, run = MGInfinity(0.02, stats.geom(0.02)), {"length": 1000, "start": 0}
    empty = queue.fraction_empty(**run)
    assert empty.variance == pytest.approx(
        queue.simulate(**run, replications=20_000, random_state=0).fraction_empty.var(), rel=0.04
    )
    with pytest.raises(ValueError, match=r"too many atoms.*simulate"):
        empty.central_moment(3)


def test_large_counts_neither_overflow_nor_lose_mass():
    queue, counts = MGInfinity(5000, stats.lomax(2)), np.arange(2500, 4000)
    chances = queue.pmf(counts, 1, start=1500)
    assert chances.sum() == pytest.approx(1, rel=1e-9)
    assert chances @ counts == pytest.approx(3250, rel=1e-9)
    never_empty = queue.fraction_empty(10)
    assert (never_empty.mean, never_empty.variance) == (0, 0)
    assert math.isnan(never_empty.skewness)


def test_arguments_broadcast_and_scalars_stay_scalars():
    assert HEAVY.pmf([[0], [1]], [0, 1, 2], start=2).shape == (2, 3)
    assert HEAVY.covariance([[0], [1]], [0, 1, 2]).shape == (2, 3)
    assert MARKOVIAN.mean([], start=1).shape == (0,)
    assert type(MARKOVIAN.mean(1, start=1)) is float
    assert HEAVY.pmf([-1, 0.5], 1, start=2).tolist() == [0, 0]


def test_results_pickle_by_their_public_names():
    average = HEAVY.fraction_empty(5, warmup=1, start=2)
    saved = pickle.dumps((HEAVY, average, HEAVY.simulate(1, random_state=0)))
    assert b"heavytails._" not in saved
    queue, copy, _ = pickle.loads(saved)
    assert (repr(queue), queue.load) == ("MGInfinity(1.5, lomax(1.5))", 3)
    assert copy.variance == average.variance


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: MGInfinity(0, stats.expon()), ValueError, "arrival_rate must be positive"),
        (lambda: MGInfinity(1e300, stats.expon(scale=1e9)), ValueError, "times the mean"),
        (lambda: MGInfinity(1, stats.pareto(1)), ValueError, "infinite mean"),
        (
            lambda: HEAVY.mean([1, -2]),
            ValueError,
            "time must be between 0 and 1e300, but time\\[1\\] is -2",
        ),
        (lambda: HEAVY.covariance(1, np.nan), ValueError, "lag must be between"),
        (lambda: HEAVY.mean(1, start=-1), ValueError, "start must be at least 0"),
        (lambda: HEAVY.mean(1, start=1.5), TypeError, "whole number"),
        (lambda: HEAVY.mean(1, start="empty"), ValueError, "'equilibrium'"),
        (lambda: HEAVY.time_average(0), ValueError, "length must be positive"),
        (lambda: HEAVY.fraction_empty(1, warmup=np.inf), ValueError, "warmup must be between"),
        (lambda: HEAVY.time_average(1).central_moment(7), ValueError, "between 2 and 6"),
        (lambda: HEAVY.simulate(1, replications=0), ValueError, "replications"),
        (lambda: HEAVY.simulate(1e20), ValueError, r"1\.5e\+20 jobs.*time_average"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, error, message):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.parametrize("method", ["pmf", "cdf", "sf", "covariance", "empty_covariance"])
def test_labelled_arguments_in_another_order_are_refused(method):
    function = getattr(MGInfinity(1, stats.expon()), method)
    first, second = pd.Series([1, 2], ["a", "b"]), pd.Series([3, 4], ["a", "b"])
    with pytest.raises(ValueError, match="different indexes"):
        function(first, second[::-1], start=2)
    assert function(first, second, start=2).tolist() == function([1, 2], [3, 4], start=2).tolist()
