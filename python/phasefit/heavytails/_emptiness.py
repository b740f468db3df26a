"""The chance that the system is empty, and the moments of the fraction F of a run that it is.

An empty system starts afresh. So it is empty at times s1 < s2 < ... with probability
q(s1) p(s2 - s1) ..., where q is the chance from the given start and p from an empty one, and
E[F^j] is a j-fold convolution. Both chances tend to pi = exp(-load). Put p = pi + d and q = pi + e,
and write D_i for i copies of d convolved. Then, with the run as the unit of time,

    E[(F - pi)^k] = sum over i of the integral from 0 to 1 of
                    pi^(k-i) D_i(u) W_ki(u) + pi^(k-i-1) (e*D_i)(u) V_ki(u).

The polynomials W and V have whole coefficients, so the terms that cancel in a long run do so
exactly.
"""

from math import comb, exp, perm

import numpy as np
from numpy.polynomial import Polynomial

from phasefit._common.quadrature import Interpolant
from phasefit._common.types import Floats
from phasefit._service_times import Service
from phasefit.heavytails._convolution import convolved, integral, integral_of_convolution


def log_chance_empty(load: float, start: int, residual: Floats) -> Floats:
    """ln q, at the time when r has fallen to `residual`."""
    with np.errstate(divide="ignore"):
        return (start * np.log1p(-residual) if start else 0.0) - load * (1 - residual)


def excess_chance_empty(load: float, start: int, residual: Floats) -> Floats:
    """q - pi, without that subtraction."""
    log_chance, r = log_chance_empty(load, start, residual), residual
    # ln(q / pi) = load r + start ln(1 - r), whose first order cancels if `start` is the load.
    series = (load - start) * r - start * r * r * np.polyval(1 / np.arange(17, 1, -1), r)
    log_ratio = np.where(r < 0.1, series, log_chance + load if start else load * r)
    larger = np.exp(np.maximum(log_chance, -load))
    return np.asarray(-np.sign(log_ratio) * larger * np.expm1(-np.abs(log_ratio)))


class EmptyAverage:
    def __init__(
        self, service: Service, load: float, start: int | None, warmup: float, length: float
    ) -> None:
        def excess(jobs: int, begin: float) -> Interpolant:
            return Interpolant(
                lambda u: excess_chance_empty(load, jobs, service.residual(begin + u * length)),
                np.unique(service.edges(begin, length) / length),
            )

        self._pi, self._d = exp(-load), excess(0, 0.0)
        # D_1, D_2, ... and e, e*D_1, ..., as far as they have been needed.
        self._afresh = [self._d]
        self._from_start = [] if start is None else [excess(start, warmup)]
        self.bias = self._about_pi(1)
        self.mean = min(max(self._pi + self.bias, 0.0), 1.0)

    def central(self, order: int) -> float:
        shifted = (comb(order, k) * (-self.bias) ** (order - k) for k in range(order + 1))
        return sum(factor * self._about_pi(k) for k, factor in enumerate(shifted) if factor)

    def _about_pi(self, k: int) -> float:
        """E[(F - pi)^k]."""
        if k == 0:
            return 1.0
        total = sum(self._term(self._afresh, k, i, i) for i in range(1, k))
        if self._from_start:
            total += sum(self._term(self._from_start, k, i, i + 1) for i in range(k))
        return total

    def _term(self, chain: list[Interpolant], k: int, i: int, factors: int) -> float:
        """The term with `i` copies of d among the `factors` functions convolved."""
        weight = Polynomial([0])
        for j in range(i + 1, k + 1):
            ways = (-1) ** (k - j) * comb(k, j) * comb(j - 1, i) * perm(j, factors)
            weight += ways * Polynomial([1, -1]) ** (j - factors)
        weight *= self._pi ** (k - factors)
        if factors == 1:
            return integral(chain[0], weight)
        while len(chain) < factors - 1:
            chain.append(convolved(chain[-1], self._d))
        return integral_of_convolution(chain[factors - 2], self._d, weight)
