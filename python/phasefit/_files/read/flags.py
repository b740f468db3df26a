"""Reading a column that says yes or no."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from phasefit._common.errors import InputError, refusal
from phasefit._common.status import Status
from phasefit._files.read.numerals import NumberReader, are_missing
from phasefit._files.table import Block, Note, Table, cell_text, matches, plain, quoted

_NO_AND_YES = "0 1 false true f t no yes n y".split()  # noqa: SIM905


class FlagReader(NumberReader):
    """Gives 1 for yes, 0 for no, and NaN for a cell that says neither.

    If `value` is given, it means yes, and every other cell that is not missing means no. Otherwise
    a column that seems to hold codes is refused with the `remedy`.
    """

    def __init__(
        self, table: Table, index: int, value: str | None, remedy: str, note: Note
    ) -> None:
        super().__init__(table, [index], None, note)
        self._value, self._remedy = value, remedy
        self._answers: set[float] = set()

    def read(self, block: Block) -> list[NDArray[Any]]:
        (index,) = self._indices
        cells = _spelling(plain(block.columns[index]).cast(pa.string()).fill_null(""))
        is_missing = are_missing(cells)
        if self._value is None:
            places = pc.index_in(cells, pa.array(_NO_AND_YES)).cast(pa.float64())
            flags = places.to_numpy(zero_copy_only=False) % 2
        else:
            is_value = np.asarray(pc.equal(cells, _spelling(pa.array([self._value]))[0]), bool)
            flags = np.where(is_missing & ~is_value, np.nan, is_value)
        is_faulty = block.is_faulty()
        flags[is_faulty] = np.nan
        self._answers |= set(np.unique(flags[~np.isnan(flags)]).tolist())
        # Once both yes and no have been seen, "unknown" or -1 is an invalid cell, and no code.
        is_code = np.isnan(flags) & ~is_missing & ~is_faulty
        if len(self._answers) == 2:
            is_code &= matches(cells, r"^\d|^.$")
        if is_code.any():
            row = int(is_code.argmax())
            cause = f"{quoted(cell_text(block.columns[index], row))} is not {self._expected('')}"
            place = self._table.where(block, row, index)
            raise refusal(Status.NOT_FINITE, cause, self._remedy, place=place)
        return [flags]

    def check_value_was_found(self) -> None:
        if self._value is not None and 1 not in self._answers:
            cause = f"{self._table.name(*self._indices)} never holds {quoted(self._value)}"
            raise InputError(cause, "check its spelling")

    def _expected(self, cell: str) -> str:
        return "1 or 0, true or false, or yes or no" if self._value is None else "a known state"

    def _check_type(self, index: int) -> None:
        if pa.types.is_nested(kind := self._table.schema.types[index]):
            raise InputError(f"{self._table.name(index)} holds {kind}", "choose another column")


def _spelling(cells: pa.Array) -> pa.Array:
    """In lower case, and with a whole number such as 2.0 as 2."""
    text = pc.utf8_lower(pc.utf8_trim_whitespace(cells))
    return pc.replace_substring_regex(text, r"^(-?\d+)[.,]0+$", r"\1")
