"""An M/G/1 queue in SimPy with a fitted service time, against Pollaczek-Khinchine."""

import numpy as np
import simpy
from simpy.events import ProcessGenerator

import phasefit as pf

service = pf.fit_erlangs(1, 1.4, 2.8)
arrival_rate = 0.5

rng = np.random.default_rng(1)
gaps = pf.Erlang(1, arrival_rate).stream(rng)
service_times = service.stream(rng)
waits: list[float] = []


def customer(env: simpy.Environment, server: simpy.Resource) -> ProcessGenerator:
    arrival = env.now
    with server.request() as turn:
        yield turn
        waits.append(env.now - arrival)
        yield env.timeout(next(service_times))


def arrivals(env: simpy.Environment, server: simpy.Resource) -> ProcessGenerator:
    for _ in range(40_000):
        yield env.timeout(next(gaps))
        env.process(customer(env, server))


env = simpy.Environment()
env.process(arrivals(env, simpy.Resource(env)))
env.run()

exact_wait = arrival_rate * service.moment(2) / (2 * (1 - arrival_rate * service.mean()))
print(f"mean wait: simulated {np.mean(waits):.3f}, Pollaczek-Khinchine {exact_wait:.3f}")
