"""Fit phase-type distributions to three moments, millions at a time.

A phase-type distribution is that of the time which a Markov chain takes to pass through some
exponential phases. Any distribution is called a law here. Start from what you have:

- Three moments: `fit`; `fit_aph` for no mass at zero; `fit_erlangs` for a simulation. For arrays,
  `fit_many`, `fit_aph_many` and `fit_erlangs_many`.
- A mean and a variance: `fit_two_moments`.
- Observations: `fit_samples` for their moments, `fit_shape` for their whole shape.
- A SciPy law: `fit_distribution` or `fit_shape`.

Every fitted law is a `Distribution`. The subpackages `bounds`, `dask`, `heavytails`, `numba`,
`plot`, `polars`, `queues`, `regions` and `stability` load on first use.

Notes:
    The raw moments are `mu1`, `mu2` and `mu3`. The normalized moments are `m2 = mu2 / mu1**2` and
    `m3 = mu3 / (mu1 * mu2)`, and the squared coefficient of variation (SCV) is `m2 - 1`. A
    three-moment fit exists when `m3 > m2 > 1`.

    Everywhere, a float may stand for the whole number that it holds, and a flag is the truth of any
    one value other than text. For annotations, the choices of a keyword are `Errors`, `Family`,
    `Form`, `Method` and `NanPolicy`.

    Two environment variables are read:

    - `PHASEFIT_THREADS` is the default of every `threads`, and the limit where there is no such
      keyword. Without it, that is the number of cores that the process may use.
    - `PHASEFIT_ISA` forces the instruction set at import: `portable`, `sse2`, `avx2`, `avx512` or
      `neon`. Without it, the fastest that the processor runs is used. The command `phasefit info`
      shows which.

Examples:
    >>> import phasefit as pf
    >>> law = pf.fit(1, 3, 20)
    >>> law.n, [round(moment, 9) for moment in law.moments()]
    (2, [1.0, 3.0, 20.0])
"""

import importlib as _importlib
import sys as _sys
import typing as _typing
from importlib.util import find_spec as _find_spec

from phasefit._common.errors import InputError, MomentError
from phasefit._common.publishing import publish as _publish
from phasefit._common.status import Status
from phasefit._common.types import NanPolicy
from phasefit._core import version as __version__
from phasefit._distributions import (
    EC,
    Coxian,
    Distribution,
    Erlang,
    ErlangMixture,
    Hyperexponential,
    MinimalAPH,
    PhaseType,
    maximum,
    minimum,
    mixture,
)
from phasefit._fitting import (
    ECBatch,
    ErlangMixtureBatch,
    Errors,
    Family,
    Form,
    Method,
    MinimalAPHBatch,
    fit,
    fit_aph,
    fit_aph_many,
    fit_distribution,
    fit_erlangs,
    fit_erlangs_many,
    fit_johnson_taaffe,
    fit_many,
    fit_telek_heindl,
    fit_two_moments,
    fit_whitt,
)
from phasefit._install_paths import get_cmake_dir, get_include, get_library_dir
from phasefit._moved import MovedModules as _MovedModules
from phasefit._samples import GroupedAccumulator, GroupedFits, MomentAccumulator, fit_samples
from phasefit._saved_fits import load_fits, save_fits
from phasefit._shape import Goodness, fit_shape, goodness

__all__ = [
    "EC",
    "Coxian",
    "Distribution",
    "ECBatch",
    "Erlang",
    "ErlangMixture",
    "ErlangMixtureBatch",
    "Errors",
    "Family",
    "Form",
    "Goodness",
    "GroupedAccumulator",
    "GroupedFits",
    "Hyperexponential",
    "InputError",
    "Method",
    "MinimalAPH",
    "MinimalAPHBatch",
    "MomentAccumulator",
    "MomentError",
    "NanPolicy",
    "PhaseType",
    "Status",
    "__version__",
    "fit",
    "fit_aph",
    "fit_aph_many",
    "fit_distribution",
    "fit_erlangs",
    "fit_erlangs_many",
    "fit_johnson_taaffe",
    "fit_many",
    "fit_samples",
    "fit_shape",
    "fit_telek_heindl",
    "fit_two_moments",
    "fit_whitt",
    "get_cmake_dir",
    "get_include",
    "get_library_dir",
    "goodness",
    "load_fits",
    "maximum",
    "minimum",
    "mixture",
    "save_fits",
]
_publish(globals())

_sys.meta_path.append(_MovedModules())

# These load on first use, since most bring in SciPy or an extra.
_SUBPACKAGES = (
    "bounds",
    "dask",
    "heavytails",
    "numba",
    "plot",
    "polars",
    "queues",
    "regions",
    "stability",
)

if _typing.TYPE_CHECKING:
    from phasefit import bounds as bounds
    from phasefit import dask as dask
    from phasefit import heavytails as heavytails
    from phasefit import numba as numba
    from phasefit import plot as plot
    from phasefit import polars as polars
    from phasefit import queues as queues
    from phasefit import regions as regions
    from phasefit import stability as stability
else:

    def __getattr__(name: str) -> object:
        if name in _SUBPACKAGES:
            return _importlib.import_module(f"phasefit.{name}")
        raise AttributeError(f"module 'phasefit' has no attribute {name!r}")

    def __dir__() -> list[str]:
        """`help` loads all that is listed, so a subpackage is left out if its extra is missing."""
        extras = {"numba": "numba", "plot": "matplotlib"}
        loadable = (name for name in _SUBPACKAGES if _find_spec(extras.get(name, "numpy")))
        return sorted({*globals(), *loadable})
