"""What compiled code raises. It cannot format numbers, so Python builds the real error from them.

Numba's caches name these classes: keep their names, their module and their arguments.
"""

import sys
from collections.abc import Callable
from typing import Any, get_args

import numpy as np

from phasefit._common.errors import MomentError, refusal
from phasefit._common.status import Status
from phasefit._common.types import Floats
from phasefit._distributions import Coxian
from phasefit._fitting import Family, Form, Method, SingleErrors, read_options, triple_error
from phasefit._samples import MomentAccumulator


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


class CoxianFailure(Exception):
    """Becomes the error that `phasefit.Coxian` raises for the same arguments."""

    def __new__(cls, rates: Floats, onward: Floats, zero: float) -> Any:
        return _made_visible(_error_of(lambda: Coxian(rates, onward, mass_at_zero=zero)))


class ObservationFailure(Exception):
    """Becomes the error that `phasefit.MomentAccumulator.add` raises, without its `nan_policy`."""

    def __new__(cls, x: float | Floats, weights: float | Floats | None) -> Any:
        error = _error_of(lambda: MomentAccumulator().add(x, weights=weights))
        if isinstance(error, MomentError):
            error = refusal(error.status, error.cause, "correct it or skip it", index=error.index)
        return _made_visible(error)


class SampleFailure(Exception):
    """Becomes the error that `phasefit.MomentAccumulator.fit` raises for the same sample."""

    def __new__(
        cls,
        numbers: tuple[float, ...],
        family: Family,
        method: Method,
        rtol: float,
        max_phases: int,
        nearest: bool,
    ) -> Any:
        def fit() -> object:
            errors: SingleErrors = "nearest" if nearest else "raise"
            return usual_accumulator(*numbers).fit(
                family=family, method=method, rtol=rtol, max_phases=max_phases, errors=errors
            )

        return _made_visible(_error_of(fit))


def usual_accumulator(weight: float, mean: float, scv: float, third: float) -> MomentAccumulator:
    """The `phasefit.MomentAccumulator` of these numbers, by way of the format that it saves."""
    fields = {"weight": weight, "mean": mean, "scv": scv, "third": third, "status": 0}
    accumulator = MomentAccumulator()
    accumulator.__setstate__({"version": 1, **{k: np.array([v]) for k, v in fields.items()}})
    return accumulator


def _error_of(call: Callable[[], object]) -> ValueError:
    try:
        call()
    except ValueError as error:
        return error
    return ValueError("phasefit's C library refused these arguments")


def _made_visible(error: ValueError) -> ValueError:
    """Numba drops an error on a `prange` worker, a thread with no Python code below `__new__`."""
    if sys._getframe(1).f_back is None:
        lost = "a parallel loop skipped iterations, and numba cannot raise the cause"
        sys.stderr.write(f"phasefit: {lost}: {error}\n")
    return error
