"""Finding the delimiter, the header and the first row of data in the first lines of a file."""

import itertools
import re
from collections import Counter
from dataclasses import dataclass

from phasefit._common.errors import InputError, Remedy, counted
from phasefit._files.read.numerals import stands_for_number
from phasefit._files.read.records import SPACES, Record, records
from phasefit._files.table import (
    Note,
    TextOptions,
    Wanted,
    check_column_count,
    numbered_names,
    quoted,
)

HEAD_ROWS = 200

_DELIMITERS = ("\t", ";", ",", "|", SPACES)  # the earlier wins a tie
_SEP_LINE = re.compile(r'"?sep=([^\r\n"])"?[ \t,;]*(?:\r\n?|\n)', re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    """How the text is split, and the line on which its data starts."""

    delimiter: str
    names: list[str]
    has_header: bool
    spare_cells: int
    """Nameless empty cells that may end a row, as a delimiter after the last cell leaves."""
    data_line: int


@dataclass(frozen=True)
class _Reading:
    """The first lines as one delimiter splits them."""

    delimiter: str
    title: list[Record]
    header: Record | None
    data: list[Record]
    score: tuple[float, ...]

    @property
    def width(self) -> int:
        return len(self.header.cells) if self.header else _usual_width(self.data)


def detect_layout(head: str, line: int, options: TextOptions, wanted: Wanted, note: Note) -> Layout:
    """The layout of a file whose text from `line` on starts with `head`."""
    delimiters = [d for d in _DELIMITERS if d != options.decimal]
    if declared := _SEP_LINE.match(head):
        delimiters, head, line = [declared[1]], head[declared.end() :], line + 1
    if options.delimiter:
        delimiters = [options.delimiter]
    splits = {d: rows for d in delimiters if (rows := _first_rows(head, d, line))}
    if not splits:
        problem = "starts with a quote that is never closed" if '"' in head else "is empty"
        raise ValueError(f"the table {problem}")

    readings = [r for d, rows in splits.items() if (r := _by_header(d, rows, wanted))]
    readings = readings or [_by_numbers(d, rows, options, wanted) for d, rows in splits.items()]
    best = max(readings, key=lambda reading: reading.score)
    check_column_count(best.width)
    if not options.decimal:
        _refuse_one_number_or_two(best, readings)
    if best.title:
        first = best.title[0]
        note(
            f"skipped {counted(len(best.title), 'line')} above the table, from line {first.line}: "
            + quoted(best.delimiter.join(filter(None, first.cells)))
        )
    return _layout(best)


def _first_rows(head: str, delimiter: str, line: int) -> list[Record]:
    rows: list[Record] = []
    cells = 0
    for row in records(head, delimiter, line):
        if any(row.cells):
            rows.append(row)
            cells += len(row.cells)
        if len(rows) == HEAD_ROWS or cells > 50_000:
            break
    return rows


def _by_header(delimiter: str, rows: list[Record], wanted: Wanted) -> _Reading | None:
    """The reading whose header names the wanted columns, and is as wide as the next rows."""
    readings = []
    for index, row in enumerate(rows):
        if wanted.is_header(row.cells):
            data = rows[index + 1 :]
            header = _uncommented(row, delimiter, data)
            width = _filled_width(header)
            aligned = [_filled_width(r) <= width <= len(r.cells) for r in data[:20]]
            score = (2 * sum(aligned) >= len(aligned), width > 1, -row.line)
            readings.append(_Reading(delimiter, rows[:index], header, data, score))
    return max(readings, key=lambda reading: reading.score, default=None)


def _by_numbers(
    delimiter: str, rows: list[Record], options: TextOptions, wanted: Wanted
) -> _Reading:
    """The reading whose data starts at the first numbers, scored by how much of it is numbers."""
    numbers = [sum(stands_for_number(c, options.decimal) for c in row.cells) for row in rows]
    width = _usual_width(list(itertools.compress(rows, numbers)) or rows)
    starts = (
        index
        for index, row in enumerate(rows)
        if (numbers[index] and len(row.cells) == width)
        or numbers[index] > 1
        or all(re.fullmatch(r"[-+.]?\d\S*", cell) for cell in row.cells)  # mistyped, but no title
    )
    start = next(starts, 1)
    title, header, data = rows[:start], None, rows[start:]
    if title:
        above = _uncommented(title[-1], delimiter, data)
        names = _filled_width(above)
        if not data or names == width or (names > 1 and abs(len(above.cells) - width) <= 1):
            title, header = title[:-1], above
    share = sum(
        count / sum(map(bool, row.cells))
        for row, count in zip(rows, numbers, strict=True)
        if len(row.cells) == width
    )
    # A comma or a space may be inside a number, unless it also splits a header.
    is_surely_split = width > 1 and (header is not None or delimiter not in (",", SPACES))
    score = (share > 0 and width >= wanted.least_columns, share, is_surely_split)
    return _Reading(delimiter, title, header, data, score)


def _refuse_one_number_or_two(best: _Reading, readings: list[_Reading]) -> None:
    if best.header or best.width > 1:
        return
    for rival in readings:
        if rival.score == best.score and rival.width > 1:
            row = best.data[0]
            raise InputError(
                f"line {row.line} is ambiguous: is {quoted(row.cells[0])} one number or "
                f"{'two' if rival.width == 2 else 'several'}?",
                Remedy.DELIMITER,
                Remedy.DECIMAL_MARK,
                "give the table a header",
            )


def _layout(reading: _Reading) -> Layout:
    header, data = reading.header, reading.data
    rows = [header, *data] if header else data
    filled = max(map(_filled_width, rows))
    width = min(filled, reading.width)
    spare_cells = reading.width - width
    if data and filled == width and all(len(row.cells) > width for row in data):
        spare_cells = max(spare_cells, _usual_width(data) - width)
    check_column_count(width + spare_cells)
    if header:
        return Layout(reading.delimiter, header.cells[:width], True, spare_cells, header.next_line)
    return Layout(reading.delimiter, numbered_names(width), False, spare_cells, data[0].line)


def _uncommented(row: Record, delimiter: str, data: list[Record]) -> Record:
    """A header without the "# " that `numpy.savetxt` puts before it."""
    first, *others = row.cells
    if delimiter == SPACES and first == "#" and data and len(others) == len(data[0].cells):
        return row._replace(cells=others)
    return row._replace(cells=[first.removeprefix("# "), *others])


def _usual_width(rows: list[Record]) -> int:
    return Counter(len(row.cells) for row in rows).most_common(1)[0][0]


def _filled_width(row: Record) -> int:
    """The cells up to the last that is not empty."""
    return max((number for number, cell in enumerate(row.cells, 1) if cell), default=0)
