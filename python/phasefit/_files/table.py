"""What every reader gives: named columns, streamed in blocks of rows."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from phasefit._common.arrays import arrow_column
from phasefit._common.errors import InputError, WayOut

MOST_LINE_BYTES = 4 << 20
MOST_COLUMNS = 16_384
DAY = 86400  # seconds
PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}


class Note(Protocol):
    def __call__(self, choice: str, /, *ways_out: WayOut) -> None:
        """Tell the user of a choice made on their behalf."""


@dataclass(frozen=True)
class TextOptions:
    """How a text file or a workbook is written. What is None is detected."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    skip_lines: int = 0
    header: bool | None = None
    row_names: bool | None = None
    sheet: str | None = None
    pool: bool = False
    """Whether every cell is an observation, so that a row may be short."""
    threads: int = 1


@dataclass(frozen=True)
class Wanted:
    """What the caller is looking for, which tells a header from a title."""

    is_header: Callable[[list[str]], bool]
    least_columns: int
    select: Callable[[pa.Schema], Collection[int]] | None = None
    """The columns that the caller will look at, if not all. A reader may leave the others null."""

    def used(self, schema: pa.Schema) -> Collection[int]:
        return self.select(schema) if self.select else range(len(schema))


@dataclass(frozen=True)
class Block:
    """Consecutive rows."""

    columns: list[pa.Array]
    place: Callable[[int], str]
    """Where a row is in the file, such as "line 7"."""
    share_read: float | None
    """How much of the file has been read, if its size is known."""
    faults: Mapping[int, InputError] = field(default_factory=dict)
    """The rows whose cells do not line up with the columns, and why."""
    is_number: Mapping[int, NDArray[np.bool_]] = field(default_factory=dict)
    """By column of text, the cells that the file holds as numbers. They have every digit, and a
    decimal point whatever mark the file's text has."""

    def __len__(self) -> int:
        return len(self.columns[0])

    def is_faulty(self) -> NDArray[np.bool_]:
        """Which rows are among the `faults`."""
        return np.isin(np.arange(len(self)), list(self.faults))


@dataclass(frozen=True)
class Table:
    """An open table. Its blocks are never empty, and can be read once."""

    schema: pa.Schema
    has_header: bool
    blocks: Iterator[Block]
    delimiter: str | None = None
    row_names: tuple[int, ...] = ()
    """The columns that hold a pandas index or R's row names."""
    is_pooled: bool = False
    """Whether the one column holds the cells of several, so that a place names its own."""

    def name(self, *indices: int) -> str:
        """Such as "column 'mu2'"."""
        names = self.schema.names
        labels = (quoted(names[i]) if self.has_header else str(i + 1) for i in indices)
        return f"{'columns' if len(indices) > 1 else 'column'} {', '.join(labels)}"

    def where(self, block: Block, row: int, *indices: int) -> str:
        """Such as "line 7, column 'mu2'"."""
        return block.place(row) if self.is_pooled else f"{block.place(row)}, {self.name(*indices)}"

    def empty_block(self) -> Block:
        """A block without rows, which shows the types that a computation will give."""
        return Block([pa.nulls(0, column.type) for column in self.schema], str, None)


def numbered_names(count: int) -> list[str]:
    """The names of columns that have none."""
    return [f"column_{number}" for number in range(1, count + 1)]


def check_column_count(count: int, remedy: str = "keep only the columns you need") -> None:
    if count > MOST_COLUMNS:
        raise InputError(f"more columns than the limit of {MOST_COLUMNS:,}", remedy)


def is_text(kind: pa.DataType) -> bool:
    return kind in (pa.string(), pa.large_string(), pa.string_view())


def is_temporal(kind: pa.DataType) -> bool:
    """Whether this is a date, a time or a duration. An interval of months is none."""
    return pa.types.is_temporal(kind) and not pa.types.is_interval(kind)


def plain_type(kind: pa.DataType) -> pa.DataType:
    """The type of the values, however they are encoded. Every kind of text is `string`."""
    if pa.types.is_dictionary(kind) or pa.types.is_run_end_encoded(kind):
        return plain_type(kind.value_type)
    return pa.string() if is_text(kind) else kind


