"""How far rounding can move the moments of a fit, and how far it does."""

from phasefit.stability._region import boundary, in_region
from phasefit.stability._rounding import rounding_error
from phasefit.stability._sensitivity import Sensitivity, sensitivity

__all__ = ["Sensitivity", "boundary", "in_region", "rounding_error", "sensitivity"]
