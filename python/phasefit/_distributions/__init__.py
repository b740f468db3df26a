"""Phase-type distributions behind one interface, and laws with finitely many values."""

from phasefit._distributions.algebra import maximum, minimum, mixture
from phasefit._distributions.atomic import Atomic, sizes
from phasefit._distributions.base import Distribution, phase_type
from phasefit._distributions.batch_methods import RowwiseLaws
from phasefit._distributions.chain_law import ChainLaw
from phasefit._distributions.checks import LARGEST_ORDER, kind_of
from phasefit._distributions.ec import EC
from phasefit._distributions.erlang import Erlang, ErlangMixture
from phasefit._distributions.markov.chain import Chain
from phasefit._distributions.minimal_aph import MinimalAPH
from phasefit._distributions.phase_types import Coxian, Hyperexponential, PhaseType

__all__ = [
    "EC",
    "LARGEST_ORDER",
    "Atomic",
    "Chain",
    "ChainLaw",
    "Coxian",
    "Distribution",
    "Erlang",
    "ErlangMixture",
    "Hyperexponential",
    "MinimalAPH",
    "PhaseType",
    "RowwiseLaws",
    "kind_of",
    "maximum",
    "minimum",
    "mixture",
    "phase_type",
    "sizes",
]
