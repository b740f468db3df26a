"""Three moments to a phase-type law, one triple or millions."""

from phasefit._fitting.batch import ECBatch, MinimalAPHBatch
from phasefit._fitting.ec import fit, fit_many

__all__ = ["ECBatch", "MinimalAPHBatch", "fit", "fit_many"]
