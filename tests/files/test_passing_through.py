"""Nothing is dropped or changed between the input and the output."""

import bz2
import datetime as dt
import io
import lzma

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from phasefit._files.read import typed
from phasefit._files.write import any_format as writing
from tests.files.test_binary import npy

TRIPLE = {"mu1": 1.0, "mu2": 3.0, "mu3": 20.0}
FIRST, SECOND = b"mu1,mu2,mu3\n1,3,20\n", b"1,2,6\n" * 1000


def beside_moments(column, **options):
    table = pa.table(
        {"c": column, **{name: [value] * len(column) for name, value in TRIPLE.items()}}
    )
    pq.write_table(table, buffer := io.BytesIO(), **options)
    return buffer.getvalue()


@pytest.mark.parametrize("pack", [lzma.compress, bz2.compress])
def test_every_stream_is_read_or_the_file_is_refused(fit_content, pack):
    first, second = pack(FIRST), pack(SECOND)
    for content in (first + second, pack(b"") + first + bytes(70_000) + second + bytes(4)):
        assert len(fit_content(content).rows) == 1001
    for at in (0, 3, 20, len(second) - 3):
        damaged = second[:at] + bytes([second[at] ^ 255]) + second[at + 1 :]
        assert "damaged or cut short" in fit_content(first + damaged).err
    assert "damaged or cut short" in fit_content(first + second[:-5]).err


@pytest.mark.parametrize(
    ("time", "text"),
    [
        (pa.scalar(dt.datetime(9999, 12, 31)), "9999-12-31 00:00:00.000000"),
        (pa.scalar(dt.datetime(1500, 1, 2)), "1500-01-02 00:00:00.000000"),
        (pa.scalar(1, pa.timestamp("ns")), "1970-01-01 00:00:00.000000001"),
    ],
    ids=["late", "early", "fine"],
)
def test_int96_times_keep_their_dates_and_digits(fit_content, time, text):
    content = beside_moments(
        pa.repeat(time, 1), use_deprecated_int96_timestamps=True, store_schema=False
    )
    assert fit_content(content).column("c") == [text]


@pytest.mark.parametrize(
    ("column", "texts"),
    [
        (
            pa.array([1500, -50, 10_000, 0, None], pa.duration("ms")),
            ["1.5s", "-0.05s", "10s", "0s", ""],
        ),
        (pa.array([2**62 + 1], pa.duration("ns")), ["4611686018.427387905s"]),
        (pa.array([120], pa.duration("s")), ["120s"]),
        (pa.array([86_400_000_000, 0], pa.time64("us")), ["24:00:00", "00:00:00.000000"]),
        (pa.array([2**63 - 1, 1 - 2**63], pa.timestamp("us")), ["infinity", "'-infinity"]),
    ],
    ids=range(5),
)
def test_csv_shows_what_a_value_means(fit_content, column, texts):
    assert fit_content(beside_moments(column)).column("c") == texts


def test_a_large_categorical_is_kept_whole_and_written_once(fit_content, tmp_path, monkeypatch):
    monkeypatch.setattr(typed, "_BLOCK_ROWS", 10)
    monkeypatch.setattr(writing, "_ROW_GROUP_BYTES", 50_000)
    names = pa.array([f"customer {number}" for number in range(10_000)])
    codes = pa.array([9_999, None, 5, 9_999] * 50, pa.int32())
    column = pa.DictionaryArray.from_arrays(codes, names, ordered=True)
    fit_content(beside_moments(column), "-o", tmp_path / "out.parquet")
    assert pq.read_table(tmp_path / "out.parquet")["c"].chunks == [column]


def test_tensors_pass_through(fit_content, tmp_path):
    tensors = beside_moments(pa.FixedShapeTensorArray.from_numpy_ndarray(np.ones((2, 1, 2))))
    assert fit_content(tensors, "-o", tmp_path / "out.parquet").code == 0
    assert pq.read_table(tmp_path / "out.parquet")["c"].to_pylist() == [[1, 1]] * 2


@pytest.mark.filterwarnings("ignore:Stored array in format")
@pytest.mark.parametrize("names", [["очередь"], ["größe"], [f"feature_{n}" for n in range(900)]])
def test_npy_fields_keep_their_names(fit_content, names):
    array = np.array([(*[7] * len(names), 1, 3, 20)], [(n, "i8") for n in [*names, *TRIPLE]])
    assert list(fit_content(npy(array)).rows[0])[: len(names)] == names
