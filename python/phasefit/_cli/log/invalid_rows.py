"""Rows that give no observation. They stop the run, are left out and counted, or fail a group."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phasefit._cli.log.choices import Choices
from phasefit._common.errors import InputError, Remedy, WayOut, counted, refusal
from phasefit._common.status import Status
from phasefit._common.types import Floats
from phasefit._files import (
    Block,
    Note,
    NumberReader,
    Table,
    are_missing,
    cell_text,
    is_text,
    plain,
    quoted,
    stands_for_timestamp,
)

_DROP = "pass --drop-invalid to leave such rows out"
_LOST_JOBS = (
    "rows without a size may be lost jobs, such as calls that were abandoned, and without them the "
    "waits are too short and the servers too few."
)


class Quantity(NamedTuple):
    """Values of a block that must be finite and not negative, and the columns they come from."""

    noun: str
    values: Floats
    reader: NumberReader
    indices: tuple[int, ...]


class InvalidRows:
    def __init__(
        self, table: Table, choices: Choices, note: Note, clock_remedies: Callable[[], list[WayOut]]
    ) -> None:
        self._table = table
        self._clock_remedies = clock_remedies
        # Where the rows are the jobs of a queue, the quantities that give their sizes.
        sizes = ("observation", "time") if choices.between else ("observation",)
        self._job_sizes = () if choices.as_sample else sizes
        self._may_have_lost_jobs = False
        self._drops = choices.drop_invalid
        self.masks = choices.masks and not choices.drop_invalid
        self._has_groups = choices.by is not None
        self._note = note
        self._has_told = False
        self._counts: Counter[str] = Counter()
        self._examples: dict[str, str] = {}

    def find(
        self, block: Block, quantities: list[Quantity], among: NDArray[np.bool_]
    ) -> NDArray[np.bool_]:
        """Which of the rows `among` those of the block are invalid."""
        invalid = np.zeros(len(block), bool)
        for quantity in quantities:
            if quantity.values.min() >= 0 and quantity.values.max() < np.inf:
                continue
            rows = among & ~invalid & ~((quantity.values >= 0) & (quantity.values < np.inf))
            if self._drops:
                self._count(block, quantity, rows)
                self._may_have_lost_jobs |= quantity.noun in self._job_sizes and bool(rows.any())
            elif rows.any():
                self.refuse(self._error(block, quantity, int(rows.argmax())))
            invalid |= rows
        return invalid

    def refuse(self, error: InputError) -> None:
        """Stop. If groups may fail instead, tell of the first cause."""
        if not self.masks:
            raise error
        if not self._has_told:
            ways_out = (way for way in error._ways_out if way is not Remedy.MASK)
            self._note(f"a sample has no fit: {error.place}: {error.cause}", *ways_out)
        self._has_told = True

    def report(self) -> None:
        if self._counts:
            kinds = (f"{n:,} {kind} ({self._examples[kind]})" for kind, n in self._counts.items())
            self._note(f"left out {counted(self._counts.total(), 'row')}: {', '.join(kinds)}")
        if self._may_have_lost_jobs:
            self._note(_LOST_JOBS, "give them a typical size")

    def _error(self, block: Block, quantity: Quantity, row: int) -> InputError:
        noun, values, reader, indices = quantity
        remedies: list[WayOut] = [_DROP, Remedy.MASK] if self._has_groups else [_DROP]
        place = self._table.where(block, row, *indices)
        cell = cell_text(block.columns[indices[0]], row)
        if len(indices) == 2:
            cause = "the end is before the start."
            remedies = ["mend it", *self._clock_remedies(), *remedies]
            if not (values > 0).any() and len(block) > 1:
                remedies = ["name the start first", *self._clock_remedies()]
            error = refusal(Status.NOT_POSITIVE, cause, *remedies, place=place)
        elif -np.inf < values[row] < 0:
            cause = f"the {noun} {float(values[row])!r} is negative."
            error = refusal(Status.NOT_POSITIVE, cause, "mend it", *remedies, place=place)
        elif noun == "observation" and stands_for_timestamp(cell):
            return InputError(f"{quoted(cell)} is no duration", Remedy.FROM_TIMES, place=place)
        else:
            error = reader.unreadable(block, row, indices[0], *remedies)
        if remedies := _for_all_rows(block, quantity):
            return refusal(error.status, error.cause, *remedies, place=error.place)
        if noun in self._job_sizes and _DROP in error._ways_out and row not in block.faults:
            remedies = ["give them a typical size", f"{_DROP} if they never joined the queue"]
            cause = f"{error.cause} {_LOST_JOBS.capitalize()}"
            return refusal(
                error.status, cause, *self._clock_remedies(), *remedies, place=error.place
            )
        return error

    def _count(self, block: Block, quantity: Quantity, rows: NDArray[np.bool_]) -> None:
        found = np.flatnonzero(rows)
        cells = plain(block.columns[quantity.indices[-1]]).take(found)
        is_missing = np.ones(len(found), bool)
        if is_text(cells.type):
            is_missing = are_missing(cells)
        kinds = np.select(
            [block.is_faulty()[found], quantity.values[found] < 0, is_missing],
            ["misaligned", "negative", "missing"],
            "unreadable",
        )
        for kind, first, count in zip(*np.unique(kinds, True, False, True), strict=True):
            if kind not in self._counts:
                cell = cell_text(cells, first) if kind in ("negative", "unreadable") else ""
                shown = f": {quoted(cell)}" if cell and len(quantity.indices) == 1 else ""
                self._examples[kind] = f"first at {block.place(int(found[first]))}{shown}"
            self._counts[str(kind)] += int(count)


def _for_all_rows(block: Block, quantity: Quantity) -> list[WayOut]:
    """The remedies if no row of several can be read, where leaving them out would not help."""
    if len(block) == 1 or not np.isnan(quantity.values).all():
        return []
    if block.faults:
        return ["give each cell a name in the header"] if len(block.faults) == len(block) else []
    if quantity.noun == "time":
        return ["choose another column", Remedy.TIME_FORMAT]
    return ["choose another column"]
