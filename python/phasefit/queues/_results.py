"""What a result holds beside its fields, where `asdict` and equality do not look."""

from collections.abc import Callable
from typing import Any, TypeVar

from phasefit._common.errors import InputError

Part = TypeVar("Part")
Self = TypeVar("Self", bound="Result")


class Result:
    """A base for frozen dataclasses. Parts are pickled, so they may not be of a private class."""

    def _attach(self: Self, **parts: object) -> Self:
        vars(self).update(parts)
        return self

    def _attached(self, name: str) -> Any:
        if name not in vars(self):
            why = "an earlier release saved it, or it was rebuilt from its fields"
            raise InputError(f"this result lacks that distribution: {why}", "run the queue again")
        return vars(self)[name]

    def _once(self, name: str, make: Callable[[], Part]) -> Part:
        """What `make` gives on first use. It is not pickled."""
        made: dict[str, Part] = vars(self).setdefault("_made", {})
        if name not in made:
            made[name] = make()
        return made[name]

    def __getstate__(self) -> dict[str, Any]:
        return {name: part for name, part in vars(self).items() if name != "_made"}
