"""Batches in files. PyArrow loads on first use."""

import os

from phasefit._common.extras import require
from phasefit._fitting import AnyBatch


def load_fits(path: str | os.PathLike[str]) -> AnyBatch:
    """The batch that `save_fits` or `phasefit fit` wrote to a Parquet or CSV file.

    Other columns are ignored. Parquet keeps the batch's number type and shape; CSV gives the same
    values as a flat float64 batch.
    """
    require("pyarrow", "files")
    from phasefit import _files

    return _files.load_fits(path)


def save_fits(batch: AnyBatch, path: str | os.PathLike[str]) -> None:
    """Write `batch` as Parquet if `path` ends in .parquet or .pq, else as CSV (or .tsv).

    The file appears whole or not at all.
    """
    require("pyarrow", "files")
    from phasefit import _files

    _files.save_fits(batch, path)
