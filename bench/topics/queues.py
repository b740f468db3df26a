"""M/PH/k against line-solver and most-queue, and the M/G/k simulator against SimPy."""

import functools
import math
import random
from collections.abc import Callable, Generator
from typing import Any

import numpy as np
import simpy
from line_solver.api.qsys import qsys_mapphc
from most_queue.random.map_ph import MAPParams, PHParams
from most_queue.theory.matrix.map_phc import MapPhCCalc

import phasefit as pf
from bench.harness import best_seconds, print_table

SMALL = 3.2, pf.Coxian([2, 0.5], [0.25]), 4
LARGE = 8.0, pf.Coxian([4, 4, 2, 0.5], [1, 0.5, 0.25]), 10

_SIMPY_CUSTOMERS = 50_000
_OUR_CUSTOMERS = 10_000_000


def run() -> None:
    rows = [
        *_solver_rows("M/PH/4, 2 phases", *SMALL, peers=[_most_queue, _line_solver], rounds=50),
        # line-solver numbers the servers, and would need 50 GiB here.
        *_solver_rows("M/PH/10, 4 phases", *LARGE, peers=[_most_queue], rounds=10),
    ]
    header = ["Queue", "Peer", "Peer, ms", "phasefit, ms", "Times faster"]
    print_table("Mean wait of M/PH/k", header, rows)
    header = ["Job sizes", "SimPy, customers/s", "phasefit, customers/s", "Times faster"]
    print_table("Simulation of M/G/4 at 80% utilization", header, _simulator_rows())


def _solver_rows(
    name: str,
    arrival_rate: float,
    service: Any,
    servers: int,
    peers: list[Callable[..., float]],
    rounds: int,
) -> list[list[object]]:
    alpha, generator = service.representation()
    jobs: dict[str, Callable[[], float]] = {
        "phasefit": lambda: pf.queues.mgk(arrival_rate, service, servers).mean_wait
    }
    for peer in peers:
        label = peer.__name__.strip("_").replace("_", "-")
        jobs[label] = functools.partial(peer, arrival_rate, alpha, generator, servers)
        if not math.isclose(jobs[label](), jobs["phasefit"](), rel_tol=1e-8):
            raise RuntimeError(f"{label} and phasefit disagree on {name}")
    seconds = best_seconds(jobs, rounds)
    ours = seconds.pop("phasefit")
    return [[name, peer, 1e3 * time, 1e3 * ours, time / ours] for peer, time in seconds.items()]


def _most_queue(arrival_rate: float, alpha: Any, generator: Any, servers: int) -> float:
    calculator = MapPhCCalc(n=servers)
    calculator.set_sources(MAPParams(np.array([[-arrival_rate]]), np.array([[arrival_rate]])))
    calculator.set_servers(PHParams(alpha, generator))
    return float(calculator.get_w()[0])


def _line_solver(arrival_rate: float, alpha: Any, generator: Any, servers: int) -> float:
    arrivals = np.array([[arrival_rate]])
    result = qsys_mapphc(-arrivals, arrivals, alpha, generator, servers, num_w_moms=1)
    return float(result.meanWaitingTime)


def _simulator_rows() -> list[list[object]]:
    arrival_rate, coxian, servers = SMALL
    atomic = pf.queues.Atomic([0.5, 1, 3], [0.4, 0.5, 0.1])
    observed = np.random.default_rng(0).lognormal(-0.5, 1, 100_000)
    listed = observed.tolist()
    rng = random.Random(0)
    laws: dict[str, tuple[Any, Callable[[], float]]] = {
        "Coxian": (
            coxian,
            lambda: rng.expovariate(2) + (rng.expovariate(0.5) if rng.random() < 0.25 else 0),
        ),
        "three atoms": (atomic, lambda: rng.choices((0.5, 1, 3), cum_weights=(0.4, 0.9, 1))[0]),
        "100,000 observed sizes": (observed, lambda: rng.choice(listed)),
    }
    rows: list[list[object]] = []
    for name, (law, draw) in laws.items():
        options: dict[str, Any] = {"customers": _OUR_CUSTOMERS, "random_state": 0}
        jobs: dict[str, Callable[[], object]] = {
            "simpy": functools.partial(_simpy, arrival_rate, draw, servers, rng),
            "ours": functools.partial(
                pf.queues.simulate_mgk, arrival_rate, law, servers, **options
            ),
        }
        seconds = best_seconds(jobs, rounds=3)
        theirs, ours = _SIMPY_CUSTOMERS / seconds["simpy"], _OUR_CUSTOMERS / seconds["ours"]
        rows.append([name, theirs, ours, ours / theirs])
    return rows


def _simpy(
    arrival_rate: float, draw: Callable[[], float], servers: int, rng: random.Random
) -> float:
    environment = simpy.Environment()
    resource = simpy.Resource(environment, capacity=servers)
    waits = []

    def customer() -> Generator[simpy.Event, Any, None]:
        arrived = environment.now
        with resource.request() as turn:
            yield turn
            waits.append(environment.now - arrived)
            yield environment.timeout(draw())

    def arrivals() -> Generator[simpy.Event, Any, None]:
        for _ in range(_SIMPY_CUSTOMERS):
            yield environment.timeout(rng.expovariate(arrival_rate))
            environment.process(customer())

    environment.process(arrivals())
    environment.run()
    return float(np.mean(waits))
