"""Reading numbers as people write them: with a decimal point or comma, and grouped thousands."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from phasefit._common.errors import InputError, Remedy, moved, refusal
from phasefit._common.status import Status
from phasefit._files.table import Block, Note, Table, is_text, quoted, text_bytes

_OTHER = {".": ",", ",": "."}
_MARK_NAMES = {".": "point", ",": "comma"}
_GROUPING = {mark: f"[{other} '\u00a0\u202f\u2019]" for mark, other in _OTHER.items()}
_NUMERAL = {
    mark: rf"^[+-]?(?:(?:[0-9]+|[1-9][0-9]{{0,2}}(?:{grouping}[0-9]{{3}})+)(?:[{mark}][0-9]*)?"
    rf"|[{mark}][0-9]+)(?:[eE][+-]?[0-9]+)?$"
    for mark, grouping in _GROUPING.items()
}
_MISSING = re.compile(r"[+-]?(?:nan|inf|infinity)|#?n/?a|null|none|#[a-z/0]+[!?]|[-?]", re.I)
_PER_SECOND = {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}


def stands_for_number(cell: str, decimal: str | None) -> bool:
    """Whether `cell` is a number, or a usual way to say that one is missing."""
    numerals = (_NUMERAL[mark] for mark in decimal or _OTHER)
    return any(re.match(numeral, cell[:999]) for numeral in numerals) or bool(
        _MISSING.fullmatch(cell)
    )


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
        columns = [_plain(block.columns[index]) for index in self._indices]
        if self._mark is None:
            self._detect_mark([column for column in columns if is_text(column.type)])
        arrays = [
            self._from_text(column, block, index) if is_text(column.type) else _from_typed(column)
            for column, index in zip(columns, self._indices, strict=True)
        ]
        if block.faults:
            is_faulty = np.isin(np.arange(len(block)), list(block.faults))
            arrays = [np.where(is_faulty, np.nan, array) for array in arrays]
        return arrays

    def where(self, block: Block, row: int, indices: Sequence[int]) -> str:
        """Such as "line 7, column 'mu2'"."""
        names, has_header = self._table.schema.names, self._table.has_header
        labels = ", ".join(quoted(names[i]) if has_header else str(i + 1) for i in indices)
        return f"{block.place(row)}, column{'s' * (len(indices) > 1)} {labels}"

    def located(
        self, error: InputError, block: Block, row: int, arrays: Sequence[NDArray[Any]]
    ) -> InputError:
        """`error`, raised for `row` of the `arrays` read from `block`, in terms of the file."""
        status = Status.NOT_FINITE
        if fault := block.faults.get(row):
            error = refusal(status, f"{fault.cause}.", "mend it", *fault._ways_out)
            return moved(error, block.place(row), Remedy.MASK)
        indices = self._indices
        for index, array in zip(self._indices, arrays, strict=True):
            if not np.isfinite(array[row]):
                cell = block.columns[index][row].as_py()
                found = "an empty cell" if cell in (None, "") else quoted(str(cell))
                spelling = " with a decimal comma" if self._mark == "," and "." in found else ""
                cause = f"{found} is not a finite number{spelling}."
                indices, error = [index], refusal(status, cause, "mend it")
                break
        return moved(error, self.where(block, row, indices), Remedy.MASK)

    def _check_type(self, index: int) -> None:
        field = self._table.schema.field(index)
        kind = field.type.value_type if pa.types.is_dictionary(field.type) else field.type
        usable = (pa.types.is_floating, pa.types.is_integer, pa.types.is_decimal, pa.types.is_null)
        if pa.types.is_duration(kind):
            self._note(f"the durations in column {quoted(field.name)} are read in seconds")
        elif not is_text(kind) and not any(is_kind(kind) for is_kind in usable):
            raise ValueError(
                f"column {quoted(field.name)} holds {kind}, not numbers; choose another column"
            )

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
        digits = pc.replace_substring_regex(pc.if_else(is_number, cells, None), _GROUPING[mark], "")
        return _from_typed(pc.replace_substring(digits, ",", ".").cast(pa.float64()))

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
                place=self.where(block, row, [index]),
            )


def _plain(column: pa.Array) -> pa.Array:
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    return column.cast(pa.string()) if is_text(column.type) else column


def _from_typed(column: pa.Array) -> NDArray[Any]:
    if pa.types.is_duration(column.type):
        ticks = column.cast(pa.int64()).cast(pa.float64(), safe=False)
        column = pc.divide(ticks, _PER_SECOND[column.type.unit])
    if pa.types.is_decimal(column.type):
        column = column.cast(pa.string())  # Arrow's direct cast does not round to nearest
    if column.type != pa.float32():
        column = column.cast(pa.float64(), safe=False)
    return np.asarray(column.to_numpy(zero_copy_only=False))