def plain(column: pa.Array) -> pa.Array:
    """`column` in its `plain_type`."""
    kind = plain_type(column.type)
    if pa.types.is_dictionary(column.type):  # Arrow cannot pick from every kind of text
        return plain(column.dictionary).take(column.indices)
    column = column if column.type == kind else arrow_column(column).cast(kind)
    # The `if_else` of PyArrow 17 garbles a slice of text.
    return pa.concat_arrays([column]) if column.offset and is_text(kind) else column


def text_buffers(cells: pa.Array) -> tuple[NDArray[np.uint8], NDArray[np.int32]]:
    """The bytes of a string array, and where each cell starts and the last one ends."""
    _, offsets, data = cells.buffers()
    if not len(cells):
        return np.empty(0, np.uint8), np.zeros(1, np.int32)
    bounds = np.frombuffer(offsets, np.int32, len(cells) + 1, 4 * cells.offset)
    return np.frombuffer(data or b"", np.uint8), bounds


def text_bytes(cells: pa.Array) -> bytes:
    """The cells of a string array end to end, for scans far quicker than one cell at a time."""
    text, bounds = text_buffers(cells)
    return text[bounds[0] : bounds[-1]].tobytes()


def has_empty(cells: pa.Array) -> bool:
    _, bounds = text_buffers(cells)
    return bool((bounds[1:] == bounds[:-1]).any())


def matches(cells: pa.Array, pattern: str) -> NDArray[np.bool_]:
    """Which cells hold this regular expression. A null does not."""
    return np.asarray(pc.match_substring_regex(cells, pattern).fill_null(False), bool)


def ticks(column: pa.Array) -> pa.Array:
    """The integers behind a column of durations, dates or times."""
    return column.view(pa.int32() if column.type.bit_width == 32 else pa.int64())


def quoted(text: str) -> str:
    """A user's text for a message: short, on one line and free of control characters."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def cell_text(column: pa.Array, row: int) -> str:
    """A cell as it would be written; empty if it is null."""
    cell = column[row]
    if not cell.is_valid:
        return ""
    if is_temporal(kind := plain_type(column.type)):  # Python's types hold too little
        text = temporal_text(plain(column[row : row + 1]), in_utc=True)[0].as_py()
        return text if pa.types.is_duration(kind) else re.sub(r"\.0+(?=Z?$)", "", text)
    return str(cell)


def temporal_text(column: pa.Array, in_utc: bool = False) -> pa.Array:
    """Dates, times or durations with every digit. `in_utc` needs no database of zones."""
    if pa.types.is_duration(column.type):
        return _seconds(column)
    if in_utc and getattr(column.type, "tz", None):
        local = temporal_text(column.view(pa.timestamp(column.type.unit)))
        return pc.binary_join_element_wise(local, "Z", "")
    text, count = column.cast(pa.string()), ticks(column)
    # Databases write these three, which Arrow cannot print.
    largest = 2 ** (column.type.bit_width - 1) - 1
    specials = {largest: "infinity", -largest: "-infinity"}
    if pa.types.is_time(column.type):
        specials = {DAY * PER_SECOND[column.type.unit]: "24:00:00"}
    for value, word in specials.items():
        if pc.any(is_special := pc.equal(count, value)).as_py():
            text = pc.if_else(is_special, word, text)
    return text


def _seconds(durations: pa.Array) -> pa.Array:
    """Such as 1.5s, which is exact, and which pandas and phasefit read back."""
    per_second, count = PER_SECOND[durations.type.unit], durations.view(pa.int64())
    whole = pc.divide(count, per_second)
    rest = pc.abs(pc.subtract(count, pc.multiply(whole, per_second)))
    decimals = pc.ascii_lpad(rest.cast(pa.string()), len(str(per_second)) - 1, "0")
    digits = pc.binary_join_element_wise(pc.abs(whole).cast(pa.string()), decimals, ".")
    shortest = pc.ascii_rtrim(pc.ascii_rtrim(digits, "0"), ".")
    return pc.binary_join_element_wise(pc.if_else(pc.less(count, 0), "-", ""), shortest, "s", "")
