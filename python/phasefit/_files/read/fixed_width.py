"""Columns that are lined up with spaces, where a cell may be empty or hold a space."""

import itertools
import re
from typing import TypeAlias

import numpy as np

from phasefit._files.read.records import lines_of
from phasefit._files.read.remarks import is_comment, is_rule

FIXED = "\x1f"
"""As a delimiter: what `delimited_at` puts in the gutters."""

Gutters: TypeAlias = tuple[tuple[int, int], ...]  # where each starts and ends

_WIDEST_LINE = 2000
_SAMPLE_LINES, _SAMPLE_CHARACTERS = 500, 1 << 16


def find_gutters(head: str) -> Gutters:
    """The gutters under the first line, unless runs of spaces split every row alike anyway."""
    lines = lines_of(head[:_SAMPLE_CHARACTERS])[:_SAMPLE_LINES]
    lines = [line for line in lines if line.strip() and not is_comment([line.strip()])]
    rules = [index for index, line in enumerate(lines) if index and is_rule([line.strip()])]
    rule = [lines[rules[0]]] if rules and re.search("- +-", lines[rules[0]]) else []
    lines = lines[rules[0] - 1 :] if rule else lines
    lines = [line for line in lines if not is_rule([line.strip()])]
    is_even = len({len(line.split()) for line in lines}) < 2
    is_padded = rule or any(re.search(r"\S  +\S", line) for line in lines)
    if is_even or not is_padded or "\t" in head or (width := max(map(len, lines))) > _WIDEST_LINE:
        return ()
    filled = np.array([[c != " " for c in line.ljust(width)[:width]] for line in [*lines, *rule]])
    edges = np.flatnonzero(np.diff(filled.any(axis=0), prepend=False, append=False)).tolist()
    while len(edges) > 2:  # a column has both a name and cells; only the first may lack the name
        spans = list(zip(edges[::2], edges[1::2], strict=True))
        is_column = (
            filled[1:, a:b].any() and (a == edges[0] or filled[0, a:b].any()) for a, b in spans
        )
        stray = next((index for index, whole in enumerate(is_column) if not whole), None)
        if stray is None:
            break
        nearby = [g for g in (2 * stray - 1, 2 * stray + 1) if 0 < g < len(edges) - 1]
        narrowest = min(nearby, key=lambda g: edges[g + 1] - edges[g])
        del edges[narrowest : narrowest + 2]
    return tuple(zip(edges[1:-1:2], edges[2::2], strict=True))


def delimited_at(gutters: Gutters, text: str) -> str:
    """`text` with `FIXED` in each gutter. A line that runs through one is left whole."""

    def cut(line: str) -> str:
        padded = line.ljust(gutters[-1][1])
        cuts = [padded.rfind(" ", start, end) for start, end in gutters]
        if -1 in cuts or is_comment([line.strip()]):
            return line
        return FIXED.join(padded[a:b] for a, b in itertools.pairwise([0, *cuts, len(padded)]))

    return "".join(cut(line) + "\n" for line in lines_of(text))
