"""Fits to observations."""

from phasefit._samples.accumulator import MomentAccumulator
from phasefit._samples.fit import fit_samples
from phasefit._samples.grouped import GroupedAccumulator, GroupedFits
from phasefit._samples.observations import Observations, read_observations

__all__ = [
    "GroupedAccumulator",
    "GroupedFits",
    "MomentAccumulator",
    "Observations",
    "fit_samples",
    "read_observations",
]
