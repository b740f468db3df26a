"""The one reader of a law: SciPy's of every style, and phasefit's own."""

from phasefit._scipy_laws.discretization import Measure
from phasefit._scipy_laws.moments import TRUNCATE, finite_stats, stats_of
from phasefit._scipy_laws.reading import StandardizedLaw, is_law, quietly, read_law
from phasefit._scipy_laws.sampling import Draw, sampler
from phasefit._scipy_laws.tails import infinite_moment, tail_index

__all__ = [
    "TRUNCATE",
    "Draw",
    "Measure",
    "StandardizedLaw",
    "finite_stats",
    "infinite_moment",
    "is_law",
    "quietly",
    "read_law",
    "sampler",
    "stats_of",
    "tail_index",
]
