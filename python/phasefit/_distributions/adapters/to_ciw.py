"""A phasefit law as a Ciw distribution."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from phasefit._common.extras import require

if TYPE_CHECKING:
    from phasefit._distributions.base import Distribution

ciw: Any = require("ciw")


class CiwLaw(ciw.dists.Distribution):  # type: ignore[misc]
    """Draws through `Distribution.stream`, seeded from Ciw's own generator."""

    def __init__(self, law: "Distribution") -> None:
        self.law = law
        self._seeded_by: object = None
        self._variates: Iterator[float] = iter(())

    def sample(self, t: float | None = None, ind: object = None) -> float:
        if self._seeded_by is not ciw.rng:  # ciw.seed makes a new generator
            self._seeded_by = ciw.rng
            self._variates = self.law.stream(ciw.rng)
        return next(self._variates)

    @property
    def mean(self) -> float:
        return self.law.mean()

    @property
    def variance(self) -> float:
        return self.law.var()

    @property
    def median(self) -> float:
        return self.law.median()

    @property
    def lower_limit(self) -> float:
        return 0.0

    @property
    def upper_limit(self) -> float:
        return math.inf

    def __reduce__(self) -> tuple[object, ...]:
        # Ciw copies its distributions for each simulation; a copy must not replay pending draws.
        return self.law.to_ciw, ()

    def __repr__(self) -> str:
        return repr(self.law)
