"""Totals and averages among a log's rows, which are no observations."""

import math
import re
from collections import deque
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from phasefit._common.errors import counted
from phasefit._common.types import Floats
from phasefit._files import (
    Block,
    Note,
    cell_text,
    is_text,
    matches,
    plain,
    plain_type,
    quoted,
    text_buffers,
)

_SURE = r"(?:grand |sub ?-?)?totals?|aggregated?"
_LIKELY = r"sum|average|avg|mean|median|min(?:imum)?|max(?:imum)?|st(?:d|dev|d ?dev)|count|overall"
_LABEL = rf"(?i)^\W*(?:{_SURE}|{_LIKELY})\W*(?:\(.*)?$|^total |. total$|^#+ "
# At the table's end, one such word in a cell is enough.
_LAST_LABEL = re.compile(rf"(?i)(?<![\w/.-])(?:{_SURE}|{_LIKELY}|all|percentile)(?![\w/-])")
_SURE_LABEL = re.compile(rf"(?i)^\W*(?:{_SURE})\W*$")
_COMMENT = r"^#+[^\s\d#]"  # as in #seed, which may also be a label such as #general
_SMALL_TABLE_BYTES = 8 << 20  # up to which every column may confirm a total
_LAST_ROWS = 16  # in which a summary of the whole table is looked for
_LABEL_COLUMNS = 2  # of those that hold words, from the left
_DROP, _KEEP = "pass --summary-rows drop to leave such rows out", "pass --summary-rows keep"


class Rows(NamedTuple):
    """A block, with its observations and times. `is_data` is cleared for a summary."""

    block: Block
    values: Floats
    times: list[NDArray[np.void]]
    is_data: NDArray[np.bool_]


class _Row(NamedTuple):
    rows: Rows
    row: int
    label: str
    lacks_label: bool

    @property
    def value(self) -> float:
        return float(self.rows.values[self.row])

    @property
    def rounding(self) -> float:
        """Half a unit of the value's last decimal."""
        decimals = np.format_float_positional(self.value, trim="-").partition(".")[2]
        return 0.5 * 0.1 ** len(decimals)


