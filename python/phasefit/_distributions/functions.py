"""The distribution functions, shared by single laws and by batches."""

# A number is also an ArrayLike, and takes the earlier overload.
# mypy: disable-error-code=overload-overlap

from __future__ import annotations

from typing import Any, Generic, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from phasefit._common.arguments import float_array
from phasefit._common.types import Floats, Real
from phasefit._core.evaluation import Function

AtOnePoint = TypeVar("AtOnePoint", float, Floats)  # of one law, and of a batch
Transforms = NDArray[np.inexact[Any]]  # real where the points are


class DistributionFunctions(Generic[AtOnePoint]):
    """Each takes a number or an array. NaN gives NaN, as does a probability outside [0, 1]."""

    __slots__ = ()

    @overload
    def pdf(self, x: Real) -> AtOnePoint: ...
    @overload
    def pdf(self, x: ArrayLike) -> Floats: ...
    def pdf(self, x: ArrayLike) -> object:
        """The density of the positive part, which integrates to `1 - mass_at_zero`."""
        return self._evaluate(Function.pdf, x)

    @overload
    def logpdf(self, x: Real) -> AtOnePoint: ...
    @overload
    def logpdf(self, x: ArrayLike) -> Floats: ...
    def logpdf(self, x: ArrayLike) -> object:
        """The logarithm of `pdf`, also where that underflows."""
        return self._evaluate(Function.logpdf, x)

    @overload
    def cdf(self, x: Real) -> AtOnePoint: ...
    @overload
    def cdf(self, x: ArrayLike) -> Floats: ...
    def cdf(self, x: ArrayLike) -> object:
        """P(X <= x), which at zero is `mass_at_zero`."""
        return self._evaluate(Function.cdf, x)

    @overload
    def logcdf(self, x: Real) -> AtOnePoint: ...
    @overload
    def logcdf(self, x: ArrayLike) -> Floats: ...
    def logcdf(self, x: ArrayLike) -> object:
        """The logarithm of `cdf`, also where that underflows or rounds to 1."""
        return self._evaluate(Function.logcdf, x)

    @overload
    def sf(self, x: Real) -> AtOnePoint: ...
    @overload
    def sf(self, x: ArrayLike) -> Floats: ...
    def sf(self, x: ArrayLike) -> object:
        """P(X > x)."""
        return self._evaluate(Function.sf, x)

    @overload
    def logsf(self, x: Real) -> AtOnePoint: ...
    @overload
    def logsf(self, x: ArrayLike) -> Floats: ...
    def logsf(self, x: ArrayLike) -> object:
        """The logarithm of `sf`, also where that underflows or rounds to 1."""
        return self._evaluate(Function.logsf, x)

    @overload
    def hazard(self, x: Real) -> AtOnePoint: ...
    @overload
    def hazard(self, x: ArrayLike) -> Floats: ...
    def hazard(self, x: ArrayLike) -> object:
        """`pdf / sf`, also where both underflow."""
        return self._evaluate(Function.hazard, x)

    @overload
    def ppf(self, q: Real) -> AtOnePoint: ...
    @overload
    def ppf(self, q: ArrayLike) -> Floats: ...
    def ppf(self, q: ArrayLike) -> object:
        """The least x >= 0 with `cdf(x) >= q`."""
        return self._evaluate(Function.ppf, q)

    @overload
    def isf(self, q: Real) -> AtOnePoint: ...
    @overload
    def isf(self, q: ArrayLike) -> Floats: ...
    def isf(self, q: ArrayLike) -> object:
        """The least x >= 0 with `sf(x) <= q`."""
        return self._evaluate(Function.isf, q)

    def median(self) -> AtOnePoint:
        """`ppf(0.5)`."""
        return self.ppf(0.5)

    @overload
    def laplace(self, s: Real) -> AtOnePoint: ...
    @overload
    def laplace(self, s: complex) -> complex: ...
    @overload
    def laplace(self, s: ArrayLike) -> Transforms: ...
    def laplace(self, s: ArrayLike) -> object:
        """E[exp(-s X)].

        A real `s` gives infinity where the expectation diverges. A complex `s` gives the rational
        function everywhere, as numerical inversion needs.
        """
        return self._transform(_real_or_complex("s", s))

    @overload
    def mgf(self, t: Real) -> AtOnePoint: ...
    @overload
    def mgf(self, t: complex) -> complex: ...
    @overload
    def mgf(self, t: ArrayLike) -> Transforms: ...
    def mgf(self, t: ArrayLike) -> object:
        """E[exp(t X)], which is `laplace(-t)`."""
        return self._transform(np.asarray(-_real_or_complex("t", t)))

    def _evaluate(self, function: Function, points: ArrayLike) -> object:
        raise NotImplementedError

    def _transform(self, points: NDArray[Any]) -> object:
        raise NotImplementedError


def points_of(function: Function, points: ArrayLike) -> Floats:
    return float_array("q" if function in (Function.ppf, Function.isf) else "x", points)


def _real_or_complex(name: str, values: ArrayLike) -> NDArray[Any]:
    if np.iscomplexobj(values):
        return np.asarray(values, dtype=np.complex128)
    return float_array(name, values)
