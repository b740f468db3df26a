"""From what the user passes to the best way of computing with it."""

from collections.abc import Callable

from phasefit._common.arguments import real_number
from phasefit._distributions import EC, Distribution, Erlang, MinimalAPH
from phasefit._scipy_laws.reading import Law, read_law
from phasefit._scipy_laws.tail_index import infinite_moment, tail_index
from phasefit._service_times.base import Service
from phasefit._service_times.integrated import Integrated
from phasefit._service_times.named import Lognormal, Lomax, Weibull
from phasefit._service_times.phase_type import PhaseTypeService

_CLOSED_FORMS: dict[str | None, Callable[[Law], Service]] = {
    "lognorm": Lognormal,
    "lomax": Lomax,
    "weibull_min": Weibull,
}


def read_service(source: object) -> Service:
    law = read_law(source)
    if law is None:
        raise TypeError(
            "a service time must be a SciPy law, such as scipy.stats.lomax(1.5), or a phasefit "
            f"one, not {type(source).__name__}"
        )
    index = tail_index(law)
    if index <= 1:
        raise ValueError(
            f"{infinite_moment(law, index)}: jobs pile up without end, and there is no "
            "equilibrium or mean to match. Truncate the law, or use a tail index above 1"
        )
    if law.family in _CLOSED_FORMS and law.loc == 0:
        return _CLOSED_FORMS[law.family](law)
    # These have a quick density at any order, whereas their residual life needs a matrix.
    long_series = isinstance(source, EC | Erlang | MinimalAPH) and source.n > 50
    if isinstance(source, Distribution) and not long_series:
        return PhaseTypeService(law)
    return Integrated(law, index)


def proper_fraction(name: str, value: object) -> float:
    number = real_number(name, value)
    if not 0 < number < 1:
        raise ValueError(f"{name} must lie strictly between 0 and 1, got {number!r}")
    return number
