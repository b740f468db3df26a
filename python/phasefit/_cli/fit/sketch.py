"""As much of a stream of observations as a picture can show."""

from typing import Any

import numpy as np

from phasefit._distributions import Distribution
from phasefit._shape import Records, Steps

_BITS = 11  # three digits, and whole numbers up to 2,048 exactly


class Sketch:
    """Rounded values with their weights: at most 1,024 to the octave, ended and censored."""

    def __init__(self) -> None:
        self._parts = [Steps(np.empty(0), np.empty(0))] * 2

    def add(self, records: Records) -> None:
        mantissas, exponents = np.frexp(records.lower)
        values = np.ldexp(np.rint(mantissas * 2**_BITS), exponents - _BITS)
        weights = np.ones(values.size) if records.weights is None else records.weights
        has_ended = records.upper < np.inf
        self._parts = [
            Steps(np.append(part.values, values[rows]), np.append(part.masses, weights[rows]))
            for part, rows in zip(self._parts, (has_ended, ~has_ended), strict=True)
        ]

    def compared_with(self, law: Distribution) -> Any:
        """The figure of `plot.fit_comparison`."""
        from phasefit.plot import fit_comparison

        ended, censored = self._parts
        values = np.append(ended.values, censored.values)
        weights = np.append(ended.masses, censored.masses)
        flags = np.arange(values.size) >= ended.values.size
        return fit_comparison(law, values, qq=True, weights=weights, censored=flags)[0].figure
