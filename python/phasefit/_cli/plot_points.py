"""The user's own points, for `phasefit plot`."""

import argparse
import functools

import numpy as np

from phasefit._cli.spread import with_variance
from phasefit._cli.wording import note
from phasefit._common.extras import require
from phasefit._common.types import Floats
from phasefit._fitting import normalized

_PAIR = "m2", "m3"


def gather_points(arguments: argparse.Namespace) -> tuple[Floats, Floats]:
    """The m2 and m3 of the typed pairs, and of each row of the table that `--points` names."""
    typed = np.reshape(getattr(arguments, "point", []), (-1, 2)).T
    m2, m3 = np.concatenate([typed, *(_read(arguments) if "points" in arguments else [])], axis=1)
    if unusable := np.count_nonzero(~(np.isfinite(m2) & np.isfinite(m3))):
        count = f"{unusable:,} of {m2.size:,} points"
        note(arguments, f"left out {count}, whose m2 or m3 is not a finite number")
    return m2, m3


def _read(arguments: argparse.Namespace) -> list[Floats]:
    require("pyarrow", "files")
    from phasefit import _files
    from phasefit._cli.moment_columns import MomentColumns, find_moments, wanted_moments

    tell = functools.partial(note, arguments)
    has_pair, has_moments = _files.wanted_columns(_PAIR).is_header, wanted_moments(None).is_header
    wanted = _files.Wanted(lambda names: has_pair(names) or has_moments(names), least_columns=2)
    with _files.open_table(arguments.points, _files.TextOptions(), wanted, tell) as table:
        if has_pair(table.schema.names) and not has_moments(table.schema.names):
            # The normalized form does not look at the mean, so m2 may stand in for it.
            m2, m3 = (_files.find_column(table, name) for name in _PAIR)
            found = MomentColumns((m2, m2, m3), "normalized")
        else:
            found = find_moments(table, None, None, None, tell)
        blocks = map(_files.NumberReader(table, found.indices, None, tell).read, table.blocks)
        return [normalized(with_variance(b, found.form, found.spread), found.form) for b in blocks]
