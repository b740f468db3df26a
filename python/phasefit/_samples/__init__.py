"""Fits to observations."""

from phasefit._samples.accumulator import MomentAccumulator
from phasefit._samples.fit import fit_samples
from phasefit._samples.grouped import GroupedAccumulator, GroupedFits
from phasefit._samples.labels import label_array, label_columns
from phasefit._samples.observations import Observations, read_observations

__all__ = [
    "GroupedAccumulator",
    "GroupedFits",
    "MomentAccumulator",
    "Observations",
    "fit_samples",
    "label_array",
    "label_columns",
    "read_observations",
]
