"""Reading numbers as people write them: with a decimal point or comma, and grouped thousands."""

import copy
import functools
import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from phasefit._common.errors import InputError, MomentError, Remedy, WayOut, moved, refusal
from phasefit._common.status import Status
from phasefit._files.table import (
    PER_SECOND,
    Block,
    Note,
    Table,
    cell_text,
    is_text,
    matches,
    plain,
    plain_type,
    quoted,
    text_bytes,
    ticks,
)

_OTHER = {".": ",", ",": "."}
_MARK_NAMES = {".": "point", ",": "comma"}
_GROUPING = {mark: f"[{other} '\u00a0\u202f\u2019]" for mark, other in _OTHER.items()}
_NUMERAL = {
    mark: rf"^[+-]?(?:(?:[0-9]+|[1-9][0-9]{{0,2}}(?:{grouping}[0-9]{{3}})+)(?:[{mark}][0-9]*)?"
    rf"|[{mark}][0-9]+)(?:[eE][+-]?[0-9]+)?$"
    for mark, grouping in _GROUPING.items()
}
# As in #DIV/0!, #NAME? and #N/A, and in their translations.
_SHEET_ERROR = r"#(?:[^\s#]+[!?]|[^\s#\d]{1,2}/[^\s#\d]{1,2}|na|nv|yok|hiányzik|není_k_dispozici)"
_MISSING = rf"(?i)^(?:[+-]?(?:nan|inf|infinity)|n/?a|nat|null|none|{_SHEET_ERROR}|[-?])$"


def stands_for_number(cell: str, decimal: str | None) -> bool:
    """Whether `cell` is a number, or a usual way to say that one is missing."""
    patterns = [*(_NUMERAL[mark] for mark in decimal or _OTHER), _MISSING]
    return any(re.match(pattern, cell[:999]) for pattern in patterns)


def are_missing(cells: pa.Array) -> NDArray[np.bool_]:
    """Which cells of text are null, empty, or a usual way to say that a value is missing."""
    return matches(cells.fill_null(""), f"^$|{_MISSING}")


