"""The job sizes of a simulation, and how long a run they call for."""

import contextlib
import math
from dataclasses import dataclass

import numpy as np

from phasefit._common.arguments import whole_number
from phasefit._common.errors import InputError, MomentError, warn_caller
from phasefit._common.types import NanPolicy, Whole
from phasefit._distributions import Atomic
from phasefit._scipy_laws import (
    Draw,
    Measure,
    StandardizedLaw,
    finite_stats,
    is_law,
    read_law,
    sampler,
    tail_index,
)
from phasefit.queues._simulation.estimates import BATCHES
from phasefit.queues._traces.trace import observed_sizes

_SHORTEST_DEFAULT_RUN = 10_000_000
_LONGEST_DEFAULT_RUN = 300_000_000

# What a run must hold for its batch means to be nearly normal and independent.
_LEAST_WAITS = 2_000
_LEAST_RELAXATIONS = 2_000
_LEAST_TYPICAL_LARGE_JOBS = 2_000
_LEAST_RAREST_JOBS = 20
_NEGLIGIBLE_SHARE = 1e-4  # of the second moment; larger jobs than that need not be seen


@dataclass(frozen=True)
class JobSizes:
    """A way to draw sizes, with their first moments and the chance of the largest that matter."""

    draw: Draw
    mean: float
    second: float
    third: float
    rarest: float = 1.0
    table: Atomic | None = None  # if the law is one

    def __post_init__(self) -> None:
        if not all(0 < moment < math.inf for moment in (self.mean, self.second, self.third)):
            raise InputError(
                "service needs three positive and finite moments for a confidence interval, got "
                f"{self.mean:.6g}, {self.second:.6g} and {self.third:.6g}"
            )

    @classmethod
    def of(cls, service: object, nan_policy: NanPolicy = "raise") -> "JobSizes":
        """From any law, or from observed sizes."""
        if not is_law(service):
            observed = observed_sizes("service", service, nan_policy)
            return cls._discrete(Atomic(observed), lambda count, rng: rng.choice(observed, count))
        law = read_law("service", service, "rvs", "stats")
        if isinstance(table := law.standard, Atomic):
            return cls._discrete(
                Atomic(np.maximum(law.loc + table.atoms, 0), table.weights), sampler(law)
            )
        mean, variance, skewness = _stats(law)
        third = mean * (mean * mean + 3 * variance) + skewness * variance * math.sqrt(variance)
        return cls(sampler(law), mean, mean * mean + variance, third, table=_lattice(law))

    @classmethod
    def _discrete(cls, law: Atomic, draw: Draw) -> "JobSizes":
        mean, second, third = (law.moment(order) for order in (1, 2, 3))
        weights, atoms = law.weights[::-1], law.atoms[::-1]
        with np.errstate(over="ignore"):
            matters = np.cumsum(weights * atoms * atoms) >= _NEGLIGIBLE_SHARE * second
        return cls(draw, mean, second, third, float(weights[: np.argmax(matters) + 1].sum()), law)

    def shortest_run(
        self,
        arrival_rate: float,
        servers: int,
        gap_scv: float = 1.0,
        customers_per_event: float | None = None,
    ) -> tuple[float, str]:
        """How many customers a trustworthy interval takes, and why. The usual event is a wait."""
        load = arrival_rate * self.mean
        variability = self.second / self.mean / self.mean
        large_job = self.third / self.second / self.mean  # in mean sizes
        # In customers: the passing of a large job, and the relaxation of the heavy-traffic limit.
        memory = load * large_job + (variability + gap_scv - 1) / (1 - load / servers) ** 2
        large_jobs = max(
            _LEAST_TYPICAL_LARGE_JOBS * large_job * large_job / variability,
            _LEAST_RAREST_JOBS / self.rarest,
        )
        per_event = customers_per_event or _customers_per_wait(load, servers)
        rare = "few customers wait so long" if customers_per_event else "few customers wait"
        return max(
            (_LEAST_RELAXATIONS * memory, "the queue forgets its past slowly"),
            (large_jobs, "rare large jobs matter"),
            (_LEAST_WAITS * per_event, rare),
        )


def _stats(law: StandardizedLaw) -> tuple[float, float, float]:
    """The law's own word counts only where its density cannot settle its moments."""
    try:
        if not law.unknown_kind:
            return finite_stats(law, 3, "a confidence interval needs three finite moments")
    except ValueError as error:
        if isinstance(error, MomentError) or not hasattr(law.standard, "stats"):
            raise
        warn_caller(f"SciPy's moments are used unchecked: {error}", RuntimeWarning)
    mean, variance, skewness = map(float, law.standard.stats("mvs"))
    variance = variance if variance >= 0 else math.nan
    return law.loc + law.scale * mean, law.scale * law.scale * variance, skewness


def _lattice(law: StandardizedLaw) -> Atomic | None:
    """A discrete law of SciPy's as a table, unless its tail is too long for one."""
    if law.discrete:
        with np.errstate(all="ignore"), contextlib.suppress(ValueError, RuntimeError):
            measure = Measure(law, tail_index(law))
            if not len(measure.edges):
                return Atomic(law.loc + law.scale * measure.points, measure.weights)
    return None


def _customers_per_wait(load: float, servers: int) -> float:
    """One over Erlang's C, which is close to the chance of waiting under any law."""
    per_blocked = 1.0
    for count in range(1, servers + 1):
        per_blocked = 1 + per_blocked * count / load
    return per_blocked * (1 - load / servers) + load / servers


def run_length(customers: Whole | None, needed: float, reason: str) -> int:
    problem = f"a trustworthy interval takes about {needed:.1e} customers, because {reason}"
    if customers is None:
        if needed > _LONGEST_DEFAULT_RUN:
            raise InputError(
                problem,
                "pass customers to run anyway",
                "solve a phase-type fit of the sizes with pf.queues.mgk",
            )
        return max(math.ceil(needed), _SHORTEST_DEFAULT_RUN)
    customers = whole_number("customers", customers, least=BATCHES)
    if customers < needed:
        warn_caller(
            f"{problem}; with {customers:,} the error may be larger than it says", RuntimeWarning
        )
    return customers
