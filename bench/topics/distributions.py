"""Evaluation and sampling on one thread, against line-solver, NumPy and Ciw."""

import os
from collections.abc import Callable
from unittest import mock

import ciw
import numpy as np
from line_solver import PH
from numpy.typing import NDArray

import phasefit as pf
from bench.harness import best_seconds, print_table
from phasefit import EC, Distribution

POINTS, PEER_POINTS = 100_000, 100
VARIATES = 2_000_000
DRAWS, PEER_DRAWS = 100_000, 1_000


def law_of_order(n: int, skewed: bool = True) -> EC:
    """A fit above the gamma line, with a slow last phase, or below it, with mass at zero."""
    if skewed:
        m2 = 1 + 1 / (n - 1.5)
        law: EC = pf.fit(1, m2, 1.1 * (2 * m2 - 1), form="normalized")
    else:
        m2 = 1.5 * (1 + 1 / (n - 0.5))
        law = pf.fit(1, m2, m2 * (1 + 1 / (n + 0.5)), form="normalized")
    if law.n != n:
        raise RuntimeError(f"wanted {n} phases, got {law}")
    return law


def by_hand(law: EC, size: int, rng: np.random.Generator) -> NDArray[np.float64]:
    """What a careful NumPy user would write: in place, and with no needless draw."""
    x = rng.exponential(1 / law.lambda_x1, size)
    if law.n > 2:
        x += rng.gamma(law.n - 2, 1 / law.lambda_y, size)
    x += (rng.random(size) < law.p_x) * rng.exponential(1 / law.lambda_x2, size)
    if law.p < 1:
        x *= rng.random(size) < law.p
    return x


def ciw_phase_type(law: Distribution) -> ciw.dists.PhaseType:
    alpha, generator = law.representation()
    matrix = np.pad(generator, (0, 1))
    matrix[:-1, -1] = np.maximum(-generator.sum(axis=1), 0)
    return ciw.dists.PhaseType([*alpha.tolist(), law.mass_at_zero], matrix.tolist())


def repeat(draw: Callable[[], object], count: int) -> Callable[[], object]:
    return lambda: [draw() for _ in range(count)]


def cdf_row(law: EC) -> list[object]:
    x = law.ppf(np.linspace(0.001, 0.999, POINTS))
    few = x[:: POINTS // PEER_POINTS].tolist()
    peer = PH(*law.representation())
    np.testing.assert_allclose([peer.evalCDF(t) for t in few], law.cdf(few), atol=1e-8)
    best = best_seconds({"ours": lambda: law.cdf(x), "peer": lambda: list(map(peer.evalCDF, few))})
    ours, theirs = best["ours"] / POINTS, best["peer"] / PEER_POINTS
    return [law.n, ours * 1e9, theirs * 1e9, theirs / ours]


def bulk_row(law: EC) -> list[object]:
    rng = np.random.default_rng(0)
    best = best_seconds(
        {"ours": lambda: law.rvs(VARIATES, rng), "numpy": lambda: by_hand(law, VARIATES, rng)}, 9
    )
    ours, theirs = best["ours"] / VARIATES, best["numpy"] / VARIATES
    return [law.n, law.mass_at_zero, law.p_x, ours * 1e9, theirs * 1e9, theirs / ours]


def single_rows(law: EC) -> list[list[object]]:
    draws = {"stream()": law.stream(0).__next__, "to_ciw().sample": law.to_ciw().sample}
    jobs = {name: repeat(draw, DRAWS) for name, draw in draws.items()}
    best = best_seconds({**jobs, "ciw": repeat(ciw_phase_type(law).sample, PEER_DRAWS)})
    theirs = best["ciw"] / PEER_DRAWS
    return [
        [name, best[name] / DRAWS * 1e9, theirs * 1e9, theirs * DRAWS / best[name]]
        for name in draws
    ]


@mock.patch.dict(os.environ, PHASEFIT_THREADS="1")
def run() -> None:
    print_table(
        "EC cdf, per point",
        ["Order", "phasefit, ns", "line-solver, ns", "Ratio"],
        (cdf_row(law_of_order(n)) for n in (5, 50)),
    )
    laws = [law_of_order(n, skewed) for n in (2, 3, 5, 50, 5000) for skewed in (True, False)]
    print_table(
        "Bulk EC sampling, per variate",
        ["Order", "Mass at zero", "p_x", "phasefit, ns", "NumPy by hand, ns", "Ratio"],
        map(bulk_row, laws),
    )
    print_table(
        "Single draws at order 5",
        ["Through", "phasefit, ns", "Ciw's PhaseType, ns", "Ratio"],
        single_rows(law_of_order(5)),
    )
