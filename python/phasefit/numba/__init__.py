"""Fitting and sampling inside numba's `@njit` functions, also with `cache=True` and `nogil=True`.

Every function works the same in plain Python.
"""

# ruff: noqa: E402

from phasefit._common.extras import require as _require
from phasefit._common.publishing import publish as _publish

_require("numba")

from phasefit.numba._fitting import fit, fit_aph, fit_erlangs
from phasefit.numba._laws import EC, ErlangMixture, MinimalAPH, from_distribution
from phasefit.numba._sampling import generator, sample

__all__ = [
    "EC",
    "ErlangMixture",
    "MinimalAPH",
    "fit",
    "fit_aph",
    "fit_erlangs",
    "from_distribution",
    "generator",
    "sample",
]
_publish(globals())
