"""Categorical labels give the groups and the bits of the plain labels that they stand for."""

import datetime

import numpy as np
import polars as pl
import pyarrow as pa
import pytest

import phasefit as pf
from phasefit._common.categories import factorized
from tests.tables.support import assert_same_bits

CODES = np.random.default_rng(0).integers(1, 4, 300)
X = np.random.default_rng(1).lognormal(size=300)
NAMES = ["unused", "web", "db", "cache", "spare"]


def dictionary(values, mask=None, index_type="int8"):
    return pa.DictionaryArray.from_arrays(pa.array(CODES, index_type, mask=mask), values)


WITH_NULLS = dictionary(NAMES, np.arange(300) % 9 == 0)
LABELS = {
    "unused categories": dictionary(NAMES),
    "unsigned codes": dictionary(NAMES, np.arange(300) == 299, "uint8"),
    "null codes": WITH_NULLS,
    "a null category": dictionary(["a", "b", None, "c"]),
    "an unused null category": dictionary([None, "a", "b", "c"]),
    "a repeated category": dictionary(["a", "b", "c", "b"]),
    "large integers": dictionary([0, 2**62, None, 2**62 + 1]),
    "NaN": dictionary([0.0, 1.5, np.nan, 2.5]),
    "dates": dictionary([datetime.date(2024, 5, day) for day in (4, 3, 2, 1)]),
    "chunks with their own dictionaries": pa.chunked_array(
        [WITH_NULLS[:100], dictionary(NAMES[::-1])[100:]]
    ),
    "polars": pl.Series(WITH_NULLS),
    "views of text, as Polars exports": dictionary(pa.array([*NAMES[:3], None], pa.string_view())),
    "a polars enum": pl.Series(WITH_NULLS.to_pylist(), dtype=pl.Enum(NAMES)),
    "chunks with null categories": pa.chunked_array(
        [dictionary(["a", None, "b", "c"])[:100], dictionary(["d", "c", "b", None])[100:]]
    ),
}


def as_list(labels):
    return labels.to_list() if isinstance(labels, pl.Series) else labels.to_pylist()


@pytest.mark.parametrize("name", LABELS)
@pytest.mark.parametrize("rows", [slice(None), slice(37, 250), slice(2), slice(0)])
def test_the_groups_are_those_of_the_labels(name, rows):
    by, options = LABELS[name][rows], {"nan_policy": "omit", "errors": "mask"}
    found = pf.fit_samples(X[rows], by=by, **options)
    expected = pf.fit_samples(X[rows], by=as_list(by), **options)
    assert found.labels.tolist() == expected.labels.tolist()
    assert_same_bits(found.fits, expected.fits)


def test_a_long_column_is_read_by_its_codes():
    codes = np.r_[np.tile(CODES, 200), 4, 4]
    by, x = pa.DictionaryArray.from_arrays(codes, NAMES), np.r_[np.tile(X, 200), 1, 3]
    means = [x[codes == code].mean() for code in (3, 2, 4, 1)]
    for column in by, pl.Series(by.cast(pa.string())).cast(pl.Enum(NAMES)):
        assert len(factorized(column)[0]) < 10
        labels, fits = pf.fit_samples(x, by=column)
        assert labels.tolist() == ["cache", "db", "spare", "web"]
        np.testing.assert_allclose(fits.mean(), means, rtol=1e-12)


@pytest.mark.parametrize("name", ["null codes", "a null category", "a polars enum"])
def test_a_missing_label_is_refused_at_its_row(name):
    with pytest.raises(pf.MomentError, match="label in by is missing") as caught:
        pf.fit_samples(X[1:], by=LABELS[name][1:])
    assert caught.value.index == (as_list(LABELS[name][1:]).index(None),)


def test_several_columns_and_pieces_with_other_codes():
    log = pl.DataFrame({"host": LABELS["polars"], "day": CODES[::-1]})
    options = {"weights": CODES, "nan_policy": "omit"}
    found = pf.fit_samples(X, by=log, **options)
    expected = pf.fit_samples(X, by=log.cast({"host": pl.String}), **options)
    assert found.labels.tolist() == expected.labels.tolist()
    assert_same_bits(found.fits, expected.fits)
    total = pf.GroupedAccumulator().add(X, by=dictionary(list("-abc")))
    counts = np.bincount(CODES)[1:]
    assert total.add(X, by=dictionary(list("-cba"))).weight.tolist() == list(counts + counts[::-1])


def test_labels_of_another_length_are_refused():
    with pytest.raises(ValueError, match="by must have the shape of x"):
        pf.fit_samples(X[1:], by=WITH_NULLS)
