"""Fit phase-type distributions to three moments, millions at a time."""

import importlib
import importlib.util
from typing import Any

from phasefit._core import version as __version__
from phasefit._status import MomentError, Status

__all__ = ["MomentError", "Status", "__version__"]

_SUBPACKAGES = ("bounds", "dask", "heavytails", "numba", "plot", "queues", "regions", "stability")
_SUBJECTS = (
    "_distributions",
    "_fitting",
    "_samples",
    "_closed_forms",
    "_embedding",
    "_files",
    "_foreign",
)


def __getattr__(name: str) -> Any:
    if name in _SUBPACKAGES:
        return importlib.import_module(f"phasefit.{name}")
    for subject in () if name.startswith("_") else _SUBJECTS:
        if importlib.util.find_spec(f"phasefit.{subject}"):
            module = importlib.import_module(f"phasefit.{subject}")
            if name in getattr(module, "__all__", ()):
                return getattr(module, name)
    raise AttributeError(f"module 'phasefit' has no attribute {name!r}")
