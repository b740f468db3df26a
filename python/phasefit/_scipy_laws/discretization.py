"""A law as weighted points and a power tail, from which its expectations are sums.

Only the density is used. Many of SciPy's survival functions are `1 - cdf`, which is noise in the
tail, and many of its moments come from a quadrature that stops early.
"""

import math
from typing import NamedTuple

import numpy as np

from phasefit._common.quadrature import edges_within, gauss_rule, octaves, refine
from phasefit._common.types import Floats
from phasefit._distributions import Atomic
from phasefit._scipy_laws.density import FarTail, landmarks, log_density
from phasefit._scipy_laws.reading import StandardizedLaw, quietly

# Past this many atoms, a sum over a discrete law equals an integral to about 1e-11.
_MOST_ATOMS = 2**18


class _Sliver(NamedTuple):
    """The mass between an end of the support and `edge`, lumped at `centre`."""

    edge: float
    centre: float
    mass: float


class Measure:
    """The standard law of `law`, whose tail index is `index`.

    `points` (ascending) and `weights` hold its atoms and a Gauss rule for each panel between
    `edges`. Beyond `reach` lies `tail_mass`, as a Pareto tail. `corners` are the first atoms.
    """

    def __init__(self, law: StandardizedLaw, index: float) -> None:
        self.law, self.index = law, index
        self.tail_mass = self._tail_doubt = 0.0
        self._total = 1.0
        marks = landmarks(law)
        self.median = float(marks[0])
        self.reach = law.high if law.high < np.inf else self._find_tail(marks.max())
        atoms, masses, self.edges = self._lattice() if law.discrete else self._continuum(marks)
        self.corners = atoms[:256]
        if len(self.edges):
            self.edges = refine(self.density, self.edges)
        nodes, weights = self.between(self.edges[:-1], self.edges[1:])
        points, weights = np.append(atoms, nodes), np.append(masses, weights)
        order = np.argsort(points, kind="stable")

        self._total = weights.sum() + self.tail_mass
        if not abs(self._total - 1) < 1e-7:
            raise ValueError(
                f"{law.name} cannot be integrated: its density adds up to {self._total:.9g}, "
                "not 1. Check its density and its support"
            )
        self.points, self.weights = points[order], weights[order] / self._total
        self.tail_mass /= self._total

    def density(self, y: Floats) -> Floats:
        return np.exp(log_density(self.law, y)) / self._total

    def between(self, left: Floats, right: Floats) -> tuple[Floats, Floats]:
        """Points and masses for the density on intervals that lie within one panel each."""
        nodes, weights = gauss_rule(left, right)
        wide = right > left
        weights[wide] *= self.density(nodes[wide])
        return nodes, weights

    def moment(self, order: int, about: float = 0.0) -> float:
        """E[(Y - about)**order], for an order below the tail index."""
        terms, tail = self.weights, self.tail_mass / (1 - order / self.index)
        with np.errstate(over="ignore", invalid="ignore"):
            for _ in range(order):  # the power alone could overflow
                terms, tail = terms * (self.points - about), tail * (self.reach - about)
            size = np.abs(terms).sum()
            last_octave = np.abs(terms[self.points > self.reach / 4]).sum() + abs(tail)
        doubt = self._tail_doubt * last_octave
        if self.law.family is None:  # The index was measured, and the tail divides by this gap.
            doubt /= min(self.index - order, 1)
        if not doubt <= 1e-9 * (size + abs(tail)) < np.inf:
            raise ValueError(
                f"moment {order} of {self.law.name} cannot be computed: it depends on a part of "
                "the tail where the density overflows or underflows. Truncate the law, or choose "
                "one with a lighter tail"
            )
        return float(terms.sum() + tail)

    def _find_tail(self, start: float) -> float:
        """Where the panels end. Sets the mass beyond, and its relative error."""
        tail = FarTail(self.law, start)
        misfit = np.abs(tail.stretches() - self.index).max(axis=1)
        if misfit.min(initial=1) > 1e-3:
            self._tail_doubt = 0.0 if tail.ends_for_good else 1.0
            return self.law.low + float(tail.end)
        # Some densities turn to noise far out, so take the last stretch that fits best.
        best = np.flatnonzero(misfit <= max(misfit.min(), 1e-12))[-1]
        distance = float(tail.distances[best + 3])
        self._tail_doubt = misfit[best]
        self.tail_mass = np.exp(tail.logs[best + 3]) * distance / self.index
        return self.law.low + distance

    def _continuum(self, marks: Floats) -> tuple[Floats, Floats, Floats]:
        """An atom for the sliver at each end of the support, and the panels between the two."""
        law = self.law
        nearest = max((self.median - law.low) * 2**-70, 1e-300)
        with quietly():
            lower = self._pole(law.low, self.reach) or _Sliver(
                law.low + nearest, law.low, float(law.standard.cdf(law.low + nearest))
            )
        upper = self._pole(self.reach, law.low) if law.high < np.inf else None
        edges, atoms, masses = np.transpose([lower, upper or _Sliver(self.reach, self.reach, 0.0)])
        doublings = law.low + octaves(nearest, self.reach - law.low)
        return atoms, masses, edges_within(edges[0], edges[1], doublings, marks)

    def _pole(self, end: float, other_end: float) -> _Sliver | None:
        """The sliver at a pole of the density away from zero, where floats are too coarse."""
        width = min(1e-8 * abs(end), 1e-3 * abs(other_end - end))
        if not width:
            return None
        step = math.copysign(2.0 ** math.floor(math.log2(width)), other_end - end)
        close, far = log_density(self.law, end + np.array([step / 16, step])).tolist()
        power = 1 + (far - close) / math.log(16)  # the mass within d of the end is like d^power
        if not 0 < power < 0.9999:
            return None
        centre = end + step * power / (power + 1)
        return _Sliver(end + step, centre, math.exp(far) * abs(step) / power)

    def _lattice(self) -> tuple[Floats, Floats, Floats]:
        """The first atoms of a discrete law, and panels for the rest."""
        law = self.law
        if isinstance(law.standard, Atomic):
            return law.standard.atoms, law.standard.weights, np.empty(0)
        start = max(law.low, self.median - _MOST_ATOMS // 2)
        if start > law.low and log_density(law, np.array([start]))[0] > -100:
            start = law.low  # too wide for the atoms, and so smooth enough for panels
        atoms = start + np.arange(min(self.reach - start + 1, _MOST_ATOMS))
        with quietly():
            masses = np.nan_to_num(np.exp(law.standard.logpmf(atoms)))
        if atoms[-1] >= self.reach:
            return atoms, masses, np.empty(0)
        first, last = atoms[-1] + 0.5, self.reach + 0.5
        self.reach = last
        return atoms, masses, edges_within(first, last, octaves(1, last), self.median)
