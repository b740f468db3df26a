"""Errors that keep their cause, place and remedies apart, so that a caller can word them anew."""

import enum
import os
import sys
import warnings
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from phasefit._common.status import Status

_PACKAGE = os.path.join(os.path.dirname(os.path.dirname(__file__)), "")

Remedy = enum.Enum(
    "Remedy",
    "MASK NEAREST MORE_PHASES RTOL CHECK_FORM STATS_FORM OTHER_METHOD TWO_MOMENTS "
    "FREE_FIT HIGHER_ORDER "
    "ENCODING DECIMAL_MARK DECIMAL_COMMA DELIMITER COLUMN_NUMBER PIPE_ZSTD PIPE_TAR PIPE_ZIP "
    "OMIT CLOCK DATE_ORDER FROM_TIMES HEADER NO_HEADER ROW_NAMES NO_ROW_NAMES SHEET SKIP_LINES "
    "TIME_FORMAT JOIN_DATE OVERNIGHT ONE_DAY",
)
Remedy.__doc__ = "A way out that needs an option or a function. Any other is given as text."
WayOut: TypeAlias = Remedy | str

# A remedy that is not here has no counterpart in Python.
_IN_PYTHON = {
    Remedy.MASK: 'pass errors="mask" to fit the rest',
    Remedy.NEAREST: 'pass errors="nearest" for the closest fit',
    Remedy.MORE_PHASES: "raise max_phases",
    Remedy.HIGHER_ORDER: "raise phases",
    Remedy.FREE_FIT: "pass match_moments=False to fit the shape alone",
    Remedy.RTOL: "pass rtol if the numbers are rounded",
    Remedy.CHECK_FORM: "check that form says what the numbers are",
    Remedy.STATS_FORM: 'pass form="stats" if these are mean, variance and skewness',
    Remedy.OTHER_METHOD: 'use method="improved"',
    Remedy.OMIT: 'pass nan_policy="omit" to leave out what is missing',
    Remedy.TWO_MOMENTS: "match two moments with fit_two_moments",
}


class InputError(ValueError):
    """A `ValueError` for moments or a file that cannot be used, with the parts of its message.

    Attributes:
        cause: The broken rule, with the values.
        place: The file, line, row, group or partition, in words; or empty.
        remedy: The ways out; or empty.

    Examples:
        >>> try:
        ...     pf.fit_many(1, 2, [6, -6])
        ... except pf.InputError as error:
        ...     print(error.place, "|", error.remedy)
        row 1 | check the data, or pass form="stats" if ..., or pass errors="mask" to fit the rest
    """

    def __init__(self, cause: str, *ways_out: WayOut, place: str = "") -> None:
        self.cause, self.place, self.remedy = cause, place, advice(ways_out, _IN_PYTHON)
        self._ways_out = ways_out
        super().__init__(message(place, cause, self.remedy))


class MomentError(InputError):
    """An `InputError` for moments or observations that have no fit.

    Attributes:
        status: The `Status` that a batch would give.
        index: The row of a batch or the place of a bad observation, as a tuple; or None.
        reason: The message without the row.
        cause, place, remedy: As for `InputError`.

    Examples:
        >>> try:
        ...     pf.fit_many(1, [2, 0.5], 6)
        ... except pf.MomentError as error:
        ...     print(error.status.name, error.index)
        IMPOSSIBLE (1,)
    """

    def __init__(self, reason: str, status: Status, index: tuple[int, ...] | None = None) -> None:
        self.status, self.index = status, index
        self._describe(reason, (), "")

    def _describe(self, cause: str, ways_out: Iterable[WayOut], place: str) -> None:
        row = f"row {self.index[0] if len(self.index) == 1 else self.index}" if self.index else ""
        super().__init__(cause, *ways_out, place=message(row, place))
        self.reason = message(place, cause, self.remedy)

    def __reduce__(self) -> tuple[object, ...]:
        public = {name: value for name, value in vars(self).items() if name != "_ways_out"}
        return type(self), (self.reason, self.status, self.index), public


def refusal(
    status: Status,
    cause: str,
    *ways_out: WayOut,
    index: tuple[int, ...] | None = None,
    place: str = "",
) -> MomentError:
    """A `MomentError` from its parts."""
    error = MomentError(cause, status, index)
    error._describe(cause, ways_out, place)
    return error


def moved(
    error: InputError, place: str = "", *more: WayOut, index: tuple[int, ...] | None = None
) -> InputError:
    """`error` at another place or row, with any `more` ways out."""
    ways_out = dict.fromkeys([*error._ways_out, *more])
    if isinstance(error, MomentError):
        return refusal(error.status, error.cause, *ways_out, index=index, place=place)
    return InputError(error.cause, *ways_out, place=place)


def advice(ways_out: Iterable[WayOut], wording: Mapping[Remedy, str]) -> str:
    """Those of `ways_out` that are text or have a `wording`, as one clause."""
    clauses = (way if isinstance(way, str) else wording.get(way) for way in ways_out)
    return ", or ".join(filter(None, clauses))


def message(place: str, cause: str, remedy: str = "") -> str:
    """A cause that ends in a stop gets its remedy as a sentence of its own."""
    text = ": ".join(filter(None, (place, cause)))
    if remedy and text.endswith((".", "?")):
        return f"{text} {remedy[0].upper()}{remedy[1:]}."
    return f"{text}; {remedy}" if remedy else text


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def warn_caller(text: str, category: type[Warning] = UserWarning) -> None:
    """Warn at the line that called phasefit, however deep the call has gone since."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, category, stacklevel=level)
