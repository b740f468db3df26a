"""An M/G/1 queue fitted and simulated inside numba, against Pollaczek-Khinchine."""

import sys
from typing import Any

from numba import njit

import phasefit.numba as pfn


@njit(cache=True)  # type: ignore[untyped-decorator]
def mean_wait(
    arrival_rate: float, mu1: float, mu2: float, mu3: float, customers: int, random_state: Any
) -> float:
    service = pfn.fit_erlangs(mu1, mu2, mu3)
    gap = pfn.fit_erlangs(1 / arrival_rate, 2, 3, form="normalized")  # an exponential
    wait = total = 0.0
    for _ in range(customers):
        total += wait
        wait += pfn.sample(service, random_state) - pfn.sample(gap, random_state)
        wait = max(wait, 0.0)  # Lindley's recursion
    return total / customers


arrival_rate, mu1, mu2, mu3 = 0.5, 1.0, 1.4, 2.8
simulated = mean_wait(arrival_rate, mu1, mu2, mu3, 1_000_000, pfn.generator(1))
exact = arrival_rate * mu2 / (2 * (1 - arrival_rate * mu1))
print(f"mean wait: simulated {simulated:.3f}, Pollaczek-Khinchine {exact:.3f}")
sys.exit(0 if abs(simulated / exact - 1) < 0.02 else 1)
