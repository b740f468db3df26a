"""Estimates from the means of a run's batches, corrected by control variates."""

import math
from collections.abc import Iterable

import numpy as np

from phasefit._common.types import Floats

BATCHES = 50

_ROUNDING = 1e-9  # a control that varies by less than this share of its terms is a constant


class BatchMeans:
    """A regression on pairs of batch means whose expectations are known to be equal."""

    def __init__(self, sides: Iterable[tuple[Floats, Floats | float]], confidence: float) -> None:
        from scipy import special

        errors = [(left - right) / np.max(left + right) for left, right in sides]
        controls = np.array([error / error.std() for error in errors if error.std() > _ROUNDING])
        offsets = controls.mean(axis=1)
        self._centered = controls.T - offsets
        # A law of two atoms repeats a control.
        self._inverse = np.linalg.pinv(self._centered, _ROUNDING)
        self._weights = 1 / BATCHES - offsets @ self._inverse
        self._freedom = BATCHES - 1 - round(np.trace(self._inverse @ self._centered))
        self.errors_per_half_width = float(special.stdtrit(self._freedom, (1 + confidence) / 2))

    def estimate(self, responses: Floats) -> tuple[Floats, Floats]:
        """Each row where the controls are zero, and its standard error."""
        deviations = responses.T - responses.mean(axis=1)
        residuals = deviations - self._centered @ (self._inverse @ deviations)
        spread = np.linalg.norm(residuals, axis=0)
        errors = spread * np.linalg.norm(self._weights) / math.sqrt(self._freedom)
        estimates = responses @ self._weights
        # With one server the controls determine the wait, and rounding is the only error left.
        return estimates, np.maximum(errors, _ROUNDING * abs(estimates))
