"""Laws with finitely many values."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from phasefit._common.arguments import check_each
from phasefit._common.errors import InputError
from phasefit._common.pairing import check_paired
from phasefit._common.types import Floats, Whole
from phasefit._distributions.checks import moment_order, order_and_rtol, probability_vector, vector

_SUM_TOLERANCE = 1e-12


class Atomic:
    """A law with finitely many values, its atoms. Immutable.

    Args:
        atoms: The values, finite and not negative. They are sorted, and equal ones are merged.
        weights: The probability of each, with a sum within 1e-12 of 1. An atom of no weight is
            dropped. By default all are equally likely.

    Examples:
        >>> pf.queues.Atomic([4, 1, 1, 1])
        Atomic(atoms=[1., 4.], weights=[0.75, 0.25])
    """

    __slots__ = ("_atoms", "_weights")

    def __init__(self, atoms: ArrayLike, weights: ArrayLike | None = None) -> None:
        check_paired((atoms, weights))
        values = sizes("atoms", atoms)
        self._atoms, places = np.unique(values, return_inverse=True)
        if weights is None:
            self._weights = np.bincount(places) / len(values)
        else:
            given = probability_vector("weights", weights, len(values), "one for each atom")
            if abs(given.sum() - 1) > _SUM_TOLERANCE:
                raise InputError(
                    f"weights must sum to 1, got {float(given.sum())!r}", "divide them by their sum"
                )
            merged = np.bincount(places, given).astype(np.float64)
            self._atoms, self._weights = self._atoms[merged > 0], np.minimum(merged[merged > 0], 1)
        self._atoms.flags.writeable = self._weights.flags.writeable = False

    @property
    def atoms(self) -> Floats:
        """The values, ascending."""
        return self._atoms

    @property
    def weights(self) -> Floats:
        """The probability of each atom."""
        return self._weights

    def moment(self, order: Whole) -> float:
        """A raw moment.

        Args:
            order: A whole number from 0 to 10,000.

        Returns:
            `E[X**order]`, or infinity if that overflows.

        Examples:
            >>> pf.queues.Atomic([1, 3]).moment(2)
            5.0
        """
        order = moment_order(order)
        with np.errstate(over="ignore", under="ignore"):
            # In two halves, so that a rare, huge atom is weighted before it can overflow.
            half = order // 2
            return float(self._weights * self._atoms**half @ self._atoms ** (order - half))

    def mean(self) -> float:
        """The mean.

        Returns:
            `E[X]`.

        Examples:
            >>> pf.queues.Atomic([1, 3]).mean()
            2.0
        """
        return self.moment(1)

    def draws_needed(self, order: Whole = 3, rtol: float = 0.01) -> float:
        """How many variates it takes for a sample to show one of this law's moments.

        Args:
            order, rtol: As for `phasefit.Distribution.draws_needed`.

        Returns:
            The sample size, or NaN for a law that is always zero.

        Examples:
            >>> round(pf.queues.Atomic([0, 2]).draws_needed())
            10000
        """
        order, rtol = order_and_rtol(order, rtol)
        with np.errstate(all="ignore"):
            powers = (self._atoms / self._atoms[-1]) ** order
            deviations = powers / (self._weights @ powers) - 1
            return float(self._weights * deviations @ deviations / rtol / rtol)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self._atoms, self._weights)

    def __repr__(self) -> str:
        atoms, weights = (np.array2string(a, separator=", ") for a in (self._atoms, self._weights))
        return f"{type(self).__name__}(atoms={atoms}, weights={weights})"


def sizes(name: str, values: object) -> Floats:
    """`values` as a new vector of durations."""
    array = vector(name, values)
    if not array.size:
        raise InputError(f"{name} is empty", "give at least one value")
    check_each(name, array, (array >= 0) & (array < np.inf), "finite and not negative")
    return array
