"""Wherever two inputs carry labels, they are paired by them or refused."""

import datetime
import pickle
import zoneinfo

import dask
import dask.array as da
import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr

import phasefit as pf

HOSTS = ["a", "b", "c"]
ERLANGS = [pf.Erlang(n, 1) for n in (1, 2, 3)]
MEANS = xr.DataArray([[1.0, 2], [3, 4]], {"host": ["a", "b"]}, dims=("host", "hour"))


def series(values):
    return pd.Series(values, HOSTS)


def data_array(values):
    return xr.DataArray(values, {"host": HOSTS})


def exponentials(means):
    return pf.fit_many(means, 2, 3, form="normalized")


def batch_of(n, p):
    return pf.MinimalAPHBatch(n, p, [1] * 3, [2] * 3, [True] * 3, [0] * 3).mean()


def dask_variances(mean, variance):
    lazy = pf.dask.fit_many(mean, variance, da.full(3, 9.0), form="stats")
    return pf.ECBatch(**dask.compute(lazy)[0]).var()


SMALL, LARGE, SHARES = [1.2, 1.5, 3.0], [4.0, 5.0, 9.0], [0.5, 0.3, 0.2]
CALLS = {
    "fit_many": (lambda a, b: pf.fit_many(1, a, b).mean(), SMALL, [4.0, 5.0, 20.0]),
    "fit_aph_many": (lambda a, b: pf.fit_aph_many(1, a, b, form="normalized").n, SMALL, LARGE),
    "fit_erlangs_many": (lambda a, b: pf.fit_erlangs_many(a, b, 9, form="stats").p, SMALL, LARGE),
    "dask": (dask_variances, SMALL, LARGE),
    "constructor": (batch_of, [2, 3, 4], SHARES),
    "sf": (lambda a, b: exponentials(a).sf(b), SMALL, LARGE),
    "ppf": (lambda a, b: exponentials(a).ppf(b), SMALL, SHARES),
    "laplace": (lambda a, b: exponentials(a).laplace(b), SMALL, LARGE),
    "mgf": (lambda a, b: exponentials(a).mgf(b), SMALL, SHARES),
    "slice": (lambda a, b: exponentials(a)[1:].sf(b[1:]), SMALL, LARGE),
    "pickled": (lambda a, b: pickle.loads(pickle.dumps(exponentials(a))).sf(b), SMALL, LARGE),
    "mask": (lambda a, b: exponentials(a)[b].mean(), SMALL, [True, True, False]),
    "weights": (lambda a, b: pf.fit_samples(a, weights=b).mean(), SMALL, LARGE),
    "by": (lambda a, b: pf.fit_samples(a, by=b, errors="nearest").fits.mean(), SMALL, [0, 0, 1]),
    "upper": (lambda a, b: pf.fit_shape(a, upper=b, phases=1).mean(), SMALL, LARGE),
    "goodness": (lambda a, b: pf.goodness(ERLANGS[0], a, censored=b).ks_distance, SMALL, [0, 0, 1]),
    "min_phases": (pf.regions.min_phases, SMALL, LARGE),
    "m3_bounds": (pf.regions.m3_bounds, SMALL, [7, 4, 2]),
    "in_coxian": (lambda a, b: pf.regions.in_coxian(a, 9, b), SMALL, [7, 4, 2]),
    "uniform": (pf.regions.uniform, SMALL, LARGE),
    "in_region": (pf.stability.in_region, SMALL, LARGE),
    "Hyperexponential": (lambda a, b: pf.Hyperexponential(a, b).mean(), SHARES, LARGE),
    "Atomic": (lambda a, b: pf.queues.Atomic(a, b).moment(1), LARGE, SHARES),
}


@pytest.mark.parametrize("labelled", [series, data_array])
@pytest.mark.parametrize(("call", "first", "second"), CALLS.values(), ids=CALLS)
def test_equal_labels_pair_and_others_are_refused(call, first, second, labelled):
    plain = call(np.array(first), np.array(second))
    np.testing.assert_array_equal(call(labelled(first), labelled(second)), plain)
    with pytest.raises(pf.InputError, match=r"different (indexes|coordinates along 'host')"):
        call(labelled(first), labelled(second)[::-1])


def test_a_series_and_a_data_array_must_agree_too():
    with pytest.raises(pf.InputError, match="different coordinates"):
        pf.regions.min_phases(series(SMALL), data_array(LARGE)[::-1])


