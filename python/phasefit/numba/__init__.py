"""Fitting and sampling inside numba's `@njit` functions, also with `cache=True` and `nogil=True`.

This needs the `numba` package. Compiled code calls phasefit's C library, and every function gives
the same results in plain Python. A three-moment fit is a named tuple of its parameters and its
status. `from_distribution` brings any other fit into compiled code, and a `MomentAccumulator` lets
a simulation refit as it runs.

Notes:
    In compiled code, `family`, `method`, `form` and `errors` must be constants. An argument of the
    wrong type, or an unknown choice, is then a `TypingError` of numba.

    Numba cannot raise from the worker threads of a `prange` loop. It skips the rest of that
    thread's iterations, and phasefit prints the cause on standard error. There, use `errors="mask"`
    and check `status`.

Examples:
    >>> from numba import njit
    >>> import phasefit.numba as pfn
    >>> @njit
    ... def mean_of_draws(mu1, mu2, mu3, random_state):
    ...     law = pfn.fit_erlangs(mu1, mu2, mu3)
    ...     return pfn.sample(law, random_state, size=100_000).mean()
    >>> round(mean_of_draws(1, 3, 20, pfn.generator(1)), 1)
    1.0
"""

# ruff: noqa: E402

from phasefit._common.extras import require as _require
from phasefit._common.publishing import publish as _publish

_require("numba")

from phasefit.numba._accumulator import MomentAccumulator
from phasefit.numba._conversion import from_distribution
from phasefit.numba._coxian import Coxian
from phasefit.numba._fitting import fit, fit_aph, fit_erlangs
from phasefit.numba._laws import EC, ErlangMixture, MinimalAPH
from phasefit.numba._sampling import generator, sample

__all__ = [
    "EC",
    "Coxian",
    "ErlangMixture",
    "MinimalAPH",
    "MomentAccumulator",
    "fit",
    "fit_aph",
    "fit_erlangs",
    "from_distribution",
    "generator",
    "sample",
]
_publish(globals())
