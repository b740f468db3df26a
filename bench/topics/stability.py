"""`stability.sensitivity` against the same formulas in NumPy, and the four methods."""

from collections.abc import Callable
from functools import partial
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from bench.harness import best_seconds, print_table
from bench.workload import common_workload, normalized_workload
from phasefit import ECBatch, Method, fit_many
from phasefit.regions import min_phases
from phasefit.stability import Kind, sensitivity

ROWS = 10_000_000
ERROR_ROWS = 300_000

Column = NDArray[Any]
Amplification = tuple[Column, Column, Column]


def bound_in_numpy(fits: ECBatch) -> Amplification:
    """Appendix B's steps, with u - 1 taken from the Coxian's moments, where it does not cancel."""
    phases = np.maximum(fits.n - 2, 0).astype(fits.dtype)
    x1, x2 = 1 / fits.lambda_x1, 1 / fits.lambda_x2
    tail = fits.p_x * x2
    mean_x = x1 + tail
    x1, x2, tail = x1 / mean_x, x2 / mean_x, tail / mean_x
    m2_x = 2 * (x1 + tail * x2)
    m3_x = 3 * x1 + 6 * tail * x2 * x2 / m2_x
    u, v = 1 / x1 + 1 / x2, 1 / (x1 * x2)
    d_m2_x = 2 * u / v + 2 * m2_x
    d_m3_x = 3 * u * (1 / (m2_x * v / 2) ** 2 + 3 / v)

    y = 1 / (fits.lambda_y * mean_x)
    z = phases * y
    d_z = 2 + tail  # over z
    erlang2 = z * (z + y)
    erlang3 = erlang2 * (z + 2 * y)
    first, second = 1 + z, m2_x + 2 * z + erlang2
    third = m2_x * (m3_x + 3 * z) + 3 * erlang2 + erlang3
    z_on_first, z_on_second = z / first, 2 * (z + erlang2) / second
    z_on_third = 3 * (m2_x * z + 2 * erlang2 + erlang3) / third
    return (
        1 + (1 + tail + z) / first,
        1 + d_m2_x / second + abs(z_on_second - 2 * z_on_first) * d_z,
        1
        + abs((m3_x + 3 * z) / third - 1 / second) * d_m2_x
        + m2_x / third * d_m3_x
        + abs(z_on_third - z_on_second - z_on_first) * d_z,
    )


def exact_in_numpy(fits: ECBatch) -> Amplification:
    """The elasticities of the raw moments over k!, combined into those of m2 and m3."""
    phases = np.maximum(fits.n - 2, 0).astype(fits.dtype)
    y, x1, x2 = 1 / fits.lambda_y, 1 / fits.lambda_x1, 1 / fits.lambda_x2
    tail = fits.p_x * x2
    e1 = phases * y
    e2 = e1 * (e1 + y) / 2
    e3 = e2 * (e1 + 2 * y) / 3
    h1 = e1 + x1
    h2 = e2 + x1 * h1
    c1 = x1 + tail
    tail2, tail3 = tail * (h1 + x2), tail * (h2 + x2 * (h1 + x2))
    moments = h1 + tail, h2 + tail2, e3 + x1 * h2 + tail3

    def elasticities(*terms: Column) -> tuple[Column, Column]:
        first, second, third = (term / total for term, total in zip(terms, moments, strict=True))
        return second - 2 * first, third - second - first

    to_p_x = elasticities(tail, tail2, tail3)
    to_x2 = elasticities(tail, tail2 + tail * x2, tail3 + tail * x2 * (h1 + 2 * x2))
    to_y = elasticities(e1, c1 * e1 + 2 * e2, (x1 * c1 + tail * x2) * e1 + 2 * c1 * e2 + 3 * e3)
    m2, m3 = (
        1 + abs(a) + abs(b) + abs(c) + abs(b + c)
        for a, b, c in zip(to_p_x, to_x2, to_y, strict=True)
    )
    return 2 + tail / moments[0], m2, m3


def run() -> None:
    _time_sensitivity()
    _compare_methods()


def _time_sensitivity() -> None:
    peers: dict[Kind, Callable[[ECBatch], Amplification]] = {
        "bound": bound_in_numpy,
        "exact": exact_in_numpy,
    }
    moments = common_workload(ROWS)
    rows = []
    for dtype in ("float64", "float32"):
        fits = fit_many(*moments, method="stable", dtype=dtype)
        for kind, peer in peers.items():
            sample = fits[:100_000]
            np.testing.assert_allclose(peer(sample), sensitivity(sample, kind), rtol=1e-3)
            jobs: dict[str, Callable[[], object]] = {
                "numpy": partial(peer, fits),
                "one": partial(sensitivity, fits, kind, threads=1),
                "all": partial(sensitivity, fits, kind),
            }
            numpy, one, every = (1e9 * time / ROWS for time in best_seconds(jobs, 3).values())
            rows.append([kind, dtype, numpy, one, numpy / one, every, numpy / every])
    header = ["Kind", "Type", "NumPy", "One thread", "Ratio", "All threads", "Ratio"]
    print_table(f"Sensitivity of {ROWS:,} stable fits, ns per row", header, rows)


def _compare_methods() -> None:
    mean, m2, m3 = normalized_workload(ERROR_ROWS)
    rows = []
    for method in get_args(Method):
        fits = fit_many(mean, m2, m3, form="normalized", method=method)
        extra, stiffness = fits.n - min_phases(m2, m3), np.max(fits.lambda_x1 / fits.lambda_x2)
        shares = f"{np.mean(extra == 0):.2%}", f"{np.mean(fits.p < 1):.0%}"
        rows.append([method, extra.max(), *shares, f"{stiffness:.0e}"])
    header = ["Method", "Most extra phases", "Least possible", "Mass at zero", "Largest rate ratio"]
    print_table(f"The methods on {ERROR_ROWS:,} triples", header, rows)
