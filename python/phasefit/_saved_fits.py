"""Batches in files. PyArrow loads on first use."""

import os

from phasefit._common.extras import require
from phasefit._fitting import AnyBatch


def load_fits(path: str | os.PathLike[str]) -> AnyBatch:
    """Read the fits that `save_fits` or the command `phasefit fit` wrote. Needs the `files` extra.

    Args:
        path: A Parquet or CSV file. Columns other than those of the fits are ignored.

    Returns:
        The whole batch, in memory. Parquet keeps its number type and shape. CSV gives the same
        values as a flat float64 batch.

    Raises:
        ValueError: If the file lacks the columns of a batch, has a later format version, or has a
            row that is no valid fit.
        OSError: If the file cannot be opened.

    Examples:
        >>> pf.save_fits(pf.fit_many(1, [[2], [3]], [20, 30], dtype="float32"), "fits.parquet")
        >>> pf.load_fits("fits.parquet")
        <ECBatch of shape (2, 2), float32, 4 OK>
    """
    require("pyarrow", "files")
    from phasefit import _files

    return _files.load_fits(path)


def save_fits(batch: AnyBatch, path: str | os.PathLike[str]) -> None:
    """Write a batch to a file, which appears whole or not at all. Needs the `files` extra.

    The file has a row for each fit, in C order, and the batch's `columns`, with `status` by name. A
    pandas index is not saved. `load_fits` reads it back.

    Args:
        batch: An `ECBatch`, a `MinimalAPHBatch` or an `ErlangMixtureBatch`.
        path: The suffix `.parquet` or `.pq` gives Parquet, `.tsv` tab-separated text, and any other
            CSV.

    Raises:
        ValueError: If the suffix is that of a format which is not written, such as `.xlsx` or
            `.gz`.
        OSError: If the file cannot be written.

    Examples:
        >>> from pathlib import Path
        >>> pf.save_fits(pf.fit_erlangs_many(1, [2, 0.5], 6, errors="mask"), "fits.csv")
        >>> print(Path("fits.csv").read_text(), end="")
        order,p,fast_rate,slow_rate,status
        1,0,1,1,OK
        0,nan,nan,nan,IMPOSSIBLE
    """
    require("pyarrow", "files")
    from phasefit import _files

    _files.save_fits(batch, path)
