"""The distribution functions, shared by single laws and by batches."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from phasefit._common.arguments import float_array
from phasefit._core.evaluation import Function

Values = Any  # a Python number for one law at one point, else an array


class DistributionFunctions:
    """Each takes a number or an array. NaN gives NaN, as does a probability outside [0, 1]."""

    __slots__ = ()

    def pdf(self, x: ArrayLike) -> Values:
        """The density of the positive part, which integrates to `1 - mass_at_zero`."""
        return self._evaluate(Function.pdf, x)

    def logpdf(self, x: ArrayLike) -> Values:
        """The logarithm of `pdf`, also where that underflows."""
        return self._evaluate(Function.logpdf, x)

    def cdf(self, x: ArrayLike) -> Values:
        """P(X <= x), which at zero is `mass_at_zero`."""
        return self._evaluate(Function.cdf, x)

    def logcdf(self, x: ArrayLike) -> Values:
        """The logarithm of `cdf`, also where that underflows or rounds to 1."""
        return self._evaluate(Function.logcdf, x)

    def sf(self, x: ArrayLike) -> Values:
        """P(X > x)."""
        return self._evaluate(Function.sf, x)

    def logsf(self, x: ArrayLike) -> Values:
        """The logarithm of `sf`, also where that underflows or rounds to 1."""
        return self._evaluate(Function.logsf, x)

    def hazard(self, x: ArrayLike) -> Values:
        """`pdf / sf`, also where both underflow."""
        return self._evaluate(Function.hazard, x)

    def ppf(self, q: ArrayLike) -> Values:
        """The least x >= 0 with `cdf(x) >= q`."""
        return self._evaluate(Function.ppf, q)

    def isf(self, q: ArrayLike) -> Values:
        """The least x >= 0 with `sf(x) <= q`."""
        return self._evaluate(Function.isf, q)

    def median(self) -> Values:
        """`ppf(0.5)`."""
        return self.ppf(0.5)

    def laplace(self, s: ArrayLike) -> Values:
        """E[exp(-s X)].

        A real `s` gives infinity where the expectation diverges. A complex `s` gives the rational
        function everywhere, as numerical inversion needs.
        """
        return self._transform(_real_or_complex("s", s))

    def mgf(self, t: ArrayLike) -> Values:
        """E[exp(t X)], which is `laplace(-t)`."""
        return self._transform(np.asarray(-_real_or_complex("t", t)))

    def _evaluate(self, function: Function, points: ArrayLike) -> Values:
        raise NotImplementedError

    def _transform(self, points: NDArray[Any]) -> Values:
        raise NotImplementedError


def points_of(function: Function, points: ArrayLike) -> NDArray[np.float64]:
    return float_array("q" if function in (Function.ppf, Function.isf) else "x", points)


def number_or_array(values: NDArray[Any]) -> Values:
    return values if values.ndim else values.item()


def _real_or_complex(name: str, values: ArrayLike) -> NDArray[Any]:
    if np.iscomplexobj(values):
        return np.asarray(values, dtype=np.complex128)
    return float_array(name, values)
