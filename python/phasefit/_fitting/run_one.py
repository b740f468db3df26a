"""Runs a kernel on one triple."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from phasefit._common.arguments import check_choice
from phasefit._common.columns import Columns
from phasefit._common.status import Status
from phasefit._core import fitting as core
from phasefit._fitting.batch import Law
from phasefit._fitting.messages import triple_error
from phasefit._fitting.options import Errors, Form, Method, Options, read_options

Kernel = Callable[[float, float, float, core.Options], tuple[tuple[Any, ...], int]]
Keywords = tuple[Method, Form, float | None, Any, Errors]

_PLAIN = frozenset((float, int, np.float64))
_OK = Status.OK


def fit_triple(
    kernel: Kernel, law: type[Law], mu1: Any, mu2: Any, mu3: Any, keywords: Keywords
) -> Law:
    # Plain numbers that fit take about a microsecond here. Anything else starts again below.
    if type(mu1) in _PLAIN and type(mu2) in _PLAIN and type(mu3) in _PLAIN:
        try:
            parameters, code = kernel(mu1, mu2, mu3, _cached_options(*keywords))
            if not code:
                return law._from_fit(parameters, _OK)
        except TypeError:  # an unhashable keyword, or an integer beyond float64
            pass

    columns = Columns({"mu1": mu1, "mu2": mu2, "mu3": mu3})
    if columns.shape:
        raise TypeError(
            f"one fit takes three numbers, not arrays of shape {columns.shape}; "
            "use fit_many or fit_aph_many"
        )
    mu1, mu2, mu3 = map(float, columns.arrays)
    options = _read_options(keywords, columns.precision)
    parameters, code = kernel(mu1, mu2, mu3, options.core)
    status = Status(code)
    if status > Status.ADJUSTED:
        raise triple_error(status, (mu1, mu2, mu3), options)
    return law._from_fit(parameters, status)


def _read_options(keywords: Keywords, precision: float) -> Options:
    check_choice("errors, for one fit,", keywords[-1], ("raise", "nearest"))
    return read_options(*keywords, precision)


@functools.lru_cache(typed=True)
def _cached_options(*keywords: Any) -> core.Options:
    return _read_options(keywords, 0.0).core
