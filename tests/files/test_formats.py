"""JSON Lines, workbooks, Arrow files and folders of Parquet."""

import datetime as dt
import gzip
import io
import json

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.files.running import assert_matches, assert_sample, fit

VALUES = [1.5, 0, 2, 30.25, 4]
TRIPLE = {"mu1": 1, "mu2": 3, "mu3": 20}


def json_lines(records):
    return "".join(json.dumps(record) + "\n" for record in records)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def arrow(new_writer, **options):
    table = pa.table({"a": [{"b": {"x": value}} for value in VALUES]})
    with new_writer(buffer := io.BytesIO(), table.schema, **options) as writer:
        writer.write_table(table, max_chunksize=2)
    return buffer.getvalue()


NESTED = json_lines({"a": {"b": {"x": value}}, "at": "2031-04-01T00:00:00Z"} for value in VALUES)
INPUTS = {
    "JSON Lines": NESTED,
    "with blank lines and CR LF": NESTED.replace("\n", "\r\n\r\n"),
    "in UTF-16, packed": gzip.compress(NESTED.encode("utf-16")),
    "numbers in quotes": NESTED.replace("30.25", '"30.25"'),
    "Arrow file": arrow(pa.ipc.new_file, options=pa.ipc.IpcWriteOptions(compression="zstd")),
    "Arrow stream": arrow(pa.ipc.new_stream),
    "workbook": workbook(log=[["Week 12"], [], [None, "a.b.x"], *([None, v] for v in VALUES)]),
}


@pytest.mark.parametrize("content", INPUTS.values(), ids=INPUTS)
def test_each_format_gives_the_same_sample(fit_content, content):
    assert_sample(fit_content(content, "--samples", "a.b.x"), VALUES)


@pytest.mark.usefixtures("any_chunk_size")
def test_json_fields_may_change_their_type_or_be_absent(fit_content):
    late = [{"ms": 2.5}, {"ms": "7"}, {"ms": None}, {"new": 1}]
    content = json_lines([{"ms": 1}] * 300 + late) + '{"ms": 4\n'
    result = fit_content(content, "--samples", "ms", "--drop-invalid")
    assert_sample(result, [1] * 300 + [2.5, 7])
    assert "2 missing (first at line 303)" in result.err
    assert "1 misaligned (first at line 305)" in result.err


@pytest.mark.parametrize(
    "value", ["2031-04-01T10:00:00+02:00", "007", 2**70 + 1, True, [1, {"a": "é"}], 0.1], ids=str
)
def test_json_fields_pass_through_as_they_are(fit_content, value):
    result = fit_content(json_lines([{"a": {"b": value}, **TRIPLE}]))
    as_json = json.dumps(value, separators=",:", ensure_ascii=False)
    assert result.column("a.b") == [value if isinstance(value, str) else as_json]


@pytest.mark.usefixtures("any_chunk_size")
def test_a_late_json_field_is_passed_on_or_named(fit_content):
    result = fit_content(json_lines([TRIPLE] * 300 + [{**TRIPLE, "late": "here"}]))
    assert "here" in result.out or "left out the field 'late'" in result.err


def test_the_duration_and_time_cells_of_a_workbook_are_read_in_seconds(fit_content):
    start = dt.datetime(2031, 4, 1)
    spans = [dt.timedelta(hours=26, seconds=1), dt.timedelta(seconds=1.5), dt.timedelta(days=2)]
    rows = [[span, dt.time(0, n, 5), start, start + span] for n, span in enumerate(spans)]
    content = workbook(log=[["span", "clock", "start", "end"], *rows])
    for options in (["--samples", "span"], ["--between", "start,end"]):
        assert_sample(fit_content(content, *options), [93601, 1.5, 172800])
    assert_sample(fit_content(content, "--samples", "clock"), [5, 65, 125])


def test_a_workbook_keeps_its_text_and_its_row_numbers(fit_content):
    rows = [[], ["id", *TRIPLE], ["007", 1, 3, 20], [7, 1, 3, 20], ['a\t"b"', 1, 3, 20]]
    assert fit_content(workbook(s=rows)).column("id") == ["007", "7", 'a\t"b"']
    assert "line 6, column 'mu2'" in fit_content(workbook(s=[*rows, ["x", 1, "?", 2]])).err
    assert "the sheets are 's'" in fit_content(workbook(s=rows), "--sheet", "t").err


@pytest.mark.parametrize("name", ["Arrow file", "Arrow stream", "workbook"])
def test_a_file_that_is_cut_short_is_refused(fit_content, name):
    assert fit_content(INPUTS[name][:-30], "--samples", "a.b.x").code == 1


def test_a_second_arrow_stream_is_not_dropped(fit_content):
    assert "more follows" in fit_content(INPUTS["Arrow stream"] * 2, "--samples", "a.b.x").err


def test_a_folder_is_one_table_with_its_partitions_as_text(tmp_path):
    pq.write_to_dataset(pa.table({"site": ["007", "a/b"] * 5, "x": VALUES * 2}), tmp_path, ["site"])
    (tmp_path / "_SUCCESS").touch()
    rows = fit(tmp_path, "--samples", "x", "--by", "site").rows
    assert [row["site"] for row in rows] == ["007", "a/b"]
    for start, row in enumerate(rows):
        assert_matches(row, (VALUES * 2)[start::2])


def test_a_folder_is_read_in_the_order_of_its_numbers_and_may_gain_columns(tmp_path):
    for number, columns in {2: {"t": [0, 2]}, 10: {"t": [2.5, 9], "more": [1, 5]}}.items():
        pq.write_table(pa.table(columns), tmp_path / f"part-{number}.parquet")
    assert_sample(fit(tmp_path, "--gaps", "t"), [2, 0.5, 6.5])
    assert "part-2.parquet, row 1, column 'more'" in fit(tmp_path, "--samples", "more").err
    assert "part of the input" in fit(tmp_path, "--gaps", "t", "-o", tmp_path / "a.parquet").err


@pytest.mark.parametrize(
    ("name", "cause"), [("notes.txt", "notes.txt: this is not Parquet"), ("_delta_log", "Delta")]
)
def test_a_folder_with_more_than_parquet_is_refused(tmp_path, name, cause):
    pq.write_table(pa.table({"x": VALUES}), tmp_path / "a.parquet")
    (tmp_path / name).write_text("x")
    assert cause in fit(tmp_path, "--samples", "x").err
