"""A phasefit law as a `scipy.stats` law."""

import itertools
import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from phasefit._common.quadrature import edges_within, octaves, quadrature
from phasefit._common.types import Floats
from phasefit._common.underflow import tolerates_underflow

if TYPE_CHECKING:
    from phasefit._distributions.base import Distribution

    rv_continuous = Any  # its stubs leave out the methods that subclasses override
else:
    from scipy.stats import rv_continuous


class _Frozen(NamedTuple):
    """Pickles as the call `law.to_scipy()`, which names nothing private."""

    law: "Distribution"

    def __reduce__(self) -> tuple[object, ...]:
        return self.law.to_scipy, ()


class ScipyLaw(rv_continuous):  # type: ignore[misc]
    """SciPy has no notion of mass at zero, so nothing is left for it to derive from the density."""

    def __init__(self, law: "Distribution", **options: Any) -> None:
        self.law = law
        super().__init__(**{"a": 0.0, "name": type(law).__name__, **options})

    def _updated_ctor_param(self) -> dict[str, Any]:
        return {**super()._updated_ctor_param(), "law": self.law}

    def __reduce__(self) -> tuple[object, ...]:
        return getattr, (_Frozen(self.law), "dist"), self.__getstate__()

    def _open_support_mask(self, x: Any) -> Any:
        return (x >= 0) & (x < np.inf)  # with zero, where SciPy would answer cdf = 0 by itself

    def _pdf(self, x: Any) -> Any:
        return self.law.pdf(x)

    def _logpdf(self, x: Any) -> Any:
        return self.law.logpdf(x)

    def _cdf(self, x: Any) -> Any:
        return self.law.cdf(x)

    def _logcdf(self, x: Any) -> Any:
        return self.law.logcdf(x)

    def _sf(self, x: Any) -> Any:
        return self.law.sf(x)

    def _logsf(self, x: Any) -> Any:
        return self.law.logsf(x)

    def _ppf(self, q: Any) -> Any:
        return self.law.ppf(q)

    def _isf(self, q: Any) -> Any:
        return self.law.isf(q)

    def _rvs(self, size: Any = None, random_state: Any = None) -> Any:
        return self.law.rvs(size, random_state)

    def _munp(self, order: float) -> float:
        return self.law.moment(int(order))

    def _stats(self) -> tuple[float, float, None, None]:
        return self.law.mean(), self.law.var(), None, None

    @tolerates_underflow
    def _entropy(self) -> float:
        if self.law.mass_at_zero:
            return -math.inf
        nodes, weights = quadrature(self.law.pdf, _panels(self.law))
        return float(-weights[weights > 0] @ self.law.logpdf(nodes[weights > 0]))

    @tolerates_underflow
    def expect(
        self,
        func: Callable[[float], float] | None = None,
        args: tuple[()] = (),
        loc: float = 0,
        scale: float = 1,
        lb: float | None = None,
        ub: float | None = None,
        conditional: bool = False,
        **options: Any,
    ) -> Any:
        """The integral over the density, and the term for the mass at zero."""
        low, high = -np.inf if lb is None else lb, np.inf if ub is None else ub
        zero = self.law.mass_at_zero if low <= loc <= high else 0.0

        def integrand(x: float) -> Any:
            value = loc + scale * x
            return (value if func is None else func(value)) * self.law.pdf(x)

        total = _integral(integrand, self.law, (low - loc) / scale, (high - loc) / scale, options)
        if zero:
            total += zero * (loc if func is None else func(loc))
        if not conditional:
            return total
        tails = self.law.sf(np.maximum([(low - loc) / scale, (high - loc) / scale], 0))
        return total / (zero + tails[0] - tails[1])


def _panels(law: "Distribution") -> Floats:
    """Edges that follow the law's own scales, whatever the unit of time.

    Over an infinite range, `quad` looks near 1 and misses a law that lies elsewhere.
    """
    positive = law.positive_part()
    tails = np.append(10.0 ** -np.arange(1, 17, 3), 10.0 ** -np.arange(20, 301, 40))
    quantiles = np.append(positive.ppf([1e-16, 1e-8, 1e-4, 0.01, 0.1, 0.5]), positive.isf(tails))
    quantiles = quantiles[(quantiles > 0) & (quantiles < np.inf)]
    low, high = quantiles.min(), quantiles.max()
    return edges_within(0, high, quantiles, octaves(low, high)[::3])


def _integral(
    integrand: Callable[[float], Any],
    law: "Distribution",
    low: float,
    high: float,
    options: dict[str, Any],
) -> Any:
    from scipy.integrate import quad

    if not law.sf(0.0):
        return 0.0
    panels = _panels(law)
    low, high = np.clip([low, high], 0, panels[-1])
    edges = edges_within(min(low, high), max(low, high), panels)
    # An absolute tolerance would depend on the unit, so it is set by a first rough sum.
    middles = (edges[:-1] + edges[1:]) / 2
    size = np.abs(list(map(integrand, middles))) @ np.diff(edges)
    options = {"epsabs": 1e-12 * size, "epsrel": 1e-10, **options}
    total = sum(quad(integrand, a, b, **options)[0] for a, b in itertools.pairwise(edges))
    return total if low <= high else -total
