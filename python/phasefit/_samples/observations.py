"""Observations and their weights, as the core takes them."""

from typing import NamedTuple

import numpy as np

from phasefit._common.arguments import float_array
from phasefit._common.errors import refusal
from phasefit._common.status import Status
from phasefit._common.types import Floats
from phasefit._core import samples
from phasefit._fitting import shared_index


class Observations(NamedTuple):
    """Float64 values, and weights of the same shape or None."""

    values: Floats
    weights: Floats | None

    def refuse_unusable(self) -> None:
        """Raise a `MomentError` whose index is the first NaN, infinite or negative entry."""
        found = samples.first_unusable(self.values, self.weights)
        if found is None:
            return
        position, status = found[0], Status(found[1])
        negative = status is Status.NOT_POSITIVE
        name, number = "observation", float(self.values.flat[position])
        if self.weights is not None and (number >= 0 if negative else np.isfinite(number)):
            name, number = "weight", float(self.weights.flat[position])
        fault = "negative" if negative else "missing or not finite"
        index = tuple(map(int, np.unravel_index(position, self.values.shape)))
        cause = f"the {name} {number!r} is {fault}"
        raise refusal(status, cause, "correct it or leave it out", index=index)


def read_observations(
    x: object, weights: object, *, by: object = None, axis: int | None = None
) -> Observations:
    """Check what the user gave. One-dimensional weights run along `axis`, as in `np.average`."""
    values = _aligned(float_array("x", x))
    shared_index((x, weights, by), values.shape)  # refuses Series whose rows do not line up
    if weights is None:
        return Observations(values, None)
    shares = _aligned(float_array("weights", weights))
    if axis is not None and shares.shape == (values.shape[axis],):
        shares = np.expand_dims(shares, tuple(i for i in range(values.ndim) if i != axis))
    elif shares.ndim and shares.shape != values.shape:
        along = "" if axis is None or values.ndim == 1 else f", or {values.shape[axis]} entries"
        raise ValueError(
            f"weights must have the shape of x, {values.shape}{along}; got {shares.shape}"
        )
    return Observations(values, np.broadcast_to(shares, values.shape))


def _aligned(array: Floats) -> Floats:
    return array if array.flags.aligned else array.copy()
