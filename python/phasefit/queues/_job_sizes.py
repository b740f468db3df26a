"""The job sizes of a simulation, and how long a run they call for."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from phasefit._distributions import Distribution
from phasefit._distributions.atomic import Atomic, sizes
from phasefit._distributions.checks import Floats

# What a run must hold for its batch means to be nearly normal and independent.
_LEAST_WAITS = 2_000
_LEAST_RELAXATIONS = 2_000
_LEAST_TYPICAL_LARGE_JOBS = 2_000
_LEAST_RAREST_JOBS = 20
_NEGLIGIBLE_SHARE = 1e-4  # of the second moment; larger jobs than that need not be seen


@dataclass(frozen=True)
class Source:
    """A way to draw sizes, with their first moments and the chance of the largest that matter."""

    draw: Callable[[int, np.random.Generator], Floats]
    mean: float
    second: float
    third: float
    rarest: float = 1.0

    def __post_init__(self) -> None:
        if not all(0 < moment < math.inf for moment in (self.mean, self.second, self.third)):
            raise ValueError(
                "service needs three positive and finite moments for a confidence interval, got "
                f"{self.mean:.6g}, {self.second:.6g} and {self.third:.6g}"
            )

    @classmethod
    def of(cls, service: Any) -> "Source":
        """From a phase-type law, a frozen SciPy law, an `Atomic` or observed sizes."""
        if isinstance(service, Atomic):
            return cls._discrete(service, functools.partial(_draw_atoms, service))
        if isinstance(service, Distribution):
            return cls(functools.partial(_draw_variates, service), *service.moments())
        if hasattr(service, "rvs"):
            return cls(functools.partial(_draw_variates, service), *_scipy_moments(service))
        observed = sizes("service", service)
        return cls._discrete(Atomic(observed), lambda count, rng: rng.choice(observed, count))

    @classmethod
    def _discrete(cls, law: Atomic, draw: Callable[[int, np.random.Generator], Floats]) -> "Source":
        mean, second, third = (law.moment(order) for order in (1, 2, 3))
        weights, atoms = law.weights[::-1], law.atoms[::-1]
        with np.errstate(over="ignore"):
            matters = np.cumsum(weights * atoms * atoms) >= _NEGLIGIBLE_SHARE * second
        return cls(draw, mean, second, third, float(weights[: np.argmax(matters) + 1].sum()))

    def shortest_run(self, arrival_rate: float, servers: int) -> tuple[float, str]:
        """How many customers a trustworthy interval takes, and why."""
        load = arrival_rate * self.mean
        variability = self.second / self.mean / self.mean
        large_job = self.third / self.second / self.mean  # in mean sizes
        # In customers: the passing of a large job, and the relaxation of the heavy-traffic limit.
        memory = load * large_job + variability / (1 - load / servers) ** 2
        large_jobs = max(
            _LEAST_TYPICAL_LARGE_JOBS * large_job * large_job / variability,
            _LEAST_RAREST_JOBS / self.rarest,
        )
        return max(
            (_LEAST_RELAXATIONS * memory, "the queue forgets its past slowly"),
            (large_jobs, "rare large jobs matter"),
            (_LEAST_WAITS * _customers_per_wait(load, servers), "few customers wait"),
        )


def _draw_atoms(law: Atomic, count: int, rng: np.random.Generator) -> Floats:
    return rng.choice(law.atoms, count, p=law.weights)


def _draw_variates(law: Any, count: int, rng: np.random.Generator) -> Floats:
    return np.asarray(law.rvs(size=count, random_state=rng), dtype=np.float64)


def _scipy_moments(law: Any) -> tuple[float, float, float]:
    """Through `stats`, which knows an infinite moment where `moment` would integrate it."""
    if (least := law.support()[0]) < 0:
        raise ValueError(f"service must not be negative, but its support starts at {least}")
    mean, variance, skewness = map(float, law.stats("mvs"))
    third = mean * (mean * mean + 3 * variance) + skewness * variance * math.sqrt(variance)
    return mean, mean * mean + variance, third


def _customers_per_wait(load: float, servers: int) -> float:
    """One over Erlang's C, which is close to the chance of waiting under any law."""
    per_blocked = 1.0
    for count in range(1, servers + 1):
        per_blocked = 1 + per_blocked * count / load
    return per_blocked * (1 - load / servers) + load / servers
