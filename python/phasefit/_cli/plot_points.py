"""The user's own points, for `phasefit plot`."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING

import numpy as np

from phasefit._common.extras import require

if TYPE_CHECKING:
    from phasefit._files.read.column_names import Moments
    from phasefit.plot._plane import Floats

_PAIR = "m2", "m3"


def gather_points(typed: list[list[float]], path: str | None) -> tuple[Floats, Floats]:
    """The m2 and m3 of the typed pairs, and of each row of the table at `path`."""
    parts = [np.reshape(typed, (-1, 2)).T, *([] if path is None else _read(path))]
    m2, m3 = np.concatenate(parts, axis=1)
    if unusable := np.count_nonzero(~(np.isfinite(m2) & np.isfinite(m3))):
        _note(f"left out {unusable:,} of {m2.size:,} points, whose m2 or m3 is not a finite number")
    return m2, m3


def _read(path: str) -> list[Floats]:
    require("pyarrow", "files")
    from phasefit._files.read.any_format import open_table
    from phasefit._files.read.column_names import (
        find_column,
        find_moments,
        wanted_columns,
        wanted_moments,
    )
    from phasefit._files.read.numerals import NumberReader
    from phasefit._files.table import TextOptions, Wanted

    has_pair, has_moments = wanted_columns(_PAIR).is_header, wanted_moments(None).is_header
    wanted = Wanted(lambda names: has_pair(names) or has_moments(names), least_columns=2)
    with open_table(path, TextOptions(), wanted, _note) as table:
        if has_pair(table.schema.names) and not has_moments(table.schema.names):
            reader = NumberReader(table, [find_column(table, name) for name in _PAIR], None, _note)
            return [np.array(reader.read(block), dtype=np.float64) for block in table.blocks]
        moments = find_moments(table, None, None, None, _note)
        reader = NumberReader(table, moments.indices, None, _note)
        return [_normalized(reader.read(block), moments) for block in table.blocks]


def _normalized(columns: list[Floats], moments: Moments) -> Floats:
    mean, second, third = np.array(columns, dtype=np.float64)
    with np.errstate(all="ignore"):
        if moments.form == "raw":
            return np.array([second / mean / mean, third / second / mean])
        if moments.form == "normalized":
            return np.array([second, third])
        spreads = {"variance": second / mean / mean, "std": (second / mean) ** 2, "scv": second}
        scv = spreads[moments.spread]
        return np.array([1 + scv, (1 + 3 * scv + third * scv**1.5) / (1 + scv)])


def _note(message: str) -> None:
    print(f"phasefit: {message}", file=sys.stderr)
