"""Lines around a table that are not part of it: comments, rules, counts and repeated headers."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from phasefit._common.errors import InputError
from phasefit._files.read.numerals import stands_for_number
from phasefit._files.read.records import Record
from phasefit._files.table import matches, quoted, text_buffers, text_bytes

FIELDS_MARKS = ("#fields:", "#fields")
"""What IIS and Zeek write before the names of the columns."""

_COMMENT = r"^(?:#|%|;|//)"
_RULE_OR_FOOTER = r"^(?:[-=+|:,; \t]*(?:--|==)[-=+|:,; \t]*$|\(\d+\s+rows?\b|\d+ rows? (?:in|sel))"
_FIRST_BYTES = np.isin(np.arange(256), list(b"#%;/-=+:("))


def is_comment(cells: Sequence[str]) -> bool:
    """Whether a row starts as a comment does. So may data, such as the label #7."""
    return bool(re.match(_COMMENT, cells[0])) and not stands_for_number(cells[0], None)


def is_prose(cells: Sequence[str]) -> bool:
    """Whether a row starts with a comment's mark that is no part of a label."""
    mark, _, rest = cells[0].partition(" ")
    return bool(re.fullmatch("#+|;+|%|//", mark)) and not (rest and len(cells) > 1)


def is_rule(cells: Sequence[str]) -> bool:
    return bool(re.match(_RULE_OR_FOOTER, " ".join(cells)[:999]))


def plain_rows(rows: Iterable[Record]) -> list[Record]:
    return [row for row in rows if not is_comment(row.cells) and not is_rule(row.cells)]


class Remarks(NamedTuple):
    """What a table's own rows are like, which tells a remark from one of them."""

    widths: range
    most_words: int
    """Cells after the first that hold neither a number nor nothing."""
    labels_look_like_comments: bool
    starts_with_digits: bool = False
    """Whether the rows start with numbers or times, so that a mark cannot be part of a label."""
    header: tuple[str, ...] = ()
    """The names of the columns, which are repeated where several files were joined."""

    @classmethod
    def beside(cls, rows: list[Record], widths: range, header: Sequence[str] = ()) -> "Remarks":
        names = _names(header)
        is_like_data = all(stands_for_number(name, None) for name in names)
        plain = [row for row in plain_rows(rows) if _names(row.cells) != names]
        marked = (row for row in rows if is_comment(row.cells) and not is_prose(row.cells))
        fitting = [row for row in marked if len(row.cells) in widths]
        return cls(
            widths,
            max((_words(row.cells) for row in plain), default=widths.stop),
            widths.start > 1 and len(fitting) > max(len(plain), 2),
            len(plain) > 1
            and all(re.match(r"[-+.]?\d[-+\d.,:/ TZeE]*$", r.cells[0]) for r in plain),
            () if is_like_data else tuple(header),
        )

    def include(self, cells: Sequence[str]) -> bool:
        if is_rule(cells) or self._is_header(cells):
            return True
        if not is_comment(cells):
            return False
        if len(cells) not in self.widths or len(cells) == 1 or cells[0].lower() in FIELDS_MARKS:
            return True
        is_unlike = is_prose(cells) or self.starts_with_digits or _words(cells) > self.most_words
        return is_unlike and not self.labels_look_like_comments

    def check_fields(self, cells: Sequence[str]) -> None:
        """Refuse a #Fields line that names other columns, as a reconfigured server writes."""
        if self.header and cells[0].lower() in FIELDS_MARKS and not self._is_header(cells[1:]):
            cause = f"the columns change at the line {quoted(' '.join(cells))}"
            raise InputError(cause, "split the file there")

    def may_be_among(self, columns: list[pa.Array]) -> bool:
        """A quick look at rows that all have the table's width. A border leaves a column empty."""
        first_cells = next((cells for cells in columns if len(text_buffers(cells)[0])), None)
        if first_cells is None:
            return False
        if self.header and all(map(_holds, columns, self.header)):
            return True
        text, bounds = text_buffers(first_cells)
        first_bytes = text.take(bounds[:-1], mode="clip")
        if first_bytes.min() >= ord("0") and first_bytes.max() <= ord("9"):
            return False
        starts = _FIRST_BYTES.take(first_bytes)
        pattern = _RULE_OR_FOOTER
        pattern += "|(?i)^#fields" if self.labels_look_like_comments else f"|{_COMMENT}"
        return bool(starts.any() and matches(first_cells.filter(starts), pattern).any())

    def _is_header(self, cells: Sequence[str]) -> bool:
        if not self.header or self.header[-1] not in "".join(cells):  # quick for most rows
            return False
        return _names(cells) == _names(self.header)


def _holds(cells: pa.Array, name: str) -> bool:
    return name.encode() in text_bytes(cells) and pc.any(pc.match_substring(cells, name)).as_py()


def _names(cells: Sequence[str]) -> tuple[str, ...]:
    """A file that was joined to another may have kept its byte-order mark."""
    return tuple(cell.removeprefix("\ufeff").strip('"') for cell in cells if cell)


def _words(cells: Sequence[str]) -> int:
    return sum(bool(cell) and not stands_for_number(cell, None) for cell in cells[1:])
