"""The accumulator in compiled code and in plain Python, against SciPy's moments of the data."""

import copy
import pickle

import numpy as np
import pytest
from numba import TypingError, njit
from scipy import stats

import phasefit as pf
import phasefit.numba as pfn

pytestmark = pytest.mark.slow

DATA = np.random.default_rng(0).lognormal(0, 0.6, 600)
COUNTS = np.arange(DATA.size) % 3
GLOBAL = pfn.MomentAccumulator()


def both_ways(function):
    return pytest.mark.parametrize("call", [function, njit(function)], ids=["python", "compiled"])


def gather(x, counts):
    moments, more = pfn.MomentAccumulator(), pfn.MomentAccumulator()
    for i in range(200):
        moments.add(x[i], weights=counts[i])
    more.add(x[200::2], weights=counts[200::2]).add(x[201::2], weights=2).add(x[:5]).add(7)
    return moments.merge(more), moments.weight, moments.stats()


def fit_all(moments):
    return moments.fit(method="stable"), moments.fit(family="aph"), moments.fit(family="erlangs")


def fit_within(moments, max_phases):
    return (
        moments.fit(max_phases=max_phases, errors="mask"),
        moments.fit(max_phases=max_phases, rtol=1e-9, errors="nearest"),
    )


def add(moments, x, weights):
    moments.add(x, weights=weights)


compiled_fit_all, compiled_add = njit(fit_all), njit(add)


@both_ways(gather)
def test_pieces_give_the_statistics_of_the_whole(call):
    counts = np.where((np.arange(600) > 200) & (np.arange(600) % 2 == 1), 2, COUNTS)
    whole = np.concatenate([np.repeat(DATA, counts), DATA[:5], [7]])
    moments, weight, found = call(DATA, COUNTS)
    assert weight == moments.weight == whole.size
    assert found == pytest.approx((whole.mean(), whole.var(), stats.skew(whole)), rel=1e-13)
    assert found == moments.stats() == gather(DATA, COUNTS)[2]


def test_fits_have_the_moments_of_the_data():
    moments = pfn.MomentAccumulator().add(DATA)
    laws = compiled_fit_all(moments)
    assert laws == fit_all(moments)
    for law in laws:
        found = getattr(pf, type(law).__name__)(*law[:-1]).moments()
        assert found == pytest.approx([np.mean(DATA**k) for k in (1, 2, 3)], rel=1e-13)


@both_ways(fit_within)
def test_options_reach_the_fit(call):
    constant = pfn.MomentAccumulator().add([2, 2])
    masked, nearest = call(constant, 4)
    assert (masked.n, masked.status) == (0, pf.Status.DEGENERATE)
    assert nearest == (4, 1, 2, 2, 2, 1, pf.Status.ADJUSTED)  # the Erlang of mean 2
    with pytest.raises(ValueError, match="max_phases must be between"):
        call(constant, 0)


@pytest.mark.parametrize("sample", [[], [0, 0], [2, 2], [0, 3], [1e-200, 3e-200]])
def test_a_sample_without_a_fit_raises_the_usual_error(sample):
    with pytest.raises(pf.MomentError) as usual:
        pf.MomentAccumulator().add(sample).fit(method="stable")
    for call in fit_all, compiled_fit_all:
        with pytest.raises(pf.MomentError) as error:
            call(pfn.MomentAccumulator().add(sample))
        assert (str(error.value), error.value.status) == (str(usual.value), usual.value.status)


@pytest.mark.parametrize("call", [add, compiled_add], ids=["python", "compiled"])
@pytest.mark.parametrize("bad", [-1.0, np.nan, np.inf])
def test_a_bad_observation_raises_and_changes_nothing(call, bad):
    moments, pair = pfn.MomentAccumulator().add([1, 3]), np.array([1, bad])
    for x, weights in (bad, None), (1.0, bad), (pair, None), (np.ones(2), pair):
        with pytest.raises(pf.MomentError, match=r"(negative|finite|missing value); correct it"):
            call(moments, x, weights)
    with pytest.raises(ValueError, match="the shape of x"):
        call(moments, np.ones(2), np.ones(3))
    assert (moments.weight, moments.stats()) == (2, (2, 1, 0))


def test_copies_and_pickles_stand_alone():
    moments = pfn.MomentAccumulator().add([1, 3])
    for other in copy.copy(moments), pickle.loads(pickle.dumps(moments)):
        assert other.add(2).weight == 3
    assert moments.merge(moments).weight == 4


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda: GLOBAL.add(1.0), "pass the accumulator as an argument"),
        (lambda: pfn.MomentAccumulator().add("1"), "x must be a real number"),
        (lambda: pfn.MomentAccumulator().merge(1), "can only merge"),
        (lambda: pfn.MomentAccumulator().fit(family="best"), "family must be a constant"),
        (lambda: pfn.MomentAccumulator().fit(family="aph", method="simple"), "leave it out"),
    ],
)
def test_wrong_arguments_do_not_compile(function, message):
    with pytest.raises(TypingError, match=message):
        njit(function)()
