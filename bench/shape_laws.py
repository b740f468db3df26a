"""Nine laws that test a phase-type fitter, and the log-likelihoods that `fit_shape` must reach.

A law is its 1,000 quantiles at (i - 1/2) / 1000. The targets are the best known, from a separate
implementation in which rates had no limit.
"""

from collections.abc import Callable

import numpy as np
from scipy import optimize, stats

from phasefit._common.types import Floats

_LEVELS = (np.arange(1000) + 0.5) / 1000
_TURN = 2 * np.pi

ORDERS = (5, 10, 20)
SLACK = 0.001
# For each order, the free target and the one with three moments; None if those need more phases.
TARGETS: dict[str, list[tuple[float, float | None]]] = {
    "Weibull 1.5": [(-0.7866, -0.7869), (-0.7864, -0.7864), (-0.7863, -0.7862)],
    "Weibull 0.5": [(-1.1232, -1.1242), (-1.1154, -1.1154), (-1.1145, -1.1145)],
    "Lognormal 1.8": [(-0.3874, -0.3876), (-0.3858, -0.3859), (-0.3858, -0.3857)],
    "Lognormal 0.8": [(-0.8753, -0.8753), (-0.8750, -0.8750), (-0.8750, -0.8749)],
    "Lognormal 0.2": [(-0.2107, None), (0.0443, None), (0.1953, None)],
    "Uniform 0 to 1": [(-0.1246, None), (-0.0889, -0.1455), (-0.0638, -0.0712)],
    "Uniform 1 to 2": [(-0.6130, None), (-0.3540, None), (-0.1949, None)],
    "Shifted exponential mix": [(-1.3208, -1.3232), (-1.3114, -1.3118), (-1.3056, -1.3054)],
    "Damped cosine": [(-0.9018, -0.9137), (-0.8635, -0.8660), (-0.8323, -0.8329)],
}


def quantiles() -> dict[str, Floats]:
    samples = [
        *(stats.weibull_min(shape).ppf(_LEVELS) for shape in (1.5, 0.5)),
        *(stats.lognorm(s, scale=np.exp(-s * s / 2)).ppf(_LEVELS) for s in (1.8, 0.8, 0.2)),
        _LEVELS,
        1 + _LEVELS,
        _inverted(lambda t: (np.exp(-t) + min(1, np.exp(1 - t))) / 2),
        _inverted(_damped_cosine_tail),
    ]
    return dict(zip(TARGETS, samples, strict=True))


def _damped_cosine_tail(t: float) -> float:
    """Of the density proportional to (1 - cos(2 pi t)) exp(-t)."""
    return float(np.exp(-t) * (1 + (1 - np.cos(_TURN * t) + _TURN * np.sin(_TURN * t)) / _TURN**2))


def _inverted(tail: Callable[[float], float]) -> Floats:
    return np.array([optimize.brentq(lambda t, q: 1 - tail(t) - q, 0, 50, (q,)) for q in _LEVELS])
