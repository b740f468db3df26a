"""The mean wait of M/D/k."""

import math

import numpy as np

# The series' terms shrink by exp(-decay) each. Below this decay most jobs wait, and the roots,
# whose sum cancels only when few do, take over.
_LEAST_DECAY = 0.05
_NEGLIGIBLE = 45  # e-foldings


def deterministic_wait(arrival_rate: float, size: float, servers: int) -> float:
    """The mean wait of a stable queue in which every job has this size."""
    from scipy import special

    load = arrival_rate * size
    utilization = load / servers
    decay = servers * (utilization - 1 - math.log(utilization))
    if decay >= _LEAST_DECAY:
        # Crommelin: the mean queue length is the sum of E[(Poisson(n load) - n servers)^+] / n.
        n = np.arange(1, _NEGLIGIBLE / decay + 2)
        reaches = special.gammainc(n * servers, n * load)
        exceeds = special.gammainc(n * servers + 1, n * load)
        return max(float(np.sum(load * reaches - servers * exceeds)), 0.0) / arrival_rate
    turns = np.exp(2j * np.pi * np.arange(1, servers) / servers)
    roots = -special.lambertw(-utilization * math.exp(-utilization) * turns, k=0) / utilization
    spare = servers - load
    # (load^2 - k (k - 1)) / (2 (k - load)), without the difference of squares.
    rest = (servers / spare - servers - load) / 2
    return (float(np.sum(1 / (1 - roots)).real) + rest) / arrival_rate
