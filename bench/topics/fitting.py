"""Fitting speed against the memory floor and the peers, and the memory it takes."""

import functools
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import phasefit as pf
from bench.harness import best_seconds, print_table
from bench.printed import printed_fit
from bench.workload import common_workload, normalized_workload, raw_moments
from phasefit._common.extras import require
from phasefit._core import fitting as core

ROWS = 10_000_000
PEER_ROWS = 2000
Arrays = Sequence[NDArray[Any]]


def memory_floor(inputs: Arrays, outputs: Arrays) -> None:
    """Read each input once and write each output once."""
    for given, real in zip(inputs, outputs[1:], strict=False):
        np.copyto(real, given)
    for rest in outputs[0], *outputs[1 + len(inputs) :]:
        rest.fill(0)


def memory_floor_on_two_threads(inputs: Arrays, outputs: Arrays) -> None:
    def half(rows: slice) -> None:
        memory_floor([array[rows] for array in inputs], [array[rows] for array in outputs])

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(half, [slice(ROWS // 2), slice(ROWS // 2, None)]))


def on_instruction_set(name: str, job: Callable[[], object]) -> None:
    before = core.instruction_set()
    core.choose_instruction_set(name)
    job()
    core.choose_instruction_set(before)


def one_at_a_time(fit: Callable[[float, float, float], object], repeats: int) -> Callable[[], None]:
    triples = np.transpose(common_workload(PEER_ROWS)).tolist() * repeats

    def job() -> None:
        for mu1, mu2, mu3 in triples:
            fit(mu1, mu2, mu3)

    return job


def time_batches(dtype: type[np.floating[Any]]) -> None:
    mu1, mu2, mu3 = inputs = [column.astype(dtype) for column in common_workload(ROWS)]
    out, minimal = pf.fit_many(mu1, mu2, mu3), pf.fit_aph_many(mu1, mu2, mu3)
    mixtures = pf.fit_erlangs_many(mu1, mu2, mu3)
    outputs = list(out.columns().values())
    reused = functools.partial(pf.fit_many, mu1, mu2, mu3, out=out, threads=1)
    floor, printed, peer = "memory floor", "printed formulas in NumPy", "`line-solver`"
    jobs: dict[str, Callable[[], object]] = {
        floor: lambda: memory_floor(inputs, outputs),
        "`fit_many`, one thread, `out` reused": reused,
        **{
            f"the same on {name}": functools.partial(on_instruction_set, name, reused)
            for name in core.instruction_sets()
        },
        "memory floor, two threads": lambda: memory_floor_on_two_threads(inputs, outputs),
        "`fit_many`, two threads, `out` reused": lambda: reused(threads=2),
        "memory floor, two threads, new output": lambda: memory_floor_on_two_threads(
            inputs, [np.empty_like(array) for array in outputs]
        ),
        "`fit_many`, defaults": lambda: pf.fit_many(mu1, mu2, mu3),
        "`fit_aph_many`, one thread, `out` reused": lambda: pf.fit_aph_many(
            mu1, mu2, mu3, out=minimal, threads=1
        ),
        "`fit_erlangs_many`, one thread, `out` reused": lambda: pf.fit_erlangs_many(
            mu1, mu2, mu3, out=mixtures, threads=1
        ),
        "memory floor of its fewer columns": lambda: memory_floor(
            inputs, list(mixtures.columns().values())
        ),
    }
    peers: dict[str, Callable[[], object]] = {
        printed: lambda: printed_fit(mu1, mu2, mu3),
        peer: one_at_a_time(require("line_solver", "bench").APH.fit_raw_moments, 1),
    }
    each = {
        name: seconds / (PEER_ROWS if name == peer else ROWS)
        for name, seconds in (best_seconds(jobs, rounds=20) | best_seconds(peers)).items()
    }
    print_table(
        f"Fitting {ROWS:,} triples in {np.dtype(dtype)}",
        ["Job", "ns a row", "Time over the floor", "Speed over NumPy", "Speed over `line-solver`"],
        [
            [name, 1e9 * t, t / each[floor], each[printed] / t, each[peer] / t]
            for name, t in each.items()
        ],
    )


def time_single_fits() -> None:
    peer = "`line-solver`"
    fits = {
        peer: (require("line_solver", "bench").APH.fit_raw_moments, 1),
        "`fit`": (pf.fit, 50),
        "`fit_aph`": (pf.fit_aph, 50),
        "`fit_erlangs`": (pf.fit_erlangs, 50),
    }
    seconds = best_seconds({name: one_at_a_time(*fit) for name, fit in fits.items()})
    each = {name: seconds[name] / (PEER_ROWS * repeats) for name, (_, repeats) in fits.items()}
    print_table(
        "One fit a call",
        ["Call", "Microseconds", "Speed over `line-solver`"],
        [[name, 1e6 * t, each[peer] / t] for name, t in each.items()],
    )


def time_other_input(dtype: type[np.floating[Any]]) -> None:
    mean, m2, m3 = normalized_workload(ROWS)
    rng = np.random.default_rng(1)
    share, whole = rng.random(ROWS), rng.integers(1, 50, ROWS)
    half, few = share < 0.5, share < 0.01
    scv, on_border = m2 - 1, np.where(half, 1 + 1 / whole, m2)
    raw = raw_moments(mean, m2, m3)
    cases: dict[str, tuple[Arrays, dict[str, Any]]] = {
        '`form="stats"`': (
            (mean, scv * mean**2, (m2 * m3 - 3 * scv - 1) / scv**1.5),
            {"form": "stats"},
        ),
        '`form="normalized"`': ((mean, m2, m3), {"form": "normalized"}),
        **{f'`method="{m}"`': (raw, {"method": m}) for m in ("simple", "stable", "compact")},
        "1% of the rows impossible": (raw_moments(mean, m2, np.where(few, m2 / 2, m3)), {}),
        "Half of the rows impossible": (raw_moments(mean, m2, np.where(half, m2 / 2, m3)), {}),
        "Half on borders in U": (
            raw_moments(mean, on_border, np.where(half, 3 * on_border, m3)),
            {},
        ),
    }
    rows = []
    for name, (values, options) in cases.items():
        mu1, mu2, mu3 = inputs = [column.astype(dtype) for column in values]
        out = pf.fit_many(mu1, mu2, mu3, errors="mask", **options)
        fit = functools.partial(pf.fit_many, *inputs, errors="mask", threads=1, out=out, **options)
        floor = functools.partial(memory_floor, inputs, list(out.columns().values()))
        ours, least = best_seconds({"ours": fit, "floor": floor}, rounds=10).values()
        rows.append([name, 1e9 * ours / ROWS, ours / least])
    title = f"Other input in {np.dtype(dtype)}, one thread, `out` reused"
    print_table(title, ["Input", "ns a row", "Time over the floor"], rows)


def time_small_batches() -> None:
    mu1, mu2, mu3 = common_workload(100)
    out, calls = pf.fit_many(mu1, mu2, mu3), range(2000)
    seconds = best_seconds(
        {
            "`np.add`": lambda: deque((np.add(mu1, mu2) for _ in calls), 0),
            "`fit_many`": lambda: deque((pf.fit_many(mu1, mu2, mu3) for _ in calls), 0),
            "`fit_many`, `out` reused": lambda: deque(
                (pf.fit_many(mu1, mu2, mu3, out=out) for _ in calls), 0
            ),
        },
        rounds=50,
    )
    print_table(
        "100 rows a call",
        ["Call", "Microseconds", "Time over `np.add`"],
        [[name, 1e6 * t / len(calls), t / seconds["`np.add`"]] for name, t in seconds.items()],
    )


def time_scaling() -> None:
    """Needs 7 GB."""
    mu1, mu2, mu3 = (np.tile(column, 10) for column in common_workload(ROWS))
    out = pf.fit_many(mu1, mu2, mu3)

    def first(rows: int) -> object:
        return pf.fit_many(mu1[:rows], mu2[:rows], mu3[:rows], out=out[:rows], threads=1)

    seconds = best_seconds({"few": lambda: first(ROWS), "many": lambda: first(10 * ROWS)})
    ratio = seconds["many"] / 10 / seconds["few"]
    print_table(
        "Scaling in float64, one thread",
        ["Rows", "Time a row over that of 10 million"],
        [[f"{10 * ROWS:,}", ratio]],
    )


def peak_bytes() -> int:
    """From Linux's /proc, since getrusage would count the parent process too."""
    return 1024 * int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])


def extra_megabytes(given: str) -> float:
    """The growth of this process's peak memory in one call, beyond the output."""
    mu1, mu2, mu3 = (np.full(ROWS, value, given) for value in (1, 3, 20))
    before = peak_bytes()
    output = sum(array.nbytes for array in pf.fit_many(mu1, mu2, mu3).columns().values())
    return (peak_bytes() - before - output) / 1e6


def measure_memory() -> None:
    def in_new_process(given: str) -> float:
        code = f"from {__name__} import extra_megabytes; print(extra_megabytes({given!r}))"
        return float(subprocess.check_output([sys.executable, "-c", code]))

    print_table(
        f"Memory beyond input and output, {ROWS:,} rows",
        ["Input", "MB"],
        [[given, in_new_process(given)] for given in ("float64", "float32", "int64")],
    )


def run() -> None:
    measure_memory()
    for table in time_batches, time_other_input:
        table(np.float64)
        table(np.float32)
    time_small_batches()
    time_single_fits()
    time_scaling()
