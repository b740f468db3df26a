"""Three moments to a phase-type law, one triple or millions."""

from phasefit._fitting.aph import fit_aph, fit_aph_many
from phasefit._fitting.batch import ECBatch, MinimalAPHBatch
from phasefit._fitting.ec import fit, fit_many
from phasefit._fitting.from_distribution import fit_distribution

__all__ = [
    "ECBatch",
    "MinimalAPHBatch",
    "fit",
    "fit_aph",
    "fit_aph_many",
    "fit_distribution",
    "fit_many",
]
