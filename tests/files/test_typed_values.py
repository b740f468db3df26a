"""A value that arrives typed keeps its meaning, and an unused column is not interpreted."""

import datetime as dt
import io
import json
from decimal import Decimal

import numpy as np
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlwt

from phasefit._cli.log import Choices
from phasefit._files import TextOptions, open_table
from phasefit._files.read import typed
from tests.files.running import assert_matches, assert_sample, fit
from tests.files.test_binary import npy
from tests.files.test_dialects import zipped
from tests.files.test_formats import json_lines, workbook
from tests.files.test_times import parquet

VALUES = [1.125, 2.375, 12, 9.625]
TYPED = {
    "workbook": workbook(log=[["x"], *([x] for x in VALUES)]),
    "workbook with text": workbook(log=[["x"], [1.125], ["2,375"], [12], [9.625]]),
    "JSON": json_lines({"x": x} for x in VALUES),
    "JSON with text": json_lines({"x": x} for x in [1.125, "2,375", 12, 9.625]),
    "JSON array": json.dumps([{"x": x} for x in VALUES]),
    "JSON array on many lines": json.dumps([{"x": x} for x in VALUES], indent=1),
    "decimals": parquet(x=list(map(Decimal, VALUES))),
}


@pytest.mark.parametrize("content", TYPED.values(), ids=TYPED)
def test_the_decimal_mark_is_for_text_alone(fit_content, content):
    assert_sample(fit_content(content, "--samples", "x", "--decimal", ","), VALUES)
    gaps = fit_content(content, "--gaps", "x", "--sort", "--decimal", ",")
    assert_sample(gaps, np.diff(sorted(VALUES)))


def test_pooled_numbers_and_labels_keep_their_points(fit_content):
    content = workbook(log=[VALUES[:2], VALUES[2:]])
    assert_sample(fit_content(content, "--pool", "--decimal", ","), VALUES)
    content = workbook(log=[["id", "mu1", "mu2", "mu3"], [1.125, "1,5", 7.25, 90]])
    assert fit_content(content, "--decimal", ",").column("id") == ["1.125"]


@pytest.mark.usefixtures("any_chunk_size")
def test_a_json_array_may_run_over_many_chunks(fit_content):
    content = json.dumps([{"a": {"x": x}} for x in [*VALUES * 40, None]], indent=1)
    assert "record 161, column 'a.x'" in fit_content(content, "--samples", "a.x").err
    assert_sample(fit_content(content, "--samples", "a.x", "--drop-invalid"), VALUES * 40)


def clock_cells(*seconds):
    book = openpyxl.Workbook()
    book.active.append(["x"])
    for row, value in enumerate(seconds, 2):
        book.active.cell(row, 1, value / 86400).number_format = "h:mm:ss"
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def test_a_duration_that_is_shown_as_a_clock_keeps_its_sign_and_its_days(fit_content):
    negative = fit_content(clock_cells(60, 600, 3000, -600), "--samples", "x")
    assert "line 5, column 'x': the observation -600.0 is negative" in negative.err
    seconds = [60, 600, 3000, 108_000, 86_400]
    assert_sample(fit_content(clock_cells(*seconds), "--samples", "x"), seconds)


def test_an_xls_file_keeps_its_errors_and_its_negative_durations(fit_content):
    book, clock = xlwt.Workbook(), xlwt.easyxf(num_format_str="h:mm:ss")
    sheet = book.add_sheet("log")
    for row, seconds in enumerate([60, 600, -600, 108_000], 1):
        sheet.write(row, 2, seconds / 86400, clock)
    sheet.row(5).set_cell_error(2, "#DIV/0!")
    book.save(buffer := io.BytesIO())
    result = fit_content(buffer.getvalue(), "--samples", "--drop-invalid")
    assert_sample(result, [60, 600, 108_000])
    assert "1 missing (first at line 6), 1 negative (first at line 4" in result.err


def open_document(*cells):
    """Each cell is given by its attributes and its text."""
    cell = "<table:table-cell {}><text:p>{}</text:p></table:table-cell>"
    rows = "".join(f"<table:table-row>{cell.format(*parts)}</table:table-row>" for parts in cells)
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f'<table:table table:name="a">{rows}</table:table>',
        }
    )


def test_a_cell_with_an_error_is_not_blank(fit_content):
    number = 'office:value-type="float" office:value="{}"'
    error = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
    cells = [(number.format(1), 1), (number.format(2), 2), (error, "#DIV/0!"), (error, "#N/A")]
    for content in (
        workbook(log=[[1], [2], ["#DIV/0!"], ["#N/A"], [9]]),
        open_document(*cells, (number.format(9), 9)),
    ):
        assert "line 3, column 1: '#DIV/0!' is not" in fit_content(content, "--samples").err
        assert_sample(fit_content(content, "--samples", "--drop-invalid"), [1, 2, 9])


@pytest.mark.usefixtures("any_chunk_size")
@pytest.mark.parametrize("last", ["1", "[1]"])
def test_json_labels_are_grouped_as_they_are_written(fit_content, last):
    labels = ["3.1", "3.10", "200.0"]
    lines = [f'{{"g": {g}, "x": {x}, "y": 1}}\n' for x in VALUES * 30 for g in labels]
    lines[-1] = lines[-1].replace("1}", f"{last}}}")
    result = fit_content("".join(lines), "--samples", "x", "--by", "g")
    assert result.column("g") == labels
    for row in result.rows:
        assert_matches(row, VALUES * 30)


