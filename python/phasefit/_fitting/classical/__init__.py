"""Two-moment fits, and the classical three-moment fits."""

from phasefit._fitting.classical.three_moments import (
    fit_johnson_taaffe,
    fit_telek_heindl,
    fit_whitt,
)
from phasefit._fitting.classical.two_moments import fit_two_moments

__all__ = ["fit_johnson_taaffe", "fit_telek_heindl", "fit_two_moments", "fit_whitt"]
