"""Phase-type distributions behind one interface."""

from phasefit._distributions.algebra import maximum, minimum, mixture
from phasefit._distributions.base import Distribution
from phasefit._distributions.batch_methods import RowwiseLaws as RowwiseLaws
from phasefit._distributions.erlang_based import EC, Erlang, MinimalAPH
from phasefit._distributions.general import Coxian, Hyperexponential, PhaseType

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
