"""Columns with chunks and nulls give the fits of dense arrays that have NaN for each null."""

import itertools

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import phasefit as pf
from phasefit._fitting.batch.chunked import in_place
from tests.tables.support import FITS, assert_same_bits, both_types, every_family, moments


def scattered(column, rng, share):
    """A slice of uneven chunks, some empty, with a valid moment under each null; and its values."""
    nulls = rng.random(len(column)) < share
    whole = pa.array(np.r_[column[:5], column], mask=np.r_[[True] * 5, nulls])[5:]
    cuts = np.sort([0, 0, 1, len(column), *rng.integers(0, len(column), 9)])
    chunks = [whole[first:last] for first, last in itertools.pairwise(cuts)]
    return pa.chunked_array(chunks), np.where(nulls, np.nan, column)


@every_family
@both_types
@pytest.mark.parametrize(("share", "errors"), [(0, "mask"), (0.003, "nearest"), (0.5, "mask")])
def test_chunks_and_nulls_change_no_bit(family, dtype, share, errors):
    rng = np.random.default_rng(0)
    rows = 3000 if errors == "nearest" else 70_001
    chunked, dense = zip(*(scattered(c, rng, share) for c in moments(rows, dtype)), strict=True)
    assert in_place(chunked, None)
    found = FITS[family](*chunked, errors=errors, threads=3)
    assert_same_bits(found, FITS[family](*dense, errors=errors))


CONVERSIONS = {
    "polars": lambda column: pl.from_arrow(column, rechunk=False),
    "pandas": lambda column: column.to_pandas(types_mapper=pd.ArrowDtype),
    "one array": lambda column: column.combine_chunks(),
    "numpy": lambda column: column.to_numpy(),
    "strided": lambda column: np.repeat(column.to_numpy(), 2)[::2],
    "dictionary": lambda column: column.dictionary_encode(),
    "float32": lambda column: column.cast("float32"),
    "integers": lambda column: pa.array(np.ceil(column), from_pandas=True).cast("int64"),
}


@pytest.mark.parametrize("name", CONVERSIONS)
@pytest.mark.parametrize("dtype", [None, "float32"])
def test_any_other_column_goes_beside_chunked_ones(name, dtype):
    rng = np.random.default_rng(1)
    chunked, dense = zip(*(scattered(c, rng, 0.05) for c in moments(500)), strict=True)
    mean = CONVERSIONS[name](chunked[0])
    plain = {"float32": np.float32, "integers": np.ceil}.get(name, np.asarray)(dense[0])
    found = pf.fit_many(mean, *chunked[1:], errors="mask", dtype=dtype)
    assert_same_bits(found, pf.fit_many(plain, *dense[1:], errors="mask", dtype=dtype))


def test_the_first_failure_is_named_and_quoted():
    ones, third = pa.chunked_array([[1.0], [1.0, 1.0]]), pl.Series([6.0, 6.0, 1.0])
    second = pa.array(np.full(3, 2.0), mask=np.array([False, True, False]))
    with pytest.raises(pf.MomentError, match=r"row 1: cannot fit mu1=1.0, mu2=nan, mu3=6.0"):
        pf.fit_many(ones, second, third)
    with pytest.raises(pf.MomentError, match=r"row 2: cannot fit mu1=1.0, mu2=2.0, mu3=1.0"):
        pf.fit_many(ones, second, third, errors="mask")[2]


def test_empty_unequal_and_unaligned_columns():
    empty = (
        pa.chunked_array([], "float32"),
        pa.array([], "float32"),
        pl.Series([], dtype=pl.Float32),
    )
    assert repr(pf.fit_many(*empty)) == "<ECBatch of shape (0,), float32>"
    assert pf.fit_many(pa.array([1.0]), pa.array([2.0, 2.0]), pa.array([6.0, 6.0])).shape == (2,)
    with pytest.raises(ValueError, match="do not broadcast"):
        pf.fit_many(pa.array([1.0] * 3), pa.array([2.0] * 2), pa.array([6.0] * 2))
    shifted = pa.py_buffer(b"-" + np.ones(2).tobytes())[1:]
    mean = pa.Array.from_buffers(pa.float64(), 2, [None, shifted])
    assert pf.fit_many(mean, pa.array([2.0] * 2), pa.array([6.0] * 2)).mean().tolist() == [1, 1]


def test_out_may_not_be_the_memory_of_an_input():
    batch = pf.fit_many([1, 1], 2, 6)
    others = pa.array([3.0, 3.0]), pa.array([20.0, 20.0])
    with pytest.raises(ValueError, match=r"out\.p overlaps the input"):
        pf.fit_many(pa.table(batch)["p"], *others, out=batch)
    assert pf.fit_many(pa.array([1.0, 1.0]), *others, out=batch).n.tolist() == [2, 2]


def test_pandas_columns_on_arrow_keep_their_index():
    frame = pd.DataFrame([[1, 2, 6], [1, 3, 20]], ["a", "b"], dtype="float64[pyarrow]")
    assert pf.fit_many(frame[0], frame[1], frame[2]).to_pandas()["n"].to_dict() == {"a": 1, "b": 2}
    with pytest.raises(ValueError, match="different indexes"):
        pf.fit_many(frame[0], frame[1], frame[2][::-1])
