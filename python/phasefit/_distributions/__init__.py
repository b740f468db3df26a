"""Phase-type distributions behind one interface."""

from phasefit._distributions._algebra import maximum, minimum, mixture
from phasefit._distributions._base import Distribution
from phasefit._distributions._general import Coxian, Hyperexponential, PhaseType
from phasefit._distributions._rowwise import RowwiseLaws as RowwiseLaws
from phasefit._distributions._staged import EC, Erlang, MinimalAPH

__all__ = [
    "EC",
    "Coxian",
    "Distribution",
    "Erlang",
    "Hyperexponential",
    "MinimalAPH",
    "PhaseType",
    "maximum",
    "minimum",
    "mixture",
]

# Pickles and help pages name the public module, so that they outlive a move of these.
for _name in __all__:
    globals()[_name].__module__ = "phasefit"
