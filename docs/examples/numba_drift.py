"""An M/G/1 model whose service time is refitted in each period, as the real system slows down."""

from typing import Any

import numpy as np
from numba import njit

import phasefit.numba as pfn


@njit(cache=True)  # type: ignore[untyped-decorator]
def follow(
    arrival_rate: float, true_means: Any, customers: int, rng: Any, random_state: Any
) -> list[tuple[float, float]]:
    results = []
    for true_mean in true_means:
        moments = pfn.MomentAccumulator()  # a new one forgets the last period
        for _ in range(customers):
            moments.add(rng.gamma(2.0, true_mean / 2))  # stands for the real system
        service = moments.fit(family="erlangs")

        wait = total = 0.0
        for _ in range(customers):
            total += wait
            wait += pfn.sample(service, random_state) - rng.exponential(1 / arrival_rate)
            wait = max(wait, 0.0)  # Lindley's recursion
        results.append((moments.stats()[0], total / customers))
    return results


periods = follow(0.5, (0.6, 0.9, 1.2), 500_000, np.random.default_rng(1), pfn.generator(1))
for mean_service, mean_wait in periods:
    print(f"mean service {mean_service:.3f}, mean wait {mean_wait:.3f}")
