"""How long to warm up, and how long to run."""

from __future__ import annotations

import math
from typing import Literal

from phasefit._common.arguments import check_choice, flag, proper_fraction
from phasefit._common.errors import InputError
from phasefit._common.types import LawLike
from phasefit._common.underflow import tolerates_underflow
from phasefit._scipy_laws import infinite_moment
from phasefit._service_times import Service, read_service


class RunLength(float):
    """A length of time from `run_length`, usable as any float.

    Attributes:
        asymptotically_normal: False if the service time has an infinite variance, as with a tail
            index of 2 or less. The run then has the variance asked for, but no normal confidence
            interval applies to its average, however long it is.

    Examples:
        >>> from scipy import stats
        >>> length = pf.heavytails.run_length(stats.lomax(1.4), 0.001)
        >>> print(f"{length:.3g}", length.asymptotically_normal)
        1.98e+08 False
    """

    asymptotically_normal: bool

    def __new__(cls, length: float, *, asymptotically_normal: bool = True) -> RunLength:
        self = super().__new__(cls, length)
        self.asymptotically_normal = flag("asymptotically_normal", asymptotically_normal)
        return self

    def __repr__(self) -> str:
        return f"RunLength({float(self)!r}, asymptotically_normal={self.asymptotically_normal})"

    def __str__(self) -> str:
        return str(float(self))


@tolerates_underflow
def warmup(service: LawLike, bias: float) -> float:
    """The time after which a system that started empty has a relative bias below `bias`.

    From then on the mean number in the M/G/infinity queue, and so any time average of it, is that
    close to its value in equilibrium. The arrival rate does not matter.

    Args:
        service: The law of the service time, with a finite mean.
        bias: The relative bias, strictly between 0 and 1.

    Returns:
        The time that the residual life of `service` exceeds with probability `bias`.

    Raises:
        ValueError: If `service` has negative values or a mean that is 0 or infinite, or the time is
            beyond 1e300.

    References:
        Fishman and Adan (2003), Table 1.

    Examples:
        Two laws with a mean of 2.5:

        >>> from scipy import stats
        >>> round(pf.heavytails.warmup(pf.Erlang(1, 0.4), 0.01), 2)  # 2.5 ln 100
        11.51
        >>> round(pf.heavytails.warmup(stats.lomax(1.4), 0.01))  # 100**2.5 - 1
        99999
    """
    bias = proper_fraction("bias", bias)
    model = read_service(service)
    return _representable(model.time_at(model.residual, bias), model, "bias")


@tolerates_underflow
def run_length(
    service: LawLike, accuracy: float, *, method: Literal["exact", "asymptotic"] = "exact"
) -> RunLength:
    """The length of run whose time average has variance `accuracy` times the mean number.

    The M/G/infinity queue is taken to be in equilibrium. The run is then worth `1 / accuracy`
    independent observations, whatever the arrival rate.

    Args:
        service: The law of the service time S, with a finite mean.
        accuracy: The variance of the average over that of one observation, strictly between 0 and
            1.
        method: "exact" solves for the variance of a finite run. "asymptotic" gives
            `E[S**2] / (E[S] * accuracy)`, which is never shorter and needs a finite variance.

    Returns:
        A `RunLength`, which is a float that also says whether a normal interval applies.

    Raises:
        ValueError: If `service` has negative values or lacks the moments needed, or the length is
            beyond 1e300.

    References:
        Fishman and Adan (2003), Table 2. Tables 3 to 6 use the asymptotic length.

    Examples:
        >>> for method in "exact", "asymptotic":
        ...     print(f"{pf.heavytails.run_length(pf.Erlang(1, 1), 0.001, method=method):.1f}")
        1999.0
        2000.0
    """
    accuracy = proper_fraction("accuracy", accuracy)
    check_choice("method", method, ("exact", "asymptotic"))
    model = read_service(service)
    if method == "exact":
        length = model.time_at(lambda time: model.variance_ratio(float(time)), accuracy)
    elif model.has_variance:
        length = model.correlation_time() / accuracy
    else:
        cause = (
            f"{infinite_moment(model.law, model.tail_index)}, so it has no asymptotic run length"
        )
        raise InputError(cause, "use method='exact'")
    length = _representable(length, model, "accuracy")
    return RunLength(length, asymptotically_normal=model.has_variance)


def _representable(time: float, model: Service, argument: str) -> float:
    if math.isinf(time):
        cause = f"{model.law.name} needs a time beyond 1e300 for this {argument}"
        stand_in = "use a stand-in from match_lognormal or match_weibull"
        raise InputError(cause, f"ask for a larger {argument}", stand_in)
    return time
