"""`fit_shape` against the BuTools fitter that line-solver bundles, and against known optima."""

import sys
import time
import types
import warnings
from functools import partial
from typing import Any
from unittest import mock

import numpy as np

import phasefit as pf
from bench import shape_laws
from bench.harness import best_seconds, print_table
from phasefit._common.extras import require
from phasefit._common.types import Floats

_FEW, _MANY = 10_000, 1_000_000


def run() -> None:
    rng = np.random.default_rng(0)
    is_short = rng.random(_MANY) < 0.7
    samples = {
        "Lognormal": rng.lognormal(size=_MANY),
        "Two humps": np.where(is_short, rng.gamma(4, 0.25, _MANY), rng.lognormal(2, 0.5, _MANY)),
    }
    print_table(
        f"`fit_shape` and BuTools' `PHFromTrace` on {_FEW:,} observations, one thread",
        [
            *("Data", "Phases", "BuTools' log-likelihood", "Free", "With moments"),
            *("BuTools, s", "Free, times faster", "With moments, times faster"),
        ],
        ([name, n, *_against_peer(x[:_FEW], n)] for name, x in samples.items() for n in (5, 10)),
    )
    print_table(
        "`fit_shape` with moments by sample size, one thread",
        ["Data", "Phases", f"{_FEW:,}, s", f"{_MANY:,}, s", "Ratio", f"{_MANY:,}, all cores, s"],
        (
            [name, n or "Chosen", *_by_size(x, n)]
            for name, x in samples.items()
            for n in (5, 10, None)
        ),
    )
    print_table(
        "Mean log-likelihood of nine laws, free / with moments",
        ["Law", *(f"{n} phases" for n in shape_laws.ORDERS), "Most below the best known"],
        ([name, *_against_targets(name, x)] for name, x in shape_laws.quantiles().items()),
    )


def _butools() -> Any:
    """It imports IPython, which line-solver does not require, only to clear a notebook's output."""
    require("line_solver", "bench")
    display = types.SimpleNamespace(clear_output=None)
    with mock.patch.dict(sys.modules, {"IPython.display": display}):
        return require("line_solver.lib.thirdparty.butools.fitting.gfit", "bench").PHFromTrace


def _against_peer(x: Floats, phases: int) -> list[object]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        peer = _butools()
        start = time.perf_counter()
        alpha, generator, _ = peer(x, phases)
        theirs = time.perf_counter() - start
    free, matched = (
        partial(pf.fit_shape, x, phases=phases, match_moments=match, threads=1)
        for match in (False, True)
    )
    laws = pf.PhaseType(np.ravel(alpha), np.asarray(generator)), free(), matched()
    ours = best_seconds({"free": free, "matched": matched}, rounds=3).values()
    likelihoods = (f"{pf.goodness(law, x).log_likelihood:.4f}" for law in laws)
    return [*likelihoods, theirs, *(theirs / seconds for seconds in ours)]


def _by_size(x: Floats, phases: int | None) -> list[float]:
    fit = partial(pf.fit_shape, phases=phases)
    jobs = {
        "few": partial(fit, x[:_FEW], threads=1),
        "many": partial(fit, x, threads=1),
        "all cores": partial(fit, x),
    }
    few, many, parallel = best_seconds(jobs, rounds=3).values()
    return [few, many, many / few, parallel]


def _against_targets(name: str, x: Floats) -> list[str]:
    cells, shortfall = [], 0.0
    for phases, targets in zip(shape_laws.ORDERS, shape_laws.TARGETS[name], strict=True):
        shown = ["-", "-"]
        for match, target in enumerate(targets):
            if target is not None:
                law = pf.fit_shape(x, phases=phases, match_moments=bool(match))
                found = pf.goodness(law, x).log_likelihood
                shown[match], shortfall = f"{found:.4f}", max(shortfall, target - found)
        cells.append(" / ".join(shown))
    return [*cells, f"{shortfall:.5f}" + ", too far" * (shortfall > shape_laws.SLACK)]
