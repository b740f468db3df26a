"""Observations that may be exact, censored or intervals, in one form."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from phasefit._common.arguments import check_each, float_array, missing_entries, missing_value
from phasefit._common.arrays import is_from, plain_array
from phasefit._common.durations import seconds
from phasefit._common.types import Floats, NanPolicy
from phasefit._samples import read_observations


class Records(NamedTuple):
    """Durations in (lower, upper]: exact where the two are equal, censored where upper is infinite.

    The arrays are flat and contiguous. No weights means 1 each.
    """

    lower: Floats
    upper: Floats
    weights: Floats | None

    @property
    def is_exact(self) -> bool:
        """Whether all are, but for those of no weight."""
        return self.lower is self.upper or not self.weight_of(self.lower != self.upper)

    def weight_of(self, chosen: NDArray[np.bool_]) -> float:
        with np.errstate(over="ignore"):
            return float(
                np.count_nonzero(chosen) if self.weights is None else self.weights[chosen].sum()
            )

    def size(self) -> float:
        """Weights count observations, unless they add up to fewer than have any."""
        if self.weights is None:
            return self.lower.size
        return max(float(self.weights.sum()), int(np.count_nonzero(self.weights)))

    def shares(self) -> tuple[Floats, Floats, Floats]:
        """The ends of those that have weight, and their shares of it."""
        weights = np.ones(self.lower.size) if self.weights is None else self.weights
        kept = weights > 0
        if not kept.any():
            raise ValueError("there are no observations, or none has any weight")
        shares = weights[kept] / weights.max()
        return self.lower[kept], self.upper[kept], shares / shares.sum()


def read_records(
    x: object,
    weights: object = None,
    censored: object = None,
    upper: object = None,
    nan_policy: NanPolicy = "raise",
) -> Records:
    """Check what the user gave. An error's index is the place in `x`."""
    if is_from("scipy.stats", x, "CensoredData"):
        if not (weights is None and censored is None and upper is None):
            raise TypeError("a CensoredData is complete; leave out weights, censored and upper")
        x, upper = _ends_of(x)
    seen = read_observations(x, weights, nan_policy, beside=[censored, upper])
    ends = seen.values
    if upper is not None:
        ends = _beside("upper", seconds("upper", upper), seen.values)
    if censored is not None:
        flags = _beside("censored", _flags(censored), seen.values)
        unknown = missing_entries(nan_policy, censored=flags)
        ends = np.where(unknown, np.nan, np.where(flags == 1, np.inf, ends))
    if ends is not seen.values and nan_policy == "omit":
        seen = seen.without(np.isnan(ends))
        if seen.weights is not None:
            ends = np.where(seen.weights == 0, seen.values, ends)
    seen.refuse_unusable()
    if upper is not None:
        if len(missing := np.argwhere(np.isnan(ends))):
            raise missing_value("upper", tuple(missing[0].tolist()), "give inf where there is none")
        check_each("upper", ends, ends >= seen.values, "at least x, the lower end of its interval")
    lower = np.ravel(seen.values)
    return Records(
        lower,
        lower if ends is seen.values else np.ravel(ends),
        None if seen.weights is None else np.ravel(seen.weights),
    )


def _ends_of(data: Any) -> tuple[Floats, Floats]:
    """SciPy's `CensoredData` as intervals. It has no public way to read its values."""
    exact, left, right, intervals = data._uncensored, data._left, data._right, data._interval
    return (
        np.concatenate([exact, np.minimum(left, 0), right, intervals[:, 0]]),
        np.concatenate([exact, left, np.full(len(right), np.inf), intervals[:, 1]]),
    )


def _flags(censored: object) -> Floats:
    """1 for True, 0 for False and NaN for a missing entry."""
    array = plain_array("censored", censored)
    if array.dtype.kind in "STU":
        raise TypeError('censored must hold True or False, not text; compare it: status == "open"')
    if array.dtype.kind == "O":
        items = [int(item) if isinstance(item, bool | np.bool_) else item for item in array.flat]
        array = np.array(items, object).reshape(array.shape)
    flags = array.astype(np.float64) if array.dtype.kind == "b" else float_array("censored", array)
    is_flag = (flags == 0) | (flags == 1) | np.isnan(flags)
    check_each("censored", flags, is_flag, "a mask, of True and False or 1 and 0")
    return flags


def _beside(name: str, array: Floats, values: Floats) -> Floats:
    if array.shape != values.shape:
        raise ValueError(f"{name} must have the shape of x, {values.shape}; got {array.shape}")
    return np.require(array, requirements="A")
