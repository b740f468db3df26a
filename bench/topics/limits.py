"""The least time in which this processor can run the instructions of each kernel."""

import functools
import mmap
import os
import platform
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple
from unittest import mock

import numpy as np

import phasefit as pf
from bench.harness import best_seconds, print_table
from bench.instructions import replay, vector_instructions
from bench.topics.fitting import ROWS, Arrays, memory_floor
from bench.workload import common_workload
from phasefit._common.extras import require
from phasefit._core import fitting as core

VECTOR_BYTES = {"avx2": 32, "avx512": 64}
TRACED_ROWS = 4800  # whole blocks of fits and whole groups of windows, with no scalar rest
VECTORS_PER_LOOP = 4
# Each replay keeps the instructions that match.
REPLAYS = {"Divider": "v(div|sqrt)", "Arithmetic": "(?!vmov|vp?broadcast)", "All": ""}


class Case(NamedTuple):
    name: str
    lane: type[np.floating[Any]]
    job_on: Callable[[int], Callable[[], object]]  # that many rows
    against: str
    yardstick: Callable[[], object]
    new_columns: Sequence[np.dtype[Any]] = ()


def fit_case(fit: Callable[..., Any], dtype: type[np.floating[Any]]) -> Case:
    inputs = [column.astype(dtype) for column in common_workload(ROWS)]
    out, floor_outputs = fit(*inputs), list(pf.fit_many(*inputs).columns().values())
    return Case(
        f"`{fit.__name__}`, {np.dtype(dtype)}",
        dtype,
        lambda rows: functools.partial(fit, *(column[:rows] for column in inputs), out=out[:rows]),
        "memory floor",
        lambda: memory_floor(inputs, floor_outputs),
    )


def moments_case() -> Case:
    mu1, mu2, mu3 = (column.astype(np.float32) for column in common_workload(ROWS))
    batch = pf.fit_many(mu1, mu2, mu3)
    return Case(
        "`moments()`, float32",
        np.float64,
        lambda rows: batch[:rows].moments,
        "the fit",
        lambda: pf.fit_many(mu1, mu2, mu3),
        [np.dtype(np.float64)] * 3,
    )


def windows_case() -> Case:
    x = np.random.default_rng(0).lognormal(size=ROWS + 99)
    rolling = require("pandas").Series(x).rolling(100)
    return Case(
        "Windows of 100",
        np.float64,
        lambda rows: functools.partial(pf.fit_samples, x[: rows + 99], window=100),
        "pandas",
        lambda: (rolling.mean(), rolling.var(), rolling.skew()),
        [column.dtype for column in pf.fit_many(1, 3, [20]).columns().values()],
    )


def cases() -> Iterator[Case]:
    for fit in pf.fit_many, pf.fit_aph_many:
        yield fit_case(fit, np.float64)
        yield fit_case(fit, np.float32)
    yield moments_case()
    yield windows_case()


def after_new_pages(case: Case, job: Callable[[], object]) -> Arrays:
    """The system clears each page of a new array when it is first written."""
    columns = [np.empty(ROWS * dtype.itemsize, np.uint8) for dtype in case.new_columns]
    for column in columns:
        column[:: mmap.PAGESIZE] = 0
    job()
    return columns


def row(case: Case) -> list[object]:
    lanes = VECTOR_BYTES[core.instruction_set()] // np.dtype(case.lane).itemsize
    rows_per_loop = lanes * VECTORS_PER_LOOP
    traced = vector_instructions(case.job_on(TRACED_ROWS))
    jobs, counts = {"yardstick": case.yardstick, "ours": case.job_on(ROWS)}, []
    for name, pattern in REPLAYS.items():
        kept = {
            kind: round(count * rows_per_loop / TRACED_ROWS)
            for kind, count in traced.items()
            if re.match(pattern, kind)
        }
        counts.append(round(sum(kept.values()) / VECTORS_PER_LOOP))
        jobs[name] = functools.partial(after_new_pages, case, replay(kept, ROWS // rows_per_loop))
    yardstick, ours, *replays = best_seconds(jobs, rounds=12).values()
    limits = [f"{t / yardstick:#.3g} ({n})" for t, n in zip(replays, counts, strict=True)]
    return [case.name, case.against, 1e9 * yardstick / ROWS, *limits, ours / yardstick]


@mock.patch.dict(os.environ, PHASEFIT_THREADS="1")
def run() -> None:
    if sys.platform != "linux" or core.instruction_set() not in VECTOR_BYTES:
        print(f"\nThe limits need Linux and AVX2, which {platform.platform()} does not give.")
        return
    print_table(
        "Time of a kernel's instructions alone (and their number a vector), over a yardstick",
        ["Job", "Yardstick", "Its ns a row", *REPLAYS, "phasefit"],
        map(row, cases()),
    )