@pytest.mark.parametrize(("unit", "seconds"), [("10ms", 0.01), ("15m", 900), ("D", 86400)])
def test_the_step_of_a_numpy_time_counts(fit_content, unit, seconds):
    assert_sample(
        fit_content(npy(np.array([1, 2, 9], f"m8[{unit}]"))), np.array([1, 2, 9]) * seconds
    )
    times = npy(np.array([0, 1, 9], f"M8[{unit}]"))
    assert_sample(fit_content(times, "--gaps", "1"), [seconds, 8 * seconds])


AWKWARD = {
    "nanoseconds": pa.array([1, 2, 3, 4], pa.timestamp("ns")),
    "an unknown zone": pa.array([1, 2, 3, 4], pa.timestamp("us", "Nowhere/Else")),
    "infinity": pa.array([2**63 - 1] * 4, pa.timestamp("us")),
    "24:00": pa.array([86_400_000_000] * 4, pa.time64("us")),
}


@pytest.mark.parametrize("other", AWKWARD.values(), ids=AWKWARD)
@pytest.mark.parametrize("name", ["other", "date"])
def test_an_unused_column_of_any_kind_does_no_harm(fit_content, other, name):
    table = pa.table({name: other, "x": VALUES})
    with pa.ipc.new_file(arrow := io.BytesIO(), table.schema) as writer:
        writer.write_table(table)
    for content in (parquet(**{name: other, "x": VALUES}), arrow.getvalue()):
        assert_sample(fit_content(content, "--samples", "x"), VALUES)
        assert_sample(fit_content(content, "--gaps", "x", "--sort"), np.diff(sorted(VALUES)))


@pytest.mark.parametrize("name", ["nanoseconds", "an unknown zone"])
def test_times_need_neither_pandas_nor_a_database_of_zones(fit_content, name):
    times = AWKWARD[name].take([0, 1, 3])
    tick = 1e-9 if name == "nanoseconds" else 1e-6
    assert_sample(fit_content(parquet(t=times), "--gaps", "t"), [tick, 2 * tick])


def test_an_unused_parquet_column_is_not_read(fit_content):
    content = bytearray(parquet(x=VALUES, when=[dt.datetime(2031, 4, day) for day in range(1, 5)]))
    start = pq.read_metadata(io.BytesIO(content)).row_group(0).column(1).dictionary_page_offset
    content[start : start + 20] = b"\xff" * 20
    assert_sample(fit_content(bytes(content), "--samples", "x"), VALUES)
    assert "damaged" in fit_content(bytes(content), "--gaps", "when").err


def test_unused_fields_of_other_formats_do_no_harm(fit_content, tmp_path):
    lines = "".join(f'{{"note": "\\ud83d", "\\udc00": 1, "x": {x}}}\n' for x in VALUES)
    assert_sample(fit_content(lines, "--samples", "x"), VALUES)
    assert fit_content(lines, "--samples", "x", "--by", "note").column("note") == ["\\ud83d"]
    structs = np.array([(1j, x) for x in VALUES], [("z", "c16"), ("x", "f8")])
    assert_sample(fit_content(npy(structs), "--samples", "x"), VALUES)
    (folder := tmp_path / "folder").mkdir()
    for name, other in (("a", [[1]] * 2), ("b", [dt.time()] * 2)):
        pq.write_table(pa.table({"other": other, "x": [1, 9]}), folder / f"{name}.parquet")
    assert_sample(fit(folder, "--samples", "x"), [1, 9, 1, 9])


def test_text_in_a_later_part_of_a_record_batch_is_read_whole(fit_content, monkeypatch):
    monkeypatch.setattr(typed, "_BLOCK_ROWS", 2)
    table = pa.table({"x": ["1", "20", "n/a", "300", "4", "?"]})
    with pa.ipc.new_file(arrow := io.BytesIO(), table.schema) as writer:
        writer.write_table(table)
    assert_sample(
        fit_content(arrow.getvalue(), "--samples", "x", "--drop-invalid"), [1, 20, 300, 4]
    )


def test_json_keys_that_differ_in_every_line_take_no_room(tmp_path):
    rows = 20_000
    (path := tmp_path / "log").write_text(
        json_lines({"c": {f"time_{n}": 1}, "t": n} for n in range(rows))
    )
    with open_table(str(path), TextOptions(), Choices(gaps="t").wanted(), print) as table:
        (block,) = table.blocks
    assert sum(len(column) - column.null_count for column in block.columns) < 2 * rows
    assert_sample(fit(path, "--samples", "t"), np.arange(rows))


def test_a_partition_of_a_delta_table_is_refused(tmp_path):
    pq.write_to_dataset(pa.table({"day": [3] * 4, "x": VALUES}), tmp_path / "t", ["day"])
    (tmp_path / "t" / "_delta_log").mkdir()
    for folder in (tmp_path / "t" / "day=3", tmp_path):
        assert "Delta Lake" in fit(folder, "--samples", "x").err


def test_a_link_to_a_partition_adds_no_rows(tmp_path):
    pq.write_to_dataset(pa.table({"day": [3] * 4, "x": VALUES}), tmp_path, ["day"])
    try:
        (tmp_path / "current").symlink_to("day=3")
    except OSError:
        pytest.skip("this user cannot make links")
    (tmp_path / "day=3" / "up").symlink_to("..")
    result = fit(tmp_path, "--samples", "x", "--by", "day")
    assert result.column("day") == ["3"]
    assert_sample(result, VALUES)
