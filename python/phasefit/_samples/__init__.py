"""Fits to observations."""

from phasefit._samples.accumulator import MomentAccumulator
from phasefit._samples.fit import fit_samples
from phasefit._samples.grouped import GroupedAccumulator, GroupedFits

__all__ = ["GroupedAccumulator", "GroupedFits", "MomentAccumulator", "fit_samples"]
