"""Observations and labels as pandas, Polars, Arrow and the standard library hold them."""

import datetime as dt
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import phasefit as pf
from phasefit._common.durations import seconds, since_first

SECONDS = np.array([1.5, 40, 7, 90_000, 3, 18])
SPANS = [dt.timedelta(seconds=s) for s in SECONDS]
X = pd.Series(SECONDS)
DAYS = pd.Series(pd.to_datetime(["2031-03-30", "2031-01-02"] * 3))
KINDS = pd.Series(list("bbbbaa"))


def moments(values):
    return pytest.approx([np.mean(np.power(values, order)) for order in (1, 2, 3)], rel=1e-12)


def chunked_dictionary(values):
    return pa.chunked_array([pa.array(values).dictionary_encode()])


HOLDERS = {
    "list": list,
    "pandas": pd.Series,
    "pandas objects": lambda values: pd.Series(values, dtype=object),
    "pandas categories": lambda values: pd.Series(values, dtype="category"),
    "pandas on Arrow": lambda values: pd.Series(pd.arrays.ArrowExtensionArray(pa.array(values))),
    "pandas on a dictionary": lambda v: pd.Series(
        pd.arrays.ArrowExtensionArray(chunked_dictionary(v))
    ),
    "Polars": pl.Series,
    "Arrow": pa.array,
    "Arrow dictionary": chunked_dictionary,
    "masked": lambda values: np.ma.array(
        [v or values[0] for v in values], mask=[v is None for v in values]
    ),
}
IN_TABLES = {
    "Arrow table": lambda values: pa.table({"x": chunked_dictionary(values)}),
    "list of masked rows": lambda values: [HOLDERS["masked"](values)],
    "list of Arrow columns": lambda values: [chunked_dictionary(values)],
    "list of masked entries": lambda values: list(HOLDERS["masked"](values)),
}


@pytest.mark.parametrize("values", [SECONDS.tolist(), SPANS], ids=["numbers", "timedeltas"])
@pytest.mark.parametrize("hold", (HOLDERS | IN_TABLES).values(), ids=HOLDERS | IN_TABLES)
def test_a_missing_value_is_refused_or_omitted_but_never_filled_in(hold, values):
    assert pf.fit_samples(hold(values)).moments() == moments(SECONDS)
    with pytest.raises(pf.MomentError, match=r'missing.*nan_policy="omit"'):
        pf.fit_samples(hold([*values, None]))
    accumulator = pf.MomentAccumulator().add(hold([*values, None]), nan_policy="omit")
    assert (accumulator.weight, accumulator.omitted) == (6, 1)
    assert accumulator.fit().moments() == moments(SECONDS)


@pytest.mark.parametrize("labels", [["a", "b"], [2**60, 2**60 + 1]], ids=["text", "integers"])
@pytest.mark.parametrize("name", [name for name in HOLDERS if name != "pandas"])
def test_a_missing_label_is_refused_or_omitted_but_never_filled_in(name, labels):
    x, by = [*SECONDS, 1e9], HOLDERS[name]([*labels * 3, None])
    with pytest.raises(pf.MomentError, match="row 6: the label in by is missing"):
        pf.fit_samples(x, by=by)
    found, fits = pf.fit_samples(x, by=by, nan_policy="omit")
    assert found.tolist() == labels
    assert fits.mean() == pytest.approx([SECONDS[::2].mean(), SECONDS[1::2].mean()])


@pytest.mark.parametrize(
    "x",
    [
        np.array(SPANS, "m8[ms]"),
        pd.to_timedelta(SPANS),
        list(pd.to_timedelta(SPANS)),
        [*map(np.timedelta64, SPANS[:3]), *SPANS[3:]],
    ],
)
def test_timedeltas_are_read_in_seconds(x):
    assert pf.fit_samples(x).moments() == moments(SECONDS)
    assert pf.fit_samples(x, window=6)[0].moments() == moments(SECONDS)


@pytest.mark.parametrize("library", [pd.DataFrame, pl.DataFrame, pa.table])
def test_a_frame_of_durations_and_numbers_is_refused(library):
    with pytest.raises((TypeError, ValueError), match="durations"):
        pf.fit_samples(library({"a": SPANS, "b": list(range(6))}), axis=0)


def test_light_traffic_takes_the_same_observations():
    limit = pf.queues.mgk_light_traffic(1e-9, [*SPANS, None], 1, nan_policy="omit")
    assert limit.mean_wait == pytest.approx(1e-9 * np.mean(SECONDS**2) / 2)


def test_nanoseconds_are_kept():
    assert (
        pf.fit_samples([pd.Timedelta(1), pd.Timedelta(4), None], nan_policy="omit").mean() == 2.5e-9
    )


@pytest.mark.parametrize(
    ("x", "cause"),
    [
        (DAYS, "points in time"),
        (DAYS.dt.tz_localize("UTC"), "points in time"),
        (np.array([1, 2], "m8[M]"), "no length in seconds"),
        ([SPANS[0], 5], "give every entry a unit"),
        ([5, None, np.timedelta64(5, "ns")], "real numbers"),
    ],
)
def test_what_has_no_length_in_seconds_is_refused(x, cause):
    with pytest.raises(TypeError, match=cause):
        pf.fit_samples(x)


