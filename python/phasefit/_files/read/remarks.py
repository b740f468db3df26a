"""Lines around a table that are not part of it: comments, rules of dashes and counts of rows."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from phasefit._files.read.numerals import stands_for_number
from phasefit._files.read.records import Record
from phasefit._files.table import matches, text_buffers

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


class Remarks(NamedTuple):
    """What a table's own rows are like, which tells a remark from one of them."""

    widths: range
    most_words: int
    """Cells after the first that hold neither a number nor nothing."""
    labels_look_like_comments: bool

    @classmethod
    def beside(cls, rows: list[Record], widths: range) -> "Remarks":
        plain = [row for row in rows if not is_comment(row.cells) and not is_rule(row.cells)]
        marked = (row for row in rows if is_comment(row.cells) and not is_prose(row.cells))
        fitting = [row for row in marked if len(row.cells) in widths]
        most_words = max((_words(row.cells) for row in plain), default=widths.stop)
        return cls(widths, most_words, widths.start > 1 and len(fitting) > max(len(plain), 2))

    def include(self, cells: Sequence[str]) -> bool:
        if is_rule(cells):
            return True
        if not is_comment(cells):
            return False
        if len(cells) not in self.widths or len(cells) == 1:
            return True
        is_unlike = is_prose(cells) or _words(cells) > self.most_words
        return is_unlike and not self.labels_look_like_comments

    def may_be_among(self, columns: list[pa.Array]) -> bool:
        """A quick look at rows that all have the table's width. A border leaves a column empty."""
        first_cells = next((cells for cells in columns if len(text_buffers(cells)[0])), None)
        if first_cells is None:
            return False
        text, bounds = text_buffers(first_cells)
        first_bytes = text.take(bounds[:-1], mode="clip")
        if first_bytes.min() >= ord("0") and first_bytes.max() <= ord("9"):
            return False
        starts = _FIRST_BYTES.take(first_bytes)
        pattern = _RULE_OR_FOOTER + f"|{_COMMENT}" * (not self.labels_look_like_comments)
        return bool(starts.any() and matches(first_cells.filter(starts), pattern).any())


def _words(cells: Sequence[str]) -> int:
    return sum(bool(cell) and not stands_for_number(cell, None) for cell in cells[1:])
