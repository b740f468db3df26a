"""Parquet and .npy input."""

import datetime
import gzip
import io
import tarfile
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import phasefit as pf
from phasefit._files.read import typed
from tests.files.test_dialects import assert_fits, zipped

TRIPLES = [(1, 3, 20), (2, 12, 120), (1, 2, 12), (3, 20, 400), (1, 2, 6)]
ARRAY = np.array(TRIPLES, float)
MOMENTS = dict(zip(("mu1", "mu2", "mu3"), ARRAY.T, strict=True))


@pytest.fixture(autouse=True)
def _small_blocks(monkeypatch):
    monkeypatch.setattr(typed, "_BLOCK_ROWS", 2)


def npy(array):
    np.save(buffer := io.BytesIO(), array)
    return buffer.getvalue()


def parquet(columns):
    pq.write_table(pa.table(columns), buffer := io.BytesIO(), row_group_size=3)
    return buffer.getvalue()


INPUTS = {
    "npy": npy(ARRAY),
    "Fortran order": npy(np.asfortranarray(ARRAY)),
    "big-endian integers": npy(ARRAY.astype(">i4")),
    "structured": npy(np.rec.fromarrays([list("abcde"), *ARRAY.T], names="id,mu1,mu2,mu3")),
    "npz": zipped({"arr_0.npy": npy(ARRAY)}),
    "Parquet": parquet(MOMENTS),
    "gzipped Parquet": gzip.compress(parquet(MOMENTS)),
    "mixed types": parquet(
        {
            "mu1": pa.array(ARRAY[:, 0].astype(np.uint8)),
            "mu2": pa.array(ARRAY[:, 1].astype(str)).dictionary_encode(),
            "mu3": [Decimal(int(value)) for value in ARRAY[:, 2]],
        }
    ),
}


@pytest.mark.parametrize("content", INPUTS.values(), ids=INPUTS)
def test_every_layout_gives_the_same_fits(fit_content, content):
    assert_fits(fit_content(content), TRIPLES)


def test_typed_columns_pass_through_to_parquet_unchanged(fit_content, tmp_path):
    others = pa.table(
        {
            "id": pa.array([7, None, 2**62, 4, 5]),
            "text": ["=1+1", "007", None, "", " a "],
            "day": [datetime.date(2024, 1, day) for day in range(1, 6)],
            "tags": [[1], [], None, [2, 3], [4]],
        }
    )
    content = parquet({**dict(zip(others.column_names, others.columns, strict=True)), **MOMENTS})
    assert fit_content(content, "-o", tmp_path / "out.parquet").code == 0
    assert (
        pq.read_table(tmp_path / "out.parquet").select(range(4)).to_pydict() == others.to_pydict()
    )
    assert "column 'tags' holds list" in fit_content(content).err


def test_typed_columns_become_text_in_csv(fit_content):
    result = fit_content(parquet({"a": [-7, None, 2**62, 4, 5], "b": [None, *"=bcd"], **MOMENTS}))
    assert result.column("a") == ["-7", "", str(2**62), "4", "5"]
    assert result.column("b") == ["", "'=", "b", "c", "d"]


def test_float32_input_is_fitted_in_float32(fit_content, tmp_path):
    fit_content(npy(ARRAY.astype(np.float32)), "-o", tmp_path / "out.parquet")
    assert pf.load_fits(tmp_path / "out.parquet").dtype == np.float32


def test_durations_are_read_in_seconds(fit_content):
    result = fit_content(parquet({"x": pa.array([500, 4000], pa.duration("ms"))}), "--samples", "x")
    assert result.out == fit_content(npy(np.array([0.5, 4]))).out


def test_a_null_is_named_by_its_row(fit_content):
    result = fit_content(parquet({**MOMENTS, "mu2": [3, 12, 2, None, 2]}))
    assert result.code == 3
    assert "row 4, column 'mu2': an empty cell" in result.err


REFUSED = {
    "has shape (5, 3, 1)": npy(ARRAY[..., None]),
    "save the transpose": npy(np.ones((3, 20_000), np.uint8)),
    "holds complex128": npy(ARRAY + 0j),
    "holds object": npy(ARRAY.astype(object)),
    "it is cut short": npy(ARRAY)[:-1],
    "holds several arrays": npy(ARRAY) * 2,
    "header is damaged": npy(ARRAY).replace(b"}", b"("),
    "<U1 values are damaged": INPUTS["structured"].replace(b"e\0\0\0", b"e\xff\xff\xff"),
    "is not text, Parquet or .npy": np.random.default_rng(0).bytes(2000),
    "is a tar archive": gzip.compress(tarfile.TarInfo("a.csv").tobuf()),
    "damaged or cut short": parquet(MOMENTS)[:-5],
    "column 'mu1' holds bool": parquet({**MOMENTS, "mu1": [True] * 5}),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_an_unusable_file_is_refused_with_its_cause(fit_content, cause):
    result = fit_content(REFUSED[cause])
    assert result.code == 1
    assert cause in result.err
