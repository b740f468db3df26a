"""Fitting and sampling inside numba's `@njit` functions, also with `cache=True` and `nogil=True`.

Every function works the same in plain Python.
"""

from phasefit._common.extras import require as _require

_require("numba")

from phasefit.numba._fitting import fit, fit_aph  # noqa: E402
from phasefit.numba._laws import EC, MinimalAPH, from_distribution  # noqa: E402
from phasefit.numba._sampling import generator, sample  # noqa: E402

__all__ = ["EC", "MinimalAPH", "fit", "fit_aph", "from_distribution", "generator", "sample"]
