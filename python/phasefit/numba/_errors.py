"""What compiled code raises. It cannot format numbers, so Python builds the real error from them.

Numba's caches name these classes: keep their names, their module and their arguments.
"""

import sys
from typing import Any, get_args

from phasefit._common.status import Status
from phasefit._fitting import Form, read_options, triple_error


class Refusal(Exception):
    """Becomes a ValueError."""

    def __new__(cls, message: str) -> Any:
        return _made_visible(ValueError(message))


class FitFailure(Exception):
    """Becomes the error that `phasefit.fit` raises for the same arguments."""

    def __new__(
        cls,
        code: int,
        mu1: float,
        mu2: float,
        mu3: float,
        form: int,
        rtol: float,
        max_phases: int,
        order: int | None = None,
    ) -> Any:
        try:
            options = read_options(
                "improved", get_args(Form)[form], rtol, max_phases, "raise", 0.0, order
            )
        except ValueError as error:
            return _made_visible(error)
        return _made_visible(triple_error(Status(code), (mu1, mu2, mu3), options))


def _made_visible(error: ValueError) -> ValueError:
    """Numba drops an error on a `prange` worker, a thread with no Python code below `__new__`."""
    if sys._getframe(1).f_back is None:
        lost = "a parallel loop skipped iterations, and numba cannot raise the cause"
        sys.stderr.write(f"phasefit: {lost}: {error}\n")
    return error
