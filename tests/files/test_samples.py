"""`--samples`: observations in all, by group, and as a bare list."""

import gzip

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.files.running import assert_matches, assert_sample, fit

pytestmark = pytest.mark.usefixtures("any_chunk_size")

VALUES = [1.5, 0, 2, 30.25, 4]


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
    assert str(written["g"].cast(labels.type).chunk(0)) == str(labels)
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


def test_weights_count_rows_and_running_totals_are_taken_apart_by_group(fit_content):
    table = "g,x,count,total\na,1,3,3\nb,2,1,1\na,5,0,3\nb,7,2,3\na,9,2,5\n"
    for weights in ("count", "total --cumulative"):
        a, b = fit_content(table, *f"--samples x --by g --weights {weights}".split()).rows
        assert_matches(a, [1, 1, 1, 9, 9])
        assert_matches(b, [2, 7, 7])


def test_fractional_weights_give_a_fractional_count(fit_content):
    result = fit_content("x,w\n1,0.25\n5,0.5\n", "--samples", "x", "--weights", "w")
    assert result.column("count") == ["0.75"]


def test_a_histogram_of_hdr_is_read_with_its_short_last_row_and_its_footer(fit_content):
    rows = [(1, 0.25, 2), (2, 0.5, 4), (2, 0.6, 4), (30, 0.9, 5)]
    text = f"{'Value':>12} {'Percentile':>14} {'TotalCount':>10} {'1/(1-Percentile)':>14}\n\n"
    text += "".join(f"{v:12.3f} {p:.12f} {n:10} {1 / (1 - p):14.2f}\n" for v, p, n in rows)
    text += f"{100:12.3f} {1:.12f} {6:10}\n#[Mean    =  22.667, StdDeviation   =  36.1]\n"
    result = fit_content(text, "--samples", "value", "--weights", "totalcount", "--cumulative")
    assert_sample(result, [1, 1, 2, 2, 30, 100])
    assert "If that is the top of a bin" in result.err


@pytest.mark.parametrize(
    ("name", "is_count"),
    [
        ("Request Count", True),
        ("n", True),
        ("FREQ", True),
        ("numCounts", True),
        ("account", False),
        ("AveCPUFreq", False),
        ("retry_count", False),
        ("BirthWeight", False),
    ],
)
def test_a_column_of_counts_is_pointed_out(fit_content, name, is_count):
    result = fit_content(f"x,{name}\n1,2\n5,1\n", "--samples", "x", "-q")
    assert ("--weights" in result.err) == is_count


def test_invalid_rows_are_left_out_and_counted_by_kind(fit_content):
    text = "id,x,w\n1,1,1\n2,,1\n3,-1,1\n4,NA,1\n5,4,2\n6,timeout,1\n7,1,2,3\n8,2,-9\n9,20,1\n"
    result = fit_content(text, "--samples", "x", "--weights", "w", "--drop-invalid", "-q")
    assert_sample(result, [1, 4, 4, 20])
    for part in (
        "left out 6 rows",
        "2 missing (first at line 3)",
        "2 negative (first at line 4: '-1')",
        "1 unreadable (first at line 7: 'timeout')",
        "1 misaligned (first at line 8)",
    ):
        assert part in result.err


def test_a_group_that_loses_every_row_is_not_lost_with_them(fit_content):
    options = "--samples", "x", "--by", "g", "--drop-invalid"
    assert "group 'b'" in fit_content("g,x\na,1\nb,\na,5\n", *options).err
    masked = fit_content("g,x\na,1\nb,\na,5\n", *options, "--errors", "mask")
    assert masked.column("count") == ["2", "0"]


def test_masking_says_why_a_sample_has_no_fit(fit_content):
    result = fit_content("id,x\n1,1\n2,\n3,5\n", "--samples", "x", "--errors", "mask", "-q")
    assert result.column("status") == ["NOT_FINITE"]
    assert "line 3, column 'x': an empty cell" in result.err
    assert "--drop-invalid" in result.err


def test_pooled_cells_may_run_over_lines_of_any_length(fit_content):
    assert_sample(fit_content("1.5\n0 2 30.25\n4\n", "--pool"), VALUES)
    assert "line 2, column 2: the observation -2.0" in fit_content("1 3\n4 -2 6\n", "--pool").err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--samples x --gaps t", "each say what the observations are"),
        ("--samples x --pool", "each say what the observations are"),
        ("--between x", "needs two columns"),
        ("--samples x --cumulative", "goes with --weights"),
        ("--samples x --sort", "goes with --gaps"),
        ("--gaps t --weights x", "does not go with --gaps"),
        ("--weights x", "name their column"),
    ],
)
def test_options_that_do_not_go_together_are_refused(fit_content, options, cause):
    result = fit_content("x,t\n1,2\n", *options.split())
    assert result.code == 2
    assert cause in result.err
