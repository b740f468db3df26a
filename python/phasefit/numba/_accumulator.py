"""The moment accumulator of `phasefit.numba`. Its array is the C library's phasefit_accumulator."""

# mypy: allow-untyped-decorators

from __future__ import annotations

from typing import Any, Literal, get_args
from typing import overload as typing_overload

import numpy as np
from numba import TypingError, types
from numba.core.imputils import lower_constant
from numba.extending import overload, overload_method, register_jitable
from numpy.typing import ArrayLike

from phasefit._common.arguments import check_choice, float_array
from phasefit._common.status import Status
from phasefit._common.types import Floats
from phasefit._fitting import MAX_PHASES, Errors, Family, Method
from phasefit.numba._c_calls import address, c_function, is_none, is_real, named, struct
from phasefit.numba._classes import ArrayWrapper, WrapperType, register
from phasefit.numba._errors import ObservationFailure, Refusal, SampleFailure, usual_accumulator
from phasefit.numba._fitting import (
    INVALID_OPTIONS,
    as_status,
    c_fit_of,
    c_options,
    check_limits,
    choice,
    fit_in_python,
)
from phasefit.numba._laws import EC, FAMILIES, ErlangMixture, Law, MinimalAPH

# Four numbers, and then a word whose bits are the status. It stays 0, since a bad value raises.
_NUMBERS = _STATUS = 4
_KINDS: dict[str, type[Law]] = {"ec": EC, "aph": MinimalAPH, "erlangs": ErlangMixture}
_NOT_AN_ACCUMULATOR = "can only merge a phasefit.numba.MomentAccumulator"

_POINTER = types.voidptr
_c_add = c_function("phasefit_accumulate", _POINTER, _POINTER, _POINTER, types.uintp)
_c_merge = c_function("phasefit_accumulator_merge", _POINTER, _POINTER)
_c_statistics = c_function("phasefit_accumulator_statistics", _POINTER, _POINTER)
_C_FITS = {kind: c_fit_of(kind, "_accumulated", _POINTER) for kind in FAMILIES}


class MomentAccumulator(ArrayWrapper):
    """The first three moments of the observations so far, for a simulation that refits as it runs.

    This is `phasefit.MomentAccumulator` for compiled code, which can make one, take one as an
    argument and return one. Adding a single value and fitting allocate nothing. It has no lock, so
    give each thread its own, and merge them afterwards.

    Examples:
        >>> moments = pf.numba.MomentAccumulator()
        >>> for duration in 1, 2, 9:
        ...     moments = moments.add(duration)
        >>> law = moments.fit(family="erlangs")
        >>> round(pf.ErlangMixture(*law[:-1]).mean(), 9)
        4.0
    """

    __slots__ = ()

    def __init__(self) -> None:
        self._data = np.zeros(_NUMBERS + 1)

    def add(self, x: ArrayLike, *, weights: ArrayLike | None = None) -> MomentAccumulator:
        """Take in one value, or every value of an array.

        Args:
            x: A number or an array of numbers.
            weights: How many times each value counts: one number, or an array of the shape of `x`.

        Returns:
            This accumulator.

        Raises:
            MomentError: If a value or a weight is NaN, infinite or negative. None of `x` is then
                taken in.

        Examples:
            >>> pf.numba.MomentAccumulator().add(1).add([2, 3], weights=2).weight
            5.0
        """
        each = None if weights is None else float_array("weights", weights)
        _add_array(self._data, float_array("x", x), each)
        return self

    def merge(self, other: MomentAccumulator) -> MomentAccumulator:
        """Take in all that another accumulator has seen.

        Args:
            other: The accumulator to read, which is left as it is.

        Returns:
            This accumulator.

        Examples:
            >>> monday, tuesday = pf.numba.MomentAccumulator(), pf.numba.MomentAccumulator()
            >>> monday.add([1, 2]).merge(tuesday.add(3)).weight
            3.0
        """
        if not isinstance(other, MomentAccumulator):
            raise TypeError(_NOT_AN_ACCUMULATOR)
        _c_merge(address(self._data), address(other._data))
        return self

    @property
    def weight(self) -> float:
        """The sum of the weights, or without weights the number of observations."""
        return float(self._data[0])

    def stats(self) -> tuple[float, float, float]:
        """The statistics of the observations so far, without correction for bias.

        Returns:
            The mean, variance and skewness, as for `phasefit.MomentAccumulator.stats`.

        Examples:
            >>> pf.numba.MomentAccumulator().add([1, 3]).stats()
            (2.0, 1.0, 0.0)
        """
        out = struct((np.float64(0), np.float64(0), np.float64(0)))
        _c_statistics(address(self._data), address(out))
        return float(out[0][0]), float(out[0][1]), float(out[0][2])

    @typing_overload
    def fit(
        self,
        *,
        family: Literal["ec"] = ...,
        method: Method = ...,
        rtol: float | None = ...,
        max_phases: int = ...,
        errors: Errors = ...,
    ) -> EC: ...
    @typing_overload
    def fit(
        self,
        *,
        family: Literal["aph"],
        rtol: float | None = ...,
        max_phases: int = ...,
        errors: Errors = ...,
    ) -> MinimalAPH: ...
    @typing_overload
    def fit(
        self,
        *,
        family: Literal["erlangs"],
        rtol: float | None = ...,
        max_phases: int = ...,
        errors: Errors = ...,
    ) -> ErlangMixture: ...
    def fit(
        self,
        *,
        family: Family = "ec",
        method: Method = "improved",
        rtol: float | None = None,
        max_phases: int = MAX_PHASES,
        errors: Errors = "raise",
    ) -> Law:
        """Fit the first three moments of the observations so far.

        Args:
            family, method, rtol, max_phases: As for `phasefit.MomentAccumulator.fit`. In compiled
                code, `family` must be a constant.
            errors: As for `phasefit.numba.fit`.

        Returns:
            The named tuple of the family. A masked failure has an `n` or `order` of 0.

        Raises:
            MomentError: If the sample has no fit, as an empty or a constant one has not, unless
                `errors` is "mask".

        Examples:
            >>> pf.numba.MomentAccumulator().add([2, 2]).fit(errors="mask").status
            <Status.DEGENERATE: 5>
        """
        check_choice("family", family, get_args(Family))
        options = {"family": family, "method": method, "rtol": rtol, "max_phases": max_phases}
        usual_fit = usual_accumulator(*self.__getstate__()).fit
        law: Law = fit_in_python(usual_fit, _KINDS[family], (), errors, options)
        return law

    def __repr__(self) -> str:
        return repr(usual_accumulator(*self.__getstate__()))

    def __getstate__(self) -> tuple[float, ...]:
        return tuple(self._data[:_NUMBERS].tolist())

    def __setstate__(self, state: tuple[float, ...]) -> None:
        weight, mean, scv, third = state
        self._data = np.array([weight, mean, scv, third, 0.0])


