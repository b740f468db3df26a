import copy
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import phasefit as pf
from tests.samples.exact import assert_stats

SKEWED = np.random.default_rng(0).exponential(size=1001)


def test_known_values():
    accumulator = pf.MomentAccumulator().add([1, 2, 3, 10])
    assert accumulator.weight == 4
    assert accumulator.stats() == pytest.approx((4, 12.5, 45 / 12.5**1.5), rel=1e-15)


@pytest.mark.parametrize("scale", [1e-150, 1e-9, 1, 1e150])
@pytest.mark.parametrize("weight_scale", [None, 1e-200, 1, 1e200])
def test_any_scale_of_values_and_weights(scale, weight_scale):
    x = SKEWED[:300] * scale
    weights = None if weight_scale is None else SKEWED[-300:] * weight_scale
    assert_stats(pf.MomentAccumulator().add(x, weights=weights).stats(), x, weights)


@pytest.mark.parametrize("pieces", [1, 7, 1001])
def test_a_large_mean_keeps_its_skewness(pieces):
    x = 1e6 + 1e3 * SKEWED
    accumulator = pf.MomentAccumulator()
    for piece in np.array_split(x, pieces):
        accumulator.add(piece)
    assert_stats(accumulator.stats(), x, tolerance=1e-11)


@given(st.lists(st.lists(st.integers(0, 50), max_size=6), min_size=1, max_size=6).filter(any))
def test_merging_equals_one_pass(pieces):
    merged = pf.MomentAccumulator()
    for piece in pieces:
        merged.merge(pf.MomentAccumulator().add(piece))
    assert_stats(merged.stats(), np.concatenate(pieces), tolerance=1e-12)


@pytest.mark.parametrize("value", [0.0, 0.1, 1e-300, 1e307])
@pytest.mark.parametrize("weights", [None, SKEWED])
def test_constant_data_has_exactly_no_spread(value, weights):
    accumulator = pf.MomentAccumulator().add(np.full(1001, value), weights=weights)
    assert accumulator.stats() == (value, 0, 0)


def test_subnormal_values_do_not_spoil_the_rest():
    x = [1e-320, 3e-320, 0, 1, 4]
    accumulator = pf.MomentAccumulator().add(x[:3]).add(x[3:])
    assert_stats(accumulator.stats(), x)


def test_a_huge_value_of_tiny_weight_does_not_cancel():
    x, weights = [1e20, 1, 2], [1e-30, 1, 1]
    assert_stats(pf.MomentAccumulator().add(x, weights=weights).stats(), x, weights)


def test_a_weight_of_zero_leaves_any_value_out():
    accumulator = pf.MomentAccumulator().add([np.nan, 1, -4, 2, 7], weights=[0, 1, 0, 1, 1])
    assert_stats(accumulator.stats(), [1, 2, 7])


@pytest.mark.parametrize(
    ("value", "weight", "status"),
    [
        (-1e-300, None, pf.Status.NOT_POSITIVE),
        (np.nan, None, pf.Status.NOT_FINITE),
        (np.inf, None, pf.Status.NOT_FINITE),
        (1, -1, pf.Status.NOT_POSITIVE),
        (1, np.nan, pf.Status.NOT_FINITE),
    ],
)
def test_a_bad_entry_is_named_and_nothing_is_taken_in(value, weight, status):
    x, weights = SKEWED.copy(), None if weight is None else np.ones(1001)
    x[700] = value
    if weight is not None:
        weights[700] = weight
    accumulator = pf.MomentAccumulator().add([1, 2, 7])
    culprit = f"the observation {value}" if weight is None else f"the weight {weight}"
    if "nan" in culprit:
        culprit = f"{'x' if weight is None else 'weights'} has a missing value"
    with pytest.raises(pf.MomentError, match=f"row 700: {culprit}") as caught:
        accumulator.add(x, weights=weights)
    assert (caught.value.status, caught.value.index) == (status, (700,))
    assert_stats(accumulator.stats(), [1, 2, 7])


def test_thread_count_changes_no_bit():
    x = np.random.default_rng(1).lognormal(size=300_001)
    one, three = (pf.MomentAccumulator().add(x, threads=n).stats() for n in (1, 3))
    assert one == three
    assert one[:2] == pytest.approx((x.mean(), x.var()), rel=1e-13)


def test_threads_can_share_an_accumulator():
    accumulator = pf.MomentAccumulator()
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(accumulator.add, [SKEWED] * 200))
    assert accumulator.weight == 200 * 1001


def test_pickles_by_its_public_name_and_copies_are_independent():
    accumulator = pf.MomentAccumulator().add(SKEWED)
    saved = pickle.dumps(accumulator)
    assert b"phasefit._" not in saved
    copy.copy(accumulator).add([5])
    assert pickle.loads(saved).stats() == accumulator.stats()


def test_reads_format_1_and_refuses_a_later_one():
    state = {"weight": [4], "mean": [2], "scv": [0.25], "third": [0.125], "status": [0]}
    accumulator = pf.MomentAccumulator()
    accumulator.__setstate__({"version": 1, **state})
    assert accumulator.stats() == (2, 1, 1)
    with pytest.raises(ValueError, match="upgrade phasefit"):
        accumulator.__setstate__({"version": 2, **state})


def test_merges_only_its_own_kind():
    with pytest.raises(TypeError, match="not GroupedAccumulator"):
        pf.MomentAccumulator().merge(pf.GroupedAccumulator())
    with pytest.raises(TypeError, match="not MomentAccumulator"):
        pf.GroupedAccumulator().merge(pf.MomentAccumulator())
