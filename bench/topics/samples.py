"""Fits to observations, against pandas merely computing the same three statistics."""

from collections.abc import Callable
from typing import Any

import numpy as np

import phasefit as pf
from bench.harness import best_seconds, print_table
from phasefit._common.extras import require

_VALUES = 5_000_000
_GROUPS = 500_000


def run() -> None:
    pandas = require("pandas")
    rng = np.random.default_rng(0)
    x = rng.lognormal(size=_VALUES)
    numbers = rng.integers(0, _GROUPS, _VALUES)
    names = np.array([f"host-{i}" for i in range(_GROUPS)], object)[numbers]
    series = pandas.Series(x)
    cases: dict[str, tuple[dict[str, Any], Callable[[], Any]]] = {
        "One sample": ({}, lambda: series),
        "Windows of 100": ({"window": 100, "errors": "mask"}, lambda: series.rolling(100)),
        f"{_GROUPS:,} integer labels": (
            {"by": numbers, "errors": "mask"},
            lambda: series.groupby(numbers),
        ),
        f"{_GROUPS:,} text labels": (
            {"by": names, "errors": "mask"},
            lambda: series.groupby(names),
        ),
    }
    print_table(
        f"`fit_samples` on {_VALUES:,} values, one thread",
        ["Samples", "ns per value", "pandas' mean, var and skew, ns per value", "Times faster"],
        ([name, *_measure(x, *case)] for name, case in cases.items()),
    )


def _measure(x: Any, options: dict[str, Any], samples: Callable[[], Any]) -> list[float]:
    def with_pandas() -> object:
        split = samples()
        return split.mean(), split.var(), split.skew()

    jobs = {"ours": lambda: pf.fit_samples(x, threads=1, **options), "pandas": with_pandas}
    ours, theirs = best_seconds(jobs, rounds=7).values()
    return [ours / x.size * 1e9, theirs / x.size * 1e9, theirs / ours]