class AccumulatorType(WrapperType):
    instance_class = MomentAccumulator


_wrap = register(AccumulatorType)


@register_jitable
def _add_number(sums: Floats, x: float, weight: float) -> None:
    value, times = struct((np.float64(x),)), struct((np.float64(weight),))
    if _c_add(address(sums), address(value), address(times), np.uintp(1)):
        sums[_STATUS] = 0
        raise ObservationFailure(x, weight)


@register_jitable
def _add_array(sums: Floats, x: Floats, weights: Floats | None) -> None:
    if weights is None:
        code = _add_contiguous(sums, x.ravel(), None)
    elif weights.ndim == 0 or weights.shape == x.shape:
        given = weights.ravel()
        each = given if given.size == x.size else np.full(x.size, given[0])
        code = _add_contiguous(sums, x.ravel(), each)
    else:
        raise Refusal("weights must be one number, or an array of the shape of x")
    if code:
        sums[_STATUS] = 0
        raise ObservationFailure(x, weights)


@register_jitable
def _add_contiguous(sums: Floats, values: Floats, weights: Floats | None) -> int:
    return _c_add(address(sums), address(values), address(weights), np.uintp(values.size))


@overload(MomentAccumulator)
def _compile_accumulator() -> Any:
    return lambda: _wrap(np.zeros(_NUMBERS + 1))


@lower_constant(AccumulatorType)
def _refuse_to_freeze(context: Any, builder: Any, kind: Any, value: Any) -> None:
    raise TypingError("numba freezes global variables, so pass the accumulator as an argument")


@overload_method(AccumulatorType, "add")
def _compile_add(self: Any, x: Any, weights: Any = None) -> Any:
    is_weighted = not is_none(weights)
    for name, kind in [("x", x), ("weights", weights)][: 1 + is_weighted]:
        if not is_real(getattr(kind, "dtype", kind)):
            raise TypingError(f"{name} must be a real number or an array of them, got {kind}")

    def one(self: Any, x: Any, weights: Any = None) -> Any:
        _add_number(self._data, x, 1.0 if weights is None else weights)
        return self

    def many(self: Any, x: Any, weights: Any = None) -> Any:
        values = np.asarray(x, np.float64)
        if weights is None:
            _add_array(self._data, values, None)
        else:
            _add_array(self._data, values, np.asarray(weights, np.float64))
        return self

    return one if is_real(x) and (not is_weighted or is_real(weights)) else many


@overload_method(AccumulatorType, "merge")
def _compile_merge(self: Any, other: Any) -> Any:
    if not isinstance(other, AccumulatorType):
        raise TypingError(_NOT_AN_ACCUMULATOR)

    def merge(self: Any, other: Any) -> Any:
        _c_merge(address(self._data), address(other._data))
        return self

    return merge


@overload_method(AccumulatorType, "stats", strict=False)
def _compile_stats(self: Any) -> Any:
    return MomentAccumulator.stats


@overload_method(AccumulatorType, "fit", prefer_literal=True)
def _compile_fit(
    self: Any,
    family: Any = "ec",
    method: Any = "improved",
    rtol: Any = None,
    max_phases: Any = MAX_PHASES,
    errors: Any = "raise",
) -> Any:
    check_limits(rtol, max_phases)
    family_name, method_name = choice("family", family, Family), choice("method", method, Method)
    if family_name != "ec" and method_name != "improved":
        raise TypingError('method applies only to the family "ec"; leave it out')
    kind, method_code = _KINDS[family_name], get_args(Method).index(method_name)
    errors = choice("errors", errors, Errors)
    nearest, masks = errors == "nearest", errors == "mask"
    c_fit, (_, _, no_law, to_c, from_c) = _C_FITS[kind], FAMILIES[kind]

    def fit(
        self: Any,
        family: Any = "ec",
        method: Any = "improved",
        rtol: Any = None,
        max_phases: Any = MAX_PHASES,
        errors: Any = "raise",
    ) -> Any:
        claimed = 0.0 if rtol is None else float(rtol)
        options = struct(c_options(method_code, 0, claimed, max_phases, nearest))
        sums, law = self._data, struct(to_c(no_law))
        code = c_fit((address(sums),), np.int32(0), address(options), address(law))
        numbers = sums[0], sums[1], sums[2], sums[3]
        if code == INVALID_OPTIONS or (code > Status.ADJUSTED.value and not masks):
            raise SampleFailure(numbers, family_name, method_name, claimed, max_phases, nearest)
        return from_c(law[0], as_status(code))

    return named(fit, c_fit.__name__, method_name, errors)
