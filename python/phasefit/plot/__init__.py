"""Plots of the plane of moments, of laws and of queues. They need the `plot` extra.

Each function draws on `ax`, or by default on a new figure, returns the axes, and never calls
`show`. A plot of several panels takes one axes for each, and returns them all.

- Maps of the moments: `region_map`, `order_sets`, `phase_count`, `draws_map`, `stability_region`
  and `error_map`. Each can mark your own `points`.
- Rounding: `error_by_width`.
- Laws: `phase_diagram`, `fit_comparison`, `tail_ratio` and `covariance_ratio`.
- Queues: `wait_tail` and `bracket`.
"""

# ruff: noqa: E402

from phasefit._common.extras import require as _require
from phasefit._common.publishing import publish as _publish

_require("matplotlib", "plot")

from phasefit.plot._bracket import bracket
from phasefit.plot._comparison import fit_comparison
from phasefit.plot._diagram import phase_diagram
from phasefit.plot._draws import draws_map
from phasefit.plot._regions import order_sets, phase_count, region_map
from phasefit.plot._stability import error_by_width, error_map, stability_region
from phasefit.plot._tails import covariance_ratio, tail_ratio
from phasefit.plot._waits import wait_tail

__all__ = [
    "bracket",
    "covariance_ratio",
    "draws_map",
    "error_by_width",
    "error_map",
    "fit_comparison",
    "order_sets",
    "phase_count",
    "phase_diagram",
    "region_map",
    "stability_region",
    "tail_ratio",
    "wait_tail",
]
_publish(globals())
