"""The outcome of a fit, as a code and as an exception."""

import enum
import re


class Status(enum.IntEnum):
    """The outcome of fitting one triple. Only `OK` and `ADJUSTED` come with a distribution."""

    OK = 0
    ADJUSTED = 1
    """The moments were moved to the nearest that fit, as `errors="nearest"` asks."""
    NOT_FINITE = 2
    """An input is NaN, infinite or masked."""
    NOT_POSITIVE = 3
    """A moment is zero or negative."""
    IMPOSSIBLE = 4
    """No nonnegative law has these moments."""
    DEGENERATE = 5
    """Only a law with infinitely many phases has these moments."""
    TOO_MANY_PHASES = 6
    """The fit needs more than `max_phases`."""
    OUT_OF_RANGE = 7
    """An input or a parameter overflows or underflows the number type."""
    UNDEFINED = 8
    """The method has no solution here."""


class MomentError(ValueError):
    """Moments that cannot be fitted.

    `status` is the code, `index` the row of a batch (or None), and `reason` the message without
    the row.
    """

    def __init__(self, reason: str, status: Status, index: tuple[int, ...] | None = None) -> None:
        row = f"row {index[0] if len(index) == 1 else index}: " if index else ""
        super().__init__(row + reason)
        self.reason = reason
        self.status = status
        self.index = index

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.reason, self.status, self.index), self.__dict__


# Pickles name the public module, so that they outlive a move of this one.
Status.__module__ = MomentError.__module__ = "phasefit"


def with_flags(message: str) -> str:
    """A message of the library, with its keywords spelled as on the command line."""
    message = re.sub(r'\b(errors|form|method)="(\w+)"', r"--\1 \2", message)
    return re.sub(r"\b(max_phases|rtol)\b", lambda word: "--" + word[1].replace("_", "-"), message)
