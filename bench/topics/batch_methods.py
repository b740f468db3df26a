"""A batch's moments, density and variates on one thread, against its fit, SciPy and NumPy."""

import os
from collections.abc import Callable, Iterator
from typing import Any
from unittest import mock

import numpy as np
from numpy.typing import NDArray
from scipy import special

import phasefit as pf
from bench.harness import best_seconds, print_table
from bench.workload import common_workload

# Arrays under 32 MB may or may not get new pages from glibc, whose clearing is half of these times.
ROWS, EVALUATED_ROWS = 10_000_000, 200_000
FITS: list[Callable[..., Any]] = [pf.fit_many, pf.fit_aph_many]
CASES = [(fit, dtype) for fit in FITS for dtype in ("float64", "float32")]

Batch = pf.ECBatch | pf.MinimalAPHBatch


def mean_by_hand(b: Batch) -> NDArray[Any]:
    if isinstance(b, pf.ECBatch):
        erlang = np.maximum(b.n - 2, 0) / b.lambda_y
        return np.asarray(b.p * (erlang + 1 / b.lambda_x1 + b.p_x / b.lambda_x2))
    erlang, single = (b.n - 1) / b.erlang_rate, 1 / b.exponential_rate
    return np.where(b.erlang_first, b.p * erlang + single, erlang + b.p * single)


def variates_by_hand(b: Batch, rng: np.random.Generator) -> NDArray[Any]:
    u, single = rng.random(b.shape), rng.standard_exponential(b.shape)
    if isinstance(b, pf.ECBatch):
        x = rng.standard_gamma(np.maximum(b.n - 2, 0)) / b.lambda_y + single / b.lambda_x1
        x += (u < b.p * b.p_x) * rng.standard_exponential(b.shape) / b.lambda_x2
        return np.asarray(x * (u < b.p))
    erlang, taken = rng.standard_gamma(b.n - 1) / b.erlang_rate, u < b.p
    single /= b.exponential_rate
    return np.where(b.erlang_first, taken * erlang + single, erlang + taken * single)


def moments_row(fit: Callable[..., Any], dtype: str) -> list[object]:
    moments = [column.astype(dtype) for column in common_workload(ROWS)]
    batch = fit(*moments, errors="mask")
    jobs = {
        "moments": batch.moments,
        "new": lambda: fit(*moments, errors="mask"),
        "reused": lambda: fit(*moments, errors="mask", out=batch),
    }
    ours, new, reused = (seconds / ROWS * 1e9 for seconds in best_seconds(jobs, 9).values())
    return [fit.__name__, dtype, ours, new, ours / new, reused, ours / reused]


def method_rows(fit: Callable[..., Any], dtype: str) -> Iterator[list[object]]:
    """SciPy gets a gamma law of each row's order, at the same probability of the positive part."""
    rng = np.random.default_rng(0)
    batch = fit(*common_workload(EVALUATED_ROWS), errors="mask", dtype=dtype)
    q, orders = rng.uniform(0.001, 0.999, batch.shape), batch.n.astype(float)
    levels = 1 - (1 - batch.mass_at_zero) * (1 - q)
    x, y = batch.ppf(levels), special.gammaincinv(orders, q)

    def gamma_density() -> object:
        return np.exp(special.xlogy(orders - 1, y) - y - special.gammaln(orders))

    pairs: dict[tuple[str, str], tuple[Callable[[], object], Callable[[], object]]] = {
        ("pdf", "a gamma density"): (lambda: batch.pdf(x), gamma_density),
        ("mean", "NumPy by hand"): (batch.mean, lambda: mean_by_hand(batch)),
        ("var", "the mean by hand"): (batch.var, lambda: mean_by_hand(batch)),
        ("rvs", "NumPy by hand"): (
            lambda: batch.rvs(None, rng),
            lambda: variates_by_hand(batch, rng),
        ),
    }
    for (method, peer), jobs in pairs.items():
        best = best_seconds(dict(zip((method, peer), jobs, strict=True)))
        ours, theirs = (seconds / EVALUATED_ROWS * 1e9 for seconds in best.values())
        yield [fit.__name__, dtype, method, ours, peer, theirs, theirs / ours]


@mock.patch.dict(os.environ, PHASEFIT_THREADS="1")
def run() -> None:
    print_table(
        "batch.moments() against the fit, ns per row",
        ["Fit", "Type", "moments", "Fit, new arrays", "Times as long", "Reused", "Times as long"],
        (moments_row(*case) for case in CASES),
    )
    print_table(
        "A batch row by row, ns per row",
        ["Fit", "Type", "Method", "phasefit", "Peer", "Peer's time", "Ratio"],
        (row for case in CASES for row in method_rows(*case)),
    )
