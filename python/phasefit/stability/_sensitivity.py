"""How much the moments of an EC law amplify errors in its parameters."""

from __future__ import annotations

from typing import Literal, NamedTuple, get_args

import numpy as np

from phasefit._common.arguments import check_choice
from phasefit._common.columns import aligned_empty
from phasefit._common.threads import thread_count
from phasefit._common.types import Reals, Whole
from phasefit._core import stability as core
from phasefit._distributions import EC, kind_of
from phasefit._fitting import ECBatch

Kind = Literal["bound", "exact"]


class Sensitivity(NamedTuple):
    """The relative errors of the mean, m2 and m3, as multiples of that of the parameters."""

    mean: Reals
    m2: Reals
    m3: Reals


def sensitivity(
    fit: EC | ECBatch, kind: Kind = "bound", *, threads: Whole | None = None
) -> Sensitivity:
    """The first-order amplification of relative errors in the five real parameters of `fit`.

    One law gives NumPy scalars. A batch gives arrays of its shape and type, with NaN in the rows
    that hold no distribution.

    Args:
        kind: "bound" is the bound of the report's Appendix B, with its misprints corrected.
            "exact" is what the worst signs really do, and never exceeds 3, 10 and 12.
        threads: as in `fit_many`.
    """
    check_choice("kind", kind, get_args(Kind))
    if not isinstance(fit, EC | ECBatch):
        raise TypeError(
            f"fit must be an EC or an ECBatch, not {kind_of(fit)}; make one with fit or fit_many"
        )
    reals = fit.lambda_y, fit.lambda_x1, fit.lambda_x2, fit.p_x
    n = np.require(fit.n, np.int32, ["C", "A"])
    inputs = n, *(np.require(values, requirements=["C", "A"]) for values in reals)
    results = tuple(aligned_empty(n.shape, inputs[-1].dtype) for _ in Sensitivity._fields)
    core.sensitivity(inputs, results, kind == "exact", thread_count(threads))
    return Sensitivity(*(result[()] for result in results))
