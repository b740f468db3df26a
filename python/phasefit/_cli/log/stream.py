"""From a table's blocks to pieces of valid observations."""

import shlex
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from phasefit._cli.log.choices import Choices, find_observations, find_times, point_out_counts
from phasefit._cli.log.differences import Counts, Gaps, Piece
from phasefit._cli.log.groups import Groups
from phasefit._cli.log.invalid_rows import InvalidRows, Quantity
from phasefit._cli.log.summary_rows import Rows, SummaryRows
from phasefit._cli.log.times_of_day import TimesOfDay
from phasefit._common.errors import InputError, counted
from phasefit._common.threads import thread_count
from phasefit._files import (
    Block,
    DurationReader,
    FlagReader,
    InstantReader,
    Instants,
    Notation,
    Note,
    NumberReader,
    Table,
    elapsed,
    find_column,
    flattened,
    has_column,
    in_background,
    pooled,
)

__all__ = ["Log", "Piece"]


class Log:
    """The observations of a table. It can be iterated once."""

    def __init__(self, table: Table, choices: Choices, note: Note) -> None:
        table, self._times, dates = find_times(flattened(table), choices, note)
        pair = self._times[:2] if choices.between else []
        is_timed = bool(choices.between or choices.gaps)
        self._observed = (
            (pair or self._times) if is_timed else find_observations(table, choices, note)
        )
        if not is_timed and len(self._observed) > 1:
            table = pooled(
                table, self._observed, None if choices.pool else _several_rows(table, choices)
            )
            self._observed = [0]
        self._table, self._choices, self._note = table, choices, note
        self._times_of_day = TimesOfDay(table, self._times, dates, self._observed, choices, note)
        self._invalid = InvalidRows(table, choices, note, self._times_of_day.remedies)
        notation = Notation(
            choices.decimal,
            choices.clock,
            choices.date_order,
            choices.time_format,
            self._invalid.refuse,
        )
        self._clock = InstantReader(table, self._times, notation, note)
        self._durations = (
            None if is_timed else DurationReader(table, self._observed, notation, note)
        )
        self._beside: dict[str, tuple[NumberReader, int]] = {}
        if choices.weights is not None:
            index = find_column(table, choices.weights)
            self._beside["weight"] = NumberReader(table, [index], choices.decimal, note), index
        self._flags = None
        if choices.censored or choices.ended:
            self._flags, _ = self._beside["flag"] = _flag_reader(table, choices, note)
        by = [] if choices.by is None else [find_column(table, choices.by)]
        self.groups = Groups(table, *by) if by else None
        if choices.as_sample and choices.weights is None and not choices.gaps:
            point_out_counts(table, [*self._observed, *by], note)
        if choices.cumulative:
            note(
                "each count is placed at the value in its row. If that is the top of a bin, as in "
                "HdrHistogram's output, the fit is too high.",
                "fit the bins as intervals with fit_shape(lower, upper=..., weights=...) in Python",
            )
        self._count = 0

    @property
    def in_seconds(self) -> bool:
        """Whether the observations read so far had a unit, and are now in seconds."""
        return (self._durations or self._clock).in_seconds

    @property
    def arrivals_in_seconds(self) -> bool:
        return self._clock.in_seconds

    def summary(self) -> str:
        """Such as "5 gaps in seconds"."""
        noun = "gap" if self._choices.gaps else "observation"
        text = counted(self._count, noun if self._choices.weights is None else f"weighted {noun}")
        return f"{text} in seconds" if self.in_seconds else text

    def __iter__(self) -> Iterator[Piece]:
        for piece in self._pieces():
            self._count += len(piece.values)
            if len(piece.values):
                yield piece
        self._invalid.report()
        if self._flags:
            self._flags.check_value_was_found()
        if not self._count:
            raise ValueError(f"there are no {'gaps' if self._choices.gaps else 'observations'}")

    def _pieces(self) -> Iterator[Piece]:
        choices = self._choices
        ahead = in_background(self._read_ahead, self._table.blocks, thread_count(choices.threads))
        stream: Iterator[Rows] = (read() for read in ahead)
        if choices.summary_rows != "keep":
            summaries = SummaryRows(self._observed, choices.summary_rows == "drop", self._note)
            stream = summaries.marked(stream)
        gaps, counts, unsorted = Gaps(self._times_of_day.remedies), Counts(), []
        for rows in stream:
            piece, valid, failed = self._judged(rows)
            if failed is not None:
                yield failed
            piece = piece.only(valid)
            if choices.cumulative and piece.weights is not None:
                piece = counts.of(piece, piece.weights)
            if not choices.gaps:
                yield piece
                continue
            times = rows.times[0] if valid.all() else rows.times[0][valid]
            if choices.sort:
                unsorted.append((piece.groups, times))
            else:
                yield gaps.of(piece, times)
        self._times_of_day.finish()
        yield from gaps.of_sorted(unsorted)

    def _read_ahead(self, block: Block) -> Callable[[], Rows]:
        read_times = self._clock.read_ahead(block)
        read_durations = self._durations.read_ahead(block) if self._durations else None

        def read() -> Rows:
            times = self._times_of_day.completed(block, read_times()) if self._times else []
            if read_durations:
                values = read_durations()[0].astype(np.float64, copy=False)
            else:
                values = elapsed(*times[:2]) if self._choices.between else _presence(times[0])
            return Rows(block, values, times, np.ones(len(block), bool))

        return read

    def _judged(self, rows: Rows) -> tuple[Piece, NDArray[np.bool_], Piece | None]:
        """All the rows, which are valid data, and any that are to fail their groups."""
        block, is_data = rows.block, rows.is_data
        is_whole = self._choices.arrivals is None and not np.isnan(rows.values.min())
        quantities = [
            Quantity("time", _presence(times), self._clock, (index,))
            for times, index in zip(rows.times, self._times, strict=True)
            if not is_whole  # a missing time leaves a NaN among the values
        ]
        reader = self._durations or self._clock
        quantities.append(Quantity("observation", rows.values, reader, tuple(self._observed)))
        beside = {}
        for noun, (other, index) in self._beside.items():
            beside[noun] = other.read(block)[0].astype(np.float64)
            quantities.append(Quantity(noun, beside[noun], other, (index,)))
        invalid = self._invalid.find(block, quantities, is_data)
        valid = is_data & ~invalid
        groups = self.groups.number(block, is_data) if self.groups else None
        arrivals = None if self._choices.arrivals is None else rows.times[-1]
        censored = beside["flag"] == bool(self._choices.censored) if self._flags else None
        piece = Piece(rows.values, beside.get("weight"), groups, arrivals, censored, block.place)
        if not (self._invalid.masks and invalid.any()):
            return piece, valid, None
        faulty = np.where(rows.values < 0, rows.values, np.nan)
        return piece, valid, Piece(faulty, groups=groups).only(invalid)


def _flag_reader(table: Table, choices: Choices, note: Note) -> tuple[FlagReader, int]:
    """For --censored or --ended, whose argument is COLUMN or COLUMN=VALUE."""
    given = choices.censored or choices.ended or ""
    column, has_value, value = (given, "", "") if has_column(table, given) else given.partition("=")
    index = find_column(table, column)
    option, state = ("--censored", "had not ended") if choices.censored else ("--ended", "ended")
    remedy = (
        f"name the value that marks a duration which {state}: {option} {shlex.quote(column)}=VALUE"
    )
    return FlagReader(table, index, value if has_value else None, remedy, note), index


def _presence(times: Instants) -> NDArray[np.float64]:
    """Zero for a time that was read, and NaN for any other."""
    return np.asarray(times["billionths"] * 0)


def _several_rows(table: Table, choices: Choices) -> InputError:
    pool = ["pass --pool if every cell is an observation"] if choices.as_sample else []
    return InputError(
        f"the table has {len(table.schema)} columns", "choose one with --samples NUMBER", *pool
    )
