"""Batches in files and tables. PyArrow loads on first use."""

import os
from typing import Any

from phasefit._common.extras import require
from phasefit._common.types import ArrowStream, DataFrame
from phasefit._fitting import AnyBatch, from_frame


def load_fits(path: str | os.PathLike[str] | ArrowStream | DataFrame) -> AnyBatch:
    """Read a batch from a file of fits, or from a table that holds a batch's columns.

    This needs the `files` extra, except for the tables of pandas and Polars.

    Args:
        path: A Parquet or CSV file, such as `save_fits` and the command `phasefit fit` write. Or a
            table of pandas, Polars or Arrow, a DuckDB result, or a struct column such as
            `phasefit.polars.fit` gives. The columns may be in any order, and others are ignored.
            The parameters of a failed row may be null.

    Returns:
        The whole batch, in memory. Parquet keeps its number type and shape. CSV gives the same
        values as a flat float64 batch. A table gives a flat batch, which may share its memory and
        remembers a pandas index. It is float32 if all the real parameters are.

    Raises:
        ValueError: If a column of the batch is missing, the file has a later format version, a row
            is not a valid fit, or a table has the columns of more than one batch.
        TypeError: If `path` is neither a path nor a table. Collect a lazy frame first.
        OSError: If the file cannot be opened.

    Examples:
        >>> pf.save_fits(pf.fit_many(1, [[2], [3]], [20, 30], dtype="float32"), "fits.parquet")
        >>> pf.load_fits("fits.parquet")
        <ECBatch of shape (2, 2), float32, 4 OK>
        >>> table = pf.fit_many([1, 2, 3], 2, 3, form="normalized").to_arrow()
        >>> pf.load_fits(table.take([2, 0])).mean()
        array([3., 1.])
    """
    source: Any = path
    if (batch := from_frame(source)) is not None:
        return batch
    is_file = isinstance(source, str | bytes | os.PathLike)
    if not is_file and not hasattr(source, "__arrow_c_stream__"):
        raise TypeError(
            f"fits are loaded from a path or a table, not from a {type(source).__name__}; "
            "if it is a lazy query, run it first"
        )
    require("pyarrow", "files")
    from phasefit import _files

    return _files.load_fits(source) if is_file else _files.load_stream(source)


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
