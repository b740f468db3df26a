"""What every reader gives: named columns, streamed in blocks of rows."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Protocol

import pyarrow as pa

from phasefit._common.errors import InputError, WayOut

MOST_LINE_BYTES = 4 << 20
MOST_COLUMNS = 16_384


class Note(Protocol):
    def __call__(self, choice: str, /, *ways_out: WayOut) -> None:
        """Tell the user of a choice made on their behalf."""


@dataclass(frozen=True)
class TextOptions:
    """How a text file is written. What is None is detected."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    skip_lines: int = 0


@dataclass(frozen=True)
class Wanted:
    """What the caller is looking for, which tells a header from a title."""

    is_header: Callable[[list[str]], bool]
    least_columns: int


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

    def __len__(self) -> int:
        return len(self.columns[0])


@dataclass(frozen=True)
class Table:
    """An open table. Its blocks are never empty, and can be read once."""

    schema: pa.Schema
    has_header: bool
    blocks: Iterator[Block]
    delimiter: str | None = None

    def empty_block(self) -> Block:
        """A block without rows, which shows the types that a computation will give."""
        return Block([pa.array([], column.type) for column in self.schema], str, None)


def numbered_names(count: int) -> list[str]:
    """The names of columns that have none."""
    return [f"column_{number}" for number in range(1, count + 1)]


def check_column_count(count: int, remedy: str = "keep only the columns you need") -> None:
    if count > MOST_COLUMNS:
        raise ValueError(f"more columns than the limit of {MOST_COLUMNS:,}; {remedy}")


def is_text(kind: pa.DataType) -> bool:
    return kind in (pa.string(), pa.large_string(), pa.string_view())


def text_bytes(cells: pa.Array) -> bytes:
    """The cells of a string array end to end, for scans far quicker than one cell at a time."""
    _, offsets, data = cells.buffers()
    if not len(cells) or data is None:
        return b""
    bounds = memoryview(offsets).cast("i")
    return bytes(memoryview(data)[bounds[cells.offset] : bounds[cells.offset + len(cells)]])


def quoted(text: str) -> str:
    """A user's text for a message: short, on one line and free of control characters."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
