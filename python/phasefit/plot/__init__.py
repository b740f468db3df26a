"""Plots. Each takes `ax=None`, returns the axes and never calls `show`."""

# ruff: noqa: E402

from phasefit._common.extras import require as _require
from phasefit._common.publishing import publish as _publish

_require("matplotlib", "plot")

from phasefit.plot._bracket import bracket
from phasefit.plot._comparison import fit_comparison
from phasefit.plot._diagram import phase_diagram
from phasefit.plot._draws import draws_map
from phasefit.plot._regions import order_sets, phase_count, region_map
from phasefit.plot._stability import error_map, stability_region
from phasefit.plot._tails import covariance_ratio, tail_ratio
from phasefit.plot._waits import wait_tail

__all__ = [
    "bracket",
    "covariance_ratio",
    "draws_map",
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
