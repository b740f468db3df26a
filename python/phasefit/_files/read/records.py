"""Splitting text into cells, slowly but with line numbers and patience for irregular quotes.

Padding around a cell is not part of it; what is inside quotes is. A quote that does not enclose a
whole cell, as in `5" disk`, is plain text.
"""

import functools
import re
from collections.abc import Iterator
from typing import NamedTuple

from phasefit._files.table import MOST_COLUMNS

SPACES = " "
"""As a delimiter: any run of spaces and tabs."""

LINE_BREAK = r"\r\n?|\n"

_LINE = re.compile(rf"([^\r\n]*)(?:{LINE_BREAK})")
_LINE_END = re.compile(LINE_BREAK)
_GAP = re.compile(r"[ \t]+")


class Record(NamedTuple):
    """One row: its first line, its cells, and the offset and line of what follows."""

    line: int
    cells: list[str]
    end: int
    next_line: int


def padding(delimiter: str) -> str:
    return " " if delimiter == "\t" else " \t"


def lines_of(text: str) -> list[str]:
    """The whole lines of `text`. `splitlines` would break at more characters."""
    return _LINE_END.split(text)[:-1]


def records(text: str, delimiter: str, line: int) -> Iterator[Record]:
    """The rows of `text`, which ends with a line end, up to any whose quote is left open.

    Splitting stops one cell past the limit on columns.
    """
    start, pad = 0, padding(delimiter)
    while match := _LINE.match(text, start):
        content, end, lines = match[1], match.end(), 1
        if '"' in content:
            if (split := _split_quoted(text, start, delimiter)) is None:
                return
            cells, end = split
            lines = len(_LINE_END.findall(text, start, end))
        elif delimiter == SPACES:
            cells = _GAP.split(content.strip(pad), MOST_COLUMNS)
        else:
            cells = [cell.strip(pad) for cell in content.split(delimiter, MOST_COLUMNS)]
        yield Record(line, cells, end, line + lines)
        start, line = end, line + lines


def _split_quoted(text: str, start: int, delimiter: str) -> tuple[list[str], int] | None:
    cells: list[str] = []
    for match in _cell_pattern(delimiter).finditer(text, start):
        if match["open"]:
            break
        if match["plain"] is None:
            cells.append(match["quoted"].replace('""', '"'))
        else:
            cells.append(match["plain"].rstrip(padding(delimiter)))
        if match["last"]:
            return cells, match.end()
        if len(cells) > MOST_COLUMNS:
            return cells, len(text)
    return None


@functools.cache
def _cell_pattern(delimiter: str) -> re.Pattern[str]:
    pad = f"[{padding(delimiter)}]*"
    stops = " \t" if delimiter == SPACES else re.escape(delimiter)
    inside = '[^"]*(?:""[^"]*)*'
    return re.compile(
        rf'{pad}(?:(?P<open>"{inside}\Z)|'
        rf'(?:"(?P<quoted>{inside})"|(?P<plain>[^{stops}\r\n]*))'
        rf"(?:{pad}(?P<last>{LINE_BREAK})|{pad}[{stops}]))"
    )
