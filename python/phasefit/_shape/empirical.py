"""What observations say of their distribution function, without a model."""

import numpy as np

from phasefit._common.types import Floats
from phasefit._shape.records import Records


class Steps:
    """The law with `masses` at `values`, of which the last may be infinite."""

    def __init__(self, values: Floats, masses: Floats) -> None:
        self.values, places = np.unique(values, return_inverse=True)
        self.masses = np.asarray(np.bincount(places, masses), np.float64)
        self._at_least = np.append(np.cumsum(self.masses[::-1])[::-1], 0.0)

    def tail(self, t: Floats, inclusive: bool = False) -> Floats:
        """P(X > t), or if `inclusive` P(X >= t)."""
        return self._at_least[np.searchsorted(self.values, t, "left" if inclusive else "right")]

    def quantile(self, q: Floats) -> Floats:
        """The least value with a share `q` at or below it, allowing for the rounding of sums."""
        return self.values[np.searchsorted(-self._at_least[1:], -(1 - q) * (1 + 1e-9))]

    def log_at(self, t: Floats) -> Floats:
        """The logarithm of the probability, or of the density, of each time."""
        places = np.searchsorted(self.values, t).clip(max=self.values.size - 1)
        with np.errstate(divide="ignore"):
            return np.log(np.where(self.values[places] == t, self.masses[places], 0.0))

    def log_between(self, lower: Floats, upper: Floats) -> Floats:
        """log P(lower < X <= upper)."""
        with np.errstate(divide="ignore"):
            return np.log(self.tail(lower) - self.tail(upper))


def kaplan_meier(records: Records) -> Steps:
    """The estimate from exact and censored durations. What outlasts them all lies at infinity."""
    times, ends, shares = records.shares()
    has_ended = ends < np.inf
    if has_ended.all():
        return Steps(times, shares)
    events = Steps(times[has_ended], shares[has_ended])
    hazards = events.masses / Steps(times, shares).tail(events.values, inclusive=True)
    surviving = np.append(1.0, np.cumprod(1 - hazards))
    return Steps(np.append(events.values, np.inf), surviving * np.append(hazards, 1.0))


def extremes(records: Records) -> tuple[Steps, Steps]:
    """The shortest and the longest that the durations can be, as laws."""
    lower, upper, shares = records.shares()
    is_exact = lower == upper
    if not (is_exact | (upper == np.inf)).all():
        shortest = np.where(is_exact, lower, np.nextafter(lower, np.inf))
        return Steps(shortest, shares), Steps(upper, shares)
    longest = kaplan_meier(records)
    if is_exact.all():
        return longest, longest
    shortest = longest.values.clip(max=np.nextafter(lower.max(), np.inf))
    return Steps(shortest, longest.masses), longest
