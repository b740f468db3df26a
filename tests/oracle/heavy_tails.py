"""Warm-up, run length and stand-ins for M/G/infinity, from the survival function alone.

Every expectation is a quadrature and every inverse a root search: no closed form is used.
"""

import functools
from dataclasses import dataclass

import mpmath

from tests.oracle.records import recorded

mp = mpmath.mp.clone()
mp.dps = 20

# In ln x. With a scale near 1 and a tail index from 1.2, under 1e-17 of an integral is outside.
_PANELS = (-48, -16, -4, 4, 12, 24, 64, 256)
_TOLERANCE = 1e-15


@dataclass(frozen=True)
class Lomax:
    shape: float
    scale: float = 1

    def sf(self, x):
        return (1 + x / self.scale) ** -self.shape


@dataclass(frozen=True)
class Lognormal:
    shape: float
    scale: float = 1

    def sf(self, x):
        return mp.ncdf(mp.log(self.scale / x) / self.shape)


@dataclass(frozen=True)
class Weibull:
    shape: float
    scale: float = 1

    def sf(self, x):
        return mp.exp(-((x / self.scale) ** self.shape))


_FAMILIES = {"lognormal": Lognormal, "Weibull": Weibull}


@functools.lru_cache(maxsize=4096)
def _node(law, t):
    """x = e^t and sf(x) dx / dt. Whole panels keep their nodes from one integral to the next."""
    x = mp.exp(t)
    return x, x * law.sf(x)


def _integral(law, weight, kink=1):
    """Of weight(x) sf(x) over x > 0. The quadrature's goal is absolute: keep the value near 1."""

    def integrand(t):
        x, density = _node(law, t)
        return weight(x) * density

    panels = sorted({*_PANELS, mp.log(kink)})
    with mp.workdps(17):
        value, error = mp.quad(integrand, panels, method="gauss-legendre", error=True)
    assert error < _TOLERANCE * value
    return value


def _solve(function, level, starts=(1, 2)):
    """The x > 0 at which a positive function is at `level`, by secants on logarithmic axes."""
    root = mp.findroot(
        lambda t: mp.log(function(mp.exp(t)) / level), starts, tol=1e-11, verify=False
    )
    assert abs(function(mp.exp(root)) / level - 1) < _TOLERANCE
    return mp.exp(root)


@functools.cache
def mean(law):
    return _integral(law, lambda x: 1)


def quantile(law, tail):
    """The time that is exceeded with probability `tail`."""
    return _solve(law.sf, tail)


@functools.cache
def warmup(law, bias):
    """An empty start has the relative bias r(t) = E[(S - t)^+] / E[S]."""
    return _solve(lambda t: _integral(law, lambda x: x > t, t) / mean(law), bias)


@functools.cache
def run_length(law, accuracy):
    """The average over a time t has variance (2 / t^2) int_0^t (t - h) r(h) dh, per mean number."""

    def weight(share):  # 2 int_0^share (1 - u) du, from doing the integral over h first
        return share * (2 - share) / accuracy

    return _solve(lambda t: _integral(law, lambda x: weight(min(x / t, 1)), t), mean(law), (10, 11))


@functools.cache
def asymptotic_run_length(law, accuracy):
    """For large t that variance is (2 / t) int_0^inf r(h) dh."""
    return _integral(law, lambda x: 2 * x) / mean(law) / accuracy


@functools.cache
def stand_in(family, law, tail):
    """The narrower of the two laws of a family with the mean and the `tail` quantile of `law`."""
    target = quantile(law, tail)

    def member(shape):
        return family(shape, target / quantile(family(shape), tail))

    # The mean falls and then rises with the width, so the search starts on the narrow side.
    starts = {Lognormal: (0.3, 0.4), Weibull: (-0.7, -0.8)}[family]
    return member(_solve(lambda shape: mean(member(shape)), mean(law), starts))


@recorded
def lomax_plans(alpha, biases, accuracies):
    """The warm-up at each bias, and then the run length at each accuracy."""
    law = Lomax(alpha)
    times = [warmup(law, bias) for bias in biases] + [run_length(law, nu) for nu in accuracies]
    return [float(time) for time in times]


@recorded
def stand_in_row(family, tail, alpha, accuracies):
    """The shape, 1 / scale, the asymptotic run lengths / scale, and the Lomax's over those."""
    law = stand_in(_FAMILIES[family], Lomax(alpha), tail)
    lengths = {nu: asymptotic_run_length(law, nu) for nu in accuracies}
    ratios = [run_length(Lomax(alpha), nu) / length for nu, length in lengths.items()]
    row = law.shape, 1 / law.scale, *(length / law.scale for length in lengths.values()), *ratios
    return [float(value) for value in row]


@recorded
def stand_in_run_lengths(family, tail, alpha, accuracies):
    law = stand_in(_FAMILIES[family], Lomax(alpha), tail)
    return [float(run_length(law, nu)) for nu in accuracies]


@recorded
def tail_ratios(alpha, tail, level):
    """The Lomax's quantile at `level`, and each stand-in's survival there over the Lomax's."""
    x = quantile(Lomax(alpha), level)
    laws = (stand_in(family, Lomax(alpha), tail) for family in _FAMILIES.values())
    return [float(x), *(float(law.sf(x) / level) for law in laws)]
