"""Percentiles of the wait against line-solver and the solution, and replay against SimPy."""

import functools
import math
import time
from collections.abc import Generator
from typing import Any

import numpy as np
import simpy
from line_solver.api.qsys import qsys_mapphc

import phasefit as pf
from bench.harness import best_seconds, print_table

SERVICE = pf.Coxian([2, 0.5], [0.25])  # of mean 1

_SIMPY_JOBS = 50_000
_OUR_JOBS = 2_000_000


def run() -> None:
    header = ["Queue", "line-solver, s", "phasefit, ms", "Times faster"]
    title = "Solving at 90% utilization, with the wait's p99 (line-solver: the tail there)"
    print_table(title, header, [_peer_row(20)])
    header = ["Queue", "Time", "Solution, ms", "Percentile, ms", "Share of the solution"]
    rows = [*_percentile_rows(200, 0.95, renewal=False), *_percentile_rows(200, 0.95, renewal=True)]
    print_table("The first 99th percentile of a solved queue, at 95% utilization", header, rows)
    header = ["Servers", "SimPy, jobs/s", "phasefit, jobs/s", "Times faster"]
    print_table("Replay of a trace at 80% utilization", header, map(_replay_row, (4, 32, 200)))


def _gaps(rate: float) -> pf.Hyperexponential:
    return pf.Hyperexponential([0.25, 0.75], [0.4 * rate, 2 * rate])


def _peer_row(servers: int) -> list[object]:
    gaps = _gaps(0.9 * servers)  # at 80%, line-solver's iteration overflows
    start, between = gaps.representation()
    arrivals = between, np.outer(-between.sum(axis=1), start)

    def ours() -> float:
        return pf.queues.ggk(gaps, SERVICE, servers).wait.ppf(0.99)

    percentile = ours()

    def theirs() -> None:
        sizes = SERVICE.representation()
        result = qsys_mapphc(*arrivals, *sizes, servers, num_w_moms=1, w_points=[percentile])
        if not math.isclose(result.waitingTimeCCDF[0], 0.01, rel_tol=1e-8):
            raise RuntimeError("line-solver and phasefit disagree on the percentile")

    seconds = best_seconds({"theirs": theirs, "ours": ours}, rounds=2)
    peer, own = seconds["theirs"], seconds["ours"]
    return [f"H2/C2/{servers}", peer, 1e3 * own, peer / own]


def _percentile_rows(servers: int, utilization: float, renewal: bool) -> list[list[object]]:
    """Each percentile is taken of a fresh result, so that it pays for making the law."""
    rate, queues = utilization * servers, pf.queues
    best = dict.fromkeys(["solution", "wait", "response"], math.inf)
    for name in ["wait", "response"] * 2:
        start = time.perf_counter()
        queue = (
            queues.ggk(_gaps(rate), SERVICE, servers)
            if renewal
            else queues.mgk(rate, SERVICE, servers)
        )
        solved = time.perf_counter()
        getattr(queue, name).ppf(0.99)
        best[name] = min(best[name], time.perf_counter() - solved)
        best["solution"] = min(best["solution"], solved - start)
    solution, label = best.pop("solution"), f"{'H2' if renewal else 'M'}/C2/{servers}"
    return [[label, name, 1e3 * solution, 1e3 * own, own / solution] for name, own in best.items()]


def _replay_row(servers: int) -> list[object]:
    arrivals = np.cumsum(_gaps(0.8 * servers).rvs(_OUR_JOBS, 0))
    sizes = SERVICE.rvs(_OUR_JOBS, 1)
    ours = functools.partial(pf.queues.replay, arrivals, sizes, servers)
    first = arrivals[:_SIMPY_JOBS].tolist(), sizes[:_SIMPY_JOBS].tolist()
    theirs = functools.partial(_simpy, *first, servers)
    if not np.allclose(theirs(), ours().waits[:_SIMPY_JOBS], rtol=0, atol=1e-9):
        raise RuntimeError("SimPy and phasefit disagree on a wait")
    seconds = best_seconds({"theirs": theirs, "ours": ours}, rounds=3)
    peer, own = _SIMPY_JOBS / seconds["theirs"], _OUR_JOBS / seconds["ours"]
    return [servers, peer, own, own / peer]


def _simpy(arrivals: list[float], sizes: list[float], servers: int) -> list[float]:
    environment = simpy.Environment()
    pool = simpy.Resource(environment, capacity=servers)
    waits = []

    def job(arrival: float, size: float) -> Generator[simpy.Event, Any, None]:
        with pool.request() as turn:
            yield turn
            waits.append(environment.now - arrival)
            yield environment.timeout(size)

    def source() -> Generator[simpy.Event, Any, None]:
        for arrival, size in zip(arrivals, sizes, strict=True):
            yield environment.timeout(max(arrival - environment.now, 0))
            environment.process(job(arrival, size))

    environment.process(source())
    environment.run()
    return waits