class SummaryRows:
    """Leaves out the rows that surely sum up the others, and points out those that may."""

    def __init__(self, value_columns: Collection[int], drops_all: bool, note: Note) -> None:
        self._value_columns = value_columns
        self._drops_all = drops_all
        self._note = note
        self._total, self._count = 0.0, 0  # of all the rows so far
        self._labelled, self._first_labelled = 0, ""  # of those let through
        self._blocks: list[Block] = []  # all of them, while the table is small
        self._bytes = 0

    def marked(self, stream: Iterable[Rows]) -> Iterator[Rows]:
        """`stream`, held back by the rows that may turn out to be its last."""
        held: deque[Rows] = deque()
        for rows in stream:
            self._add(rows.values, 1)
            held.append(rows)
            self._bytes += sum(column.nbytes for column in rows.block.columns)
            self._blocks.append(rows.block)
            if self._bytes > _SMALL_TABLE_BYTES:
                self._blocks.clear()
            while sum(len(later.block) for later in held) - len(held[0].block) > _LAST_ROWS:
                yield self._with_labels_judged(held.popleft())
        self._judge_end(list(held))
        yield from map(self._with_labels_judged, held)
        if self._labelled:
            rows_named = f"{counted(self._labelled, 'row')} named like a summary or a comment"
            if self._drops_all:
                self._note(f"left out {rows_named}, from {self._first_labelled}")
            else:
                self._note(f"counted {rows_named}, from {self._first_labelled}", _DROP)

    def _add(self, values: Floats, sign: int) -> None:
        usable = values if values.min() >= 0 else values[values >= 0]
        with np.errstate(over="ignore"):
            self._total += sign * float(usable.sum())
        self._count += sign * len(usable)

    def _with_labels_judged(self, rows: Rows) -> Rows:
        for cells in _label_columns(rows.block, self._value_columns):
            if not matches(pc.unique(cells), f"{_LABEL}|{_COMMENT}").any():
                continue
            is_comment = matches(cells, _COMMENT)
            is_comment &= 2 * is_comment.sum() < len(cells)
            found = np.flatnonzero((matches(cells, _LABEL) | is_comment) & rows.is_data)
            if len(found) and not self._labelled:
                row = int(found[0])
                self._first_labelled = f"{rows.block.place(row)}: {quoted(cell_text(cells, row))}"
            self._labelled += len(found)
            rows.is_data[found] = not self._drops_all
        return rows

    def _judge_end(self, held: list[Rows]) -> None:
        """Find the earliest row from which on the table only sums itself up."""
        places = [(rows, row) for rows in held for row in range(len(rows.block))[-_LAST_ROWS - 1 :]]
        if not places:
            return None
        before, *last = self._described(places[-_LAST_ROWS - 1 :])
        for entry in last:
            self._add(np.array([entry.value]), -1)
        last = [entry for entry in last if entry.label or entry.value >= 0]  # without any footer
        doubtful: list[_Row] = []
        for start, entry in enumerate(last):
            run, above = last[start:], [before, *last[:start]]
            if self._is_sure(run, above):
                return self._leave_out(run)
            doubtful = doubtful or (run if self._is_doubtful(run, above) else [])
            self._add(np.array([entry.value]), 1)
        if doubtful and self._drops_all:
            self._leave_out(doubtful)
        elif doubtful:
            place = doubtful[0].rows.block.place(doubtful[0].row)
            self._note(f"{place} is counted, though it may sum up the rows above", _DROP)
        return None

    def _described(self, places: list[tuple[Rows, int]]) -> list[_Row]:
        """Each row with what its other cells say of it."""
        described, is_named = [], []
        for rows, row in places:
            columns = enumerate(rows.block.columns)
            others = (c for index, c in columns if index not in self._value_columns)
            cells = [_name_in(column, row) for column in others if column.type != pa.null()]
            own = [_name_in(rows.block.columns[index], row) for index in self._value_columns]
            label = next((cell for cell in cells + own if _LAST_LABEL.search(cell[:40])), "")
            is_named.append(any(cells[:1]))
            described.append(_Row(rows, row, label, is_named[0] and not is_named[-1]))
        return described

    def _is_sure(self, run: list[_Row], above: list[_Row]) -> bool:
        """Each row has its own name of a summary, or has lost its name; and the numbers agree."""
        fits = [self._sums_up(e, 1e-3, e.rounding if e.label else 0) for e in run]
        labels = [entry.label for entry in run if entry.label]
        if len(set(labels)) < len(labels):  # a name that comes again is that of a group
            return False
        if not all(e.label or (e.lacks_label and fit) for e, fit in zip(run, fits, strict=True)):
            return False
        if self._labelled or any(entry.label for entry in above):  # such names are data here
            return self._count > 1 and math.isclose(run[0].value, self._total, rel_tol=1e-9)
        named = [entry for entry in run if _SURE_LABEL.match(entry.label)]
        if named and all(math.isnan(entry.value) for entry in run):  # no observation is lost
            return True
        return any(fits) or any(self._is_total(entry, len(run)) for entry in named)

    def _is_total(self, entry: _Row, last_rows: int) -> bool:
        """Whether the row holds a sum of rounded values, or a sum in another column."""
        roundings = entry.rounding * math.sqrt(self._count + 1)
        if abs(entry.value - self._total) <= min(roundings, 0.02 * self._total) and entry.value:
            return True
        for index, column in enumerate(entry.rows.block.columns if self._blocks else ()):
            (own,) = _plain_numbers(column[entry.row : entry.row + 1])
            if own > 0 and index not in self._value_columns:
                cells = np.concatenate([_plain_numbers(b.columns[index]) for b in self._blocks])
                above = cells[:-last_rows][cells[:-last_rows] > 0]
                is_numbering = (np.diff([*above, own]) == 1).all()  # as 1 + 2 is 3
                if len(above) > 1 and not is_numbering and math.isclose(own, above.sum()):
                    return True
        return False

    def _is_doubtful(self, run: list[_Row], above: list[_Row]) -> bool:
        """Only their names say so; or only their values, to the last digit."""
        first, *others = run
        if first.label:
            is_named_so = all(e.label for e in others) and not any(e.label for e in above)
            return is_named_so and not re.search(_LABEL, first.label)  # those are counted apart
        if self._count < 2 or any(e.value == first.value for e in (*above, *others)):
            return False
        is_finer = all(first.rounding < entry.rounding for entry in above) and first.rounding < 0.5
        if first.value < self._total and self._count < 4 and not is_finer:
            return False  # a mean by chance
        rounding = first.rounding if is_finer else 0
        return self._sums_up(first, 1e-9, rounding) and all(
            self._sums_up(e, 1e-3) for e in others[:1]
        )

    def _sums_up(self, entry: _Row, rtol: float, atol: float = 0) -> bool:
        summaries = (self._total, self._total / max(self._count, 1))
        is_close = (math.isclose(entry.value, s, rel_tol=rtol, abs_tol=atol) for s in summaries)
        return self._total > 0 and any(is_close)

    def _leave_out(self, run: list[_Row]) -> None:
        for entry in run:
            entry.rows.is_data[entry.row] = False
        first = run[0]
        label = f": {quoted(first.label)}" if first.label else ""
        self._note(
            f"left out {counted(len(run), 'row')} summing up the others, from "
            f"{first.rows.block.place(first.row)}{label}",
            f"{_KEEP} to count every row",
        )


def point_out_totals(
    blocks: Iterable[Block], moments: Collection[int], note: Note
) -> Iterator[Block]:
    """The `blocks` of a table of moments, with a note on the first row that is named as a total."""
    has_told = False
    for block in blocks:
        for cells in () if has_told else _label_columns(block, moments)[:1]:
            last = cells[-_LAST_ROWS:]
            if (is_total := matches(last, _SURE_LABEL.pattern)).any():
                row, has_told = len(cells) - len(last) + int(is_total.argmax()), True
                name = quoted(cell_text(cells, row))
                note(f"{block.place(row)} is fitted like any other, though it is named {name}")
        yield block


def _label_columns(block: Block, value_columns: Collection[int]) -> list[pa.Array]:
    found = []
    for index, column in enumerate(block.columns):
        if index not in value_columns and is_text(plain_type(column.type)):
            cells = plain(column)
            if text_buffers(cells)[0].max(initial=0) >= ord("A"):
                found.append(cells)
            if len(found) == _LABEL_COLUMNS:
                break
    return found


def _name_in(column: pa.Array, row: int) -> str:
    """Only text can name a row. A cell of another type is not looked at, but is not empty."""
    if is_text(plain_type(column.type)):
        return cell_text(column, row)
    return "?" if column[row].is_valid else ""


def _plain_numbers(column: pa.Array) -> Floats:
    """NaN for a cell that is not written as a plain number."""
    cells = plain(column)
    if is_text(cells.type):
        cells = pc.if_else(matches(cells, r"^\d+(\.\d+)?$"), cells, None)
    elif not (pa.types.is_integer(cells.type) or pa.types.is_floating(cells.type)):
        return np.full(len(cells), np.nan)
    return np.asarray(cells.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False))
