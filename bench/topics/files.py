"""`phasefit fit FILE -o OUT` against PyArrow merely reading that input and writing that output."""

import functools
import tempfile
from collections.abc import Callable
from pathlib import Path

import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq

import phasefit as pf
from bench.harness import best_seconds, print_table
from bench.workload import common_workload
from phasefit._cli import main

ROWS = 10_000_000


def fit_file(source: Path, target: Path) -> None:
    if main(["fit", str(source), "-o", str(target), "--quiet"]):
        raise RuntimeError(f"phasefit could not fit {source}")


def compare(
    suffix: str,
    read: Callable[[Path], object],
    write: Callable[[pa.Table, Path], None],
    rounds: int,
) -> list[object]:
    moments = common_workload(ROWS)
    fits = pf.fit_many(*moments).to_arrow()
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, f"in.{suffix}"), Path(folder, f"out.{suffix}")
        write(pa.table(list(moments), names=["mu1", "mu2", "mu3"]), source)

        def floor() -> None:
            read(source)
            write(fits, target.with_stem("floor"))

        jobs = {"floor": floor, "phasefit": lambda: fit_file(source, target)}
        seconds = best_seconds(jobs, rounds)
    return [seconds["phasefit"], seconds["floor"], seconds["phasefit"] / seconds["floor"]]


def run() -> None:
    # As phasefit does. By default PyArrow also tries a dictionary on floats, which is slower.
    write_parquet = functools.partial(pq.write_table, use_dictionary=["n", "status"])
    print_table(
        f"File to file, {ROWS:,} rows (only phasefit waits for the disk)",
        ["format", "phasefit, s", "PyArrow read and write, s", "ratio (target 1.3)"],
        [
            ["Parquet", *compare("parquet", pq.read_table, write_parquet, rounds=4)],
            ["CSV", *compare("csv", pyarrow.csv.read_csv, pyarrow.csv.write_csv, rounds=2)],
        ],
    )
