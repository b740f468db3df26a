"""Plots. Each takes `ax=None`, returns the axes and never calls `show`."""

import importlib
import pkgutil
from typing import Any

from phasefit._extras import require

require("matplotlib", "plot")


def __getattr__(name: str) -> Any:
    for info in () if name.startswith("_") else pkgutil.iter_modules(__path__):
        module = importlib.import_module(f"{__name__}.{info.name}")
        if name in getattr(module, "__all__", ()):
            return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
