"""Fits to observations."""

from phasefit._samples._accumulator import MomentAccumulator
from phasefit._samples._fit import fit_samples
from phasefit._samples._grouped import GroupedAccumulator, GroupedFits

__all__ = ["GroupedAccumulator", "GroupedFits", "MomentAccumulator", "fit_samples"]
