"""The common workload, on which every fitting figure is measured."""

import numpy as np
from numpy.typing import NDArray

Column = NDArray[np.float64]


def log_uniform(rng: np.random.Generator, low: float, high: float, rows: int) -> Column:
    return np.exp(rng.uniform(np.log(low), np.log(high), rows))


def normalized_workload(rows: int) -> tuple[Column, Column, Column]:
    """Mean in 1e-3..1e3, m2 - 1 in 0.02..100 and m3/m2 - 1 in 0.02..10, each log-uniform."""
    rng = np.random.default_rng(0)
    mean = log_uniform(rng, 1e-3, 1e3, rows)
    m2 = 1 + log_uniform(rng, 0.02, 100, rows)
    return mean, m2, m2 * (1 + log_uniform(rng, 0.02, 10, rows))


def raw_moments(mean: Column, m2: Column, m3: Column) -> tuple[Column, Column, Column]:
    mu2 = m2 * mean * mean
    return mean, mu2, m3 * mu2 * mean


def common_workload(rows: int) -> tuple[Column, Column, Column]:
    """The same triples as raw moments."""
    return raw_moments(*normalized_workload(rows))
