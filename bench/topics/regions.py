"""Region tests against the same tests, rounding tolerance included, in NumPy."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bench.harness import best_seconds, print_table
from bench.workload import normalized_workload
from phasefit import regions

ROWS = 10_000_000
ORDER = 5
Array = NDArray[Any]


def tolerance_of(values: Array) -> float:
    return 8 * float(np.finfo(values.dtype).eps)


def snapped(k: Array, lead: Array | float) -> tuple[Array, Array]:
    nearest = np.maximum(np.rint(k), 1)
    whole = abs(k - nearest) <= tolerance_of(k) * (k + lead) * (k + 1)
    return np.where(whole, nearest, k), whole


def numpy_classify(m2: Array, m3: Array) -> tuple[Array, Array, Array]:
    scv, gap, slack = m2 - 1, m3 - m2, tolerance_of(m3) * m3
    height, feasible = gap - scv, (scv > tolerance_of(m2)) & (gap > slack)
    below = height < -slack
    k, whole = snapped(np.where(below, (1 - height) / gap, 1 / scv), below * np.uint8(2))
    region = (np.uint8(2) + below - (height > slack)) * feasible
    return region, np.where(feasible & ~below, k.astype(np.int64), -1), feasible & whole


def numpy_in_sv(m2: Array, m3: Array) -> Array:
    """The core's steps: only the points near an edge are located."""
    clearance = np.minimum((m2 - 1) * (ORDER - 1) - 1, (m3 - m2) * (ORDER + 1) - m2)
    inside: Array = clearance > 0
    near = np.flatnonzero(~(abs(clearance) > 2 * tolerance_of(m3) * (ORDER + 1) * m3))
    inside[near] = regions.in_sv(m2[near], m3[near], ORDER)
    return inside


def bare_in_sv(m2: Array, m3: Array) -> Array:
    """The definition alone, which misjudges rounded points on an edge, and infinity."""
    return (m2 > ORDER / (ORDER - 1)) & (m3 >= (ORDER + 2) / (ORDER + 1) * m2)


def compare(
    name: str,
    ours: Callable[..., object],
    peer: Callable[[Array, Array], object],
    points: list[Array],
) -> list[object]:
    jobs = {
        "all": lambda: ours(*points),
        "one": lambda: ours(*points, threads=1),
        "peer": lambda: peer(*points),
    }
    every, one, theirs = best_seconds(jobs, rounds=10).values()
    return [name, points[0].dtype, 1e9 * every / ROWS, theirs / every, theirs / one]


def in_sv(m2: Array, m3: Array, threads: int | None = None) -> Array:
    return regions.in_sv(m2, m3, ORDER, threads=threads)


def run() -> None:
    rows = []
    for dtype in np.float64, np.float32:
        m2, m3 = points = [column.astype(dtype) for column in normalized_workload(ROWS)[1:]]
        np.testing.assert_array_equal(regions.classify(m2, m3), numpy_classify(m2, m3))
        np.testing.assert_array_equal(in_sv(m2, m3), numpy_in_sv(m2, m3))
        rows += [
            compare("`classify`", regions.classify, numpy_classify, points),
            compare("`in_sv`", in_sv, numpy_in_sv, points),
            compare("`in_sv`, against two bare comparisons", in_sv, bare_in_sv, points),
        ]
    header = ["Test", "Type", "ns a row", "Speed over NumPy", "The same on one thread"]
    print_table(f"Region tests on {ROWS:,} points", header, rows)
