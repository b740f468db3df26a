"""Coxian variates and refits inside a simulator, against the loops that its author would write."""

import importlib
import os
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

import phasefit as pf
from bench.harness import best_seconds, print_table
from phasefit._common.extras import require

_DRAWS = 200_000


def run() -> None:
    data = np.random.default_rng(0).lognormal(size=5000)
    laws = {
        "One phase": pf.Coxian([1], []),
        "Two phases": pf.Coxian([2, 0.5], [0.25]),
        "`fit_shape`, 5 phases": pf.fit_shape(data, phases=5),
        "`fit_shape`, 20 phases": pf.fit_shape(data, phases=20),
        "20 distinct rates, all visited": pf.Coxian(np.arange(1, 21), np.ones(19)),
        "3 equal rates": pf.Coxian([3, 3, 3], [0.9, 0.9]),
        "200 phases of two rates": pf.Coxian(np.tile([1, 3], 100), np.full(199, 0.995)),
    }
    print_table(
        "One Coxian variate at a time, against a loop over `std::exponential_distribution`",
        ["Coxian", "The loop, ns", "C++, times faster", "C, times faster", "numba, times faster"],
        (
            [name, loop, loop / cpp, loop / c, loop / numba]
            for name, (loop, cpp, c), numba in zip(
                laws, _in_cpp(laws.values()), _in_numba(laws.values()), strict=True
            )
        ),
    )
    _refits()


def _in_cpp(laws: Iterable[pf.Coxian]) -> list[list[float]]:
    """The loop and the C++ sampler use `std::mt19937_64`. C and numba use phasefit's generator."""
    text = "\n".join(
        " ".join(map(str, (law.n, *law.rates, *law.continue_probabilities, 0))) for law in laws
    )
    library, source = pf.get_library_dir(), Path(__file__).with_suffix(".cpp")
    compiler = os.environ.get("CXX", "c++"), "-std=c++17", "-O2", f"-I{pf.get_include()}"
    linking = f"-L{library}", f"-Wl,-rpath,{library}", "-lphasefit"
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "embedding")
        subprocess.run([*compiler, source, *linking, "-o", program], check=True)
        output = subprocess.check_output([program], input=text, text=True)
    return [list(map(float, line.split())) for line in output.splitlines()]


def _in_numba(laws: Iterable[pf.Coxian]) -> list[float]:
    pfn = importlib.import_module("phasefit.numba")

    def draw(law: Any, random_state: Any) -> float:
        total = 0.0
        for _ in range(_DRAWS):
            total += pfn.sample(law, random_state)
        return total

    compiled, state = require("numba").njit(draw), pfn.generator(1)
    jobs: dict[str, Any] = {
        str(i): lambda law=law: compiled(law, state)
        for i, law in enumerate(map(pfn.from_distribution, laws))
    }
    return [seconds / _DRAWS * 1e9 for seconds in best_seconds(jobs, rounds=15).values()]


def _refits() -> None:
    pfn, njit = importlib.import_module("phasefit.numba"), require("numba").njit
    x = np.random.default_rng(0).lognormal(size=_DRAWS)

    def follow(x: Any, period: int) -> int:
        moments, phases = pfn.MomentAccumulator(), 0
        for first in range(0, x.size, period):
            for value in x[first : first + period]:
                moments.add(value)
            phases += moments.fit(family="erlangs", errors="mask").order
        return phases

    def in_python() -> None:
        moments = pf.MomentAccumulator().add(x[:10])
        for value in x[:2000].tolist():
            moments.add(value).fit(family="erlangs")

    compiled = njit(follow)
    jobs = {"add": lambda: compiled(x, x.size), "refit": lambda: compiled(x, 1), "usual": in_python}
    add, refit, usual = best_seconds(jobs).values()
    print_table(
        "Refitting two Erlangs after every observation, in numba",
        [
            "Adding a value, ns",
            "Adding and fitting, ns",
            "Times faster than `pf.MomentAccumulator`",
        ],
        [[add / x.size * 1e9, refit / x.size * 1e9, (usual / 2000) / (refit / x.size)]],
    )
