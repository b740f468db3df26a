"""`--samples`: observations in all, by group, and as a bare list."""

import gzip

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.files.running import fit
from tests.files.test_rows import law_of

pytestmark = pytest.mark.usefixtures("any_chunk_size")

VALUES = [1.5, 0, 2, 30.25, 4]


def assert_matches(row, values):
    assert int(row["count"]) == len(values)
    moments = [np.mean(np.power(values, order)) for order in (1, 2, 3)]
    assert law_of(row).moments() == pytest.approx(moments, rel=1e-12)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("1.5\n0\n2\n30.25\n4\n", ""),
        ("  1.5e0\r\n  0\r\n  2\r\n\r\n  30.25\r\n  4", "--samples"),
        ("1,5\n0\n2\n30,25\n4\n", "--samples"),
        ("1.5 0 2 30.25 4\n", "--samples"),
        ("1.5, 0, 2, 30.25, 4\n", "--samples"),
        ("service time\n1.5\n0\n2\n30.25\n4\n", "--samples"),
        ("time report\ntime\n1.5\n0\n2\n30.25\n4\n", "--samples TIME"),
        ("time\n\nid;time\na;1,5\nb;0\nc;2\nd;30,25\ne;4\n", "--samples time"),
        (gzip.compress(b"a 1.5\nb 0\nc 2\nd 30.25\ne 4\n"), "--samples 2"),
    ],
)
def test_one_sample(fit_content, content, options):
    result = fit_content(content, *options.split())
    (row,) = result.rows
    assert_matches(row, VALUES)
    assert result.err.endswith("5 observations, 1 fit: 1 OK\n")


def test_groups_come_in_order_of_first_appearance_with_their_labels_intact(fit_content):
    values = np.random.default_rng(0).exponential(size=400).tolist()
    labels = ["7", "007", "", "10"]
    lines = (f"{labels[i % 4]},{value!r}\n" for i, value in enumerate(values))
    result = fit_content("count,x\n" + "".join(lines), "--samples", "x", "--by", "count")
    assert result.column("input_count") == labels
    for start, row in enumerate(result.rows):
        assert_matches(row, values[start::4])


def test_an_accent_stored_either_way_is_one_group(fit_content):
    result = fit_content("g,x\n\u00e9,1\ne\u0301,5\ne,2\ne,7\n", "--samples", "x", "--by", "g")
    assert [(row["g"], row["count"]) for row in result.rows] == [("\u00e9", "2"), ("e", "2")]


@pytest.mark.parametrize(
    "labels",
    [
        pa.array([5, None]),
        pa.array([0.5, np.nan]),
        pa.array([1, 2], pa.timestamp("ns")),
        pa.array([b"\xff", b"a"]),
        pa.array(["b", None], pa.large_string()),
        pa.array([True, False]),
        pa.array(["b", "a"]).dictionary_encode(),
    ],
    ids=lambda labels: str(labels.type),
)
def test_labels_of_any_type_group(tmp_path, labels):
    table = pa.table({"g": labels.take([0, 1] * 5), "x": np.repeat(VALUES, 2)})
    pq.write_table(table, tmp_path / "in.parquet")
    fit(tmp_path / "in.parquet", "--samples", "x", "--by", "g", "-o", tmp_path / "out.parquet")
    written = pq.read_table(tmp_path / "out.parquet")
    assert list(map(str, written["g"].cast(labels.type).chunk(0))) == list(map(str, labels))
    assert written["count"].to_pylist() == [5, 5]


@pytest.mark.parametrize(
    ("rows", "cause", "status"),
    [
        ("b,1\nb,-2\n", "line 5, column 'x': the observation -2.0 is negative", "NOT_POSITIVE"),
        ("b,1\nb,\n", "line 5, column 'x': an empty cell", "NOT_FINITE"),
        ("b,2\nb,2\n", "input: group 'b': cannot fit the sample (DEGENERATE)", "DEGENERATE"),
    ],
)
def test_a_bad_group_is_named_or_masked(fit_content, rows, cause, status):
    arguments = ("g,x\na,1\na,5\n" + rows, "--samples", "x", "--by", "g")
    stopped = fit_content(*arguments)
    assert (stopped.code, stopped.out) == (3, "")
    assert cause in stopped.err
    assert fit_content(*arguments, "--errors", "mask").column("status") == ["OK", status]


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("a,b\n1,2\n", "--samples", "choose the observations with --samples COLUMN"),
        ("1.5,2\n3.5,4\n", "--samples", "has 2 columns; choose one"),
        ("x\n", "--samples x", "no observations"),
        ("1.2.3\n1\n5\n", "--samples", "line 1, column 1: '1.2.3' is not"),
    ],
)
def test_what_is_no_sample_is_refused(fit_content, content, options, cause):
    result = fit_content(content, *options.split())
    assert result.code
    assert cause in result.err
