"""Columns that are lined up with spaces, where a cell may be empty or hold a space."""

import itertools
import re
from typing import NamedTuple

import numpy as np

from phasefit._files.read.records import lines_of
from phasefit._files.read.remarks import is_comment, is_rule

FIXED = "\x1f"
"""As a delimiter: what `delimited_at` puts in the gutters."""

_WIDEST_LINE = 2000
_SAMPLE_LINES, _SAMPLE_CHARACTERS = 500, 1 << 16


class Gutters(NamedTuple):
    """Where each run of spaces between two columns starts and ends."""

    spans: list[tuple[int, int]]
    are_ruled: bool
    """Whether dashes under the header span every column, so that a longer cell has overflowed."""


def find_gutters(head: str) -> Gutters | None:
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
        return None
    if rule and re.fullmatch("-+( -+)+ *", rule[0]):
        return Gutters([gap.span() for gap in re.finditer(" ", rule[0].rstrip())], are_ruled=True)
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
    spans = list(zip(edges[1:-1:2], edges[2::2], strict=True))
    return Gutters(spans, are_ruled=False) if spans else None


def delimited_at(gutters: Gutters, text: str) -> str:
    """`text` with `FIXED` in each gutter.

    A cell that overflows a ruled column pushes the rest of its line to the right. Any other line
    that runs through a gutter is left whole.
    """

    def cut(line: str) -> str:
        if is_comment([line.strip()]):
            return line
        padded, cuts, shift = line + " " * gutters.spans[-1][1], [0], 0
        for start, end in gutters.spans:
            if (space := padded.rfind(" ", start + shift, end + shift)) < 0:
                if not gutters.are_ruled:
                    return line
                space = padded.find(" ", start + shift)
                shift = space - start
            cuts.append(space)
        return FIXED.join(padded[a:b] for a, b in itertools.pairwise([*cuts, len(padded)]))

    return "".join(cut(line) + "\n" for line in lines_of(text))
