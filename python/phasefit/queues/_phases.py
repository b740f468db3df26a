"""A phase-type law in the form that the solvers use."""

from dataclasses import dataclass

from phasefit._common.arguments import positive_number
from phasefit._common.types import Floats
from phasefit._core.queues import occupation_times
from phasefit._distributions import Distribution, phase_type


@dataclass(frozen=True)
class Phases:
    """The phases that a law can reach, as dense arrays. `start` sums to 1 - `mass_at_zero`."""

    start: Floats
    rates: Floats  # between phases
    exits: Floats
    mass_at_zero: float
    in_service: Floats  # the mean time spent in each phase
    remaining: Floats  # the mean time left, from each phase

    @classmethod
    def of(cls, law: Distribution) -> "Phases":
        chain = law._chain().reachable()
        if not chain.alpha.any():
            raise ValueError(
                "the law is always zero, so there is no queue; its mean must be positive"
            )
        start, rates, exits = chain.alpha, chain.moves.toarray(), chain.exits
        times = occupation_times(rates, exits)
        return cls(start, rates, exits, chain.mass_at_zero, start @ times, times.sum(axis=1))

    @property
    def mean(self) -> float:
        return float(self.in_service.sum())


def mean_of(name: str, law: object) -> float:
    """The mean of a phase-type distribution that is not always zero."""
    return positive_number(f"the mean of {name}", phase_type(name, law).mean())
