"""Recorded jobs: when each arrived, and how long it took."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from phasefit._common.arguments import check_each, missing_entries
from phasefit._common.durations import decimal_scale, has_unit, seconds, since_first, snapped
from phasefit._common.errors import InputError, warn_caller
from phasefit._common.pairing import check_paired
from phasefit._common.types import Floats, NanPolicy
from phasefit._distributions import sizes as checked_sizes
from phasefit._scipy_laws import is_law

_LEAST_JOBS_TO_JUDGE_ORDER = 10
_LATEST_SECOND = 1e11  # since 1970, which is the year 5138; in milliseconds it is 1973


class Trace(NamedTuple):
    """The jobs in order of arrival. `places` says where among `length` entries each was given."""

    arrivals: Floats
    arrival_rate: float
    load: float
    # The arrivals and the sizes in ticks, a unit that makes them whole where there is one.
    arrival_ticks: NDArray[np.int64] | Floats
    size_ticks: Floats
    ticks_per_unit: int
    places: NDArray[np.intp] | None  # None if they were all there, and in order
    length: int

    def as_given(self, values: Floats) -> Floats:
        """A value for each job, back in the order of the input and NaN where one was omitted."""
        if self.places is None:
            return values
        placed = np.full(self.length, np.nan)
        placed[self.places] = values
        return placed


def read_trace(
    arrivals: object,
    sizes: object,
    nan_policy: NanPolicy,
    name: str = "sizes",
    in_seconds: bool = False,
) -> Trace:
    """Jobs that arrive together keep their order.

    `name` is what the caller calls the sizes, and `in_seconds` says that a target had a unit.
    """
    if is_law(sizes):
        raise TypeError(
            f"with arrival times, {name} must hold each job's size, not a law; draw them with "
            "law.rvs(len(arrivals))"
        )
    check_paired((arrivals, sizes))
    with np.errstate(invalid="ignore"):
        offsets, first = since_first("arrivals", arrivals)
        times, work = seconds("arrivals", offsets), seconds(name, sizes)
    if work.ndim and work.shape != times.shape:
        raise ValueError(
            f"{name} must have an entry for each of the {len(times):,} arrivals, got shape "
            f"{work.shape}"
        )
    work = np.broadcast_to(work, times.shape)
    missing = missing_entries(nan_policy, arrivals=times, **{name: work})
    check_each("arrivals", times, ~np.isinf(times), "finite")
    check_each(name, work, ~((work < 0) | (work == np.inf)), "finite and not negative")
    if missing.all():
        raise InputError("arrivals holds no complete job", "give at least one")
    is_late = first.dtype.kind not in "mM" and float(first) >= _LATEST_SECOND
    if is_late and (in_seconds or has_unit(sizes)):
        raise InputError(
            f"the arrivals have no unit, and {first} is too late to be in seconds like the "
            "durations beside them",
            'give them their unit, as in np.asarray(arrivals).astype("datetime64[ms]")',
            "give the durations as plain numbers in the unit of the arrivals",
        )
    places = None
    if missing.any() or (offsets[:-1] > offsets[1:]).any():
        places = np.flatnonzero(~missing)
        _warn_if_in_no_order(times[places])
        places = places[np.argsort(offsets[places], kind="stable")]
        offsets, times, work = offsets[places], times[places], work[places]
    span, mean = float(times[-1] - times[0]), float(work.mean())
    rate = (len(times) - 1) / span if span else math.inf
    ticks = _in_ticks(offsets, times, work)
    return Trace(times, rate, rate * mean if mean else 0.0, *ticks, places, len(missing))


def _in_ticks(offsets: NDArray[Any], times: Floats, sizes: Floats) -> tuple[Any, Floats, int]:
    """From the ascending result of `since_first`, and the same in seconds."""
    if offsets.dtype.kind == "f" or sizes.max() > 1e100:
        return times, sizes, 1
    offsets = offsets.astype(np.result_type(offsets, "m8[s]"), copy=False)  # seconds or less
    per_unit = round(1 / float(seconds("a tick", np.ones((), offsets.dtype))))
    ticks, finer = offsets.view(np.int64), math.lcm(per_unit, decimal_scale(sizes) or 1) // per_unit
    if finer > 1 and (int(ticks[-1]) - int(ticks[0]) + 1) * finer < 2**63:
        ticks, per_unit = (ticks - ticks[0]) * finer, per_unit * finer
    return ticks, snapped(sizes * per_unit), per_unit


def observed_sizes(name: str, values: object, nan_policy: NanPolicy) -> Floats:
    """Sizes that come without their arrival times."""
    work = seconds(name, values)
    missing = missing_entries(nan_policy, **{name: work})
    present = checked_sizes(name, np.where(missing, 0, work))[~missing.ravel()]
    return checked_sizes(name, present)  # which may now be empty


def _warn_if_in_no_order(times: Floats) -> None:
    """A log written as jobs end steps back a little. Gaps jump across their whole spread."""
    path = np.abs(np.diff(times)).sum()
    jumps = path > 2 * np.ptp(times) and 2 * path > np.abs(times - times.mean()).sum()
    if jumps and len(times) >= _LEAST_JOBS_TO_JUDGE_ORDER:
        remedy = "if they are the gaps between arrivals, pass their cumulative sum"
        warn_caller(f"the arrival times are in no order, and were sorted; {remedy}", RuntimeWarning)
