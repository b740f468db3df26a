"""How many phases given normalized moments need, and where well-known laws lie."""

from phasefit._common.publishing import publish as _publish
from phasefit.regions._families import (
    NormalizedMoments,
    bounded_pareto,
    pareto,
    triangular,
    uniform,
)
from phasefit.regions._plane import (
    Classification,
    M3Bounds,
    Region,
    classify,
    feasible,
    in_coxian,
    in_sv,
    m3_bounds,
    min_phases,
)

__all__ = [
    "Classification",
    "M3Bounds",
    "NormalizedMoments",
    "Region",
    "bounded_pareto",
    "classify",
    "feasible",
    "in_coxian",
    "in_sv",
    "m3_bounds",
    "min_phases",
    "pareto",
    "triangular",
    "uniform",
]
_publish(globals())