def test_the_parts_of_a_distribution_must_be_in_one_order():
    assert pf.mixture(series(SHARES), series(ERLANGS)).mean() == pytest.approx(1.7)
    with pytest.raises(pf.InputError, match="different indexes"):
        pf.mixture(series(SHARES), series(ERLANGS)[::-1])
    generator = pd.DataFrame(np.diag([-1, -0.5, -0.25]), HOSTS, HOSTS)
    for rows in generator, generator.reset_index(drop=True):
        assert pf.PhaseType(series(SHARES), rows).mean() == pytest.approx(1.9)
        with pytest.raises(pf.InputError, match="different orders"):
            pf.PhaseType(series(SHARES)[::-1], rows)


def test_data_arrays_broadcast_by_the_names_of_their_dimensions():
    fits = pf.fit_many(MEANS, (2 * MEANS**2).T, 9, form="stats")
    np.testing.assert_allclose(fits.var(), [[2, 8], [18, 32]])
    by_host, by_hour = MEANS[:, 0], MEANS[0]
    for mean, variance, wanted in (
        (MEANS, by_host, [[1, 1], [3, 3]]),
        (by_hour, MEANS, [[1, 2], [3, 4]]),
        (by_host, by_hour, [[1, 2], [1, 2]]),
    ):
        np.testing.assert_allclose(pf.fit_many(mean, variance, 9, form="stats").var(), wanted)
    with pytest.raises(pf.InputError, match="different coordinates"):
        pf.fit_many(MEANS, by_host[:1], 9, form="stats")


def test_points_broadcast_against_a_batch_by_name():
    fits = exponentials(MEANS)
    np.testing.assert_allclose(fits.logsf(MEANS.T), -1)
    np.testing.assert_allclose(fits.logsf(MEANS[:, 0]), [[-1, -1 / 2], [-1, -3 / 4]])
    np.testing.assert_allclose(fits[:, 1].logsf(MEANS), [[-1 / 2, -3 / 4], [-1, -1]])
    assert fits.sf(xr.DataArray([1, 2], dims="time")).shape == (2, 2, 2)


def test_samples_refuse_other_dimensions_and_keep_their_labels():
    with pytest.raises(pf.InputError, match="dimension 'host' where another has 'hour'"):
        pf.fit_samples(MEANS, weights=MEANS.T)
    by_hour = pf.fit_samples(MEANS, weights=MEANS[:, 0], axis=0)
    np.testing.assert_allclose(by_hour.mean(), [2.5, 3.5])
    with pytest.raises(pf.InputError, match="dimension"):
        pf.fit_samples(MEANS, weights=MEANS[:, 0], axis=1)
    frame = pd.DataFrame([SMALL, LARGE], columns=HOSTS)
    with pytest.raises(pf.InputError, match="different indexes"):
        pf.fit_samples(frame, axis=0).sf(series(SMALL)[::-1])


def test_a_mask_survives_broadcasting_in_dask():
    mean = da.ma.masked_array(da.from_array(np.array([1.0, 1.0]), chunks=1), [False, True])
    lazy = pf.dask.fit_many(mean, np.array([[2.0], [3.0]]), 20, errors="mask")
    assert lazy["status"].compute().tolist() == [[pf.Status.OK, pf.Status.NOT_FINITE]] * 2


@pytest.mark.parametrize("kind", [pl.Int8, pl.UInt16, pl.Int16, pl.Int64])
def test_a_null_does_not_make_integers_float32(kind):
    fits = pf.fit_many(pl.Series([3, None], dtype=kind), 2, 3, form="normalized", errors="mask")
    assert fits.dtype == np.float64
    assert (fits[0].lambda_x1, fits.status[1]) == (1 / 3, pf.Status.NOT_FINITE)


@pytest.mark.parametrize("with_host", [False, True])
def test_the_repeated_hour_of_autumn_is_two_groups(with_host):
    zone = zoneinfo.ZoneInfo("Europe/Berlin")
    summer, winter = (datetime.datetime(2031, 10, 26, 2, tzinfo=zone, fold=fold) for fold in (0, 1))
    times = [winter, summer, winter, summer.astimezone(datetime.timezone.utc)]
    total = pf.GroupedAccumulator().add([10, 1, 30, 3], by=[times, [0] * 4] if with_host else times)
    for found in total, pickle.loads(pickle.dumps(total)):
        assert found.stats()[0].tolist() == [2, 20]
        assert (found.labels[1][0] if with_host else found.labels[1]).fold == 1
