"""Streaming delimited text as columns of strings.

The core splits the chunks that are regular, or PyArrow if they have quotes. `records` splits the
others, to the same cells.
"""

import functools
import itertools
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from phasefit._common.errors import InputError, Remedy, counted
from phasefit._core.text import count_lines, split_columns
from phasefit._files.background import in_background
from phasefit._files.read.decoding import Chunk, from_line
from phasefit._files.read.fixed_width import delimited_at
from phasefit._files.read.layout import Layout, detect_layout
from phasefit._files.read.records import SPACES, padding, records
from phasefit._files.table import (
    MOST_LINE_BYTES,
    Block,
    Note,
    Table,
    TextOptions,
    Wanted,
    check_column_count,
    has_empty,
)

_MOST_CELLS = 2 << 20  # in one block
_TO_SPACE_OR_FEED = bytes.maketrans(b"\t\r", b" \n")


@dataclass(frozen=True)
class Skipped:
    """The lines below the header that are no rows of the table."""

    blank_rows: int = 0
    remarks: int = 0

    def __add__(self, other: "Skipped") -> "Skipped":
        return Skipped(self.blank_rows + other.blank_rows, self.remarks + other.remarks)

    def report(self, note: Note) -> None:
        if self.blank_rows:
            note(f"skipped {counted(self.blank_rows, 'blank row')}")
        if self.remarks:
            lines = counted(self.remarks, "line")
            note(f"skipped {lines} of comments, dashes or repeated headers below the header")


class Split(NamedTuple):
    """The rows in the first `size` bytes of a chunk. The rest is inside an open quote."""

    columns: list[pa.Array]
    faults: dict[int, InputError]
    skipped: Skipped
    size: int = 0


def read_delimited(
    chunks: Iterator[Chunk],
    share_read: Callable[[], float | None],
    options: TextOptions,
    wanted: Wanted,
    note: Note,
) -> Table:
    first = next(chunks)
    layout = detect_layout(first.data.decode(), first.line, options, wanted, note)
    data = from_line(itertools.chain([first], chunks), layout.data_line)
    if gutters := layout.gutters:
        data = (Chunk(c.line, delimited_at(gutters, c.data.decode()).encode()) for c in data)
    return text_table(layout, _blocks(data, layout, share_read, options.threads, note))


def text_table(layout: Layout, blocks: Iterator[Block]) -> Table:
    schema = pa.schema([(name, pa.string()) for name in layout.names])
    row_names = (0,) if layout.names[0] == "" else ()
    return Table(schema, layout.has_header, blocks, layout.delimiter, row_names)


def split_regular(data: bytes, layout: Layout) -> Split | None:
    """Split quickly, unless that could give other cells than `split_irregular`."""
    has_quotes = b'"' in data
    size = _size_of_regular_rows(data, layout.delimiter) if has_quotes else len(data)
    if not size or not layout.delimiter.isascii() or data.startswith(b"\xef\xbb\xbf"):
        return None
    data = _single_spaced(data) if layout.delimiter == SPACES else data[:size]
    width = len(layout.names)
    split = _split_quoted if has_quotes else _split_plain
    if (columns := split(data, layout.delimiter, width + layout.spare_cells)) is None:
        return None
    rows = len(columns[0])
    if any(pc.max(pc.binary_length(column)).as_py() for column in columns[width:]):
        return None
    columns = columns[:width]
    if has_empty(columns[0]):
        is_filled = functools.reduce(pc.or_, (pc.not_equal(column, "") for column in columns))
        columns = [column.filter(is_filled) for column in columns]
    if layout.remarks.may_be_among(columns):
        return None
    return Split(columns, {}, Skipped(rows - len(columns[0])), size)


def split_irregular(data: bytes, layout: Layout) -> Split:
    text, end = data.decode(), 0

    def rows() -> Iterator[list[str]]:
        nonlocal end
        for record in records(text, layout.delimiter, 1):
            end = record.end
            yield record.cells

    split, _ = sift(rows(), layout)
    return split._replace(size=len(text[:end].encode()))


def sift(lines: Iterable[list[str]], layout: Layout) -> tuple[Split, list[int]]:
    """The rows of the table among these lines of cells, and which of the lines they are."""
    width = len(layout.names)
    rows: list[list[str]] = []
    kept, faults = [], {}
    blank_rows = remarks = 0
    for number, cells in enumerate(lines):
        check_column_count(len(cells))
        if not any(cells):
            blank_rows += 1
        elif layout.remarks.include(cells):
            layout.remarks.check_fields(cells)
            remarks += 1
        else:
            if len(cells) not in layout.remarks.widths or any(cells[width:]):
                faults[len(rows)] = _misalignment(cells, layout)
            rows.append(cells[:width])
            kept.append(number)
    columns = [
        pa.array([row[index] if index < len(row) else "" for row in rows], pa.string())
        for index in range(width)
    ]
    return Split(columns, faults, Skipped(blank_rows, remarks)), kept


