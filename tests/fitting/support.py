"""Workloads, and a judge of moment errors that shares nothing with the product."""

import functools
from fractions import Fraction

import numpy as np

import phasefit as pf
from bench.workload import log_uniform, normalized_workload
from phasefit._core import fitting as core
from tests.oracle import moments
from tests.oracle.wide import Wide

METHODS = ["improved", "simple", "stable", "compact"]
FAMILIES = ["improved", "aph", "erlangs"]
FITS = [*METHODS, *FAMILIES[1:]]
TYPES = [np.float32, np.float64]
ROWS = 4000
FORMULAS = {
    pf.EC: moments.ec,
    pf.MinimalAPH: moments.minimal_aph,
    pf.ErlangMixture: moments.erlang_mixture,
}

HAS_LONG_DOUBLE = np.finfo(np.longdouble).eps < 1e-18


def widened(column):
    """With digits and range to spare. A long double is far quicker, where it has them."""
    return column.astype(np.longdouble) if HAS_LONG_DOUBLE else Wide(column)


def fit_many(kind, *values, **options):
    if kind not in METHODS:
        return getattr(pf, f"fit_{kind}_many")(*values, **options)
    return pf.fit_many(*values, method=kind, **options)


def fit(kind, *values, **options):
    if kind not in METHODS:
        return getattr(pf, f"fit_{kind}")(*values, **options)
    return pf.fit(*values, method=kind, **options)


def on_each_instruction_set():
    before = core.instruction_set()
    try:
        for name in core.instruction_sets():
            core.choose_instruction_set(name)
            yield name
    finally:
        core.choose_instruction_set(before)


def same_bits(first, second):
    pairs = zip(first.columns().values(), second.columns().values(), strict=True)
    return all(a.dtype == b.dtype and np.array_equal(a, b, equal_nan=True) for a, b in pairs)


def parameters(law):
    return [getattr(law, name) for name in law._names]


def exact_moments(law):
    return FORMULAS[type(law)](*map(Fraction, parameters(law)))


def batch_moments(batch):
    *columns, _ = (widened(column) for column in batch.columns().values())
    return FORMULAS[batch._law](*columns)


def moment_error(batch, values, form="raw"):
    """The worst relative error of a raw moment in each row that holds a distribution."""
    wanted = moments.raw(form, *(widened(column[batch.ok]) for column in values))
    found = batch_moments(batch[batch.ok])
    errors = [(a / b - 1).astype(float) for a, b in zip(found, wanted, strict=True)]
    return np.max(np.abs(errors), axis=0)


def in_form(form, dtype, mean, m2, m3):
    mean, m2, m3 = (np.asarray(x, np.longdouble) for x in (mean, m2, m3))
    with np.errstate(all="ignore"):
        values = moments.raw("normalized", mean, m2, m3) if form == "raw" else (mean, m2, m3)
        if form == "stats":
            c = m2 - 1
            values = mean, c * mean * mean, (m2 * m3 - 3 * c - 1) / (c * np.sqrt(c))
        return [column.astype(dtype) for column in values]


@functools.cache
def workloads(dtype):
    """Name, mean, m2 and m3. The first two must fit in every row."""
    return list(_workloads(dtype))


@functools.cache
def workloads_in(form, dtype):
    """Name, and the three numbers in that form."""
    return [(name, in_form(form, dtype, *normalized)) for name, *normalized in workloads(dtype)]


def _workloads(dtype):
    rng = np.random.default_rng(1)
    eps, huge = float(np.finfo(dtype).eps), float(np.finfo(dtype).max) / 1e4

    def spread(low, high):
        return log_uniform(rng, low, high, ROWS)

    def near():
        return 1 + rng.choice([-1, 0, 1], ROWS) * spread(eps / 4, 1e-2)

    mean, k = spread(1e-3, 1e3), np.floor(spread(1, 2000))
    yield "common", *normalized_workload(ROWS)
    m2 = 1 + spread(1e-3, 1e6)
    yield "wide", mean, m2, m2 * (1 + spread(1e-3, 1e6))
    yield "gamma line", mean, m2, (2 * m2 - 1) * near()
    m2 = (1 + 1 / k) * near()
    yield "borders in U", mean, m2, (2 * m2 - 1) * (1 + spread(eps, 1e3))
    yield "Erlang points", mean, m2, (2 * m2 - 1) * near()
    m2 = (1 + 1 / k) * (1 + spread(eps, 1e6))
    yield "borders in L", mean, m2, m2 * (k + 2) / (k + 1) * near()
    m2 = (k + 5) / (k + 2) * near()
    yield "corners in L", mean, m2, m2 * (k + 2) / (k + 1) * near()
    m2 = 1 + 1 / (k + rng.random(ROWS) ** 3)
    yield "upper edges", mean, m2, pf.regions.m3_bounds(m2, k + 1).upper * near()
    m2 = 1 + (1 + 2 * rng.random(ROWS)) / (k + 1)
    yield "lower edges", mean, m2, pf.regions.m3_bounds(m2, k + 1, False).lower * near()
    extreme = spread(huge**-0.6, huge**0.4)
    m2 = 1 + spread(eps, huge)
    yield "extreme m2", extreme, m2, m2 * (1 + spread(eps, 1e3))
    m2 = 1 + spread(eps, 1e3)
    yield "extreme m3", extreme, m2, m2 * (1 + spread(eps, huge))
    # At the very ends of the range, an intermediate can be subnormal when no parameter is.
    largest, tiny = float(np.finfo(dtype).max), float(np.finfo(dtype).tiny)
    ends = np.where(rng.random(ROWS) < 0.7, largest / spread(1, 1e4), tiny * spread(1, 1e6))
    ends[::4] = ends[::4] ** (1 / rng.choice([2, 3], len(ends[::4])))  # for a variance or a mu3
    few, a = np.floor(spread(1, 100)), spread(eps, 1)
    m2 = 1 + (1 + a) / few
    yield "extreme mean by an Erlang", ends, m2, 2 * m2 - 1 + 2 * a / few / (few + 1) * near()
    yield "extreme mean on the gamma line", ends, m2, (2 * m2 - 1) * near()
    m2 = 1 + spread(1e-3, 1e6)
    yield "extreme mean", ends, m2, m2 * (1 + spread(1e-3, 1e6))
    m2 = (largest / spread(8, 1e8)) ** (1 / rng.choice([1, 2, 4], ROWS))
    yield "a power of m2 near overflow", spread(1e-6, 1), m2, m2 * (1 + spread(1e-3, 6))
