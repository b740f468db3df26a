"""M/G/1 for a batch of laws, by Pollaczek and Khinchine's formulas."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Generic, Literal, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike

from phasefit._common.arguments import check_choice, check_each, float_array, number_or_array
from phasefit._common.errors import InputError
from phasefit._common.pairing import check_paired
from phasefit._common.types import Floats, Real
from phasefit._distributions import Distribution, RowwiseLaws, kind_of

# A number is also an ArrayLike, and takes the earlier overload.
# mypy: disable-error-code=overload-overlap

Values = TypeVar("Values", float, Floats)
Unstable = Literal["raise", "mask"]


@dataclass(frozen=True, eq=False)
class MG1Result(Generic[Values]):
    """The steady state of M/G/1 for each row, from `mg1`. A row that holds no law is NaN.

    Attributes:
        utilization: The arrival rate times the mean size.
        prob_wait: The share of arrivals that find the server busy.
        mean_wait, var_wait: The mean and variance of the time before service.
        mean_response, var_response: Those of the time until departure.

    Examples:
        >>> pf.queues.mg1([0.5, 0.75], pf.Erlang(1, 1)).mean_response
        array([2., 4.])
    """

    utilization: Values
    prob_wait: Values
    mean_wait: Values
    var_wait: Values
    mean_response: Values
    var_response: Values


@overload
def mg1(arrival_rate: Real, batch: Distribution, *, errors: Unstable = ...) -> MG1Result[float]: ...
@overload
def mg1(
    arrival_rate: ArrayLike, batch: RowwiseLaws | Distribution, *, errors: Unstable = ...
) -> MG1Result[Floats]: ...
def mg1(
    arrival_rate: ArrayLike, batch: RowwiseLaws | Distribution, *, errors: Unstable = "raise"
) -> object:
    """The mean and variance of the wait at one server with Poisson arrivals, for many laws at once.

    They depend on three moments alone, so a fit gives the answer of the law that it was fitted to.

    Args:
        arrival_rate: One rate, or an array that broadcasts against the rows.
        batch: The job sizes, as a batch of fits or one phase-type law.
        errors: With "mask", an unstable row gets infinite times instead of an error.

    Returns:
        An `MG1Result` of arrays, or of numbers for one rate and one law.

    Raises:
        InputError: If a row is unstable and `errors` is "raise". Its `place` names the first.

    References:
        The formulas of Pollaczek and Khinchine.

    Examples:
        >>> queues = pf.queues.mg1(0.5, pf.fit_many(1, [2, 3], [6, 21]))
        >>> queues.mean_wait, queues.var_wait
        (array([1. , 1.5]), array([3.  , 9.25]))
    """
    check_choice("errors", errors, ("raise", "mask"))
    if not isinstance(batch, RowwiseLaws | Distribution):
        raise TypeError(
            f"batch must be a batch of fits or a phase-type distribution, not {kind_of(batch)}; "
            "make one with pf.fit_many or pf.fit_distribution, or pass the .fits of grouped fits"
        )
    first, second, third = batch.moments()
    rate = _rates(arrival_rate, batch, np.shape(first))
    with np.errstate(all="ignore"):
        load = np.asarray(rate * first)
        if errors == "raise":
            _refuse_unstable(load)
        per_idle = rate / np.maximum(1 - load, 0)
        mean = per_idle * second / 2
        variance = mean * mean + per_idle * third / 3
        columns = load, np.minimum(load, 1), mean, variance, mean + first, variance + batch.var()
    return MG1Result(*map(number_or_array, columns))


def _rates(arrival_rate: ArrayLike, batch: object, shape: tuple[int, ...]) -> Floats:
    rate = float_array("arrival_rate", arrival_rate)
    check_each("arrival_rate", rate, (rate >= 0) & (rate < np.inf), "finite and not negative")
    check_paired([arrival_rate, batch])
    try:
        np.broadcast_shapes(rate.shape, shape)
    except ValueError:
        cause = f"arrival_rate of shape {rate.shape} does not broadcast against the batch's shape"
        raise InputError(f"{cause} {shape}", "give one rate", "one for each row") from None
    return rate


def _refuse_unstable(load: Floats) -> None:
    for index in np.argwhere(load >= 1)[:1].tolist():
        raise InputError(
            f"the queue is unstable: its utilization is {load[tuple(index)]:.6g} and must be "
            "below 1",
            "lower the arrival rate",
            'pass errors="mask" to give such rows an infinite wait',
            place=f"row {', '.join(map(str, index))}" if index else "",
        )
