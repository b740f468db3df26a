"""How long to warm up, and how long to run."""

from __future__ import annotations

import math
from typing import Literal

from phasefit._common.arguments import check_choice, flag, proper_fraction
from phasefit._common.types import LawLike
from phasefit._common.underflow import tolerates_underflow
from phasefit._scipy_laws import infinite_moment
from phasefit._service_times import Service, read_service


class RunLength(float):
    """A length of time, usable as any float.

    `asymptotically_normal` is False if the service time has an infinite variance. The run then
    has the variance asked for, but no normal confidence interval applies to its average.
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

    From then on the expected number in the M/G/infinity queue, and so any time average of it, is
    within `bias` times its equilibrium value. The arrival rate does not matter.

    `service` is a SciPy or phasefit law with a finite mean, and `bias` lies between 0 and 1.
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

    `method="exact"` solves for the variance of a finite run. `"asymptotic"` gives
    `E[S**2] / (E[S] * accuracy)`, which is never shorter and needs a finite variance.
    """
    accuracy = proper_fraction("accuracy", accuracy)
    check_choice("method", method, ("exact", "asymptotic"))
    model = read_service(service)
    if method == "exact":
        length = model.time_at(lambda time: model.variance_ratio(float(time)), accuracy)
    elif model.has_variance:
        length = model.correlation_time() / accuracy
    else:
        raise ValueError(
            f"{infinite_moment(model.law, model.tail_index)}, so it has no asymptotic run "
            "length; use method='exact'"
        )
    length = _representable(length, model, "accuracy")
    return RunLength(length, asymptotically_normal=model.has_variance)


def _representable(time: float, model: Service, argument: str) -> float:
    if math.isinf(time):
        raise ValueError(
            f"{model.law.name} needs a time beyond 1e300 for this {argument}; ask for a larger "
            f"{argument}, or use a stand-in from match_lognormal or match_weibull"
        )
    return time
