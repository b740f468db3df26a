"""The Coxian distribution of `phasefit.numba`, which holds the C library's table of its phases."""

# mypy: allow-untyped-decorators

from __future__ import annotations

from typing import Any

import numpy as np
from numba import TypingError, types
from numba.core.imputils import lower_constant
from numba.extending import overload, register_jitable
from numpy.typing import ArrayLike

from phasefit import _distributions
from phasefit._common.types import Floats
from phasefit.numba._c_calls import address, c_function, is_real, struct
from phasefit.numba._classes import ARRAY, ArrayWrapper, WrapperType, around, register
from phasefit.numba._errors import CoxianFailure

# The array of a Coxian holds the table, the rates, the continue probabilities and the mass at zero.
_TABLE_WORDS = 3  # of a phasefit_coxian_phase
_WORDS = _TABLE_WORDS + 2  # for each phase

_POINTER = types.voidptr
_c_prepare = c_function(
    "phasefit_prepare_coxian", types.uintp, _POINTER, _POINTER, types.float64, _POINTER, _POINTER
)


class Coxian(ArrayWrapper):
    """A Coxian distribution of any order, ready for `sample`. Compiled code can build one too.

    It copies its parameters and cannot be changed. A draw takes one variate for each distinct rate
    that it visits, however many phases have that rate.

    Args:
        rates, continue_probabilities, mass_at_zero: As for `phasefit.Coxian`. In compiled code the
            first two must be one-dimensional arrays, lists or tuples of one type of number.

    Raises:
        ValueError: If a parameter is out of range, or the lengths do not match.

    Examples:
        >>> law = pf.numba.Coxian([2, 0.5], [0.25])
        >>> print(pf.numba.sample(law, pf.numba.generator(1), size=100_000).mean().round(1))
        1.0
    """

    __slots__ = ()

    def __init__(
        self, rates: ArrayLike, continue_probabilities: ArrayLike, *, mass_at_zero: float = 0.0
    ) -> None:
        law = _distributions.Coxian(rates, continue_probabilities, mass_at_zero=mass_at_zero)
        self._data = _prepared(law.rates, law.continue_probabilities, law.mass_at_zero)

    @property
    def n(self) -> int:
        """The number of phases."""
        return self._data.size // _WORDS

    @property
    def rates(self) -> Floats:
        """A copy of the rate of each phase."""
        return self._data[-2 * self.n : -self.n].copy()

    @property
    def continue_probabilities(self) -> Floats:
        """A copy of the probability of going on from each phase but the last."""
        return self._data[-self.n : -1].copy()

    @property
    def mass_at_zero(self) -> float:
        """The probability of exactly zero."""
        return float(self._data[-1])

    def __repr__(self) -> str:
        rates, onward, zero = self.__getstate__()
        return f"Coxian(rates={rates}, continue_probabilities={onward}, mass_at_zero={zero})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Coxian) and self.__getstate__() == other.__getstate__()

    def __hash__(self) -> int:
        return hash((*self.rates, *self.continue_probabilities, self.mass_at_zero))

    # A pickle holds the parameters alone, so that the table may change between releases.
    def __getstate__(self) -> tuple[list[float], list[float], float]:
        return self.rates.tolist(), self.continue_probabilities.tolist(), self.mass_at_zero

    def __setstate__(self, state: tuple[list[float], list[float], float]) -> None:
        rates, onward, zero = state
        self._data = _prepared(np.array(rates), np.array(onward), zero)


class CoxianType(WrapperType):
    instance_class = Coxian


_wrap = register(CoxianType)


def equivalent_coxian(law: _distributions.Hyperexponential) -> Coxian:
    """The same distribution as phases in series, the fastest first.

    An exponential of rate r is a phase of any higher rate f and then, with probability 1 - r / f,
    an exponential of rate r again. Each step takes the fastest phase out of every branch this way.
    """
    taken = law.weights > 0
    if not taken.any():
        return Coxian(law.rates[:1], [], mass_at_zero=1.0)
    rates, branch = np.unique(law.rates[taken], return_inverse=True)
    weights, onward = np.bincount(branch, law.weights[taken]), []
    with np.errstate(under="ignore"):
        for last in range(rates.size - 1, 0, -1):
            total = weights.sum() or 1.0  # the sum is 0 once all that is left has underflowed
            weights = weights[:last] / total * ((rates[last] - rates[:last]) / rates[last])
            onward.append(min(weights.sum(), 1.0))
    return Coxian(rates[::-1], onward, mass_at_zero=law.mass_at_zero)


@register_jitable
def coxian_fields(law: Coxian) -> tuple[Any, ...]:
    """The fields of a phasefit_coxian, which is valid while `law` lives."""
    return np.int32(law.n), np.uintp(law._data.ctypes.data)


@register_jitable
def _prepared(rates: Floats, onward: Floats, zero: float) -> Floats:
    n = rates.size
    if onward.size != n - 1:
        raise CoxianFailure(rates, onward, zero)
    data = np.empty(_WORDS * n)
    own_rates, own_onward = data[-2 * n : -n], data[-n:]
    for i in range(n):
        own_rates[i] = rates[i]
        own_onward[i] = onward[i] if i < n - 1 else zero
    law = struct((np.int32(0), np.uintp(0)))
    parameters = address(own_rates), address(own_onward), zero
    if _c_prepare(np.uintp(n), *parameters, address(data), address(law)):
        raise CoxianFailure(rates, onward, zero)
    return data


@overload(Coxian, strict=False)
def _compile_coxian(rates: Any, continue_probabilities: Any, *, mass_at_zero: Any = 0.0) -> Any:
    for name, kind in ("rates", rates), ("continue_probabilities", continue_probabilities):
        if not is_real(getattr(kind, "dtype", None)) or getattr(kind, "ndim", 1) != 1:
            raise TypingError(
                f"{name} must be a one-dimensional array of real numbers, or a list or a tuple of "
                f"one type of number (for none, pass np.empty(0)); got {kind}"
            )
    if not is_real(mass_at_zero):
        raise TypingError(f"mass_at_zero must be a real number, got {mass_at_zero}")

    def build(rates: Any, continue_probabilities: Any, mass_at_zero: Any = 0.0) -> Any:
        onward = np.asarray(continue_probabilities)
        return _wrap(_prepared(np.asarray(rates), onward, np.float64(mass_at_zero)))

    return build


@lower_constant(CoxianType)
def _freeze(context: Any, builder: Any, kind: CoxianType, law: Coxian) -> Any:
    """A Coxian in a global variable becomes a constant of the compiled code."""
    return around(context, builder, kind, context.make_constant_array(builder, ARRAY, law._data))
