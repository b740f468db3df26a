"""The mean wait of M/G/4 under the atomic representations of the Weibull law, by simulation.

No formula is known from three moments on, and these errors take minutes to reach. So the long runs
are recorded here, and `python -m tests.oracle.simulation` prints them again.
"""

import numpy as np

from tests.oracle import principal
from tests.oracle.references import weibull_moments

# (Load, number of moments): the mean wait and its standard error.
LONG_RUNS = {
    (2.4, 3): (0.75040, 0.00024),
    (2.4, 4): (0.99849, 0.00022),
    (2.4, 5): (0.82767, 0.00026),
    (2.4, 6): (0.96428, 0.00024),
    (2.4, 7): (0.85455, 0.00025),
    (2.4, 8): (0.95022, 0.00025),
    (3.6, 3): (11.04972, 0.00074),
    (3.6, 4): (11.61451, 0.00077),
    (3.6, 5): (11.25058, 0.00083),
    (3.6, 6): (11.54837, 0.00078),
    (3.6, 7): (11.31688, 0.00086),
    (3.6, 8): (11.52332, 0.00081),
}

_WARMUP = 10_000  # jobs; about ten relaxation times at load 3.6


def weibull_wait(load, order, queues, jobs, seed):
    """The mean wait and its standard error, from independent queues that serve `jobs` each."""
    moments = weibull_moments(order)
    # Jobs of size zero delay nobody, and wait as the others do.
    share, atoms, weights = principal.without_zeros(*principal.lower(moments))
    rate, spare = share * load / moments[0], 4 - load
    atoms, edges = np.array(atoms), np.cumsum(weights)[:-1, None]
    second = atoms**2 @ weights
    rng = np.random.default_rng(seed)

    # Kiefer and Wolfowitz: the work ahead of each server at an arrival, least first.
    work, sums = np.zeros((4, queues)), np.zeros((7, queues))
    for job in range(-_WARMUP, jobs):
        size = atoms.take((rng.random(queues) > edges).sum(axis=0, dtype=np.int8))
        gap = rng.standard_exponential(queues) / rate
        if job >= 0:
            total, idle = work.sum(axis=0), (work == 0).sum(axis=0, dtype=np.int8)
            terms = work[0], total, idle, total * idle, gap, size, size * size
            for row, term in zip(sums, terms, strict=True):
                row += term
        work[0] += size
        for i in range(3):
            this, after = work[i : i + 2]
            work[i], work[i + 1] = np.minimum(this, after), np.maximum(this, after)
        work -= gap
        np.maximum(work, 0, out=work)

    wait, total, idle, product, gap, size, square = sums / jobs
    controls = [  # each has mean zero
        idle - spare,  # the total work does not drift
        spare * total - product - rate * second / 2,  # nor does its square
        total - load * wait - rate * second / 2,  # Brumelle's formula
        gap - 1 / rate,
        size - load / rate,
        square - second,
    ]
    design = np.column_stack([np.ones(queues), *controls])
    inverse = np.linalg.pinv(design, 1e-9)  # with one atom, the last two controls vanish
    fitted = inverse @ wait
    return fitted[0], np.linalg.norm(inverse[0] * (wait - design @ fitted))


if __name__ == "__main__":
    for load in (2.4, 3.6):
        for order in range(3, 9):
            wait, error = weibull_wait(load, order, 4000, 150_000 if order % 2 else 50_000, order)
            print(f"    ({load}, {order}): ({wait:.5f}, {error:.5f}),", flush=True)
