"""Fits to the whole shape of the data, by maximum likelihood, and how well a law fits."""

from phasefit._shape.assessment import Goodness, goodness
from phasefit._shape.empirical import Steps, kaplan_meier
from phasefit._shape.fit import fit_shape
from phasefit._shape.laws import refuse_beside_law
from phasefit._shape.matching import MAX_PHASES, Orders, read_orders
from phasefit._shape.records import Records, read_records
from phasefit._shape.sample import Sample, ShapeFit

__all__ = [
    "MAX_PHASES",
    "Goodness",
    "Orders",
    "Records",
    "Sample",
    "ShapeFit",
    "Steps",
    "fit_shape",
    "goodness",
    "kaplan_meier",
    "read_orders",
    "read_records",
    "refuse_beside_law",
]
