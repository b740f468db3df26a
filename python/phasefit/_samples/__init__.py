"""Fits to observations."""

from phasefit._samples._accumulator import MomentAccumulator
from phasefit._samples._grouped import GroupedAccumulator

__all__ = ["GroupedAccumulator", "MomentAccumulator"]
