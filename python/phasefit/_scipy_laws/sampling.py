"""Variates of any law."""

import contextlib
from collections.abc import Callable
from typing import Any

import numpy as np

from phasefit._common.types import Floats
from phasefit._distributions import Atomic, Distribution
from phasefit._scipy_laws.density import landmarks
from phasefit._scipy_laws.discretization import Measure
from phasefit._scipy_laws.reading import StandardizedLaw, overrides, quietly
from phasefit._scipy_laws.tails import tail_index

Draw = Callable[[int | tuple[int, ...], "np.random.Generator"], Floats]


def sampler(law: StandardizedLaw) -> Draw:
    """`loc` is added here, since SciPy rounds a discrete law's variates after adding it."""
    standard = _standard_sampler(law)

    def draw(size: int | tuple[int, ...], rng: "np.random.Generator") -> Floats:
        with quietly():
            return np.maximum(law.loc + law.scale * np.asarray(standard(size, rng), np.float64), 0)

    return standard if isinstance(law.standard, Distribution) else draw


def _standard_sampler(law: StandardizedLaw) -> Draw:
    standard: Any = law.standard
    if isinstance(standard, Atomic):
        return _from_table(standard.atoms, standard.weights)
    family = None if law.unknown_kind else getattr(standard, "dist", None)
    if family and not overrides(family, "_rvs") and not overrides(family, "_ppf"):
        with quietly(), contextlib.suppress(ValueError, RuntimeError):
            return _from_density(law)
    elif family and law.discrete and law.shapes:  # NumPy wants counts as integers
        standard = family(*(int(s) if np.ndim(s) == 0 and s % 1 == 0 else s for s in law.shapes))
    return lambda size, rng: standard.rvs(size=size, random_state=rng)


def _from_density(law: StandardizedLaw) -> Draw:
    """SciPy would sum or integrate it, and solve, for each variate: milliseconds apiece."""
    from scipy.stats.sampling import NumericalInversePolynomial

    if law.discrete:
        measure = Measure(law, tail_index(law))
        if len(measure.edges) or measure.tail_mass > 1e-12:
            raise ValueError("there are too many atoms for a table")
        return _from_table(measure.points, measure.weights)
    median = float(landmarks(law)[0])
    inverse = NumericalInversePolynomial(law.standard, center=median, u_resolution=1e-11)
    return lambda size, rng: inverse.ppf(rng.random(size))


def _from_table(atoms: Floats, weights: Floats) -> Draw:
    return lambda size, rng: rng.choice(atoms, size, p=weights)
