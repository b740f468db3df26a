"""Reading observations that may be written with units, such as 1:02:05 or 12ms, in seconds."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from phasefit._common.errors import InputError, Remedy, WayOut
from phasefit._core.text import parse_durations
from phasefit._files.read.numerals import NumberReader
from phasefit._files.table import Block, Note, Table, quoted, text_buffers

_SECONDS_IN_LAST_PART = {None: 0, "mm:ss": 1, "hh:mm": 60}
_DOUBTS: dict[int, tuple[str, WayOut]] = {  # by the codes of the core
    1: ("is it minutes and seconds, or hours and minutes?", Remedy.CLOCK),
    2: ("is the comma decimal, or does it group thousands?", Remedy.DECIMAL_MARK),
}


class Notation(NamedTuple):
    """What the user has said of how values are written, and what to do with a cell in doubt."""

    decimal: str | None
    clock: str | None
    date_order: str | None
    time_format: str | None
    on_doubt: Callable[[InputError], None]


def stands_for_duration(cell: str) -> bool:
    text = np.frombuffer(cell.encode(), np.uint8)
    seconds, doubts = parse_durations(text, np.array([0, len(text)], np.int32), "\0", 0)
    return bool(doubts[0]) or not math.isnan(seconds[0])


class DurationReader(NumberReader):
    """Reads numbers as they are, and durations in seconds. One log cannot hold both."""

    def __init__(
        self, table: Table, indices: Sequence[int], notation: Notation, note: Note
    ) -> None:
        super().__init__(table, indices, notation.decimal, note)
        self._clock, self._on_doubt = notation.clock, notation.on_doubt
        self._has_units: bool | None = None

    @property
    def in_seconds(self) -> bool:
        types = (self._table.schema.types[index] for index in self._indices)
        return bool(self._has_units) or any(map(pa.types.is_temporal, types))

    def _expected(self, cell: str) -> str:
        return "a duration" if self._has_units else super()._expected(cell)

    def _detect_mark(self, columns: list[pa.Array]) -> None:
        if not self._has_units:
            super()._detect_mark(columns)

    def _from_text(self, cells: pa.Array, block: Block, index: int) -> NDArray[Any]:
        if self._has_units is False:
            numbers = super()._from_text(cells, block, index)
            if not np.isnan(numbers).any():
                return numbers
        unit = _SECONDS_IN_LAST_PART[self._clock]
        seconds, doubts = parse_durations(*text_buffers(cells), self._mark or "\0", unit)
        if cells.null_count:
            seconds[np.asarray(cells.is_null(), bool)] = np.nan
        has_unit = ~np.isnan(seconds)
        if self._has_units and has_unit.all():
            return seconds
        for code, (doubt, way_out) in _DOUBTS.items():
            self._doubt(doubts == code, block, index, doubt, way_out)
        numbers = super()._from_text(pc.if_else(has_unit, None, cells), block, index)
        # Zero, and a negative marker, mean the same in any unit.
        is_bare, has_unit = numbers > 0, seconds > 0
        if self._has_units is None and (is_bare.any() or has_unit.any()):
            self._has_units = bool(has_unit.sum() > is_bare.sum())
        odd = is_bare if self._has_units else has_unit
        doubt = f"it has {'no' if self._has_units else 'a'} unit, unlike other cells."
        self._doubt(odd, block, index, doubt, "write all with a unit, or all without")
        return np.where(odd, np.nan, np.fmax(seconds, numbers))

    def _doubt(
        self, rows: NDArray[np.bool_], block: Block, index: int, doubt: str, way_out: WayOut
    ) -> None:
        """Report the first of `rows` that lines up with the columns."""
        row = next((int(row) for row in np.flatnonzero(rows) if row not in block.faults), None)
        if row is not None:
            cause = f"{quoted(block.columns[index][row].as_py())} is ambiguous: {doubt}"
            place = self._table.where(block, row, index)
            self._on_doubt(InputError(cause, way_out, place=place))
