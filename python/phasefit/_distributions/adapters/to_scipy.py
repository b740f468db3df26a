"""A phasefit law as a `scipy.stats` law."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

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
        return -math.inf if self.law.mass_at_zero else float(super()._entropy())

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
        """SciPy's integral over the density, and the term for the mass at zero."""
        low, high = -np.inf if lb is None else lb, np.inf if ub is None else ub
        positive = ScipyLaw(self.law.positive_part())
        zero = self.law.mass_at_zero if low <= loc <= high else 0.0
        integral = rv_continuous.expect(positive, func, args, loc, scale, lb, ub, **options)
        total = self.law.sf(0.0) * integral
        if zero:
            total += zero * (loc if func is None else func(loc))
        if not conditional:
            return total
        tails = self.law.sf(np.maximum([(low - loc) / scale, (high - loc) / scale], 0))
        return total / (zero + tails[0] - tails[1])
