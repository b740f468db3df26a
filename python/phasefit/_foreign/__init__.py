"""Laws from other libraries: reading them, judging their tails, and fitting them."""

from phasefit._foreign._fit import fit_distribution

__all__ = ["fit_distribution"]