def test_times_are_subtracted_before_they_are_rounded():
    ticks = 1_900_000_000_000_000_000 + np.array([0, 1, 4])
    zoned = pd.Series(pd.to_datetime(ticks, utc=True)).dt.tz_convert("Asia/Tokyo")
    assert seconds("t", since_first("t", ticks)[0]).tolist() == [0, 1, 4]
    for times in (zoned, list(zoned), pa.array(zoned), pl.Series(zoned)):
        assert seconds("t", since_first("t", times)[0]).tolist() == [0, 1e-9, 4e-9]


def test_omitting_works_along_an_axis_in_windows_and_for_weights():
    rows = np.array([[1, np.nan, 2, 9], [3, 5, 20, np.nan]])
    assert pf.fit_samples(rows, axis=1, nan_policy="omit").mean() == pytest.approx([4, 28 / 3])
    assert pf.fit_samples(rows[0], window=3, nan_policy="omit").mean() == pytest.approx([1.5, 5.5])
    assert pf.fit_samples([1, 2, 9], weights=[1, None, 3], nan_policy="omit").mean() == 7
    with pytest.raises(pf.MomentError, match="negative"):
        pf.fit_samples([1, -1, 9], nan_policy="omit")
    with pytest.raises(ValueError, match="nan_policy must be one of"):
        pf.fit_samples([1, 9], nan_policy="propagate")


def test_the_count_of_omitted_entries_survives_merging_and_pickling():
    one = pf.MomentAccumulator().add([1, None], nan_policy="omit")
    many = pf.GroupedAccumulator().add([1, None, None], by=["a", "a", None], nan_policy="omit")
    for accumulator, count in ((one, 2), (many, 4)):
        assert pickle.loads(pickle.dumps(accumulator)).merge(accumulator).omitted == count


@pytest.mark.parametrize(
    "by",
    [
        pd.cut(X, [0, 10, 1e6, 1e7]),
        DAYS.dt.to_period("M"),
        DAYS.dt.tz_localize("Europe/Berlin"),
        [day.to_pydatetime() for day in DAYS],
        pd.Series([dt.time(9), dt.time(8)] * 3),
        DAYS - DAYS[0],
        pd.Series([2.5, -1.0, 0.0, 2.5, -1.0, -0.0]),
        [KINDS, DAYS.dt.month.where(KINDS == "b", 1)],
        [KINDS.to_numpy(), pd.cut(pd.Series([1, 5, 1, 5, 1, 1]), [0, 2, 9])],
    ],
    ids=range(9),
)
def test_groups_are_those_of_pandas(by):
    expected = X.groupby(by, observed=True).mean()
    accumulator = pickle.loads(pickle.dumps(pf.GroupedAccumulator().add(X, by=by)))
    grouped = accumulator.add(X, by=by).fit()
    assert grouped.to_pandas().index.tolist() == expected.index.tolist()
    assert grouped.fits.mean() == pytest.approx(expected.to_numpy())


def test_several_columns_may_come_in_any_container():
    frame = pd.DataFrame({"a": KINDS, "b": [1, 2, 1, 2, 1, 1]})
    tuples = list(frame.itertuples(index=False, name=None))
    for by in (
        frame,
        pl.DataFrame(frame.to_dict("list")),
        pa.table(frame),
        [list(frame.a), list(frame.b)],
        tuples,
        pd.MultiIndex.from_frame(frame),
    ):
        labels, fits = pf.fit_samples(X, by=by)
        assert labels.tolist() == [("a", 1), ("b", 1), ("b", 2)]
        assert fits.mean() == pytest.approx([10.5, 4.25, 45_020])


@pytest.mark.parametrize(
    "call",
    [
        lambda frame: pf.fit_samples(frame, axis=0, weights=X[::-1]),
        lambda frame: pf.fit_samples(frame, axis=1, weights=pd.Series({"b": 1, "a": 2})),
        lambda frame: pf.fit_samples(frame, axis=0, weights=frame[::-1]),
        lambda frame: pf.fit_samples(frame.a, by=frame[::-1]),
        lambda frame: pf.fit_samples(frame.a, by=[KINDS, DAYS[::-1]]),
        lambda frame: pf.fit_many(frame, 3 * frame[["b", "a"]] ** 2, 20 * frame**3),
        lambda frame: pf.fit_many(frame.a[:2], frame[:2] * 0 + 1e9, 1e20),
        lambda frame: pf.regions.classify(frame.a, frame.b[::-1]),
    ],
)
def test_what_is_labelled_differently_is_not_paired_by_position(call):
    with pytest.raises(ValueError, match=r"have different (indexes|columns)"):
        call(pd.DataFrame({"a": X, "b": 2 * X}))


@pytest.mark.parametrize("library", [pd.DataFrame, pl.DataFrame, pa.table])
def test_pooling_the_columns_of_a_frame_gets_a_warning_at_the_call(library):
    frame = library({"a": SECONDS, "b": 2 * SECONDS})
    with pytest.warns(UserWarning, match="2 columns of x are pooled") as caught:
        pf.fit_samples(frame)
    assert caught[0].filename == __file__
    assert len(pf.fit_samples(frame, axis=0)) == 2
