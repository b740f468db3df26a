"""Whether arrivals come in bursts that no law of independent gaps explains."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from phasefit._common.errors import warn_caller
from phasefit._common.types import Floats, NanPolicy, Times
from phasefit.queues._traces.trace import read_trace

_GAPS_PER_WINDOW = 1_000
_LEAST_GAPS_PER_WINDOW = 10
_LEAST_WINDOWS = 10
_SHUFFLED_WINDOWS = 200  # in all, which gives their dispersion to about 10%
_LEAST_EXCESS = 2  # the factor from which it matters to a queue
_FALSE_ALARMS = 1e-4


@dataclass(frozen=True)
class Dispersion:
    """How much the number of arrivals varies from window to window, from `dispersion`.

    With fewer than 100 gaps there are no windows, and `index`, `shuffled` and `window` are NaN.

    Attributes:
        index: The variance of the counts over their mean, which is 1 for Poisson arrivals.
        shuffled: The same with the gaps in random order. Far from 1, it calls for `ggk` rather than
            `mgk`.
        window: The length of a window.
        windows: How many of them the trace holds.
        bursty: Whether `index` is over twice both `shuffled` and 1, and more than chance gives once
            in 10,000 by the chi-squared law.

    Examples:
        >>> found = pf.queues.dispersion(np.arange(20_001))
        >>> found.index, found.window, found.windows, found.bursty
        (0.0, 1000.0, 20, False)
    """

    index: float
    shuffled: float
    window: float
    windows: int
    bursty: bool


def dispersion(arrivals: Times, *, nan_policy: NanPolicy = "raise") -> Dispersion:
    """Test whether `mgk`, `ggk` and `simulate_mgk` may take these gaps as independent.

    Arrivals are counted in windows of 1,000 mean gaps, or of a tenth of a shorter trace. This shows
    slow changes of rate, which the correlation of neighbouring gaps hides.

    Args:
        arrivals, nan_policy: As for `replay`.

    Returns:
        A `Dispersion`. The same arrivals always give the same one.

    Warns:
        RuntimeWarning: If the arrivals are bursty, or in no order at all.

    Examples:
        >>> gaps = np.random.default_rng(0).exponential(size=100_000)
        >>> pf.queues.dispersion(np.cumsum(gaps)).bursty
        False
    """
    return with_warning(dispersion_of(read_trace(arrivals, 0.0, nan_policy).arrivals))


def dispersion_of(arrivals: Floats) -> Dispersion:
    """Of ascending times."""
    from scipy import special

    gaps, span = np.diff(arrivals), float(arrivals[-1] - arrivals[0])
    per_window = min(_GAPS_PER_WINDOW, len(gaps) // _LEAST_WINDOWS)
    if per_window < _LEAST_GAPS_PER_WINDOW or not span:
        return Dispersion(math.nan, math.nan, math.nan, 0, False)
    window, windows = span * per_window / len(gaps), len(gaps) // per_window
    edges = window * np.arange(windows + 1)

    def index_of(times: Floats) -> float:
        counts = np.diff(np.searchsorted(times, edges))
        return float(counts.var(ddof=1) / counts.mean())

    rng = np.random.default_rng(0)
    shuffles = range(math.ceil(_SHUFFLED_WINDOWS / windows))
    others = [index_of(np.cumsum(np.append(0, rng.permutation(gaps)))) for _ in shuffles]
    index, shuffled = index_of(arrivals - arrivals[0]), float(np.mean(others))
    by_chance = float(special.chdtri(windows - 1, _FALSE_ALARMS)) / (windows - 1)
    bursty = index > max(by_chance, _LEAST_EXCESS) * max(shuffled, 1)
    return Dispersion(index, shuffled, window, windows, bursty)


def with_warning(found: Dispersion) -> Dispersion:
    if found.bursty:
        warn_caller(
            f"the arrivals come in bursts: the dispersion of their counts is {found.index:.3g}, "
            f"against {found.shuffled:.2g} with the gaps shuffled. A model with independent gaps "
            "understates the wait; rely on a replay of the trace, or model its busiest period",
            RuntimeWarning,
        )
    return found
