"""The moments of the time average of the number in the system.

Jobs are independent, so cumulants add. The arrivals give those of the equilibrium, less those of
the Poisson(load) jobs that an equilibrium would have had at time zero; then come the `start` jobs
that really were there. Each such job is present for a fraction Y of the run.
"""

from math import comb

from phasefit._service_times import Service


class CountAverage:
    def __init__(
        self, service: Service, load: float, start: int | None, warmup: float, length: float
    ) -> None:
        self._service, self._load, self._start, self._length = service, load, start, length
        self.bias = 0.0
        if start is not None:
            self._fractions, self._weights = service.window(warmup, length)
            self.bias = (start - load) * self._presence_moment(1)
        self.mean = max(load + self.bias, 0.0)

    def central(self, order: int) -> float:
        cumulants = [0.0, 0.0, *map(self._cumulant, range(2, order + 1))]
        moments = [1.0]
        for n in range(1, order + 1):
            moments.append(cumulants[n] + _lower_terms(n, cumulants, moments))
        return moments[order]

    def _cumulant(self, order: int) -> float:
        if order == 2:
            ratio = self._service.variance_ratio(self._length)
        else:
            ratio = self._service.cumulant_ratio(order, self._length)
        if self._start is None:
            return self._load * ratio
        moments, cumulants = [1.0, *map(self._presence_moment, range(1, order + 1))], [0.0]
        for n in range(1, order + 1):
            cumulants.append(moments[n] - _lower_terms(n, cumulants, moments))
        return self._load * (ratio - moments[order]) + self._start * cumulants[order]

    def _presence_moment(self, order: int) -> float:
        """E[Y^order], from P(Y > u) = r(warmup + u length)."""
        return float(order * self._weights @ self._fractions ** (order - 1))


def _lower_terms(n: int, cumulants: list[float], moments: list[float]) -> float:
    """The n-th moment less the n-th cumulant."""
    return sum(comb(n - 1, j - 1) * cumulants[j] * moments[n - j] for j in range(1, n))
