"""The saved form of a distribution. A later version must go on reading every earlier one."""

import json
from collections.abc import Iterator
from typing import Any, TypeVar

from phasefit._common.errors import InputError
from phasefit._common.status import Status

Base = TypeVar("Base")

_FORMAT = "phasefit.distribution"
_VERSION = 1
_STATUSES = {status.name: status for status in (Status.OK, Status.ADJUSTED)}


def write(class_name: str, parameters: dict[str, Any], status: Status) -> str:
    header = {"format": _FORMAT, "version": _VERSION, "class": class_name, "status": status.name}
    return json.dumps({**header, "parameters": parameters}, allow_nan=False)


def read(text: str | bytes, base: type[Base]) -> tuple[type[Base], dict[str, Any], Status]:
    """The subclass of `base` that `text` names, its parameters (not yet checked) and the status."""
    try:
        saved = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"from_json needs the text that to_json wrote: {error}") from None
    if not isinstance(saved, dict) or saved.get("format") != _FORMAT:
        raise ValueError(f'this JSON is not a saved distribution: it lacks "format": "{_FORMAT}"')
    if saved.get("version") != _VERSION:
        raise InputError(
            f"this distribution has format version {saved.get('version')!r}, and this phasefit "
            f"reads version {_VERSION}",
            "upgrade phasefit",
        )
    name, status, parameters = (saved.get(key) for key in ("class", "status", "parameters"))
    classes = [law_class for law_class in _family(base) if hasattr(law_class, "_names")]
    found: Any = next((law_class for law_class in classes if law_class.__name__ == name), None)
    if found is None:
        known = ", ".join(law_class.__name__ for law_class in classes)
        raise ValueError(f"the saved class is {name!r}, but {base.__name__} reads only {known}")
    if not isinstance(status, str) or status not in _STATUSES:
        raise ValueError(f"the saved status must be OK or ADJUSTED, got {status!r}")
    if not isinstance(parameters, dict) or set(parameters) != set(found._names):
        raise ValueError(f"a saved {name} must have the parameters {', '.join(found._names)}")
    return found, parameters, _STATUSES[status]


def _family(base: type[object]) -> Iterator[type[object]]:
    yield base
    for subclass in base.__subclasses__():
        yield from _family(subclass)
