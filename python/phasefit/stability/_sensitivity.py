"""How much the moments of an EC law amplify errors in its parameters."""

from typing import Any, Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray

from phasefit._common.arguments import check_choice
from phasefit._common.columns import aligned_empty
from phasefit._common.threads import thread_count
from phasefit._core import stability as core
from phasefit._distributions import EC
from phasefit._fitting import ECBatch

Kind = Literal["bound", "exact"]


class Sensitivity(NamedTuple):
    """The relative errors of the mean, m2 and m3, as multiples of that of the parameters."""

    mean: NDArray[np.floating[Any]]
    m2: NDArray[np.floating[Any]]
    m3: NDArray[np.floating[Any]]


Sensitivity.__module__ = "phasefit.stability"


def sensitivity(
    fit: EC | ECBatch, kind: Kind = "bound", *, threads: int | None = None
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
            f"fit must be an EC or an ECBatch, not {type(fit).__name__}; "
            "make one with fit or fit_many"
        )
    reals = fit.lambda_y, fit.lambda_x1, fit.lambda_x2, fit.p_x
    n = np.require(fit.n, np.int32, ["C", "A"])
    inputs = n, *(np.require(values, requirements=["C", "A"]) for values in reals)
    results = tuple(aligned_empty(n.shape, inputs[-1].dtype) for _ in Sensitivity._fields)
    core.sensitivity(inputs, results, kind == "exact", thread_count(threads))
    return Sensitivity(*(result[()] for result in results))
