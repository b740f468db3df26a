"""Saved fits load again, whichever version wrote them."""

from pathlib import Path

import numpy as np
import pyarrow.csv
import pyarrow.parquet as pq
import pytest

import phasefit as pf
from bench.workload import common_workload
from phasefit._cli import main

FIXTURES = Path(__file__).parent / "fixtures"


def assert_same(loaded, batch):
    assert type(loaded) is type(batch)
    for name, column in batch.columns().items():
        np.testing.assert_array_equal(loaded.columns()[name], column)


@pytest.mark.parametrize("suffix", ["parquet", "csv", "tsv"])
@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("fitter", ["fit_many", "fit_aph_many", "fit_erlangs_many"])
@pytest.mark.parametrize("rows", [0, 500])
def test_a_batch_comes_back_bit_for_bit(tmp_path, suffix, dtype, fitter, rows):
    mu1, mu2, mu3 = common_workload(rows)
    mu2[::7] = 0
    batch = getattr(pf, fitter)(mu1, mu2, mu3, errors="mask", dtype=dtype)
    pf.save_fits(batch, tmp_path / f"fits.{suffix}")
    loaded = pf.load_fits(tmp_path / f"fits.{suffix}")
    assert_same(loaded, batch)
    assert loaded.dtype == (dtype if suffix == "parquet" else np.float64)


@pytest.mark.parametrize("shape", [(), (2, 3), (0, 2)])
def test_parquet_keeps_the_shape(tmp_path, shape):
    pf.save_fits(pf.fit_many(np.ones(shape), 3, 20), tmp_path / "fits.parquet")
    assert pf.load_fits(tmp_path / "fits.parquet").shape == shape


def test_a_file_that_another_tool_filtered_still_loads(tmp_path):
    path, batch = tmp_path / "fits.parquet", pf.fit_many([[1], [1.1]], 3, [20, 30])
    pf.save_fits(batch, path)
    pq.write_table(pq.read_table(path).slice(0, 2), path)
    assert_same(pf.load_fits(path), batch[0])
    pytest.importorskip("pandas").read_parquet(path).to_csv(tmp_path / "fits.csv")
    assert_same(pf.load_fits(tmp_path / "fits.csv"), batch[0])


@pytest.mark.parametrize("suffix", ["parquet", "csv"])
@pytest.mark.parametrize(
    ("kind", "phases"), [("ec", [1, 3, 7, 0]), ("aph", [1, 3, 9, 0]), ("erlangs", [1, 6, 24, 0])]
)
def test_files_of_format_1_open(suffix, kind, phases):
    """Never write these files again: they stand for what users have on disk."""
    batch = pf.load_fits(FIXTURES / f"{kind}-format-1.{suffix}")
    assert (
        type(batch)
        is {"ec": pf.ECBatch, "aph": pf.MinimalAPHBatch, "erlangs": pf.ErlangMixtureBatch}[kind]
    )
    assert batch.n.tolist() == phases
    assert batch.status.tolist() == [pf.Status.OK] * 3 + [pf.Status.IMPOSSIBLE]
    moments = [(1, 2, 6), (1, 2, 12), (1 / 2, 1 / 3, 1 / 4)]
    np.testing.assert_allclose(np.transpose(batch[:3].moments()), moments, rtol=1e-12)


@pytest.mark.parametrize(("family", "kept"), [("ec", "order"), ("erlangs", "input_order")])
def test_a_column_named_order_passes_through(tmp_path, family, kept):
    (given := tmp_path / "in.csv").write_text(
        "order,fast_rate,slow_rate,mu1,mu2,mu3\nA7,2,1,1,3,20\n"
    )
    assert main(["fit", str(given), "--family", family, "-o", str(tmp_path / "out.csv")]) == 0
    assert pyarrow.csv.read_csv(tmp_path / "out.csv")[kept].to_pylist() == ["A7"]
    expected = pf.fit_many([1], 3, 20) if family == "ec" else pf.fit_erlangs_many([1], 3, 20)
    assert_same(pf.load_fits(tmp_path / "out.csv"), expected)


def test_parquet_carries_its_version_and_a_later_one_is_refused(tmp_path):
    pf.save_fits(pf.fit_many([1], 3, 20), path := tmp_path / "fits.parquet")
    table = pq.read_table(path)
    assert table.schema.metadata == {b"phasefit.format_version": b"1"}
    pq.write_table(table.replace_schema_metadata({"phasefit.format_version": "2"}), path)
    with pytest.raises(ValueError, match=r"in format '2'.*upgrade"):
        pf.load_fits(path)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("2,1.5,1,1,1,0.5,OK", "p must be between 0 and 1"),
        ("2,1,1,x,1,0.5,OK", "lambda_x1 must be positive"),
        ("2,1,1,1,1,0.5,FINE", "line 2, column 'status'"),
        ("2,1,1,1", "line 2: it has 4 cells"),
    ],
)
def test_an_edited_fit_that_is_no_law_is_refused(tmp_path, row, cause):
    (tmp_path / "fits.csv").write_text(f"n,p,lambda_y,lambda_x1,lambda_x2,p_x,status\n{row}\n")
    with pytest.raises(ValueError, match=cause):
        pf.load_fits(tmp_path / "fits.csv")


def test_what_is_not_fits_is_refused(tmp_path):
    (tmp_path / "moments.csv").write_text("mu1,mu2,mu3\n1,3,20\n")
    with pytest.raises(ValueError, match="saved fits have the columns n,p,lambda_y"):
        pf.load_fits(tmp_path / "moments.csv")
    with pytest.raises(TypeError, match="must be a batch of fits"):
        pf.save_fits(pf.fit(1, 3, 20), tmp_path / "fit.csv")
