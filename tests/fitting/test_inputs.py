import tracemalloc
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import phasefit as pf
from tests.fitting.support import same_bits

MU3 = np.arange(20.0, 140_020)  # more than one piece of conversion


def read_only(values):
    values = values.copy()
    values.flags.writeable = False
    return values


def unaligned(values):
    return np.frombuffer(b"\0" + values.tobytes(), values.dtype, offset=1)


@pytest.mark.parametrize(
    "convert",
    [
        np.ndarray.tolist,
        lambda x: x.astype(np.int32),
        lambda x: x.astype(np.uint64),
        lambda x: x.astype(">f8"),
        lambda x: x.astype(np.longdouble),
        lambda x: x.astype(object),
        lambda x: np.repeat(x, 2)[::2],
        lambda x: x[::-1].copy()[::-1],
        read_only,
        unaligned,
        np.ma.masked_array,
        pd.Series,
        lambda x: pd.Series(x, dtype="Int64"),
        pl.Series,
        pa.array,
    ],
)
def test_any_kind_of_array_gives_the_same_fits(convert):
    plain = np.ones_like(MU3), np.full_like(MU3, 3), MU3
    assert same_bits(pf.fit_many(*map(convert, plain)), pf.fit_many(*plain))


def test_memory_mapped_input(tmp_path):
    np.save(tmp_path / "mu3.npy", MU3)
    mapped = np.load(tmp_path / "mu3.npy", mmap_mode="r")
    assert same_bits(pf.fit_many(1, 3, mapped), pf.fit_many(1, 3, MU3))


def test_broadcasting_keeps_the_shape_in_any_memory_order():
    mu3 = np.asfortranarray(MU3[:24].reshape(2, 3, 4))
    batch = pf.fit_many(1, [[2.5], [3], [3.5]], mu3)
    assert batch.shape == batch.n.shape == batch.moments()[2].shape == (2, 3, 4)
    assert batch[1, 2, 3] == pf.fit(1, 3.5, 43) == batch[1][2][3]
    assert pf.fit_many(1, 3, 20)[()] == pf.fit(1, 3, 20)


@pytest.mark.parametrize("shape", [(0,), (3, 0)])
def test_empty_input(shape):
    for batch in pf.fit_many(1, 3, np.empty(shape)), pf.fit_many(*np.empty((3, *shape))):
        assert batch.shape == batch.p.shape == batch.moments()[0].shape == shape


@pytest.mark.parametrize(
    ("mean", "other", "expected"),
    [
        (1.0, np.float32, np.float32),
        (1, np.float32, np.float32),
        (np.int16([1]), np.float32, np.float32),
        (1.0, ">f4", np.float32),
        (np.float64(1), np.float32, np.float64),
        ([1.0], np.float32, np.float64),
        (np.int32([1]), np.float32, np.float64),
        (1, np.int8, np.float64),
        (1.0, np.float16, np.float64),
    ],
)
def test_the_default_type_follows_numpys_promotion(mean, other, expected):
    batch = pf.fit_many(mean, np.array([3], other), np.array([20], other))
    assert (batch.dtype, batch.n.dtype, batch.status.dtype) == (expected, np.int32, np.uint8)


@pytest.mark.parametrize(
    "mu3",
    [
        np.ma.masked_array([20, 21], [False, True]),
        np.ma.masked_array(np.float32([20, 21]), [False, True]),
        [20, None],
        pd.Series([20, None], dtype="Float64"),
        pd.Series([20, pd.NA], dtype=object),
        pl.Series([20, None]),
    ],
)
def test_a_missing_entry_is_not_finite(mu3):
    assert pf.fit_many(1, 3, mu3, errors="mask").status.tolist() == [0, pf.Status.NOT_FINITE]


@pytest.mark.parametrize(
    "value", [20 + 0j, np.complex128(20), "20", b"20", True, np.timedelta64(20, "s"), {"a": 1}]
)
def test_what_is_not_a_real_number_is_a_type_error(value):
    for call in lambda: pf.fit(1, 3, value), lambda: pf.fit_many(1, 3, [value]):
        with pytest.raises(TypeError, match="mu3 must hold real numbers"):
            call()


def test_text_columns_are_a_type_error():
    for column in pd.Series(["20"]), pl.Series(["20"]):
        with pytest.raises(TypeError, match="mu3 must hold real numbers"):
            pf.fit_many(1, 3, column)


def test_one_fit_takes_any_real_number():
    assert (
        pf.fit(Fraction(1), Decimal(3), np.array(20)) == pf.fit(1.0, 3.0, 20.0) == pf.fit(1, 3, 20)
    )


def test_mismatched_shapes_are_named():
    with pytest.raises(ValueError, match=r"mu2 \(2,\), mu3 \(3,\)"):
        pf.fit_many(1, [3, 3], [20, 20, 20])


@pytest.mark.parametrize(
    ("given", "dtype"), [("f8", "f8"), ("i4", "f8"), (">f8", "f8"), ("f8", "f4")]
)
def test_input_is_never_copied_whole(given, dtype):
    values = [np.full(2_000_000, value, given) for value in (1, 3, 20)]
    out = pf.fit_many(*values, dtype=dtype)
    tracemalloc.start()
    pf.fit_many(*values, dtype=dtype, out=out)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5e6
