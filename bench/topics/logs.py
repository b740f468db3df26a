"""Durations from a log's text, against PyArrow merely reading that file."""

import functools
import tempfile
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet as pq

from bench.harness import best_seconds, print_table
from bench.topics.files import fit_file

ROWS = 10_000_000
CATEGORIES, LABELLED_ROWS = 200_000, 2_000_000


def timestamp_pairs() -> pa.Table:
    rng = np.random.default_rng(0)
    start = np.datetime64("2031-04-01", "ms") + rng.geometric(1e-3, ROWS).cumsum()
    return pa.table({"start": start, "end": start + rng.geometric(1e-5, ROWS)})


def clock_cells() -> pa.Table:
    seconds = np.random.default_rng(0).lognormal(8, 1.5, ROWS).astype(np.int64)
    hours, *rest = (
        pa.array(p).cast(pa.string()) for p in (seconds // 3600, seconds // 60 % 60, seconds % 60)
    )
    parts = hours, *(pc.ascii_lpad(part, 2, "0") for part in rest)
    return pa.table({"talk": pc.binary_join_element_wise(*parts, ":")})


def against_bare_read(folder: Path, table: pa.Table, *options: str) -> list[object]:
    source = folder / "log.csv"
    pyarrow.csv.write_csv(table, source, pyarrow.csv.WriteOptions(quoting_style="none"))
    jobs = {
        "phasefit": functools.partial(fit_file, source, folder / "fit.csv", *options),
        "PyArrow": functools.partial(pyarrow.csv.read_csv, source),
    }
    ours, bare = best_seconds(jobs).values()
    return [ours, bare, ours / bare]


def categorical_against_text(folder: Path, threads: int) -> list[object]:
    names = pa.array([f"customer-{number:027d}" for number in range(CATEGORIES)])
    codes = pa.array(np.random.default_rng(0).integers(0, CATEGORIES, LABELLED_ROWS, np.int32))
    moments = {
        name: pa.repeat(value, len(codes))
        for name, value in (("mu1", 1.0), ("mu2", 3.0), ("mu3", 20.0))
    }
    kinds = {"categorical": pa.DictionaryArray.from_arrays(codes, names), "text": names.take(codes)}
    jobs = {}
    for kind, column in kinds.items():
        pq.write_table(pa.table({"id": column, **moments}), source := folder / f"{kind}.parquet")
        jobs[kind] = functools.partial(
            fit_file, source, folder / "fits.parquet", f"--threads={threads}"
        )
    categorical, text = best_seconds(jobs).values()
    return [threads, categorical, text, categorical / text]


def run() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        pairs = against_bare_read(folder, timestamp_pairs(), "--between", "start,end")
        clocks = against_bare_read(folder, clock_cells(), "--samples", "talk")
        print_table(
            f"One fit to a log of {ROWS:,} rows, all cores",
            ["cells", "phasefit, s", "PyArrow's read, s", "ratio"],
            [["two timestamps", *pairs], ["h:mm:ss", *clocks]],
        )
        print_table(
            f"{LABELLED_ROWS:,} rows beside a column of {CATEGORIES:,} labels, Parquet to Parquet",
            ["threads", "as a categorical, s", "as text, s", "ratio"],
            [categorical_against_text(folder, threads) for threads in (1, 2)],
        )
