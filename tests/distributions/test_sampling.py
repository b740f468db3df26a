"""Seeded goodness of fit, and what a seed promises."""

import itertools
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import stats

import phasefit as pf
from tests.distributions.laws import CYCLIC, LAWS, every_law

TAILS = np.array([1e-5, 1e-4, 3e-4, 1e-3, 1e-2])
EDGES = np.concatenate([[0], TAILS, np.linspace(0.02, 0.98, 97), 1 - TAILS[::-1], [1]])


def assert_follows(variates, law):
    zeros = np.count_nonzero(variates == 0)
    assert stats.binomtest(zeros, variates.size, law.mass_at_zero).pvalue > 1e-4
    positive = variates[variates != 0]
    assert stats.kstest(positive, law.positive_part().cdf, method="asymp").pvalue > 1e-4


@every_law
def test_goodness_of_fit(law):
    assert_follows(law.rvs(30_000, 1), law)


@pytest.mark.parametrize("n", [1, 2, 3, 4, 30, 2**31 - 1])
def test_erlang_variates_out_to_both_tails(n):
    variates = pf.Erlang(n, 1).rvs(2_000_000, n)
    counts = np.histogram(variates, stats.gamma(n).ppf(EDGES))[0]
    assert stats.chisquare(counts, np.diff(EDGES) * variates.size).pvalue > 1e-4


def test_rare_stages_are_visited_as_often_as_they_should():
    law = pf.EC(4, 0.05, 1e9, 1e9, 1e-9, 0.01)
    variates = law.rvs(1_000_000, 2)
    assert_follows(variates, law)
    assert stats.binomtest(np.count_nonzero(variates > 1), variates.size, 5e-4).pvalue > 1e-4


def test_a_fast_cycle_is_not_walked():
    law = pf.PhaseType([0.5, 0], [[-1e12, 1e12], [1e12, -1e12 - 1]])
    assert_follows(law.rvs(2000, 3), law)
    assert law.rvs(random_state=3) == law.rvs(random_state=3)
    assert law.rvs(2, 3)[0] == law.rvs(random_state=np.random.default_rng(3))


@pytest.mark.parametrize("law", [LAWS["ec"], CYCLIC], ids=["ec", "cyclic"])
def test_a_seed_gives_the_same_at_any_thread_count_and_size(law):
    alone = law.rvs(150_001, 7, threads=1)
    for threads in (2, 5):
        assert_array_equal(law.rvs(150_001, 7, threads=threads), alone)
    assert_array_equal(law.rvs((2, 3), 7), alone[:6].reshape(2, 3))
    assert law.rvs(random_state=7) == alone[0]
    assert not np.isin(law.rvs(1000, 8), alone[alone > 0]).any()


def test_variates_are_uncorrelated_at_every_lag():
    variates = pf.Erlang(1, 1).rvs(2**19, 5) - 1
    correlations = np.fft.irfft(abs(np.fft.rfft(variates)) ** 2)[1:] / variates.size
    assert abs(correlations).max() < 6 / np.sqrt(variates.size)


@pytest.mark.parametrize(
    "make", [np.random.default_rng, np.random.RandomState, np.random.MT19937, np.random.Philox]
)
def test_a_generator_moves_on(make):
    law, source = LAWS["ec"], make(1)
    first, second = law.rvs(5, source), law.rvs(5, source)
    assert not np.isin(first, second).any()
    assert_array_equal(law.rvs(5, make(1)), first)


@every_law
def test_single_draws_from_a_generator(law):
    generator = np.random.default_rng(6)
    variates = [law.rvs(random_state=generator) for _ in range(10_000)]
    assert {type(variate) for variate in variates} == {float}
    assert_follows(np.array(variates), law)


@pytest.mark.parametrize("kind", [np.random.PCG64, np.random.MT19937, np.random.Philox])
@pytest.mark.parametrize("law", [LAWS["ec"], CYCLIC], ids=["ec", "cyclic"])
def test_a_single_draw_takes_four_words(law, kind):
    generator = np.random.Generator(kind(1))
    law.rvs(random_state=generator)
    assert generator.bit_generator.random_raw() == kind(1).random_raw(5)[4]


def test_a_single_draw_waits_for_the_lock_of_its_generator():
    generator, twin = np.random.default_rng(1), np.random.default_rng(1)
    with ThreadPoolExecutor(1) as pool:
        with generator.bit_generator.lock:
            draw = pool.submit(LAWS["ec"].rvs, random_state=generator)
            assert not wait([draw], timeout=0.05).done
        assert draw.result() == LAWS["ec"].rvs(random_state=twin)


def test_sizes():
    law = LAWS["ec"]
    assert type(law.rvs()) is float
    assert law.rvs() != law.rvs()
    assert [law.rvs(size).shape for size in (0, np.int8(1), [2, 0])] == [(0,), (1,), (2, 0)]


@pytest.mark.parametrize(
    ("arguments", "error", "rule"),
    [
        ({"size": -1}, ValueError, "size must be"),
        ({"size": 2.5}, TypeError, "size must be a whole number"),
        ({"random_state": -1}, ValueError, "random_state must be"),
        ({"random_state": "seed"}, TypeError, "random_state must be"),
        ({"threads": 0}, ValueError, "threads must be"),
        ({"threads": 0, "random_state": np.random.default_rng(0)}, ValueError, "threads must be"),
    ],
)
def test_refusals(arguments, error, rule):
    with pytest.raises(error, match=rule):
        LAWS["ec"].rvs(**arguments)


@pytest.mark.parametrize("law", [LAWS["ec-zero"], CYCLIC], ids=["ec", "cyclic"])
def test_stream(law):
    variates = list(itertools.islice(law.stream(4), 20_000))
    assert {type(variate) for variate in variates} == {float}
    assert variates[:3000] == list(itertools.islice(law.stream(4), 3000))
    assert len(set(variates) - {0}) == np.count_nonzero(variates)
    assert_follows(np.array(variates), law)
