"""Seeded normalized moments (mean, m2, m3), from everyday ones to the limits of a type."""

import numpy as np

import phasefit as pf
from bench.workload import log_uniform, normalized_workload

METHODS = ["improved", "simple", "stable", "compact"]
TYPES = [np.float32, np.float64]


def near_borders(rows, dtype):
    rng = np.random.default_rng(1)
    offset = rng.choice([-1, 1], rows) * log_uniform(rng, np.finfo(dtype).eps, 1e-2, rows)
    m2 = 1 + (1 + offset) / rng.integers(1, 40, rows)
    return np.ones(rows), m2, (2 * m2 - 1) * (1 + log_uniform(rng, 1e-6, 1e3, rows))


def extreme(rows, dtype):
    """Means and both moments spread over the whole range of `dtype`. Some have no fit."""
    rng = np.random.default_rng(2)
    most = float(np.finfo(dtype).max) / 4
    m2 = 1 + log_uniform(rng, 1e-5, np.where(rng.random(rows) < 0.5, 10, most), rows)
    m3 = m2 * (1 + log_uniform(rng, 1e-5, np.where(rng.random(rows) < 0.3, 1, most / m2), rows))
    return log_uniform(rng, 4 / most, most, rows), m2, m3


def everyday(rows, dtype):
    return normalized_workload(rows)


WORKLOADS = [everyday, near_borders, extreme]


def fits_of(workload, rows, dtype, method="improved"):
    """The rows of a workload that have a fit."""
    moments = workload(rows, dtype)
    fits = pf.fit_many(*moments, form="normalized", dtype=dtype, method=method, errors="mask")
    assert fits.ok.mean() > 0.25
    return fits[fits.ok]


def laws_of(fits):
    """Each row's six parameters, as the oracle takes them."""
    return list(zip(*list(fits.columns().values())[:6], strict=True))
