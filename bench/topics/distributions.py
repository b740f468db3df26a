"""Evaluation and sampling on one thread, against line-solver, SciPy, NumPy and Ciw."""

import os
from collections.abc import Callable
from unittest import mock

import ciw
import numpy as np
from line_solver import PH
from numpy.typing import NDArray
from scipy import special, stats

import phasefit as pf
from bench.harness import best_seconds, print_table
from bench.workload import common_workload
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


def gamma_row(law: EC) -> list[object]:
    """Against a gamma law of the same order, at the same probabilities of the positive part."""
    q = np.random.default_rng(0).permutation(np.linspace(0.001, 0.999, POINTS))
    levels = law.mass_at_zero + law.p * q
    x, gamma_x = law.ppf(levels), stats.gamma.ppf(q, law.n)
    jobs = {
        "cdf": lambda: law.cdf(x),
        "gammainc": lambda: special.gammainc(law.n, gamma_x),
        "ppf": lambda: law.ppf(levels),
        "gamma.ppf": lambda: stats.gamma.ppf(q, law.n),
    }
    cdf, gammainc, ppf, gamma_ppf = (s / POINTS * 1e9 for s in best_seconds(jobs, 9).values())
    return [law.n, law.mass_at_zero, cdf, gammainc, gammainc / cdf, ppf, gamma_ppf, gamma_ppf / ppf]


def bulk_row(law: EC) -> list[object]:
    rng = np.random.default_rng(0)
    best = best_seconds(
        {"ours": lambda: law.rvs(VARIATES, rng), "numpy": lambda: by_hand(law, VARIATES, rng)}, 9
    )
    ours, theirs = best["ours"] / VARIATES, best["numpy"] / VARIATES
    return [law.n, law.mass_at_zero, law.p_x, ours * 1e9, theirs * 1e9, theirs / ours]


def mixture_row(name: str, triples: list[tuple[float, float, float]]) -> list[object]:
    """Against the EC fits of the same moments."""
    rng, each = np.random.default_rng(0), VARIATES // len(triples)

    def job(laws: list[Distribution]) -> Callable[[], object]:
        return lambda: [law.rvs(each, rng) for law in laws]

    jobs = {fit.__name__: job([fit(*t) for t in triples]) for fit in (pf.fit_erlangs, pf.fit)}
    ours, theirs = (seconds / VARIATES * 1e9 for seconds in best_seconds(jobs, 9).values())
    return [name, ours, theirs, theirs / ours]


def generator_row(law: Distribution) -> list[object]:
    rng = np.random.default_rng(0)
    jobs = {
        "ours": lambda: [law.rvs(random_state=rng) for _ in range(DRAWS)],
        "numpy": lambda: [rng.gamma(5.0, 2.0) for _ in range(DRAWS)],
    }
    ours, theirs = (seconds / DRAWS * 1e9 for seconds in best_seconds(jobs).values())
    return [type(law).__name__, ours, theirs, ours / theirs]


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
    print_table(
        "EC cdf and ppf against SciPy's gamma law, ns per point",
        ["Order", "Mass at zero", "cdf", "gammainc", "Ratio", "ppf", "gamma.ppf", "Ratio"],
        (gamma_row(law_of_order(n, skewed)) for n in (2, 5, 50) for skewed in (True, False)),
    )
    laws = [law_of_order(n, skewed) for n in (2, 3, 5, 50, 5000) for skewed in (True, False)]
    print_table(
        "Bulk EC sampling, per variate",
        ["Order", "Mass at zero", "p_x", "phasefit, ns", "NumPy by hand, ns", "Ratio"],
        map(bulk_row, laws),
    )
    print_table(
        "Bulk sampling of an Erlang mixture, per variate",
        ["Moments", "Mixture, ns", "EC, ns", "Ratio"],
        [
            mixture_row(
                "100 of the common workload", list(zip(*common_workload(100), strict=True))
            ),
            *(
                mixture_row(str(t), [t])
                for t in [(1, 3, 20), (1, 3, 100), (1, 2.01, 12), (1, 1.4, 3)]
            ),
        ],
    )
    singles = law_of_order(5), pf.ErlangMixture(5, 0.25, 4, 1), pf.Coxian([2, 1], [0.5])
    print_table(
        "One rvs(random_state=generator)",
        ["Law", "phasefit, ns", "Generator.gamma, ns", "Times as long"],
        map(generator_row, singles),
    )
    print_table(
        "Single draws at order 5",
        ["Through", "phasefit, ns", "Ciw's PhaseType, ns", "Ratio"],
        single_rows(law_of_order(5)),
    )
