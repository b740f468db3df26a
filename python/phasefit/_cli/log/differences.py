"""What follows from each row and the one before it in its group: gaps, and counts from totals."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phasefit._cli.log.groups import Predecessors
from phasefit._common.errors import InputError, WayOut
from phasefit._common.types import Floats
from phasefit._files import INSTANT, Instants, elapsed


class Piece(NamedTuple):
    """Some of a log's observations, in its order. What was not asked for is None."""

    values: Floats
    weights: Floats | None = None
    groups: NDArray[np.int64] | None = None
    arrivals: Instants | None = None
    censored: NDArray[np.bool_] | None = None
    place: Callable[[int], str] = str
    """Where an entry is in the file, such as "line 7"."""

    def only(self, kept: NDArray[np.bool_]) -> "Piece":
        if kept.all():
            return self
        rows = np.flatnonzero(kept)
        arrays = (None if array is None else array[rows] for array in self[:-1])
        return Piece._make([*arrays, lambda entry: self.place(int(rows[entry]))])


class Gaps:
    """Turns the times of a piece's rows into the gaps that end at them."""

    def __init__(self, other_remedies: Callable[[], list[WayOut]]) -> None:
        self._other_remedies = other_remedies
        self._predecessors = Predecessors(np.array([(0, np.nan)], INSTANT))

    def of(self, piece: Piece, times: Instants) -> Piece:
        gaps = elapsed(self._predecessors.of(times, piece.groups), times)
        if (backward := gaps < 0).any():
            cause = "the time is earlier than the one before it"
            cause += "" if piece.groups is None else " in its group"
            sort = "pass --sort to put the times in order first"
            if others := self._other_remedies():
                sort = "pass --sort --no-overnight if all times are of one day"
            raise InputError(cause, *others, sort, place=piece.place(int(backward.argmax())))
        return piece._replace(values=gaps).only(gaps >= 0)

    def of_sorted(self, parts: list[tuple[NDArray[np.int64] | None, Instants]]) -> Iterator[Piece]:
        """The gaps of all parts' groups and times at once, in order of time."""
        if not parts:
            return
        times = np.concatenate([times for _, times in parts])
        order = np.lexsort((times["billionths"], times["whole"]))
        numbers = [groups for groups, _ in parts if groups is not None]
        groups = np.concatenate(numbers)[order] if numbers else None
        yield self.of(Piece(np.empty(0), groups=groups), times[order])


class Counts:
    """Turns a piece's weights from running totals into counts."""

    def __init__(self) -> None:
        self._predecessors = Predecessors(np.zeros(1))

    def of(self, piece: Piece, totals: Floats) -> Piece:
        counts = totals - self._predecessors.of(totals, piece.groups)
        if (falling := counts < 0).any():
            raise InputError(
                "the running total falls",
                "leave out --cumulative if each row has its own count",
                place=piece.place(int(falling.argmax())),
            )
        return piece._replace(weights=counts)
