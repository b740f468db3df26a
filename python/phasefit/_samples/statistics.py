"""From the statistics of samples to their fits, with errors that speak of the samples."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from phasefit._common.status import MomentError, Status
from phasefit._distributions import EC, MinimalAPH
from phasefit._fitting import ECBatch, MinimalAPHBatch, fit, fit_aph, fit_aph_many, fit_many

_FAULTS = {
    Status.NOT_FINITE: "it is empty, has no weight, or holds a missing or infinite entry",
    Status.NOT_POSITIVE: "it holds a negative entry",
    Status.OUT_OF_RANGE: "its variance or total weight is beyond float64; rescale the data",
}


class Statistics(NamedTuple):
    """Arrays with an entry for each sample. The numbers are NaN where `status` is not OK."""

    mean: NDArray[np.float64]
    variance: NDArray[np.float64]
    skewness: NDArray[np.float64]
    status: NDArray[np.uint8]

    def fit_one(self, mass_at_zero: bool, options: Mapping[str, Any]) -> EC | MinimalAPH:
        """The fit to the only sample."""
        fitter = fit if _allows(mass_at_zero) else fit_aph
        _check_keywords(mass_at_zero, options)
        try:
            return fitter(self.mean[0], self.variance[0], self.skewness[0], form="stats", **options)
        except MomentError as error:
            raise self._explain(error, (0,)) from None

    def fit_each(
        self, mass_at_zero: bool, options: Mapping[str, Any], labels: NDArray[Any] | None = None
    ) -> ECBatch | MinimalAPHBatch:
        """A batch with a row for each sample."""
        fitter = batch_fitter(mass_at_zero)
        _check_keywords(mass_at_zero, options)
        try:
            fits = fitter(self.mean, self.variance, self.skewness, form="stats", **options)
        except MomentError as error:
            row = error.index or ()
            group = "" if labels is None else f"group {_shown(labels[row])}: "
            raise self._explain(error, row, group) from None
        if self.status.any():
            np.copyto(fits.status, self.status, where=self.status != Status.OK)
        for row, reason in fits._reasons.items():
            fits._reasons[row] = self._fault(row, Status(fits.status[row])) or reason
        return fits

    def _explain(self, error: MomentError, row: tuple[int, ...], group: str = "") -> MomentError:
        """`error` in terms of the sample, where its data is at fault rather than its moments."""
        status = Status(int(self.status[row])) or error.status
        reason = self._fault(row, status)
        if reason and error.index:
            reason += ' Pass errors="mask" to fit the other samples.'
        return MomentError(group + (reason or error.reason), status, error.index)

    def _fault(self, row: tuple[int, ...], status: Status) -> str | None:
        if self.status[row]:
            fault = _FAULTS[status]
        elif self.mean[row] == 0:
            fault = "all its values are zero, and a duration needs a positive mean"
        elif self.variance[row] == 0:
            fault = (
                f"all its values are {float(self.mean[row])!r}, and a constant needs infinitely "
                'many phases; errors="nearest" gives an Erlang of max_phases phases'
            )
        else:
            return None
        return f"cannot fit the sample ({status.name}): {fault}."


def batch_fitter(mass_at_zero: bool) -> Callable[..., ECBatch | MinimalAPHBatch]:
    return fit_many if _allows(mass_at_zero) else fit_aph_many


def observation_errors(options: Mapping[str, Any]) -> Literal["raise", "mask"]:
    """What a bad observation does. A batch under "nearest" masks what it cannot adjust."""
    return "mask" if options.get("errors") in ("mask", "nearest") else "raise"


def _check_keywords(mass_at_zero: bool, options: Mapping[str, Any]) -> None:
    if "form" in options:
        raise TypeError("observations have no form; leave it out, or pass moments to fit")
    if "method" in options and not mass_at_zero:
        raise ValueError("the fit without mass at zero has only one method; leave method out")


def _allows(mass_at_zero: object) -> bool:
    if not isinstance(mass_at_zero, bool | np.bool_):
        raise TypeError(f"mass_at_zero must be True or False, got {mass_at_zero!r}")
    return bool(mass_at_zero)


def _shown(label: object) -> str:
    return repr(str(label)) if isinstance(label, str) else str(label)
