"""Phase-type laws, whose residual life R is again phase-type."""

import numpy as np

from phasefit._common.types import Floats
from phasefit._scipy_laws import StandardizedLaw
from phasefit._service_times.base import Service


class PhaseTypeService(Service):
    def __init__(self, law: StandardizedLaw) -> None:
        super().__init__(law, np.inf, law.standard.mean())
        self._life = law.standard.stationary_excess()
        self._second_life = self._life.stationary_excess()
        self._third_life = self._second_life.stationary_excess()

    def sf(self, x: Floats) -> Floats:
        return np.asarray(self.law.standard.sf(x))

    def residual(self, h: Floats) -> Floats:
        return np.asarray(self._life.sf(h))

    def correlation_time(self) -> float:
        return 2 * float(self._life.mean())

    def variance_ratio(self, length: float) -> float:
        # Integrating r twice gives the residual life of the residual life of R.
        lost = self._second_life.mean() / length * self._third_life.cdf(length)
        if lost > 0.999:  # a run far shorter than the slowest phase, where this form cancels
            return self.cumulant_ratio(2, length)
        return float(self.correlation_time() / length * (1 - lost))
