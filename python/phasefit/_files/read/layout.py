"""Finding the delimiter, the header and the first row of data in the first lines of a file."""

import itertools
import re
from collections import Counter
from dataclasses import dataclass, replace

from phasefit._common.errors import InputError, Remedy, counted
from phasefit._files.read.first_rows import (
    Candidate,
    stands_for_time,
    with_header_of_numbers,
    with_index_names,
    with_row_names,
)
from phasefit._files.read.fixed_width import FIXED, Gutters, delimited_at, find_gutters
from phasefit._files.read.numerals import stands_for_number
from phasefit._files.read.records import LINE_BREAK, SPACES, Record, records
from phasefit._files.read.remarks import (
    FIELDS_MARKS,
    Remarks,
    is_comment,
    is_prose,
    is_rule,
    plain_rows,
)
from phasefit._files.table import (
    Note,
    TextOptions,
    Wanted,
    check_column_count,
    numbered_names,
    quoted,
)

HEAD_ROWS = 200
MOST_HEAD_LINES = 2000

_DELIMITERS = ("\t", ";", ",", "|", SPACES)  # the earlier wins a tie
_SEP_LINE = re.compile(rf'"?sep=([^\r\n"])"?[ \t,;]*(?:{LINE_BREAK})', re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    """How the text is split, and the line on which its data starts."""

    delimiter: str
    names: list[str]
    has_header: bool
    spare_cells: int
    """Nameless empty cells that may end a row, as a delimiter after the last cell leaves."""
    data_line: int
    remarks: Remarks
    gutters: Gutters | None = None


def detect_layout(head: str, line: int, options: TextOptions, wanted: Wanted, note: Note) -> Layout:
    """The layout of a file whose text from `line` on starts with `head`."""
    delimiters = [d for d in _DELIMITERS if d != options.decimal]
    if declared := _SEP_LINE.match(head):
        delimiters, head, line = [declared[1]], head[declared.end() :], line + 1
    if options.delimiter:
        delimiters = [options.delimiter]
    texts = dict.fromkeys(delimiters, head)
    gutters = find_gutters(head) if SPACES in texts and not options.pool else None
    if gutters:
        texts |= {FIXED: delimited_at(gutters, head), SPACES: texts.pop(SPACES)}
    splits = {d: rows for d, text in texts.items() if (rows := _first_rows(text, d, line))}
    if not splits:
        problem = "starts with a quote that is never closed" if '"' in head else "is empty"
        raise ValueError(f"the table {problem}")

    best = _best_candidate(splits, options, wanted, note)
    check_column_count(_width(best))
    if not best.header and all(is_prose(row.cells) for row in best.data):
        raise InputError("the first lines hold only comments", Remedy.SKIP_LINES, "remove them")
    if best.title:
        skipped = counted(len(best.title), "line")
        first = best.title[0]
        note(f"skipped {skipped} above the table, from line {first.line}: {best.shown(first)}")
    return replace(_layout(best, options), gutters=gutters if best.delimiter == FIXED else None)


def _best_candidate(
    splits: dict[str, list[Record]], options: TextOptions, wanted: Wanted, note: Note
) -> Candidate:
    named = (_by_header(d, rows, wanted) for d, rows in splits.items())
    by_name = [] if options.header is False else list(filter(None, named))
    candidates = by_name or [_by_numbers(d, rows, options, wanted) for d, rows in splits.items()]
    best = max(candidates, key=lambda candidate: candidate.score)
    if not options.decimal:
        _refuse_one_number_or_two(best, candidates)
    if best.header is None or best.delimiter != FIXED:
        best = with_row_names(best, splits, options, wanted, note)
    if options.header is None and best.header is None:
        return with_header_of_numbers(best, note)
    return with_index_names(best)


def _first_rows(head: str, delimiter: str, line: int) -> list[Record]:
    """The rows that are neither blank, nor rules, nor the comments that end the text."""
    rows: list[Record] = []
    cells = counted_rows = 0
    for row in records(head, delimiter, line):
        if any(row.cells) and not is_rule(row.cells):
            rows.append(row)
            cells += len(row.cells)
            counted_rows += not is_prose(row.cells)
        if counted_rows == HEAD_ROWS or len(rows) == MOST_HEAD_LINES or cells > 50_000:
            break
    plain = [index for index, row in enumerate(rows) if not is_comment(row.cells)]
    if len(plain) < 2:
        return rows
    table, below = rows[: plain[-1] + 1], rows[plain[-1] + 1 :]
    return table + [
        r for r in below if len(r.cells) == len(table[-1].cells) and not is_prose(r.cells)
    ]


def _by_header(delimiter: str, rows: list[Record], wanted: Wanted) -> Candidate | None:
    """The candidate whose header names the wanted columns, and is as wide as the next rows."""
    candidates: list[Candidate] = []
    for index, row in enumerate(rows):
        data = rows[index + 1 :]
        header = _uncommented(row, delimiter, data)
        if not wanted.is_header(header.cells):
            continue
        is_data = any(stands_for_number(cell, None) for cell in row.cells)
        is_repeated = any(c.header and c.header.cells == header.cells for c in candidates)
        if not is_repeated and not (is_data and any(c.score[1] for c in candidates)):
            width = _filled_width(header)
            below = (plain_rows(data[:100]) or data)[:20]
            aligned = [_filled_width(r) <= width <= len(r.cells) for r in below]
            fits = 2 * sum(aligned) >= len(aligned)
            score = (fits, width > 1, not is_comment(row.cells), -row.line)
            candidates.append(Candidate(delimiter, rows[:index], header, data, score))
    return max(candidates, key=lambda candidate: candidate.score, default=None)


def _by_numbers(
    delimiter: str, rows: list[Record], options: TextOptions, wanted: Wanted
) -> Candidate:
    """The candidate whose data starts at the first numbers, scored by how much of it is numbers."""
    comments = _leading_comments(rows)
    numbers = [0] * comments + _values_in(rows[comments:], options.decimal)
    width = _usual_width(list(itertools.compress(rows, numbers)) or rows)
    starts = (
        index
        for index, row in enumerate(rows)
        if (numbers[index] and len(row.cells) == width)
        or numbers[index] > 1
        or all(re.fullmatch(r"[-+.]?\d\S*", cell) for cell in row.cells)  # mistyped, but no title
    )
    start = next(starts, comments + 1)
    as_wide = (i for i in range(comments, start) if _filled_width(rows[i]) >= width - (width > 2))
    if options.header is not None:
        start = next(as_wide, start) + options.header
    elif start > comments + 1 and _repeats(rows[start - 1], rows[start:]):
        start -= _filled_width(rows[start - 2]) == width  # a row whose number is a word
    title, header, data = rows[:start], None, rows[start:]
    if title and (options.header is not False or not data):
        above = _uncommented(title[-1], delimiter, data)
        names = _filled_width(above)
        is_near = names > 1 and abs(len(above.cells) - width) <= 1 and start > comments
        is_remark = start == comments and any(stands_for_number(c, None) for c in above.cells)
        if options.header or not data or ((names == width or is_near) and not is_remark):
            title, header = title[:-1], above
    share = sum(
        count / sum(map(bool, row.cells))
        for row, count in zip(rows, numbers, strict=True)
        if len(row.cells) == width or (options.pool and count)
    )
    # A comma or a space may be inside a number, unless it also splits a header.
    has_names = header is not None or rows[0].cells[:2] == ["", "0"]  # as pandas writes a Series
    is_surely_split = width > 1 and (has_names or delimiter not in (",", SPACES))
    if delimiter == SPACES and width > 1 and all(stands_for_time(" ".join(r.cells)) for r in data):
        share = 0  # such as 0 days 00:00:12
    is_trusted = (
        share > 0 and width >= wanted.least_columns and (delimiter != FIXED or bool(header))
    )
    return Candidate(delimiter, title, header, data, (is_trusted, share, is_surely_split))


def _leading_comments(rows: list[Record]) -> int:
    """How many rows at the top are comments. One like the data, such as `#7,12`, is none."""
    plain = [row for row in rows if not is_comment(row.cells)]
    if not plain:
        return 0
    remarks = Remarks.beside(rows, range(_usual_width(plain), _usual_width(plain) + 1))
    is_remark = (remarks.include(row.cells) or is_prose(row.cells) for row in rows)
    return sum(1 for _ in itertools.takewhile(bool, is_remark))


def _values_in(rows: list[Record], decimal: str | None) -> list[int]:
    """Each row's numbers, and its durations and times that have another above or below them."""
    timed = [{i for i, cell in enumerate(row.cells) if stands_for_time(cell)} for row in rows]
    beside = (a | b for a, b in zip([set(), *timed], [*timed[1:], set()], strict=False))
    return [
        sum(stands_for_number(cell, decimal) for cell in row.cells) + len(own & others)
        for row, own, others in zip(rows, timed, beside, strict=True)
    ]


def _repeats(row: Record, below: list[Record]) -> bool:
    """Whether a cell comes again in its column, as a label does and a name does not."""
    pairs = (pair for other in below for pair in zip(row.cells, other.cells, strict=False))
    return any(cell and cell == other for cell, other in pairs)


def _width(candidate: Candidate) -> int:
    return len(candidate.header.cells) if candidate.header else _usual_width(candidate.data)


def _refuse_one_number_or_two(best: Candidate, candidates: list[Candidate]) -> None:
    if best.header or _width(best) > 1 or stands_for_time(best.data[0].cells[0]):
        return
    for rival in candidates:
        if rival.score == best.score and _width(rival) > 1:
            row = best.data[0]
            raise InputError(
                f"line {row.line} is ambiguous: is {quoted(row.cells[0])} one number or "
                f"{'two' if _width(rival) == 2 else 'several'}?",
                Remedy.DELIMITER,
                Remedy.DECIMAL_MARK,
                "give the table a header",
            )


def _layout(candidate: Candidate, options: TextOptions) -> Layout:
    header, data = candidate.header, candidate.data
    rows = [header, *data] if header else data
    filled = max(map(_filled_width, rows))
    width = filled if options.pool and not header else min(filled, _width(candidate))
    spare_cells = max(_width(candidate) - width, 0)
    if data and filled == width and all(len(row.cells) > width for row in data):
        spare_cells = max(spare_cells, _usual_width(data) - width)
    check_column_count(width + spare_cells)
    names = header.cells[:width] if header else numbered_names(width)
    has_header = header is not None and not candidate.is_numbered
    widths = range(1 if options.pool else width, width + spare_cells + 1)
    remarks = Remarks.beside(data, widths, names if has_header else ())
    data_line = header.next_line if header else data[0].line
    return Layout(candidate.delimiter, names, has_header, spare_cells, data_line, remarks)


def _uncommented(row: Record, delimiter: str, data: list[Record]) -> Record:
    """A header without the "# " that `numpy.savetxt` puts before it, or the "#Fields:" of IIS."""
    first, *others = row.cells
    is_mark = first in ("#", "%", ";") or first.lower() in FIELDS_MARKS
    if is_mark and delimiter in (SPACES, "\t"):
        below = next((r for r in data[:20] if not is_comment(r.cells)), data[0] if data else row)
        if len(others) == len(below.cells):
            return row._replace(cells=others)
    return row._replace(cells=[first.removeprefix("# "), *others])


def _usual_width(rows: list[Record]) -> int:
    return Counter(len(row.cells) for row in rows).most_common(1)[0][0]


def _filled_width(row: Record) -> int:
    """The cells up to the last that is not empty."""
    return max((number for number, cell in enumerate(row.cells, 1) if cell), default=0)
