"""Fits keep the dimensions and coordinates of what was fitted."""

import pickle

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import phasefit as pf
from tests.tables.support import FITS, both_types, every_family

MEAN = xr.DataArray(
    [[1.0, 2, 4], [8, 16, 32]],
    {
        "host": ["db", "web"],
        "hour": ("hour", [9, 10, 11], {"units": "h"}),
        "rack": ("host", [7, 3], {"room": "east"}),
        "load": (("hour", "host"), np.arange(6).reshape(3, 2)),
        "day": np.datetime64("2024-05-01", "ns"),
    },
    ("host", "hour"),
)


def exponentials(mean, m2=2):
    return pf.fit_many(mean, m2, 3, form="normalized")


def assert_labelled_as(batch, mean):
    xr.testing.assert_identical(1 / batch.to_xarray()["lambda_x1"], mean.rename("lambda_x1"))


@every_family
@both_types
def test_inputs_broadcast_by_name(family, dtype):
    m2 = xr.DataArray([1.5, 0.5, 3], {"hour": [9, 10, 11]})
    m3 = xr.DataArray([4.0, 5], {"model": ["a", "b"]})
    options = {"form": "normalized", "errors": "mask", "dtype": dtype}
    batch = FITS[family](MEAN.T, m2, m3, **options)
    found = batch.to_xarray()
    one = FITS[family]([32], 3, 4, **options).columns()
    assert dict(found.sizes) == {"hour": 3, "host": 2, "model": 2}
    for name, column in batch.columns().items():
        assert np.shares_memory(found[name].values, column)
        assert found[name].sel(host="web", hour=11, model="a") == one[name][0]
    assert (found["status"].sel(hour=10) == pf.Status.IMPOSSIBLE).all()
    assert found["status"].attrs["flag_meanings"].split()[4] == "IMPOSSIBLE"


def test_every_coordinate_is_kept_also_by_a_pickle_and_by_out():
    assert_labelled_as(batch := exponentials(MEAN), MEAN)
    assert_labelled_as(pickle.loads(pickle.dumps(batch)), MEAN)
    plain = pf.fit_many(np.ones((2, 3)), np.full((2, 3), 2.0), np.full((2, 3), 6.0), out=batch)
    assert (plain.to_xarray()["n"].dims, len(plain.to_xarray().coords)) == (("dim_0", "dim_1"), 0)
    assert_labelled_as(pf.fit_many(MEAN, 2, 3, form="normalized", out=plain), MEAN)


@pytest.mark.parametrize("key", [np.s_[::-1], np.s_[:, 1:], [1, 0], np.array([False, True])])
def test_coordinates_follow_indexing(key):
    assert_labelled_as(exponentials(MEAN)[key], MEAN[key])


def test_one_line_keeps_the_coordinates_along_it():
    assert_labelled_as(exponentials(MEAN)[1], MEAN[1].drop_vars("host"))


def test_stacked_empty_and_scalar_arrays():
    for mean in MEAN.stack(cell=["host", "hour"]), MEAN[:0], MEAN[0, 0]:
        assert_labelled_as(exponentials(mean), mean)


def test_a_series_gives_its_index():
    series = pd.Series([1.0, 2], pd.Index(["db", "web"], name="host"))
    assert_labelled_as(exponentials(series), xr.DataArray(series))


def test_samples_along_an_axis_keep_the_other_coordinates():
    found = pf.fit_samples(MEAN, axis=1).to_xarray()
    xr.testing.assert_identical(found.coords.to_dataset(), MEAN.mean("hour").coords.to_dataset())


def test_windows_keep_the_name_of_their_dimension_but_no_coordinate_along_it():
    found = pf.fit_samples(MEAN[0], window=2).to_xarray()
    assert (found["n"].dims, set(found.coords)) == (("hour",), {"host", "rack", "day"})


def test_coordinates_that_only_tell_the_inputs_apart_are_dropped():
    stacked = xr.concat([MEAN, 2 * MEAN**2, 6 * MEAN**3], pd.Index([1, 2, 3], name="moment"))
    assert_labelled_as(pf.fit_many(*stacked), MEAN)


def test_unequal_coordinates_are_refused_before_out_is_touched():
    twos, out = xr.full_like(MEAN, 2), exponentials(MEAN)
    for other in twos[::-1], twos[:1], twos.assign_coords(hour=[1, 2, 3]):
        with pytest.raises(ValueError, match="different coordinates"):
            exponentials(MEAN, other)
    unindexed = MEAN.drop_vars("host"), twos[::-1].drop_vars("host")
    with pytest.raises(ValueError, match="different values of the coordinate 'rack'"):
        pf.fit_many(*unindexed, 3, form="normalized", out=out)
    assert_labelled_as(out, MEAN)


def test_a_dimension_with_the_name_of_a_column_is_refused():
    with pytest.raises(ValueError, match="'p' has the name of a column"):
        exponentials(xr.DataArray([1, 2], dims="p")).to_xarray()
