"""Fits and their functions on tables of Arrow and Polars, on one thread."""

import multiprocessing
import os
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any
from unittest import mock

import numpy as np
from scipy import special

import phasefit as pf
from bench.by_hand import mixture_percentiles
from bench.harness import best_seconds, print_table
from bench.workload import common_workload
from phasefit._common.extras import require

ROWS, VALUES, EVALUATED_ROWS, PEER_ROWS = 10_000_000, 5_000_000, 200_000, 1_000_000
Row = list[object]


def compared(jobs: dict[str, Callable[[], object]], rows: int, rounds: int) -> Iterator[Row]:
    """A row for each job, against the last."""
    *ours, (peer, theirs) = best_seconds(jobs, rounds).items()
    for name, seconds in ours:
        yield [name, seconds / rows * 1e9, peer, theirs / rows * 1e9, seconds / theirs]


def arrow_rows() -> Iterator[Row]:
    """`out` is reused, because clearing new pages would hide part of the difference."""
    arrow, rng, dense = require("pyarrow", "bench"), np.random.default_rng(1), common_workload(ROWS)
    inputs = {
        "`fit_many`, 0.1% nulls in each Arrow column": [
            arrow.array(np.where(nulls, 0, column), mask=nulls)
            for column, nulls in zip(dense, rng.random((3, ROWS)) < 0.001, strict=True)
        ]
    }
    for size in 100_000, 2048:
        inputs[f"`fit_many`, Arrow chunks of {size:,} rows"] = [
            arrow.chunked_array(np.split(column, range(size, ROWS, size))) for column in dense
        ]
    fit = partial(pf.fit_many, errors="mask", out=pf.fit_many(*dense))
    jobs: dict[str, Callable[[], object]] = {
        name: partial(fit, *columns) for name, columns in inputs.items()
    }
    return compared(jobs | {"dense NumPy": partial(fit, *dense)}, ROWS, 9)


def group_rows(groups: int) -> Iterator[Row]:
    arrow, polars = require("pyarrow", "bench"), require("polars", "bench")
    rng = np.random.default_rng(0)
    names = [f"host-{i}" for i in range(groups)]
    hosts = arrow.DictionaryArray.from_arrays(rng.integers(0, groups, VALUES, np.int32), names)
    log, x = polars.DataFrame({"host": hosts, "x": rng.lognormal(size=VALUES)}), polars.col("x")
    fit, title = partial(pf.fit_samples, log["x"]), f"`fit_samples` by {groups:,} categories"
    jobs: dict[str, Callable[[], object]] = {
        f"{title} of Polars": partial(fit, by=log["host"]),
        f"{title} of Arrow": partial(fit, by=hosts),
        "Polars' `group_by`": lambda: log.group_by("host").agg(
            mean=x.mean(), variance=x.var(ddof=0), skewness=x.skew()
        ),
    }
    return compared(jobs, VALUES, 5)


def function_rows(fit: Callable[..., Any]) -> Iterator[Row]:
    """SciPy gets a gamma distribution of each row's order, at the same probability."""
    batch = fit(*common_workload(EVALUATED_ROWS))
    q, orders = np.random.default_rng(0).uniform(0.001, 0.999, batch.shape), batch.n.astype(float)
    x, y = batch.ppf(1 - (1 - batch.mass_at_zero) * (1 - q)), special.gammaincinv(orders, q)
    kind = type(batch).__name__
    tails: dict[str, Callable[[], object]] = {
        f"`{kind}.sf(x)`": lambda: batch.sf(x),
        f"`{kind}.cdf(x)`": lambda: batch.cdf(x),
        "`gammaincc`": lambda: special.gammaincc(orders, y),
    }
    quantiles: dict[str, Callable[[], object]] = {
        f"`{kind}.ppf(0.99)`": lambda: batch.ppf(0.99),
        "`gammaincinv`": lambda: special.gammaincinv(orders, 0.99),
    }
    for jobs in tails, quantiles:
        yield from compared(jobs, EVALUATED_ROWS, 9)


def percentile_rows() -> Iterator[Row]:
    """The job by hand gets only the first million rows, to keep the benchmark short."""
    polars, names = require("polars", "bench"), ("mu1", "mu2", "mu3")
    table = polars.DataFrame(dict(zip(names, common_workload(ROWS), strict=True)))
    head = [column.to_numpy() for column in table.head(PEER_ROWS)]
    fits = pf.polars.fit(*names, family="erlangs")
    query = table.lazy().select(
        fits.map_batches(
            lambda fit: polars.Series(pf.load_fits(fit).ppf(0.99)), float, is_elementwise=True
        )
    )
    by_hand = "The same distribution by hand in NumPy and SciPy"
    jobs: dict[str, Callable[[], Any]] = {
        "`fit_erlangs_many`, then `ppf`": lambda: pf.fit_erlangs_many(*table).ppf(0.99),
        "The same as a streaming Polars query": lambda: query.collect(engine="streaming")["fit"],
        by_hand: lambda: mixture_percentiles(*head),
    }
    found: dict[str, Any] = {}

    def keep(name: str) -> None:
        found[name] = np.asarray(jobs[name]())

    seconds = best_seconds({name: partial(keep, name) for name in jobs}, rounds=3)
    each = {name: seconds[name] / len(found[name]) for name in jobs}
    for name, time in each.items():
        difference = np.abs(found[name][:PEER_ROWS] / found[by_hand] - 1).max()
        yield [name, time * 1e9, time / each[by_hand], float(difference)]


def print_tables() -> None:
    print_table(
        "Tables, one thread",
        ["Job", "ns per row", "Peer", "Peer's ns per row", "Time over the peer's"],
        [
            *arrow_rows(),
            *group_rows(1000),
            *group_rows(100_000),
            *function_rows(pf.fit_many),
            *function_rows(pf.fit_aph_many),
        ],
    )
    print_table(
        f"From a Polars table of {ROWS:,} triples to each row's 99th percentile, one thread",
        ["Job", "ns per row", "Time over that by hand", "Largest relative difference from it"],
        percentile_rows(),
    )


@mock.patch.dict(os.environ, PHASEFIT_THREADS="1", POLARS_MAX_THREADS="1")
def run() -> None:
    """In a new process, because Polars fixes its number of threads when it is first imported."""
    process = multiprocessing.get_context("spawn").Process(target=print_tables)
    process.start()
    process.join()
    if process.exitcode:
        raise SystemExit(process.exitcode)
