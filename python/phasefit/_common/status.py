"""The outcome of a fit, as a code."""

import enum


class Status(enum.IntEnum):
    """The outcome of one fit. Only `OK` and `ADJUSTED` come with a law.

    A fit gets the first failure that applies, in the order of the codes, with two exceptions.
    `UNDEFINED` comes before a parameter's `OUT_OF_RANGE`, and an input's `OUT_OF_RANGE` comes
    before `IMPOSSIBLE`.

    Examples:
        >>> fits = pf.fit_many(1, [2, np.nan, 0.5, 1], [6, 6, 6, 1], errors="mask")
        >>> [pf.Status(code).name for code in fits.status]
        ['OK', 'NOT_FINITE', 'IMPOSSIBLE', 'DEGENERATE']
    """

    OK = 0
    """The moments are matched."""
    ADJUSTED = 1
    """The moments were moved to the nearest that fit, as `errors="nearest"` asks."""
    NOT_FINITE = 2
    """An input is NaN, infinite or missing."""
    NOT_POSITIVE = 3
    """The mean, or a raw or normalized moment, is zero or negative."""
    IMPOSSIBLE = 4
    """No nonnegative law has these moments, since `m3 >= m2 >= 1` fails."""
    DEGENERATE = 5
    """The moments of a constant, or of one mixed with zero, which needs infinitely many phases."""
    TOO_MANY_PHASES = 6
    """The fit needs more than `max_phases`, or a higher `order`."""
    OUT_OF_RANGE = 7
    """An input or a parameter overflows the number type, or is subnormal in it."""
    UNDEFINED = 8
    """The method has no solution here, as "simple" has none where 1/SCV is whole."""


STATUS_NAMES = [status.name for status in Status]  # indexed by the code
