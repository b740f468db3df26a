import os

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster

import phasefit as pf
from bench.workload import common_workload

rng = np.random.default_rng(0)
MOMENTS = common_workload(600)
TABLE = pd.DataFrame(
    {
        **dict(zip(("mu1", "mu2", "mu3"), MOMENTS, strict=True)),
        "row": np.arange(600),
        "time": rng.lognormal(size=600),
        "share": rng.uniform(size=600),
        "host": rng.integers(0, 20, 600),
        "service": rng.choice(["007", "db", "web"], 600),
    },
    index=np.arange(600) * 10,
)


@pytest.fixture(scope="module")
def cluster():
    options = {"n_workers": 2, "threads_per_worker": 1, "processes": True}
    loopback = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0", "dashboard": False},
    }
    with (
        LocalCluster(**options, **loopback) as local,
        Client(local, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture(autouse=True)
def in_this_thread():
    with dask.config.set(scheduler="synchronous"):
        yield


def columns(*names, table=TABLE):
    frame = dd.from_pandas(table, npartitions=11)
    return [frame[name] for name in names]


def arrays(*names):
    return [da.from_array(TABLE[name].to_numpy(), 200 + 100 * i) for i, name in enumerate(names)]


def assert_close(found, expected):
    assert found.labels.tolist() == expected.labels.tolist()
    np.testing.assert_array_equal(found.fits.n, expected.fits.n)
    np.testing.assert_allclose(found.fits.moments(), expected.fits.moments(), rtol=1e-12)


@pytest.mark.slow
def test_the_cluster_is_two_other_processes(cluster):
    assert len(set(cluster.run(os.getpid).values()) - {os.getpid()}) == 2


@pytest.mark.slow
@pytest.mark.parametrize(("mass_at_zero", "name"), [(True, "fit_many"), (False, "fit_aph_many")])
def test_moments_on_the_cluster_equal_one_process(cluster, mass_at_zero, name):
    expected = getattr(pf, name)(TABLE.mu1, TABLE.mu2, TABLE.mu3)
    lazy = [
        pf.dask.fit_many(*source("mu1", "mu2", "mu3"), mass_at_zero=mass_at_zero)
        for source in (arrays, columns)
    ]
    np.testing.assert_equal(dask.compute(lazy[0], scheduler=cluster)[0], expected.columns())
    pd.testing.assert_frame_equal(lazy[1].compute(scheduler=cluster), expected.to_pandas())


@pytest.mark.slow
@pytest.mark.parametrize("source", [arrays, columns])
@pytest.mark.parametrize("label", ["host", "service"])
def test_groups_on_the_cluster_equal_one_process(cluster, source, label):
    x, weights, by = source("time", "share", label)
    found = pf.dask.fit_samples(x, weights=weights, by=by).compute(scheduler=cluster)
    assert_close(found, pf.fit_samples(TABLE.time, weights=TABLE.share, by=TABLE[label]))


@pytest.mark.slow
@pytest.mark.parametrize("source", [arrays, columns])
def test_one_sample_on_the_cluster_equals_one_process(cluster, source):
    law = pf.dask.fit_samples(*source("time"), mass_at_zero=False).compute(scheduler=cluster)
    assert isinstance(law, pf.MinimalAPH)
    assert law.moments() == pytest.approx([(TABLE.time**k).mean() for k in (1, 2, 3)], rel=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize("source", [arrays, columns])
def test_family_chooses_the_fit(cluster, source):
    (x,) = source("time")
    law = pf.dask.fit_samples(x, family="erlangs").compute(scheduler=cluster)
    assert law.p == pytest.approx(pf.fit_samples(TABLE.time, family="erlangs").p, rel=1e-9)
    rates = pf.dask.fit_many(x, 3, 9, form="normalized", family="erlangs")["slow_rate"]
    expected = pf.fit_erlangs_many(TABLE.time, 3, 9, form="normalized").slow_rate
    np.testing.assert_array_equal(rates.compute(scheduler=cluster), expected)


@pytest.mark.slow
def test_an_error_on_a_worker_names_its_place_in_the_whole_array(cluster):
    m3 = np.full((6, 8), 5.0)
    m3[4, 7] = 1
    lazy = pf.dask.fit_many(1, 2, da.from_array(m3, 3), form="normalized")
    with pytest.raises(pf.MomentError) as caught:
        lazy["n"].compute(scheduler=cluster)
    assert (caught.value.index, caught.value.status) == ((4, 7), pf.Status.IMPOSSIBLE)


def test_a_bad_observation_is_named_or_masked():
    table = TABLE.copy()
    table.loc[5550, "time"] = -1
    x, by = columns("time", "host", table=table)
    with pytest.raises(pf.MomentError, match=r"partition 10, index 5550: .* negative"):
        pf.dask.fit_samples(x, by=by).compute()
    with pytest.raises(pf.MomentError, match=r"row 555: .* negative"):
        pf.dask.fit_samples(x.to_dask_array(lengths=True)).compute()
    labels, fits = pf.dask.fit_samples(x, by=by, errors="mask").compute()
    assert labels[~fits.ok].tolist() == [table.host[5550]]


def test_a_missing_label_is_named_by_its_place_in_the_whole():
    table = TABLE.copy()
    table.loc[5550, "service"] = None
    x, by = columns("time", "service", table=table)
    with pytest.raises(pf.MomentError, match="index 5550: the label in by is missing"):
        pf.dask.fit_samples(x, by=by).compute()


def test_empty_partitions():
    frame = dd.from_pandas(TABLE, npartitions=5)
    frame, table = frame[frame.row > 300], TABLE[TABLE.row > 300]
    found = pf.dask.fit_samples(frame.time, by=frame.service).compute()
    assert_close(found, pf.fit_samples(table.time, by=table.service))
    assert pf.dask.fit_many(frame.mu1, frame.mu2, frame.mu3).compute().index.equals(table.index)


def test_broadcasting_and_types_follow_fit_many():
    mean, variance = np.float32([[1], [2], [3]]), np.float32([1, 4])
    expected = pf.fit_many(mean, variance, 5, form="stats").columns()
    lazy = pf.dask.fit_many(da.from_array(mean, 2), variance, 5, form="stats")
    assert lazy["p"].dtype == np.float32
    np.testing.assert_equal(dask.compute(lazy)[0], expected)
    (series,) = columns("time", table=TABLE.astype({"time": np.float32}))
    assert pf.dask.fit_many(series, 2, 5, form="normalized").compute().p.dtype == np.float32


def test_nothing_is_read_until_asked_and_then_only_once():
    reads = []

    def read(number):
        reads.append(number)
        return TABLE.iloc[number::3]

    frame = dd.from_delayed([dask.delayed(read)(i) for i in range(3)], meta=TABLE.iloc[:0])
    fits = pf.dask.fit_many(frame.mu1, frame.mu2, frame.mu3)
    groups = pf.dask.accumulate(frame.time, weights=frame.share, by=frame.host)
    assert reads == []
    assert (len(fits.compute()), len(groups.compute())) == (600, 20)
    assert sorted(reads) == [0, 0, 1, 1, 2, 2]


def test_each_task_asks_for_one_thread(monkeypatch):
    # Any call that left the thread count to its default would read this and fail.
    monkeypatch.setenv("PHASEFIT_THREADS", "all of them")
    with pytest.raises(ValueError, match="PHASEFIT_THREADS"):
        pf.fit_samples(TABLE.time)
    for source in (arrays, columns):
        *moments, x, by = source("mu1", "mu2", "mu3", "time", "host")
        dask.compute(pf.dask.fit_many(*moments))
        dask.compute(pf.dask.fit_samples(x), pf.dask.fit_samples(x, by=by))


def test_mistakes_are_refused_before_any_work():
    (series,), (array,) = columns("time"), arrays("time")
    for call, error, words in [
        (lambda: pf.dask.fit_many(array, 2, 5, method="best"), ValueError, "method must be"),
        (lambda: pf.dask.fit_samples(array, method="best"), ValueError, "method must be"),
        (lambda: pf.dask.fit_samples(array, window=5), TypeError, "unexpected keyword"),
        (lambda: pf.dask.fit_many(*MOMENTS), TypeError, "none of mu1, mu2, mu3 is a Dask"),
        (lambda: pf.dask.fit_many(array, series, 5), TypeError, "do not mix"),
        (lambda: pf.dask.fit_samples(series.to_frame()), TypeError, "pass a column"),
        (lambda: pf.dask.fit_samples(series, by="host"), TypeError, "by must be"),
        (lambda: pf.dask.fit_samples(array, by=np.zeros(1, int)), ValueError, "one shape"),
        (lambda: pf.dask.fit_samples(array[array > 1]), ValueError, "compute_chunk_sizes"),
    ]:
        with pytest.raises(error, match=words):
            call()


@pytest.fixture
def log_without_divisions():
    rng = np.random.default_rng(0)
    groups = rng.integers(0, 2, 120)
    log = pd.DataFrame({"x": rng.exponential(1 + 99 * groups), "g": groups, "h": ["a", "b"] * 60})
    parts = [log[start : start + 30].reset_index(drop=True) for start in range(0, 120, 30)]
    return log, dd.from_map(lambda number: parts[number], range(4))


def test_series_of_separate_graphs_stay_paired(log_without_divisions):
    log, lazy = log_without_divisions
    x, g, h = dask.persist(lazy.x, lazy.g, lazy.h)
    for by, names in ((g, "g"), ([g, h], ["g", "h"]), (lazy[["g", "h"]], ["g", "h"])):
        means = pf.dask.fit_samples(x, by=by).compute().fits.mean()
        assert means == pytest.approx(log.groupby(names).x.mean().to_numpy())
    fits = pf.dask.fit_many(*dask.persist(lazy.x, 2 * lazy.x**2, 6 * lazy.x**3)).compute()
    assert fits.lambda_x1.to_numpy() == pytest.approx(1 / log.x.to_numpy())


def test_series_that_hold_different_rows_are_refused(log_without_divisions):
    _, lazy = log_without_divisions
    for other in (lazy.g.repartition(npartitions=1), lazy.g[lazy.x > 1]):
        with pytest.raises(ValueError, match="take them from one data frame"):
            pf.dask.fit_samples(lazy.x, by=other).compute()


def test_what_stands_beside_an_array_keeps_its_missing_entries_and_its_types():
    x = da.from_array(np.array([1.0, 2, 9, 3, 5, 20]), chunks=4)
    by = ["a", "a", np.nan, "b", "b", "b"]
    with pytest.raises(pf.MomentError, match="row 2: the label in by is missing"):
        pf.dask.fit_samples(x, by=by).compute()
    with pytest.raises(TypeError, match="of one kind"):
        pf.dask.fit_samples(x, by=[1, "1"] * 3).compute()
    total = pf.dask.accumulate(x, by=pd.Series(by), nan_policy="omit").compute()
    assert (total.weight.tolist(), total.omitted) == ([2, 3], 1)
    assert pf.dask.fit_samples(x.astype("m8[ms]")).compute().mean() == pytest.approx(40e-3 / 6)
