"""Laws as named tuples, which numba passes in and out of compiled code."""

# mypy: allow-untyped-decorators

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias, overload

import numpy as np
from numba.extending import register_jitable

from phasefit import _distributions
from phasefit._common.status import Status
from phasefit._distributions import kind_of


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


@overload
def from_distribution(distribution: _distributions.EC) -> EC: ...
@overload
def from_distribution(distribution: _distributions.MinimalAPH) -> MinimalAPH: ...
@overload
def from_distribution(distribution: _distributions.ErlangMixture) -> ErlangMixture: ...
def from_distribution(distribution: object) -> Law:
    """A law made in Python, as the tuple to pass to compiled code. Call it outside `@njit`.

    Args:
        distribution: A `phasefit.EC`, a `phasefit.MinimalAPH` or a `phasefit.ErlangMixture`.

    Returns:
        The named tuple of the same name.

    Raises:
        TypeError: For any other law, such as the `Coxian` of `phasefit.fit_shape`. To keep its
            shape, draw with its `rvs` and pass the array to compiled code.

    Examples:
        >>> pf.numba.from_distribution(pf.ErlangMixture(3, 0.25, 4, 1))
        ErlangMixture(order=3, p=0.25, fast_rate=4.0, slow_rate=1.0, status=<Status.OK: 0>)
    """
    for kind, family in FAMILIES.items():
        if isinstance(distribution, family.in_python):
            return kind._make(getattr(distribution, name) for name in kind._fields)
    raise TypeError(
        f"distribution must be a phasefit.EC, MinimalAPH or ErlangMixture, not "
        f"{kind_of(distribution)}; fit its moments with "
        'phasefit.fit_distribution(law, family="erlangs"), or to keep its shape, draw with its '
        "rvs and pass the array to compiled code"
    )


@register_jitable
def c_order(n: int) -> np.int32:
    """An order that C cannot hold becomes 0, which it refuses."""
    return np.int32(n if 0 < n < 2**31 and n == int(n) else 0)


# The fields of the structs in phasefit.h. Numba's caches name these functions.
@register_jitable
def ec_fields(law: EC) -> tuple[Any, ...]:
    n, p, lambda_y, lambda_x1, lambda_x2, p_x, _ = law
    real = np.float64
    return c_order(n), real(p), real(lambda_y), real(lambda_x1), real(lambda_x2), real(p_x)


@register_jitable
def aph_fields(law: MinimalAPH) -> tuple[Any, ...]:
    n, p, erlang_rate, exponential_rate, erlang_first, _ = law
    real = np.float64
    return c_order(n), real(p), real(erlang_rate), real(exponential_rate), np.uint8(erlang_first)


@register_jitable
def erlangs_fields(law: ErlangMixture) -> tuple[Any, ...]:
    order, p, fast_rate, slow_rate, _ = law
    return c_order(order), np.float64(p), np.float64(fast_rate), np.float64(slow_rate)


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
