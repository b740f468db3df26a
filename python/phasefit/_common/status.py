"""The outcome of a fit, as a code."""

import enum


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
