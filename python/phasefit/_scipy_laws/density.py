"""A law's density, and how far out SciPy can evaluate it."""

import contextlib
import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from phasefit._common.errors import InputError
from phasefit._common.quadrature import octaves
from phasefit._common.types import Floats
from phasefit._distributions import Atomic
from phasefit._scipy_laws.reading import StandardizedLaw, overrides, quietly

# Below this a density computed without logarithms is losing digits to underflow.
_LEAST_LOG_DENSITY = -690.0


def has_density(law: StandardizedLaw) -> bool:
    """False for a subclass of `rv_continuous` that leaves SciPy to differentiate its cdf."""
    family = getattr(law.standard, "dist", None)
    return law.discrete or not family or overrides(family, "_pdf") or overrides(family, "_logpdf")


def log_density(law: StandardizedLaw, y: Floats) -> Floats:
    """The log density of the standard law; for a discrete law, its log masses joined by lines."""
    if not y.size:  # all that a table of atoms is ever asked
        return y
    with quietly():
        if law.discrete:
            below = np.clip(np.floor(y), law.low, law.high - 1)
            first, second = law.standard.logpmf(below), law.standard.logpmf(below + 1)
            values = first + (y - below) * (second - first)
        else:
            values = np.array(law.standard.logpdf(y))
            if law.family == "ncx2":  # its logpdf underflows at many degrees of freedom
                lost = ~np.isfinite(values) & (y < 1e8)
                values[lost] = np.log(law.standard.pdf(y[lost]))
    return np.where(values < np.inf, values, -np.inf)


def landmarks(law: StandardizedLaw) -> Floats:
    """Points of the standard law near which mass lies. The first is a median."""
    if isinstance(table := law.standard, Atomic):
        return table.atoms[np.searchsorted(table.weights.cumsum(), [0.5])]
    median = math.nan
    with quietly(), contextlib.suppress(ValueError):  # from SciPy's root finder, on meeting NaN
        median = law.standard.isf(0.5 if law.discrete else law.standard.sf(law.low) / 2)
    if not np.isfinite(median):
        raise InputError(f"SciPy cannot compute the median of {law.name}", "check its parameters")
    points: list[ArrayLike] = [[median]]
    points.append(getattr(getattr(law.standard, "dist", None), "_hbins", []))  # of a histogram
    for _, part in law.components:
        points.append(part.loc + part.scale * np.append(landmarks(part), [part.low, part.high]))
    marks = np.concatenate(points)
    return np.asarray(marks[np.isfinite(marks)])


class FarTail:
    """The log density at doubling distances from the support's start, until it gives out.

    `distances` begin at the point `start`. `end` is the first distance past the last of them.
    `indices[i]` is the power at which the tail falls between `distances[i]` and the next.
    """

    def __init__(self, law: StandardizedLaw, start: float) -> None:
        distances = octaves(max(start - law.low, 1e-300), 1e300)
        logs = np.empty(0)
        # In blocks, since some of SciPy's light-tailed densities fail or stall at huge arguments.
        while len(logs) < len(distances) and (logs > _LEAST_LOG_DENSITY).all():
            block = distances[len(logs) : 2 * len(logs) + 4]
            logs = np.append(logs, log_density(law, law.low + block))
        # The last distance is kept back as `end`, even if the density is still alive there.
        count = np.append(logs[:-1] > _LEAST_LOG_DENSITY, False).argmin()
        self.distances, self.logs, self.end = distances[:count], logs[:count], distances[count]
        self.indices = -np.diff(self.logs) / math.log(2) - 1

    @property
    def ends_for_good(self) -> bool:
        """Whether no moment can be hiding beyond `end`.

        Either the tail plunges there, or it stops with so much mass nearby that a continuation
        would be missed when the density is added up.
        """
        if len(self.indices) < 3:
            return True
        return bool(self.indices[-1] > 50 or self.logs[-1] + math.log(self.distances[-1]) > -12)

    def stretches(self) -> Floats:
        """Each run of three successive `indices`."""
        return sliding_window_view(self.indices, 3) if len(self.indices) >= 3 else np.empty((0, 3))
