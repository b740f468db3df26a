"""Batches go into pandas, Polars and DuckDB, and come back from whatever those make of them."""

import subprocess
import sys

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import phasefit as pf
from tests.tables.support import assert_same_bits, batch_of, both_types, every_family

NULLABLE = {
    pa.bool_(): pd.BooleanDtype(),
    pa.int32(): pd.Int32Dtype(),
    pa.float32(): pd.Float32Dtype(),
    pa.float64(): pd.Float64Dtype(),
}
TRIPS = {
    "pandas": lambda batch: batch.to_pandas(),
    "pandas with codes": lambda batch: pd.DataFrame(batch.columns()),
    "pandas with nulls": lambda batch: pa.table(batch).to_pandas(),
    "pandas on Arrow": lambda batch: pa.table(batch).to_pandas(types_mapper=pd.ArrowDtype),
    "pandas' nullable types": lambda batch: pa.table(batch).to_pandas(types_mapper=NULLABLE.get),
    "polars": pl.DataFrame,
    "polars with text": lambda batch: pl.DataFrame(batch).cast({"status": pl.String}),
    "polars, reordered": lambda batch: (
        pl.DataFrame(batch)
        .cast({"status": pl.Enum(sorted(pf.Status.__members__)), pl.Int32: pl.UInt64})
        .select(*list(batch.columns())[::-1], host=pl.lit("db"))
    ),
    "polars struct": lambda batch: pl.DataFrame(batch).to_struct(),
    "polars to Arrow": lambda batch: pa.table(pl.DataFrame(batch)),
    "polars with text to Arrow": lambda batch: pa.table(TRIPS["polars with text"](batch)),
    "duckdb": lambda batch: duckdb.sql("SELECT 1 AS host, * FROM batch"),
    "duckdb to pandas": lambda batch: duckdb.sql("FROM batch").df(),
}


@every_family
@both_types
@pytest.mark.parametrize("trip", TRIPS)
def test_a_batch_comes_back_bit_for_bit(family, dtype, trip):
    for batch in batch_of(family, dtype), batch_of(family, dtype, rows=0):
        assert_same_bits(pf.load_fits(TRIPS[trip](batch)), batch)


@every_family
@pytest.mark.parametrize("suffix", ["parquet", "csv"])
def test_files_that_the_engines_wrote_load(family, suffix, tmp_path):
    batch, path = batch_of(family), tmp_path / f"fits.{suffix}"
    getattr(pl.DataFrame(batch), f"write_{suffix}")(path)
    assert_same_bits(pf.load_fits(path), batch)
    getattr(duckdb.sql("FROM batch"), f"write_{suffix}")(str(path))
    assert_same_bits(pf.load_fits(path), batch)


def test_failed_rows_stay_out_of_averages_and_filters():
    batch = pf.fit_many([0.5, 0.25, -1], 2, 3, form="normalized", errors="mask")
    query = "SELECT avg(lambda_x1), avg(n), count(*) FILTER (lambda_x1 > 100) FROM batch"
    assert duckdb.sql(query).fetchall() == [(3, 1, 0)]
    assert pl.DataFrame(batch)["lambda_x1"].mean() == 3


def test_polars_shares_the_parameters():
    batch = batch_of("ec")
    frame = pl.DataFrame(batch)
    batch.p[0] = 0.125
    assert frame["p"][0] == 0.125


def test_a_pandas_index_goes_with_the_rows():
    mean = pd.Series([1.0, -1, 3], pd.Index(list("abc"), name="host"))
    batch = pf.fit_many(mean, 2, 3, form="normalized", errors="mask")
    assert pl.DataFrame(batch).select("host", "n").rows() == [("a", 1), ("b", None), ("c", 1)]
    loaded = pf.load_fits(batch.to_pandas()[::-1])
    assert list(loaded.to_pandas().index) == list("cba")
    with pytest.raises(ValueError, match="different indexes"):
        loaded.sf(mean)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda t: t.drop("p"), "the table has n,erlang_rate"),
        (lambda t: t.with_columns(status=pl.lit("FINE")), r"status\[0\] is FINE"),
        (lambda t: t.with_columns(status=pl.lit("OK")), "n must be a whole number"),
        (lambda t: t.with_columns(status=9), "status must be a Status"),
        (lambda t: t.shift(1), "row 0: the status is missing"),
        (lambda t: t.with_columns(p=None), r"p\[0\] is nan"),
        (lambda t: t.with_columns(erlang_first=None), "erlang_first must be true or false"),
        (lambda t: t.with_columns(n=pl.col("n") + 0.5), "n must be a whole number"),
        (lambda t: t.with_columns(order=1, fast_rate=1, slow_rate=1), "more than one batch"),
        (lambda t: t.to_arrow().append_column("p", t["p"].to_arrow()), "more than one batch"),
        (lambda t: pd.DataFrame(0, range(3), t.columns), "n must be a whole number"),
    ],
)
def test_a_table_that_holds_no_batch_is_refused(change, cause):
    with pytest.raises(ValueError, match=cause):
        pf.load_fits(change(pl.DataFrame(batch_of("aph"))))


def test_what_is_no_table_is_refused():
    with pytest.raises(TypeError, match="run it first"):
        pf.load_fits(pl.DataFrame(batch_of("ec")).lazy())


@pytest.mark.parametrize(
    ("package", "use", "remedy"),
    [
        ("polars", lambda: pf.polars.fit(1, 2, 6), "pip install polars"),
        ("xarray", lambda: batch_of("ec").to_xarray(), "pip install xarray"),
        ("pyarrow", lambda: batch_of("ec").__arrow_c_stream__(), "'files' extra"),
    ],
)
def test_a_missing_package_is_named(package, use, remedy, monkeypatch):
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(ModuleNotFoundError, match=remedy):
        use()


@pytest.mark.slow
def test_the_engines_load_only_when_used_and_polars_needs_no_other():
    code = """if True:
        import sys, phasefit as pf, phasefit.polars
        assert not {"polars", "duckdb", "xarray", "pyarrow", "pandas"} & set(sys.modules)
        sys.modules["pyarrow"] = sys.modules["pandas"] = None
        import polars as pl
        fits = pl.DataFrame({"m": [2.0, None]}).select(pf.polars.fit(1, "m", 6, errors="mask"))
        assert pf.load_fits(fits["fit"]).n.tolist() == [1, 0]
        hosts = pl.Series(list("ababab"), dtype=pl.Enum(["b", "a"]))
        assert list(pf.fit_samples([1, 3, 2, 1, 9, 20], by=hosts).fits.mean().round()) == [4, 8]
    """
    subprocess.run([sys.executable, "-c", code], check=True)
