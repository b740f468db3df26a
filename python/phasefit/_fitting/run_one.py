"""Runs a kernel on one triple."""

from typing import Any, cast

import numpy as np

from phasefit._common.columns import Columns
from phasefit._common.status import Status
from phasefit._fitting.batch.base import Batch, RowLaw
from phasefit._fitting.kernels import Keywords, cached_by_kind, prepare
from phasefit._fitting.messages import triple_error

_PLAIN = frozenset((float, int, np.float64))
_OK = Status.OK
_FITS_OF_PLAIN_NUMBERS = cached_by_kind(lambda kind, *given: prepare(kind, True, 0, *given)[0].one)


def fit_triple(
    kind: type[Batch[RowLaw]], mu1: Any, mu2: Any, mu3: Any, keywords: Keywords
) -> RowLaw:
    law: Any = kind._law
    # Plain numbers that fit take about a microsecond here. Anything else starts again below.
    if type(mu1) in _PLAIN and type(mu2) in _PLAIN and type(mu3) in _PLAIN:
        try:
            parameters, code = _FITS_OF_PLAIN_NUMBERS[kind](*keywords)(mu1, mu2, mu3)
            if not code:
                return law._from_fit(parameters, _OK)  # type: ignore[no-any-return]
        except TypeError:  # an unhashable keyword, or an integer beyond float64
            pass

    columns = Columns({"mu1": mu1, "mu2": mu2, "mu3": mu3})
    if columns.shape:
        raise TypeError(
            f"one fit takes three numbers, not arrays of shape {columns.shape}; "
            "use fit_many, fit_aph_many or fit_erlangs_many"
        )
    mu1, mu2, mu3 = map(float, columns.arrays)
    kernel, options = prepare(kind, True, columns.precision, *keywords)
    parameters, code = kernel.one(mu1, mu2, mu3)
    if code > Status.ADJUSTED:
        raise triple_error(Status(code), (mu1, mu2, mu3), options)
    return cast(RowLaw, law._from_fit(parameters, Status(code)))
