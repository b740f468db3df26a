"""Observations and their weights, as the core takes them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phasefit._common.arguments import check_nan_policy, float_array, missing_entries, missing_value
from phasefit._common.arrays import frame_columns
from phasefit._common.durations import seconds
from phasefit._common.errors import refusal, warn_caller
from phasefit._common.pairing import check_paired
from phasefit._common.status import Status
from phasefit._common.types import Floats, NanPolicy
from phasefit._core import samples


class Observations(NamedTuple):
    """Float64 values, and weights of the same shape or None."""

    values: Floats
    weights: Floats | None
    left_out: NDArray[np.bool_] | None = None

    @property
    def omitted(self) -> int:
        return 0 if self.left_out is None else int(np.count_nonzero(self.left_out))

    def without(self, left_out: NDArray[np.bool_]) -> "Observations":
        """Entries left out keep their places, as zeros of no weight, so that all stays paired."""
        if not left_out.any():
            return self
        values, weights = (
            np.where(left_out, 0.0, kept)
            for kept in (self.values, 1.0 if self.weights is None else self.weights)
        )
        return Observations(
            values, weights, left_out if self.left_out is None else left_out | self.left_out
        )

    def refuse_unusable(self) -> None:
        """Raise a `MomentError` whose index is the first NaN, infinite or negative entry."""
        found = samples.first_unusable(self.values, self.weights)
        if found is None:
            return
        position, status = found[0], Status(found[1])
        negative = status is Status.NOT_POSITIVE
        index = tuple(map(int, np.unravel_index(position, self.values.shape)))
        name, number = "observation", float(self.values.flat[position])
        if self.weights is not None and (number >= 0 if negative else np.isfinite(number)):
            name, number = "weight", float(self.weights.flat[position])
        if math.isnan(number):
            raise missing_value("weights" if name == "weight" else "x", index)
        cause = f"the {name} {number!r} is {'negative' if negative else 'not finite'}"
        raise refusal(status, cause, "correct it or leave it out", index=index)


def read_observations(
    x: object,
    weights: object = None,
    nan_policy: NanPolicy = "raise",
    *,
    beside: Sequence[object] = (),
    axis: int | None = None,
) -> Observations:
    """Check what the user gave, and that it lines up with what else was given `beside` it.

    One-dimensional weights run along `axis`, as in `np.average`.
    """
    check_nan_policy(nan_policy)
    values = _aligned(seconds("x", x))
    if axis is None and values.ndim == 2 and values.shape[1] > 1 and frame_columns(x):
        warn_caller(
            f"the {values.shape[1]} columns of x are pooled into one sample; pass one column, "
            "or x.to_numpy() if they belong together"
        )
    check_paired((x, weights, *beside), axis or 0)
    columns = {"values": values}
    if weights is not None:
        columns["weights"] = _weights(weights, values, axis)
    observations = Observations(values, columns.get("weights"))
    if nan_policy == "raise":  # the core finds a missing value as it sums, without another pass
        return observations
    return observations.without(missing_entries(nan_policy, **columns))


def _weights(weights: object, values: Floats, axis: int | None) -> Floats:
    shares = _aligned(float_array("weights", weights))
    if axis is not None and shares.shape == (values.shape[axis],):
        shares = np.expand_dims(shares, tuple(i for i in range(values.ndim) if i != axis))
    elif shares.ndim and shares.shape != values.shape:
        along = "" if axis is None or values.ndim == 1 else f", or {values.shape[axis]} entries"
        raise ValueError(
            f"weights must have the shape of x, {values.shape}{along}; got {shares.shape}"
        )
    return np.broadcast_to(shares, values.shape)


def _aligned(array: Floats) -> Floats:
    return array if array.flags.aligned else array.copy()
