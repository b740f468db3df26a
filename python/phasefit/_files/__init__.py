"""Tables of moments and of fits in files. PyArrow loads on first use."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from phasefit._common.extras import require

if TYPE_CHECKING:
    from phasefit._files.saved import Batch

__all__ = ["load_fits", "save_fits"]


def load_fits(path: str | os.PathLike[str]) -> Batch:
    """The batch that `save_fits` or `phasefit fit` wrote to a Parquet or CSV file.

    Other columns are ignored. Parquet keeps the batch's number type and shape; CSV gives the same
    values as a flat float64 batch.
    """
    require("pyarrow", "files")
    from phasefit._files.saved import load

    return load(os.fsdecode(path))


def save_fits(batch: Batch, path: str | os.PathLike[str]) -> None:
    """Write `batch` as Parquet if `path` ends in .parquet or .pq, else as CSV (or .tsv).

    The file appears whole or not at all.
    """
    require("pyarrow", "files")
    from phasefit._files.saved import save

    save(batch, os.fsdecode(path))
