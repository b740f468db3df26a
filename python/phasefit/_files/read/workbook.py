"""A sheet of a workbook. Its titles and header are found as in text, but numbers stay numbers."""

import csv
import datetime as dt
import functools
import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from typing import IO, Any

import numpy as np

from phasefit._common.errors import InputError, Remedy
from phasefit._common.extras import require
from phasefit._files.read.delimited import Skipped, sift, text_table
from phasefit._files.read.layout import MOST_HEAD_LINES, Layout, detect_layout
from phasefit._files.read.records import records
from phasefit._files.read.unpacking import unpacking
from phasefit._files.table import Block, Note, Table, TextOptions, Wanted, quoted

_Rows = list[list[Any]]

_CELLS_AT_ONCE = 1 << 18
_SHEET_PART = re.compile(r"xl/worksheets/[^/]*\.xml|content\.xml")
# How .xlsx and .ods mark an error such as #DIV/0!, and what makes it a cell of text instead.
_ERRORS_AS_TEXT = {
    rb""" t=(["'])e\1(?=[^<>]*>)""": rb' t="str"',
    rb' office:string-value="" calcext:value-type="error"': b"",
}
_DAY_ZERO, _LEAP_DAY = dt.datetime(1899, 12, 31), dt.datetime(1900, 2, 28)


def read_workbook(file: IO[bytes], options: TextOptions, wanted: Wanted, note: Note) -> Table:
    rows = _sheet(file, options.sheet, note)
    start = options.skip_lines
    head = io.StringIO()
    writer = csv.writer(head, delimiter="\t", lineterminator="\r\n")
    writer.writerows(map(_text, row) for row in rows[start : start + MOST_HEAD_LINES])
    options = replace(options, delimiter="\t", decimal=None)
    layout = detect_layout(head.getvalue(), start + 1, options, wanted, note)
    above = sum(row.line < layout.data_line for row in records(head.getvalue(), "\t", start + 1))
    return text_table(layout, _blocks(rows, start + above, layout, note))


def _blocks(rows: _Rows, first: int, layout: Layout, note: Note) -> Iterator[Block]:
    skipped, step = Skipped(), max(_CELLS_AT_ONCE // len(rows[0]), 1)
    for start in range(first, len(rows), step):
        some = rows[start : start + step]
        split, kept = sift(([_text(cell) for cell in row] for row in some), layout)
        skipped += split.skipped
        is_number = {
            index: np.array([not isinstance(some[row][index], str) for row in kept])
            for index in range(len(split.columns))
        }
        if kept:
            place = functools.partial(_place, start, kept)
            yield Block(split.columns, place, start / len(rows), split.faults, is_number)
    skipped.report(note)


def _place(start: int, kept: list[int], row: int) -> str:
    return f"line {start + kept[row] + 1}"


def _sheet(file: IO[bytes], name: str | None, note: Note) -> _Rows:
    calamine = require("python_calamine", "files")
    try:
        workbook = calamine.CalamineWorkbook.from_filelike(file)
        name = _sheet_name(workbook, name, note)
        rows = _rows(workbook, name)
        if not zipfile.is_zipfile(file):
            _restore(rows, _bare_xls_rows(file, name))
        elif (bare := _without_formats(file)) is not None:
            _restore(rows, _rows(calamine.CalamineWorkbook.from_filelike(bare), name))
    except calamine.PasswordError:
        raise InputError("the workbook needs a password", "save it without one") from None
    except BaseException as error:
        # What Rust calls a panic is no Exception, and has no class to import.
        if not isinstance(error, calamine.CalamineError) and "Panic" not in type(error).__name__:
            raise
        raise _unreadable(error) from None
    _restore_long_durations(rows)
    return rows


def _unreadable(error: BaseException) -> InputError:
    cause = f"this is no workbook that can be read ({quoted(str(error))})"
    return InputError(cause, "save the sheet as 'CSV UTF-8'")


def _sheet_name(workbook: Any, sheet: str | None, note: Note) -> str:
    names: list[str] = workbook.sheet_names
    listed = ", ".join(map(quoted, names))
    if sheet is None:
        shown = (m.name for m in workbook.sheets_metadata if str(m.visible).endswith("Visible"))
        first: str = next(shown, names[0] if names else "")
        if len(names) > 1:
            note(f"of the sheets {listed}, {quoted(first)} is read", Remedy.SHEET)
        return first
    known = {str(number): name for number, name in enumerate(names, 1)} | {n: n for n in names}
    if sheet not in known:
        raise ValueError(f"there is no sheet {quoted(sheet)}; the sheets are {listed}")
    return known[sheet]


def _rows(workbook: Any, name: str) -> _Rows:
    cells = workbook.get_sheet_by_name(name)
    return list(cells.iter_rows()) if cells.height else []


def _without_formats(file: IO[bytes]) -> IO[bytes] | None:
    """A copy with errors as text and without formats, or None if it has nothing to restore."""
    with unpacking(), zipfile.ZipFile(file) as archive:
        parts = {name: archive.read(name) for name in archive.namelist() if name != "xl/styles.xml"}
    may_hide = False
    for name in filter(_SHEET_PART.fullmatch, parts):
        for error, text in _ERRORS_AS_TEXT.items():
            parts[name], count = re.subn(error, text, parts[name])
            may_hide |= count > 0
        may_hide |= b"v>-" in parts[name]  # a negative value
    if not may_hide:
        return None
    with zipfile.ZipFile(copy := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    copy.seek(0)
    return copy


def _bare_xls_rows(file: IO[bytes], name: str) -> _Rows:
    """From the first column that is not empty, as Calamine gives them."""
    xlrd = require("xlrd", "files")
    file.seek(0)
    try:
        book = xlrd.open_workbook(
            file_contents=file.read(),
            logfile=io.StringIO(),
            on_demand=True,
            ignore_workbook_corruption=True,
        )
        rows = list(book.sheet_by_name(name).get_rows())
    except Exception as error:  # it has no one class for a damaged file
        raise _unreadable(error) from None
    errors = xlrd.error_text_from_code
    first = min((i for row in rows for i, cell in enumerate(row) if cell.ctype), default=0)
    return [
        [
            errors.get(c.value, "#N/A") if c.ctype == xlrd.XL_CELL_ERROR else c.value
            for c in row[first:]
        ]
        for row in rows
    ]


def _restore(rows: _Rows, bare_rows: _Rows) -> None:
    """Calamine gives an error as an empty cell, and a negative duration as a time of day."""
    for row, bare_row in zip(rows, bare_rows, strict=False):
        for index, (cell, bare) in enumerate(zip(row, bare_row, strict=False)):
            if cell == "":
                row[index] = bare
            elif isinstance(cell, dt.time) and isinstance(bare, int | float) and bare < 0:
                row[index] = dt.timedelta(milliseconds=round(bare * 86_400_000))


def _restore_long_durations(rows: _Rows) -> None:
    """Formatted as h:mm:ss, a duration of a day or more comes as a date early in 1900."""
    for index, column in enumerate(zip(*rows, strict=True)):
        if dt.time in (kinds := set(map(type, column))) and kinds & {dt.date, dt.datetime}:
            for row, cell in zip(rows, column, strict=True):
                moment = dt.datetime.combine(cell, dt.time()) if type(cell) is dt.date else cell
                if isinstance(moment, dt.datetime) and _DAY_ZERO <= moment < _LEAP_DAY:
                    row[index] = moment - _DAY_ZERO


def _text(cell: object) -> str:
    """A number has every digit. Dates, times and durations print as the readers know them."""
    is_whole = isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16
    return f"{cell:.0f}" if is_whole else str(cell).strip(" ")
