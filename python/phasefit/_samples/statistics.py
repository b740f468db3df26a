"""From the statistics of samples to their fits, with errors that speak of the samples."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from phasefit._common.errors import MomentError, Remedy, WayOut, moved, refusal
from phasefit._common.status import Status
from phasefit._common.types import Floats
from phasefit._fitting import AnyBatch, AnyFit, Fitter, OwnForm

_FAULTS = {
    Status.NOT_FINITE: "it is empty, has no weight, or holds a missing or infinite entry",
    Status.NOT_POSITIVE: "it holds a negative entry",
    Status.OUT_OF_RANGE: "its variance or total weight is beyond float64",
}


class Statistics(NamedTuple):
    """Arrays with an entry for each sample. The numbers are NaN where `status` is not OK."""

    mean: Floats
    scv: Floats
    height: Floats  # m3 - (2 m2 - 1)
    status: NDArray[np.uint8]

    def fit_one(self, fitter: Fitter) -> AnyFit:
        """The fit to the only sample."""
        try:
            return fitter.one(self.mean[0], self.scv[0], self.height[0], form=OwnForm.SHAPE)
        except MomentError as error:
            raise self._fault((0,), error.status) or error from None

    def fit_each(self, fitter: Fitter, labels: NDArray[Any] | None = None) -> AnyBatch:
        """A batch with a row for each sample."""
        try:
            fits = fitter.many(self.mean, self.scv, self.height, form=OwnForm.SHAPE)
        except MomentError as error:
            row = error.index or ()
            group = "" if labels is None else f"group {_shown(labels[row])}"
            remedies = [Remedy.MASK] if self.mean.size > 1 else []
            fault = self._fault(row, error.status, *remedies)
            raise moved(fault or error, group, index=row) from None
        if self.status.any():
            np.copyto(fits.status, self.status, where=self.status != Status.OK)
        for row in fits._failures:
            if fault := self._fault(row, Status(fits.status[row])):
                fits._failures[row] = lambda _, known=fault: known  # type: ignore[misc]
        return fits

    def _fault(self, row: tuple[int, ...], status: Status, *ways_out: WayOut) -> MomentError | None:
        """The error in terms of the sample, where its data is at fault rather than its moments."""
        way_out: WayOut = "correct the data"
        if self.status[row]:
            status = Status(int(self.status[row]))
            fault = _FAULTS[status]
            way_out = "rescale the data" if status is Status.OUT_OF_RANGE else way_out
        elif self.mean[row] == 0:
            fault = "all its values are zero, and a duration needs a positive mean"
        elif self.scv[row] == 0:
            value, way_out = float(self.mean[row]), Remedy.NEAREST
            fault = f"all its values are {value!r}, and a constant needs infinitely many phases"
        else:
            return None
        return refusal(
            status, f"cannot fit the sample ({status.name}): {fault}", way_out, *ways_out
        )


def _shown(label: object) -> str:
    return repr(str(label)) if isinstance(label, str) else str(label)
