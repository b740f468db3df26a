"""Fit phase-type distributions to three moments, millions at a time."""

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
_SUBPACKAGES = ("bounds", "dask", "heavytails", "numba", "plot", "queues", "regions", "stability")

if _typing.TYPE_CHECKING:
    from phasefit import bounds as bounds
    from phasefit import dask as dask
    from phasefit import heavytails as heavytails
    from phasefit import numba as numba
    from phasefit import plot as plot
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
