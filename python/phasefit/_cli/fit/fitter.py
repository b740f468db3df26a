"""The fitting options of a run. This module does not need PyArrow."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from phasefit._fitting import ECBatch, MinimalAPHBatch
from phasefit._samples.statistics import batch_fitter

Batch = ECBatch | MinimalAPHBatch


@dataclass(frozen=True)
class Fitter:
    """A kind of fit, and the keywords for `fit_many` or `fit_aph_many`."""

    mass_at_zero: bool
    keywords: dict[str, Any]

    def fit(self, columns: list[NDArray[Any]], form: str, spread: str) -> Batch:
        """Fit three columns. In the "stats" form, `spread` says what the second holds."""
        first, second, third = columns
        keywords = {"dtype": np.result_type(*columns), **self.keywords}
        if form == "stats" and spread != "variance":
            second = _variance(first.astype(np.float64), second.astype(np.float64), spread)
        return batch_fitter(self.mass_at_zero)(first, second, third, form=form, **keywords)


def _variance(mean: NDArray[Any], value: NDArray[Any], spread: str) -> NDArray[Any]:
    """A negative spread stays negative, and an overflow infinite, so that the fit refuses them."""
    with np.errstate(all="ignore"):
        return np.asarray(value * np.abs(value) if spread == "std" else value * mean * mean)
