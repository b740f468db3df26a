"""Optional dependencies."""

import importlib
from types import ModuleType


def require(module: str, extra: str | None = None) -> ModuleType:
    """Import `module`, or say which extra of phasefit (by default, which package) brings it."""
    package = module.partition(".")[0]
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        if (error.name or "").partition(".")[0] != package:
            raise
        remedy = (
            f"install phasefit with its '{extra}' extra: pip install '.[{extra}]' in its checkout"
            if extra
            else f"install it: pip install {package}"
        )
        raise ModuleNotFoundError(f"this needs {package}; {remedy}", name=package) from None
