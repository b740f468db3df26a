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
        """The density, which integrates to `1 - mass_at_zero`.

        Args:
            x: A time, or an array of them. At 0 the density is its limit from the right.

        Returns:
            A float for one law at one point, or else a float64 array. NaN gives NaN.

        Examples:
            >>> pf.Erlang(1, rate=2).pdf([-1, 0, np.log(2)])
            array([0. , 2. , 0.5])
        """
        return self._evaluate(Function.pdf, x)

    @overload
    def logpdf(self, x: Real) -> AtOnePoint: ...
    @overload
    def logpdf(self, x: ArrayLike) -> Floats: ...
    def logpdf(self, x: ArrayLike) -> object:
        """The logarithm of `pdf`, also where that underflows.

        Args:
            x: A time, or an array of them.

        Returns:
            A float for one law at one point, or else a float64 array. NaN gives NaN.

        Examples:
            >>> round(pf.Erlang(1, rate=1).logpdf(1000), 6)
            -1000.0
        """
        return self._evaluate(Function.logpdf, x)

    @overload
    def cdf(self, x: Real) -> AtOnePoint: ...
    @overload
    def cdf(self, x: ArrayLike) -> Floats: ...
    def cdf(self, x: ArrayLike) -> object:
        """The distribution function `P(X <= x)`, which at 0 is `mass_at_zero`.

        Args:
            x: A time, or an array of them.

        Returns:
            A float for one law at one point, or else a float64 array. NaN gives NaN.

        Examples:
            >>> pf.Hyperexponential([0.5], [1]).cdf([0, np.log(2)])
            array([0.5 , 0.75])
        """
        return self._evaluate(Function.cdf, x)

    @overload
    def logcdf(self, x: Real) -> AtOnePoint: ...
    @overload
    def logcdf(self, x: ArrayLike) -> Floats: ...
    def logcdf(self, x: ArrayLike) -> object:
        """The logarithm of `cdf`, also where that underflows or rounds to 1.

        Args:
            x: A time, or an array of them.

        Returns:
            A float for one law at one point, or else a float64 array. NaN gives NaN.

        Examples:
            >>> print(f"{pf.Erlang(1, rate=1).logcdf(np.log(1e30)):.3g}")
            -1e-30
        """
        return self._evaluate(Function.logcdf, x)

    @overload
    def sf(self, x: Real) -> AtOnePoint: ...
    @overload
    def sf(self, x: ArrayLike) -> Floats: ...
    def sf(self, x: ArrayLike) -> object:
        """The tail `P(X > x)`, which keeps its precision where `1 - cdf(x)` would not.

        Args:
            x: A time, or an array of them.

        Returns:
            A float for one law at one point, or else a float64 array. NaN gives NaN.

        Examples:
            >>> print(f"{pf.Erlang(1, rate=1).sf(np.log(1e30)):.3g}")
            1e-30
        """
        return self._evaluate(Function.sf, x)

    @overload
    def logsf(self, x: Real) -> AtOnePoint: ...
    @overload
    def logsf(self, x: ArrayLike) -> Floats: ...
    def logsf(self, x: ArrayLike) -> object:
        """The logarithm of `sf`, also where that underflows or rounds to 1.

        Args:
            x: A time, or an array of them.

        Returns:
            A float for one law at one point, or else a float64 array. NaN gives NaN.

        Examples:
            >>> round(pf.Erlang(1, rate=2).logsf(1000), 6)
            -2000.0
        """
        return self._evaluate(Function.logsf, x)

    @overload
    def hazard(self, x: Real) -> AtOnePoint: ...
    @overload
    def hazard(self, x: ArrayLike) -> Floats: ...
    def hazard(self, x: ArrayLike) -> object:
        """The hazard rate `pdf(x) / sf(x)`, also where both underflow.

        Args:
            x: A time, or an array of them.

        Returns:
            A float for one law at one point, or else a float64 array. NaN gives NaN.

        Examples:
            >>> pf.Erlang(2, rate=1).hazard([1, 999])  # x / (1 + x)
            array([0.5  , 0.999])
        """
        return self._evaluate(Function.hazard, x)

    @overload
    def ppf(self, q: Real) -> AtOnePoint: ...
    @overload
    def ppf(self, q: ArrayLike) -> Floats: ...
    def ppf(self, q: ArrayLike) -> object:
        """The quantile, which is the least `x >= 0` with `cdf(x) >= q`.

        Args:
            q: A probability, or an array of them.

        Returns:
            A float for one law at one point, or else a float64 array. It is NaN where `q` is NaN or
            outside [0, 1].

        Examples:
            >>> pf.Hyperexponential([0.5], [1]).ppf([0.25, 0.75, 1]).round(4)
            array([0.    , 0.6931,    inf])
        """
        return self._evaluate(Function.ppf, q)

    @overload
    def isf(self, q: Real) -> AtOnePoint: ...
    @overload
    def isf(self, q: ArrayLike) -> Floats: ...
    def isf(self, q: ArrayLike) -> object:
        """The least `x >= 0` with `sf(x) <= q`, also where `1 - q` would round to 1.

        Args:
            q: A probability, or an array of them.

        Returns:
            A float for one law at one point, or else a float64 array. It is NaN where `q` is NaN or
            outside [0, 1].

        Examples:
            >>> round(pf.Erlang(1, rate=1).isf(np.exp(-100)), 6)
            100.0
        """
        return self._evaluate(Function.isf, q)

    def median(self) -> AtOnePoint:
        """The median.

        Returns:
            `ppf(0.5)`, which is a float for one law and an array for a batch.

        Examples:
            >>> round(pf.Erlang(1, rate=np.log(2)).median(), 9)
            1.0
        """
        return self.ppf(0.5)

    @overload
    def laplace(self, s: Real) -> AtOnePoint: ...
    @overload
    def laplace(self, s: complex) -> complex: ...
    @overload
    def laplace(self, s: ArrayLike) -> Transforms: ...
    def laplace(self, s: ArrayLike) -> object:
        """The Laplace transform `E[exp(-s * X)]`.

        Args:
            s: A number, or an array of them. One law also takes complex ones.

        Returns:
            A number for one law at one point, or else an array. A real `s` gives infinity where the
            expectation diverges. A complex `s` gives the rational function everywhere, as numerical
            inversion needs.

        Examples:
            >>> pf.Erlang(2, rate=1).laplace([1, -2])  # 1 / (1 + s)**2, for s > -1
            array([0.25,  inf])
        """
        return self._transform(_real_or_complex("s", self._paired(s)))

    @overload
    def mgf(self, t: Real) -> AtOnePoint: ...
    @overload
    def mgf(self, t: complex) -> complex: ...
    @overload
    def mgf(self, t: ArrayLike) -> Transforms: ...
    def mgf(self, t: ArrayLike) -> object:
        """The moment generating function `E[exp(t * X)]`.

        Args:
            t: A number, or an array of them. One law also takes complex ones.

        Returns:
            `laplace(-t)`.

        Examples:
            >>> pf.Erlang(2, rate=1).mgf([0.5, 2])  # 1 / (1 - t)**2, for t < 1
            array([ 4., inf])
        """
        return self._transform(np.asarray(-_real_or_complex("t", self._paired(t))))

    def _paired(self, points: ArrayLike) -> ArrayLike:
        """A batch lines labelled points up with its rows."""
        return points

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
