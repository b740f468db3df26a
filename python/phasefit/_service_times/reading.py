"""From what the user passes to the best way of computing with it."""

import dataclasses
from collections.abc import Callable

from phasefit._common.errors import InputError
from phasefit._distributions import EC, Distribution, Erlang, ErlangMixture, MinimalAPH
from phasefit._scipy_laws import StandardizedLaw, infinite_moment, read_law, tail_index
from phasefit._service_times.base import Service
from phasefit._service_times.integrated import Integrated
from phasefit._service_times.named import Lognormal, Lomax, Weibull
from phasefit._service_times.phase_type import PhaseTypeService

_CLOSED_FORMS: dict[str | None, Callable[[StandardizedLaw], Service]] = {
    "lognorm": Lognormal,
    "lomax": Lomax,
    "weibull_min": Weibull,
}


def read_service(source: object, name: str = "service") -> Service:
    law = read_law(name, source)
    index = tail_index(law)
    if index <= 1:
        raise InputError(
            f"{infinite_moment(law, index)}: jobs pile up without end, and there is no "
            "equilibrium or mean to match.",
            "truncate the law, or use a tail index above 1",
        )
    if law.family in _CLOSED_FORMS and law.loc == 0:
        return _CLOSED_FORMS[law.family](law)
    # These have a quick density at any order, whereas their residual life needs a matrix.
    long_series = isinstance(source, EC | Erlang | ErlangMixture | MinimalAPH) and source.n > 50
    if isinstance(source, Distribution) and not long_series:
        return PhaseTypeService(law)
    # Quadrature would miss a narrow peak away from the median, unless it is told of the parts.
    parts = tuple((weight, read_law(name, part)) for weight, part in _peaks(source) if weight)
    return Integrated(dataclasses.replace(law, components=parts) if parts else law, index)


def _peaks(law: object) -> list[tuple[float, Distribution]]:
    """The weights and parts of a law that may take a long Erlang or not."""
    if isinstance(law, ErlangMixture):
        fast, slow = (Erlang(law.order, rate) for rate in (law.fast_rate, law.slow_rate))
        return [(1 - law.p, fast), (law.p, slow)]
    if isinstance(law, MinimalAPH) and law.erlang_first:
        whole = MinimalAPH(law.n, 1, law.erlang_rate, law.exponential_rate, True)
        return [(1 - law.p, Erlang(1, law.exponential_rate)), (law.p, whole)]
    return []
