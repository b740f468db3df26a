"""Laws as named tuples, which numba passes in and out of compiled code."""

# mypy: allow-untyped-decorators

from typing import Any, NamedTuple, overload

import numpy as np
from numba.extending import register_jitable

from phasefit import _distributions
from phasefit._common.status import Status
from phasefit._distributions import kind_of


class EC(NamedTuple):
    """The parameters of a `phasefit.EC`, and the status of its fit."""

    n: int
    p: float
    lambda_y: float
    lambda_x1: float
    lambda_x2: float
    p_x: float
    status: Status


class MinimalAPH(NamedTuple):
    """The parameters of a `phasefit.MinimalAPH`, and the status of its fit."""

    n: int
    p: float
    erlang_rate: float
    exponential_rate: float
    erlang_first: bool
    status: Status


@overload
def from_distribution(distribution: _distributions.EC) -> EC: ...
@overload
def from_distribution(distribution: _distributions.MinimalAPH) -> MinimalAPH: ...
def from_distribution(distribution: object) -> EC | MinimalAPH:
    """A law made in Python, as the tuple to pass to compiled code. Call it outside `@njit`."""
    if isinstance(distribution, _distributions.EC):
        return EC._make(getattr(distribution, name) for name in EC._fields)
    if isinstance(distribution, _distributions.MinimalAPH):
        return MinimalAPH._make(getattr(distribution, name) for name in MinimalAPH._fields)
    raise TypeError(
        f"distribution must be a phasefit.EC or MinimalAPH, not {kind_of(distribution)}; "
        "fit its moments with phasefit.fit_distribution first"
    )


@register_jitable
def c_order(n: int) -> np.int32:
    """An order that C cannot hold becomes 0, which it refuses."""
    return np.int32(n if 0 < n < 2**31 and n == int(n) else 0)


@register_jitable
def ec_fields(law: EC) -> tuple[Any, ...]:
    """The fields of phasefit_ec."""
    n, p, lambda_y, lambda_x1, lambda_x2, p_x, _ = law
    real = np.float64
    return c_order(n), real(p), real(lambda_y), real(lambda_x1), real(lambda_x2), real(p_x)


@register_jitable
def aph_fields(law: MinimalAPH) -> tuple[Any, ...]:
    """The fields of phasefit_aph."""
    n, p, erlang_rate, exponential_rate, erlang_first, _ = law
    real = np.float64
    return c_order(n), real(p), real(erlang_rate), real(exponential_rate), np.uint8(erlang_first)
