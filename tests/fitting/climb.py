"""A seeded search that climbs toward the worst moment error: `python -m tests.fitting.climb`.

It starts from the workloads on borders and edges, at extreme exponents, and at the very ends of
the number type's range. Each round keeps the worst rows, and breeds from them by relative steps of
any size from one epsilon up.
"""

import itertools

import numpy as np

from tests.fitting.support import FITS, TYPES, fit_many, moment_error, workloads_in

FORMS = "raw", "normalized", "stats"


def errors_in_epsilons(kind, values, form):
    batch = fit_many(kind, *values, form=form, errors="mask", max_phases=2**31 - 1, threads=1)
    errors = np.zeros(len(batch))
    errors[batch.ok] = moment_error(batch, values, form) / np.finfo(values.dtype).eps
    return errors


def climb(kind, form, values, rounds, parents, children=8):
    """The worst error found, and the triple that has it."""
    rng, eps = np.random.default_rng(0), np.finfo(values.dtype).eps
    errors = errors_in_epsilons(kind, values, form)
    for _ in range(rounds):
        worst = np.argsort(errors)[-parents:]
        young = np.repeat(values[:, worst], children, axis=1)
        steps = eps ** rng.random(young.shape[1]) * rng.normal(size=young.shape)
        # Half of the rows change their unit of time alone, which keeps them on their line.
        powers = np.array({"raw": (1, 2, 3), "normalized": (1, 0, 0), "stats": (1, 2, 0)}[form])
        steps[:, ::2] = powers[:, None] * steps[0, ::2] + eps * rng.normal(size=steps[:, ::2].shape)
        with np.errstate(all="ignore"):
            young = (young * np.exp(steps)).astype(values.dtype)
        values = np.hstack([values[:, worst], young])
        errors = np.append(errors[worst], errors_in_epsilons(kind, young, form))
    return errors.max(), values[:, errors.argmax()].tolist()


def worst_found(kind, dtype, form, rounds, parents):
    """(error, triple, workload), after a separate climb from each workload."""
    return max(
        (*climb(kind, form, np.array(values), rounds, parents), name)
        for name, values in workloads_in(form, dtype)
    )


if __name__ == "__main__":
    for kind, dtype, form in itertools.product(FITS, TYPES, FORMS):
        error, triple, name = worst_found(kind, dtype, form, rounds=60, parents=500)
        print(f"{kind:9}{dtype.__name__:8}{form:11}{error:5.1f}  {name}: {triple}", flush=True)
