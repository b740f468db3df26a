"""Laws as named tuples, which numba passes in and out of compiled code."""

# mypy: allow-untyped-decorators

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numba.extending import register_jitable

from phasefit import _distributions
from phasefit._common.status import Status


class EC(NamedTuple):
    """The parameters of a `phasefit.EC`, and the status of its fit.

    Attributes:
        n, p, lambda_y, lambda_x1, lambda_x2, p_x: As for `phasefit.EC`. `sample` checks them.
        status: The `phasefit.Status` of the fit.

    Examples:
        All fields but the last make the full law.

        >>> pf.EC(*pf.numba.fit(1, 3, 20)[:-1]) == pf.fit(1, 3, 20)
        True
    """

    n: int
    p: float
    lambda_y: float
    lambda_x1: float
    lambda_x2: float
    p_x: float
    status: Status


class MinimalAPH(NamedTuple):
    """The parameters of a `phasefit.MinimalAPH`, and the status of its fit.

    Attributes:
        n, p, erlang_rate, exponential_rate, erlang_first: As for `phasefit.MinimalAPH`. `sample`
            checks them.
        status: The `phasefit.Status` of the fit.

    Examples:
        >>> pf.MinimalAPH(*pf.numba.fit_aph(1, 3, 20)[:-1]) == pf.fit_aph(1, 3, 20)
        True
    """

    n: int
    p: float
    erlang_rate: float
    exponential_rate: float
    erlang_first: bool
    status: Status


class ErlangMixture(NamedTuple):
    """The parameters of a `phasefit.ErlangMixture`, and the status of its fit.

    Attributes:
        order, p, fast_rate, slow_rate: As for `phasefit.ErlangMixture`. `sample` checks them.
        status: The `phasefit.Status` of the fit.

    Examples:
        >>> pf.ErlangMixture(*pf.numba.fit_erlangs(1, 3, 20)[:-1]) == pf.fit_erlangs(1, 3, 20)
        True
    """

    order: int
    p: float
    fast_rate: float
    slow_rate: float
    status: Status


Law: TypeAlias = EC | MinimalAPH | ErlangMixture


def as_tuple(kind: type[Law], distribution: object) -> Law:
    """The named tuple of a distribution of the same family."""
    return kind._make(getattr(distribution, name) for name in kind._fields)


@register_jitable
def c_order(n: int) -> np.int32:
    """An order that C cannot hold becomes 0, which it refuses."""
    return np.int32(n if 0 < n < 2**31 and n == int(n) else 0)


# The fields of the structs in phasefit.h, from a tuple or a record.
# Numba's caches name these functions.
@register_jitable
def ec_fields(law: EC) -> tuple[Any, ...]:
    real = np.float64
    rates = real(law.lambda_y), real(law.lambda_x1), real(law.lambda_x2)
    return c_order(law.n), real(law.p), *rates, real(law.p_x)


@register_jitable
def aph_fields(law: MinimalAPH) -> tuple[Any, ...]:
    rates = np.float64(law.erlang_rate), np.float64(law.exponential_rate)
    return c_order(law.n), np.float64(law.p), *rates, np.uint8(law.erlang_first)


@register_jitable
def erlangs_fields(law: ErlangMixture) -> tuple[Any, ...]:
    rates = np.float64(law.fast_rate), np.float64(law.slow_rate)
    return c_order(law.order), np.float64(law.p), *rates


@register_jitable
def _ec_from_c(c: tuple[Any, ...], status: Status) -> EC:
    return EC(int(np.int64(c[0])), c[1], c[2], c[3], c[4], c[5], status)


@register_jitable
def _aph_from_c(c: tuple[Any, ...], status: Status) -> MinimalAPH:
    return MinimalAPH(int(np.int64(c[0])), c[1], c[2], c[3], c[4] != 0, status)


@register_jitable
def _erlangs_from_c(c: tuple[Any, ...], status: Status) -> ErlangMixture:
    return ErlangMixture(int(np.int64(c[0])), c[1], c[2], c[3], status)


class FamilyInC(NamedTuple):
    """All that the fits and the sampler need to know of a kind of law."""

    suffix: str  # of its functions in phasefit.h
    in_python: type
    no_law: Law
    to_c: Callable[[Any], tuple[Any, ...]]  # the fields of its struct
    from_c: Callable[[tuple[Any, ...], Status], Law]


_NAN, _NONE = math.nan, Status.UNDEFINED
FAMILIES: dict[type[Law], FamilyInC] = {
    EC: FamilyInC(
        "", _distributions.EC, EC(0, _NAN, _NAN, _NAN, _NAN, _NAN, _NONE), ec_fields, _ec_from_c
    ),
    MinimalAPH: FamilyInC(
        "_aph",
        _distributions.MinimalAPH,
        MinimalAPH(0, _NAN, _NAN, _NAN, False, _NONE),
        aph_fields,
        _aph_from_c,
    ),
    ErlangMixture: FamilyInC(
        "_erlangs",
        _distributions.ErlangMixture,
        ErlangMixture(0, _NAN, _NAN, _NAN, _NONE),
        erlangs_fields,
        _erlangs_from_c,
    ),
}