class NumberReader:
    """Reads chosen columns of a table as floats, with one decimal mark throughout.

    What is no number becomes NaN, as does a whole row whose cells do not line up.
    """

    def __init__(
        self, table: Table, indices: Sequence[int], decimal: str | None, note: Note
    ) -> None:
        self._table = table
        self._indices = indices
        self._is_stated = decimal is not None
        self._mark = decimal
        self._note = note
        for index in indices:
            self._check_type(index)

    def read(self, block: Block) -> list[NDArray[Any]]:
        columns = self._in_one_notation(block, self._indices)
        arrays = [
            self._from_text(column, block, index) if is_text(column.type) else _from_typed(column)
            for column, index in zip(columns, self._indices, strict=True)
        ]
        if block.faults:
            is_faulty = block.is_faulty()
            arrays = [np.where(is_faulty, np.nan, array) for array in arrays]
        return arrays

    def read_ahead(self, block: Block) -> Callable[[], list[NDArray[Any]]]:
        """On any thread: a function that stands in for `read(block)` when the block's turn comes.

        A copy of this reader tries the block. Its result holds unless it had something to learn or
        to say, or this reader has learnt something since.
        """
        known, trial = dict(vars(self)), copy.copy(self)
        vars(trial).update(muted := known | dict.fromkeys(("_note", "_on_doubt"), _give_up))
        try:
            arrays = trial.read(block)
        except ValueError:
            return functools.partial(self.read, block)
        return lambda: arrays if (vars(trial), vars(self)) == (muted, known) else self.read(block)

    def located(
        self, error: InputError, block: Block, row: int, arrays: Sequence[NDArray[Any]]
    ) -> InputError:
        """`error`, raised for `row` of the `arrays` read from `block`, in terms of the file."""
        for index, array in zip(self._indices, arrays, strict=True):
            if not np.isfinite(array[row]):
                return self.unreadable(block, row, index, Remedy.MASK)
        return moved(error, self._table.where(block, row, *self._indices), Remedy.MASK)

    def unreadable(self, block: Block, row: int, index: int, *ways_out: WayOut) -> MomentError:
        """Why a cell was read as NaN or as infinite."""
        if fault := block.faults.get(row):
            cause, place = fault.cause, block.place(row)
            ways_out = (*fault._ways_out, *ways_out)
        else:
            cell = cell_text(block.columns[index], row)
            cause = f"{quoted(cell) if cell else 'an empty cell'} is not {self._expected(cell)}"
            place = self._table.where(block, row, index)
        return refusal(Status.NOT_FINITE, f"{cause}.", "mend it", *ways_out, place=place)

    def _expected(self, cell: str) -> str:
        if self._mark == "," and "." in cell:
            return "a finite number with a decimal comma"
        return "a finite number"

    def _check_type(self, index: int) -> None:
        kind = plain_type(self._table.schema.types[index])
        usable = (pa.types.is_floating, pa.types.is_integer, pa.types.is_decimal, pa.types.is_null)
        if pa.types.is_duration(kind) or pa.types.is_time(kind):
            self._note(f"the durations in {self._table.name(index)} are read in seconds")
        elif not is_text(kind) and not any(is_kind(kind) for is_kind in usable):
            cause = f"{self._table.name(index)} holds {kind}, not numbers"
            if pa.types.is_temporal(kind):
                raise InputError(cause, "choose another column", Remedy.FROM_TIMES)
            raise InputError(cause, "choose another column")

    def _in_one_notation(self, block: Block, indices: Sequence[int]) -> list[pa.Array]:
        """These columns. Cells that were numbers get the decimal mark that the text cells use."""
        columns = [(plain(block.columns[i]), block.is_number.get(i)) for i in indices]
        if self._mark is None:
            texts = ((c, is_number) for c, is_number in columns if is_text(c.type))
            self._detect_mark(
                [c if is_number is None else c.filter(~is_number) for c, is_number in texts]
            )
        return [
            pc.if_else(is_number, pc.replace_substring(cells, ".", ","), cells)
            if self._mark == "," and is_number is not None
            else cells
            for cells, is_number in columns
        ]

    def _detect_mark(self, columns: list[pa.Array]) -> None:
        text = b"".join(map(text_bytes, columns))
        if b"." not in text and b"," not in text:
            return
        cells = pc.utf8_trim_whitespace(pa.concat_arrays(columns))
        with_point, with_comma = (pc.match_substring_regex(cells, _NUMERAL[m]) for m in ".,")
        if pc.any(pc.and_not(with_point, with_comma)).as_py():
            self._mark = "."
        elif pc.any(pc.and_not(with_comma, with_point)).as_py():
            self._mark = ","
            self._note("numbers are read with a decimal comma")
        elif b"." in text_bytes(cells.filter(with_point)):
            self._mark = "."
            if self._table.delimiter == ";":
                self._note("points are read as decimal", Remedy.DECIMAL_COMMA)

    def _from_text(self, cells: pa.Array, block: Block, index: int) -> NDArray[Any]:
        mark = self._mark or "."
        try:
            if mark == ".":
                return _from_typed(cells.cast(pa.float64()))
            if b"." not in text_bytes(cells):
                return _from_typed(pc.replace_substring(cells, ",", ".").cast(pa.float64()))
        except pa.ArrowInvalid:
            pass  # not all are plain numbers
        cells = pc.utf8_trim_whitespace(cells)
        is_number = pc.match_substring_regex(cells, _NUMERAL[mark])
        if not self._is_stated:
            self._refuse_other_mark(cells, is_number, block, index)
        return _from_typed(self._bare(pc.if_else(is_number, cells, None)).cast(pa.float64()))

    def _bare(self, numerals: pa.Array) -> pa.Array:
        """With a decimal point, and without grouping."""
        digits = pc.replace_substring_regex(
            pc.utf8_trim_whitespace(numerals), _GROUPING[self._mark or "."], ""
        )
        return pc.replace_substring(digits, ",", ".")

    def _refuse_other_mark(
        self, cells: pa.Array, is_number: pa.Array, block: Block, index: int
    ) -> None:
        other = _OTHER[self._mark or "."]
        is_doubtful = pc.and_(
            pc.match_substring_regex(cells, _NUMERAL[other]), pc.match_substring(cells, other)
        )
        for row in pc.indices_nonzero(is_doubtful).to_pylist():
            if row in block.faults:
                continue
            doubt = (
                f"is the {_MARK_NAMES[other]} decimal, or does it group thousands?"
                if is_number[row].as_py()
                else f"it has a decimal {_MARK_NAMES[other]}, unlike other numbers in the file."
            )
            raise InputError(
                f"{quoted(cells[row].as_py())} is ambiguous: {doubt}",
                Remedy.DECIMAL_MARK,
                "write every number with a decimal point and no grouping",
                place=self._table.where(block, row, index),
            )


def _give_up(*said: object) -> None:
    raise ValueError(said)


def _from_typed(column: pa.Array) -> NDArray[Any]:
    if pa.types.is_temporal(column.type):
        count = ticks(column).cast(pa.float64(), safe=False)
        column = pc.divide(count, PER_SECOND[column.type.unit])
    if pa.types.is_decimal(column.type):
        column = column.cast(pa.string())  # Arrow's direct cast does not round to nearest
    if column.type != pa.float32():
        column = column.cast(pa.float64(), safe=False)
    return np.asarray(column.to_numpy(zero_copy_only=False))
