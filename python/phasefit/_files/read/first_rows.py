"""What the first row and the first column are, where they could be names as well as data."""

import re
from dataclasses import dataclass, replace

from phasefit._common.errors import InputError, Remedy
from phasefit._files.read.durations import stands_for_duration
from phasefit._files.read.numerals import stands_for_number
from phasefit._files.read.records import Record
from phasefit._files.read.timestamps import stands_for_timestamp
from phasefit._files.table import Note, TextOptions, Wanted, numbered_names, quoted

_SPLIT_NUMBER = re.compile(r"(^|,)\d+,\d+(,|$)")  # as a decimal comma without quotes leaves
_TELLING_RUN = 4  # rows whose first cells count up, beyond which that is no chance


@dataclass(frozen=True)
class Candidate:
    """The first lines as one delimiter splits them."""

    delimiter: str
    title: list[Record]
    header: Record | None
    data: list[Record]
    score: tuple[float, ...]
    is_numbered: bool = False
    """Whether the header holds mere numbers, so that columns are chosen by their places."""

    def shown(self, row: Record) -> str:
        return quoted(self.delimiter.join(filter(None, row.cells)).replace("\x1f", " "))


def stands_for_time(cell: str) -> bool:
    """Whether `cell` is a duration with a unit, or a timestamp."""
    might = len(cell) < 60 and re.search(r"\d", cell)
    return bool(might) and (stands_for_duration(cell) or stands_for_timestamp(cell))


def with_row_names(
    candidate: Candidate,
    splits: dict[str, list[Record]],
    options: TextOptions,
    wanted: Wanted,
    note: Note,
) -> Candidate:
    """As R writes tables: a header one name short, over rows that each start with their own."""
    above = candidate.header or (candidate.title[-1] if candidate.title else None)
    if above is None or False in (options.row_names, options.header):
        return candidate
    is_split = len(above.cells) > 1 or not candidate.header
    for delimiter in [candidate.delimiter] if is_split else splits:
        rows = splits[delimiter]
        header = next((row for row in rows if row.line == above.line), None)
        data = [row for row in rows if row.line > above.line]
        if not (header and data and all(len(r.cells) == len(header.cells) + 1 for r in data)):
            continue
        cells = (row.cells[0] for row in candidate.data if len(row.cells) == 1)
        is_one_number = any(stands_for_number(cell, options.decimal) for cell in cells)
        if options.row_names or _has_row_names(
            delimiter, header, data, is_one_number, wanted, note
        ):
            title = [row for row in rows if row.line < above.line]
            return Candidate(delimiter, title, header._replace(cells=["", *header.cells]), data, ())
    if options.row_names:
        raise InputError("the header is not one name short of the rows", "leave out --row-names")
    return candidate


def _has_row_names(
    delimiter: str,
    header: Record,
    data: list[Record],
    is_one_number: bool,
    wanted: Wanted,
    note: Note,
) -> bool:
    names, lines = [row.cells[0] for row in data], [delimiter.join(row.cells) for row in data]
    if len(set(names)) < len(names) or any(map(stands_for_time, [*names, *lines])):
        return False
    short = f"the header in line {header.line} is one name short of the rows"
    ends_in_delimiter = not any(row.cells[-1] for row in data)
    if not ends_in_delimiter and not is_one_number:
        if len(data) < 2 or all(map(_SPLIT_NUMBER.search, lines)):
            note(short, Remedy.ROW_NAMES)
            return False
        note(f"{short}, so the first cell of each is read as its name", Remedy.NO_ROW_NAMES)
        return True
    taken = "ending in a delimiter" if ends_in_delimiter else "one number"
    first_is_unused = wanted.is_header(header.cells[1:])
    if _counts_up(names) and len(names) >= _TELLING_RUN and not first_is_unused:
        cause = f"{short}: is {quoted(lines[0])} a row's name and its data, or {taken}?"
        raise InputError(cause, Remedy.ROW_NAMES, Remedy.NO_ROW_NAMES)
    if all(name.isdecimal() for name in names):
        note(f"{quoted(lines[0])} is read as {taken}", Remedy.ROW_NAMES)
    return False


def with_index_names(candidate: Candidate) -> Candidate:
    """Under a header of several levels, pandas writes the names of its index in a row apart."""
    header, data = candidate.header, candidate.data
    if not (header and data and candidate.title) or header.cells[0] or candidate.title[-1].cells[0]:
        return candidate
    cells = data[0].cells
    if len(cells) != len(header.cells) or any(map(all, zip(header.cells, cells, strict=True))):
        return candidate
    names = [above or below for above, below in zip(header.cells, cells, strict=True)]
    merged = header._replace(cells=names, next_line=data[0].next_line)
    return replace(candidate, header=merged, data=data[1:])


def with_header_of_numbers(candidate: Candidate, note: Note) -> Candidate:
    """Where no line has names, the first may still be a header: of years, say, or pandas' 0,1,2."""
    first, *rest = candidate.data
    if not rest:
        return candidate
    line = f"line {first.line}, {candidate.shown(first)},"
    has_index = not first.cells[0] and all(row.cells[0] for row in rest)
    numbers = first.cells[has_index:]
    if numbers == [str(number) for number in range(len(numbers))]:
        # pandas would have written a zero among floats as 0.0.
        floats = [cell for row in rest for cell in row.cells[has_index : has_index + 1]]
        is_sure = all("." in cell for cell in floats) and any(c.endswith(".0") for c in floats)
        if has_index or is_sure or len(numbers) > 3:
            note(f"{line} is read as the header that pandas writes", Remedy.NO_HEADER)
            names = numbered_names(len(first.cells))
            if has_index:
                names[0] = ""
            return replace(
                candidate, header=first._replace(cells=names), data=rest, is_numbered=True
            )
    elif all(_is_value(cell) for cell in first.cells):
        has_point = [["." in cell for cell in row.cells] for row in candidate.data]
        if any(has_point[0]) or not all(map(any, has_point[1:])):
            return candidate
    elif _counts_up([c for c in first.cells if _is_value(c)], 2) and _is_unlike(first, rest):
        raise InputError(f"{line} could be the header or data", Remedy.HEADER, Remedy.NO_HEADER)
    note(f"{line} is read as data", Remedy.HEADER)
    return candidate


def _is_value(cell: str) -> bool:
    return stands_for_number(cell, None) or stands_for_time(cell)


def _is_unlike(first: Record, rest: list[Record]) -> bool:
    """Whether a word stands over numbers, or is longer or shorter than all the words below it."""
    for column, word in enumerate(first.cells):
        below = [row.cells[column] for row in rest if column < len(row.cells)]
        if len(below) > 1 and not _is_value(word):
            lengths = list(map(len, below))
            if all(map(_is_value, below)) or not min(lengths) <= len(word) <= max(lengths):
                return True
    return False


def _counts_up(cells: list[str], least: int = 1) -> bool:
    if len(cells) < least or not re.fullmatch("[0-9]{1,9}", cells[0]):
        return False
    return cells == [str(int(cells[0]) + step) for step in range(len(cells))]
