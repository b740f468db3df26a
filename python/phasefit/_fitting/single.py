"""Runs a kernel on one triple. Plain floats take about a microsecond, so every step counts."""

from collections.abc import Callable
from typing import Any

from phasefit._arguments import check_choice
from phasefit._columns import Columns
from phasefit._core import fitting as core
from phasefit._fitting.batch import Law
from phasefit._fitting.options import Errors, Form, Method, read_options
from phasefit._fitting.reasons import Triple, reason
from phasefit._status import MomentError, Status

Kernel = Callable[[float, float, float, core.Options], tuple[tuple[Any, ...], int]]

_STATUSES = tuple(Status)
_LAST_WITH_A_LAW = Status.ADJUSTED.value


def fit_triple(
    kernel: Kernel,
    law: type[Law],
    mu1: Any,
    mu2: Any,
    mu3: Any,
    method: Method,
    form: Form,
    rtol: float | None,
    max_phases: int,
    errors: Errors,
) -> Law:
    precision = 0.0
    if not (isinstance(mu1, float) and isinstance(mu2, float) and isinstance(mu3, float)):
        mu1, mu2, mu3, precision = _read_triple(mu1, mu2, mu3)
    if errors != "raise":
        check_choice("errors, for one fit,", errors, ("raise", "nearest"))
    options = read_options(method, form, rtol, max_phases, errors, precision)
    parameters, code = kernel(mu1, mu2, mu3, options.core)
    if code > _LAST_WITH_A_LAW:
        triple = Triple.given((float(mu1), float(mu2), float(mu3)), options)
        raise MomentError(reason(_STATUSES[code], triple), _STATUSES[code])
    return law._from_fit(parameters, _STATUSES[code])


def _read_triple(mu1: object, mu2: object, mu3: object) -> tuple[float, ...]:
    """The three values as floats, then the machine epsilon of the coarsest."""
    columns = Columns({"mu1": mu1, "mu2": mu2, "mu3": mu3})
    if columns.shape:
        raise TypeError(
            f"one fit takes three numbers, not arrays of shape {columns.shape}; "
            "use fit_many or fit_aph_many"
        )
    return (*map(float, columns.arrays), columns.precision)
