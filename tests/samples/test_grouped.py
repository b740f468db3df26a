import pickle

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import phasefit as pf
from tests.samples.exact import assert_stats

rng = np.random.default_rng(0)
X, WEIGHTS, CODES = rng.lognormal(size=200), rng.uniform(size=200), rng.integers(0, 5, 200)
TEXTS = np.array(["", "007", "7", "7\0", "é"], object)
LABELS = {
    "int64": np.array([-(2**63), -1, 0, 2**53 + 1, 2**63 - 1]),
    "int8": np.arange(-2, 3, dtype=np.int8),
    "big-endian": np.arange(5, dtype=">u8"),
    "uint64": np.array([0, 1, 2**63, 2**64 - 2, 2**64 - 1], np.uint64),
    "objects": TEXTS,
    "unicode": np.array(["a", "ab", "b", "c", "日本"]),
    "dates": np.arange(5).astype("datetime64[D]").astype(object),
    "hours": np.arange(5).astype("datetime64[h]"),
}


@pytest.mark.parametrize("labels", LABELS.values(), ids=LABELS)
@pytest.mark.parametrize("weights", [None, WEIGHTS], ids=["plain", "weighted"])
def test_pieces_pickled_and_merged_give_each_group_its_moments(labels, weights):
    halves = pf.GroupedAccumulator(), pf.GroupedAccumulator()
    for i, rows in enumerate(np.array_split(np.arange(200), 70)):
        shares = None if weights is None else weights[rows]
        halves[i % 2].add(X[rows], by=labels[CODES[rows]], weights=shares)
    saved = pickle.dumps(halves[1])
    assert b"phasefit._" not in saved
    merged = halves[0].merge(pickle.loads(saved)).merge(pf.GroupedAccumulator())
    assert merged.labels.tolist() == labels.tolist()
    for code, stats in enumerate(zip(*merged.stats(), strict=True)):
        rows = code == CODES
        assert_stats(stats, X[rows], None if weights is None else weights[rows])


@pytest.mark.parametrize(
    "column",
    [list, pd.Series, pd.Categorical, lambda v: pd.array(v), pa.array, pl.Series],
    ids=["list", "series", "categorical", "nullable", "arrow", "polars"],
)
@pytest.mark.parametrize("labels", [["b", "a", "b"], [9, 3, 9], [True, False, True]])
def test_columns_of_other_libraries(column, labels):
    accumulator = pf.GroupedAccumulator().add([1, 5, 3], by=column(labels))
    assert accumulator.labels.tolist() == sorted(set(labels))
    assert accumulator.stats()[0].tolist() == [5, 2]
    assert accumulator.weight.tolist() == [1, 2]


def test_a_million_groups():
    labels = np.random.default_rng(1).permutation(1_000_000) << 32
    accumulator = pf.GroupedAccumulator()
    for offset in (0, 2):
        accumulator.add((labels >> 32) + offset, by=labels)
    mean, variance, _ = accumulator.stats()
    np.testing.assert_array_equal(accumulator.labels, np.sort(labels))
    np.testing.assert_array_equal(mean, np.arange(1, 1_000_001))
    np.testing.assert_allclose(variance, 1, rtol=1e-14)


def test_equal_texts_share_a_group_and_equal_hashes_do_not():
    class Colliding(str):
        def __hash__(self):
            return 7

    accumulator = pf.GroupedAccumulator()
    for texts in ("abca", "dcb"):
        accumulator.add([ord(text) for text in texts], by=[Colliding(text) for text in texts])
    assert accumulator.labels.tolist() == list("abcd")
    assert accumulator.weight.tolist() == [2, 2, 2, 1]
    assert accumulator.stats()[0].tolist() == [97, 98, 99, 100]


def test_results_follow_later_pieces():
    accumulator = pf.GroupedAccumulator().add([], by=[]).add([4], by=["m"])
    assert accumulator.labels.tolist() == ["m"]
    accumulator.add([1, 6], by=["a", "m"]).add([], by=[])
    assert accumulator.labels.tolist() == ["a", "m"]
    assert accumulator.stats()[0].tolist() == [1, 5]


def test_a_bad_row_is_named_and_nothing_is_taken_in():
    accumulator = pf.GroupedAccumulator().add([1], by=["a"])
    with pytest.raises(pf.MomentError, match=r"-2\.0 is negative") as caught:
        accumulator.add([1, -2], by=["a", "b"])
    assert caught.value.index == (1,)
    assert (accumulator.labels.tolist(), accumulator.weight.tolist()) == (["a"], [1])


def test_a_masked_row_fails_its_group_alone():
    accumulator = pf.GroupedAccumulator().add([1, -2, 3, 4], by=[0, 1, 0, 1], errors="mask")
    np.testing.assert_array_equal(accumulator.stats()[0], [2, np.nan])


@pytest.mark.parametrize(
    "by",
    [
        ["a", None],
        ["a", np.nan],
        pd.array([1, None]),
        pd.array(["a", None]),
        pa.array([1, None]),
        np.ma.array([1, 2], mask=[0, 1]),
        np.array([1, "NaT"], "datetime64[s]"),
    ],
)
def test_a_missing_label_is_named(by):
    with pytest.raises(pf.MomentError, match="row 1: the label in by is missing"):
        pf.GroupedAccumulator().add([1, 2], by=by)


@pytest.mark.parametrize("by", [[1, "1"], np.array([1j, 2j]), [object(), object()], [{1}, {2}]])
def test_other_labels_are_refused(by):
    with pytest.raises(TypeError, match="by must hold labels of one kind"):
        pf.GroupedAccumulator().add([1, 2], by=by)


def test_labels_keep_one_type_and_the_shape_of_the_values():
    accumulator = pf.GroupedAccumulator().add([1], by=[7])
    with pytest.raises(TypeError, match="so far are int64, but these are text"):
        accumulator.add([1], by=["7"])
    with pytest.raises(ValueError, match=r"shape of x, \(2,\); got \(1,\)"):
        accumulator.add([1, 2], by=[7])
    with pytest.raises(ValueError, match="do not fit 64 bits"):
        accumulator.add([1], by=[2**64])