def _blocks(
    chunks: Iterator[Chunk],
    layout: Layout,
    share_read: Callable[[], float | None],
    threads: int,
    note: Note,
) -> Iterator[Block]:
    rest, skipped = Chunk(0, b""), Skipped()
    chunks = _bounded(chunks, _MOST_CELLS // (len(layout.names) + layout.spare_cells))
    for chunk, regular in in_background(
        lambda c: (c, split_regular(c.data, layout)), chunks, threads
    ):
        line, data = chunk.line, chunk.data
        if rest.data:  # the chunk starts inside a quote, so it was split in vain
            line, data = rest.line, rest.data + data
            regular = split_regular(data, layout)
        split = regular or split_irregular(data, layout)
        skipped += split.skipped
        if len(split.columns[0]):
            place = functools.partial(_place, Chunk(line, data), layout)
            yield Block(split.columns, place, share_read(), split.faults)
        unsplit = data[split.size :]
        rest = Chunk(line + count_lines(data[: split.size]) if unsplit else 0, unsplit)
        if len(unsplit) > MOST_LINE_BYTES:
            break
    if rest.data:
        raise InputError(
            f"line {rest.line}: a quote is not closed by the end of the file or within the limit "
            f"of {MOST_LINE_BYTES >> 20} MiB a row",
            'close it, and write a quote inside quotes as ""',
        )
    skipped.report(note)


def _bounded(chunks: Iterator[Chunk], most_lines: int) -> Iterator[Chunk]:
    """A blank or short line takes a cell in every column, however few bytes it has."""
    for chunk in chunks:
        if (chunk.lines or count_lines(chunk.data)) <= most_lines:
            yield chunk
            continue
        lines = chunk.data.splitlines(keepends=True)
        for start in range(0, len(lines), most_lines):
            yield Chunk(chunk.line + start, b"".join(lines[start : start + most_lines]))


def _place(chunk: Chunk, layout: Layout, row: int) -> str:
    rows = records(chunk.data.decode(), layout.delimiter, chunk.line)
    data = (r for r in rows if any(r.cells) and not layout.remarks.include(r.cells))
    return f"line {next(itertools.islice(data, row, None)).line}"


def _size_of_regular_rows(data: bytes, delimiter: str) -> int:
    """The bytes in whole rows, if all quotes enclose whole cells with no padding; else 0."""
    if delimiter == SPACES:
        return 0
    codes = np.frombuffer(data, np.uint8)
    quotes = np.flatnonzero(codes == ord('"'))
    borders, pad = list(f'{delimiter}\r\n"'.encode()), list(padding(delimiter).encode())
    # Before the first byte comes the last, which is a line end.
    for ends, outward in ((quotes[::2], -1), (quotes[1::2], 1)):
        outside, inside = codes[ends + outward], codes[ends - outward]
        if not np.isin(outside, borders).all() or np.isin(inside[outside != ord('"')], pad).any():
            return 0
    if len(quotes) % 2 == 0:
        return len(data)
    line_ends = np.flatnonzero((codes == ord("\n")) | (codes == ord("\r")))
    row_ends = line_ends[np.searchsorted(quotes, line_ends) % 2 == 0]
    return int(row_ends[-1]) + 1 if len(row_ends) else 0


def _split_plain(data: bytes, delimiter: str, width: int) -> list[pa.Array] | None:
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if (split := split_columns(data, delimiter, width)) is None:
        return None
    letters, offsets = split
    texts = np.split(letters, np.cumsum(offsets[:, -1]))
    return [
        pa.StringArray.from_buffers(len(bounds) - 1, pa.py_buffer(bounds), pa.py_buffer(text))
        for bounds, text in zip(offsets, texts, strict=False)
    ]


def _split_quoted(data: bytes, delimiter: str, width: int) -> list[pa.Array] | None:
    names = [str(index) for index in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(data),
            pyarrow.csv.ReadOptions(
                column_names=names, block_size=len(data) + 1, use_threads=False
            ),
            pyarrow.csv.ParseOptions(
                delimiter=delimiter, newlines_in_values=True, ignore_empty_lines=False
            ),
            pyarrow.csv.ConvertOptions(
                check_utf8=False, column_types=dict.fromkeys(names, pa.string())
            ),
        )
    except pa.ArrowInvalid:
        return None
    columns, pad = [column.combine_chunks() for column in table.columns], padding(delimiter)
    is_padded = any(character.encode() in data for character in pad)
    return [pc.ascii_trim(column, pad) for column in columns] if is_padded else columns


def _single_spaced(data: bytes) -> bytes:
    """`data` with one space between cells and none at the ends of a line."""
    codes = np.frombuffer(data.replace(b"\r\n", b"\n").translate(_TO_SPACE_OR_FEED), np.uint8)
    is_space = codes == ord(" ")
    codes = codes[~(is_space & np.roll(is_space | (codes == ord("\n")), 1))]
    return bytes(codes.data).replace(b" \n", b"\n")


def _misalignment(cells: list[str], layout: Layout) -> InputError:
    width = len(layout.names)
    cause = f"it has {counted(len(cells), 'cell')}, but the table has {counted(width, 'column')}"
    if len(cells) > width and layout.delimiter == "," and re.search(r"\d,\d", ",".join(cells)):
        cause += " (a comma between digits is ambiguous)"
        return InputError(cause, "put quotes around a number that holds one", Remedy.DECIMAL_MARK)
    return InputError(cause)
