"""Region tests against the same tests, rounding tolerance included, in NumPy."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from bench.harness import best_seconds, print_table
from bench.workload import normalized_workload
from phasefit import regions

ROWS = 10_000_000
ORDER = 5
Array = NDArray[Any]


def snapped(k: Array, lead: Array | float, tolerance: float) -> tuple[Array, Array]:
    nearest = np.maximum(np.rint(k), 1)
    whole = abs(k - nearest) <= tolerance * (k + lead) * (k + 1)
    return np.where(whole, nearest, k), whole


def numpy_classify(m2: Array, m3: Array) -> tuple[Array, Array, Array]:
    tolerance = 8 * float(np.finfo(m2.dtype).eps)
    scv, gap, slack = m2 - 1, m3 - m2, tolerance * m3
    height, feasible = gap - scv, (scv > tolerance) & (gap > slack)
    below = height < -slack
    k, whole = snapped(np.where(below, (1 - height) / gap, 1 / scv), below * np.uint8(2), tolerance)
    region = (np.uint8(2) + below - (height > slack)) * feasible
    return region, np.where(feasible & ~below, k.astype(np.int64), -1), feasible & whole


def numpy_in_sv(m2: Array, m3: Array) -> Array:
    """For one order, the tolerances fold into the two constants."""
    tolerance = 8 * float(np.finfo(m2.dtype).eps)
    spread = m2 > ORDER / (ORDER - 1) * (1 + tolerance)
    inside: Array = (
        spread & (m3 >= (ORDER + 2) / (ORDER + 1) * (1 - tolerance) * m2) & (m3 < np.inf)
    )
    return inside


def compare(dtype: type[np.floating[Any]]) -> list[list[object]]:
    m2, m3 = (column.astype(dtype) for column in normalized_workload(ROWS)[1:])
    np.testing.assert_array_equal(regions.classify(m2, m3), numpy_classify(m2, m3))
    assert np.mean(regions.in_sv(m2, m3, ORDER) != numpy_in_sv(m2, m3)) < 1e-6
    seconds = best_seconds(
        {
            "classify": lambda: regions.classify(m2, m3),
            "classify alone": lambda: regions.classify(m2, m3, threads=1),
            "classify in NumPy": lambda: numpy_classify(m2, m3),
            "in_sv": lambda: regions.in_sv(m2, m3, ORDER),
            "in_sv alone": lambda: regions.in_sv(m2, m3, ORDER, threads=1),
            "in_sv in NumPy": lambda: numpy_in_sv(m2, m3),
        }
    )
    return [
        [
            f"`{test}`",
            np.dtype(dtype),
            1e9 * seconds[test] / ROWS,
            *(seconds[f"{test} in NumPy"] / seconds[name] for name in (test, f"{test} alone")),
        ]
        for test in ("classify", "in_sv")
    ]


def run() -> None:
    print_table(
        f"Region tests on {ROWS:,} points",
        ["Test", "Type", "ns a row", "Speed over NumPy", "The same on one thread"],
        compare(np.float64) + compare(np.float32),
    )
