"""The expression gives each row the bits of a batch, however Polars runs the query."""

import pickle

import numpy as np
import polars as pl
import pytest

import phasefit as pf
from tests.tables.support import FITS, assert_same_bits, both_types, every_family, moments

NAMES = "mu1", "mu2", "mu3"
ENGINES = pytest.mark.parametrize("engine", ["in-memory", "streaming"])


def frame_of(columns):
    whole = pl.DataFrame(dict(zip(NAMES, columns, strict=True))).fill_nan(None)
    return pl.concat([whole[:7], whole[7:]], rechunk=False)


@every_family
@both_types
@ENGINES
@pytest.mark.parametrize("rows", [0, 3000])
def test_a_query_gives_the_batch_and_knows_its_schema(family, dtype, engine, rows):
    columns = moments(rows, dtype)
    columns[1][::11] = np.nan
    fit = pf.polars.fit(*NAMES, family=family, errors="mask", dtype=dtype)
    query = frame_of(columns).lazy().select(fit).unnest("fit")
    with pl.Config(streaming_chunk_size=500):
        found = query.collect(engine=engine)
    batch = FITS[family](*columns, errors="mask")
    assert found.schema == query.collect_schema()
    assert found.rows() == pl.DataFrame(batch).rows()
    assert_same_bits(pf.load_fits(found), batch)


def test_float32_columns_keep_their_precision_in_a_float64_fit():
    columns = [np.float32([value]) for value in (1, 4 / 3, 20 / 9)]  # an Erlang of order 3
    found = pf.load_fits(frame_of(columns).select(pf.polars.fit(*NAMES))["fit"])
    assert (found.dtype, found.n.tolist()) == (np.float64, [3])


@pytest.mark.parametrize(
    ("family", "options"),
    [
        ("ec", {"method": "stable", "rtol": 1e-3}),
        ("aph", {"max_phases": 4, "errors": "nearest"}),
        ("erlangs", {"order": 9, "threads": 2}),
    ],
)
def test_keywords_numbers_and_expressions(family, options):
    m2, options = np.array([1.2, 1.5, 3.0]), {"form": "normalized", **options}
    fit = pf.polars.fit(2, "m2", 2 * pl.col("m2"), family=family, **options)
    found = pl.DataFrame({"m2": m2}).with_columns(pickle.loads(pickle.dumps(fit)))["fit"]
    assert_same_bits(pf.load_fits(found), FITS[family](2, m2, 2 * m2, **options))


@ENGINES
def test_groups_get_the_fits_of_their_observations(engine):
    rng = np.random.default_rng(0)
    log, x = pl.DataFrame({"g": rng.integers(0, 20, 500), "x": rng.random(500)}), pl.col("x")
    expected = pf.fit_samples(log["x"], by=log["g"]).fits
    fit = pf.polars.fit(x.mean(), x.var(ddof=0), x.skew(), form="stats")
    grouped = log.lazy().group_by("g").agg(fit).unnest("fit")
    windowed = log.lazy().select("g", fit.over("g")).unnest("fit").unique("g")
    for query in grouped, windowed:
        found = pf.load_fits(query.sort("g").collect(engine=engine))
        assert found.n.tolist() == expected.n.tolist()
        np.testing.assert_allclose(found.moments(), expected.moments(), rtol=1e-12)


def test_a_file_streams_to_a_file(tmp_path):
    frame_of(columns := moments(1000)).write_parquet(tmp_path / "in.parquet", row_group_size=300)
    query = pl.scan_parquet(tmp_path / "in.parquet").select(pf.polars.fit(*NAMES, errors="mask"))
    query.unnest("fit").sink_parquet(tmp_path / "out.parquet")
    assert_same_bits(pf.load_fits(tmp_path / "out.parquet"), pf.fit_many(*columns, errors="mask"))


@ENGINES
def test_a_failure_quotes_its_moments_and_no_row_of_a_piece(engine):
    query = pl.LazyFrame({"mu3": [6, 3]}).select(pf.polars.fit(1, 2, "mu3"))
    with pytest.raises(pf.InputError, match=r'^cannot fit mu1=1.0, mu2=2.0, mu3=3.0.*"mask"'):
        query.collect(engine=engine)


@pytest.mark.parametrize(
    "options",
    [
        {"family": "gamma"},
        {"form": "central"},
        {"errors": "ignore"},
        {"dtype": "int32"},
        {"order": 3},
        {"family": "aph", "method": "stable"},
        {"threads": 0},
    ],
)
def test_bad_keywords_are_refused_before_any_query(options):
    with pytest.raises(ValueError, match=list(options)[-1]):
        pf.polars.fit(*NAMES, **options)


def test_what_is_no_number_is_refused():
    with pytest.raises(TypeError, match="mu2 must be a column name"):
        pf.polars.fit(1, [2], 6)
    with pytest.raises(TypeError, match="mu2 must hold real numbers"):
        pl.DataFrame({"text": ["2"]}).select(pf.polars.fit(1, "text", 6))
    with pytest.raises(TypeError, match="mu2 must hold one number in each row"):
        pl.DataFrame({"pairs": np.full((2, 2), 2)}).select(pf.polars.fit(1, "pairs", 6))
