"""Fits as a Polars expression, for eager, lazy and streaming queries.

This needs Polars, but not PyArrow. To evaluate the fits, pass their columns to
`phasefit.load_fits`.
"""

from phasefit._common.publishing import publish as _publish
from phasefit.polars._expression import fit

__all__ = ["fit"]
_publish(globals())
