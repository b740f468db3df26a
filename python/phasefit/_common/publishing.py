"""What every public package does with its names."""

import dataclasses
import inspect
from collections.abc import Mapping
from typing import Any, get_type_hints


def publish(package: Mapping[str, Any]) -> None:
    """Make pickles and help pages name the package, so that they outlive a move of its modules."""
    for value in map(package.get, package["__all__"]):
        if dataclasses.is_dataclass(value) or hasattr(value, "_fields"):
            hints = get_type_hints(value)  # while their names can still be found
            value.__annotations__ = {name: hints[name] for name in value.__annotations__}
        if inspect.isclass(value) or inspect.isfunction(value):
            value.__module__ = package["__name__"]
