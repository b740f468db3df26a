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
"""The choices of `kind` in `sensitivity`, for annotations."""


class Sensitivity(NamedTuple):
    """The relative errors of a law's moments, as multiples of that of its parameters.

    Attributes:
        mean, m2, m3: The factors for the mean and the two normalized moments, from `sensitivity`.

    Examples:
        >>> print("{:.0f} {:.0f} {:.0f}".format(*pf.stability.sensitivity(pf.fit(1, 2, 6))))
        2 5 9
    """

    mean: Reals
    m2: Reals
    m3: Reals


def sensitivity(
    fit: EC | ECBatch, kind: Kind = "bound", *, threads: Whole | None = None
) -> Sensitivity:
    """How much the moments of an `EC` law amplify relative errors in its parameters.

    Let each of `p`, `lambda_y`, `lambda_x1`, `lambda_x2` and `p_x` be off by a relative eps at
    most. To first order the mean, `m2` and `m3` are then off by at most eps times the result.

    Args:
        fit: An `EC` or an `ECBatch`, from any method.
        kind: "bound" is the published bound, which has no upper limit. "exact" is the sum of
            `abs(d ln f / d ln parameter)` over the parameters, which the worst signs attain. It is
            at most 3, 10 and 12.
        threads: The most threads to start, as for `pf.fit_many`.

    Returns:
        A `Sensitivity`. A batch gives arrays of its shape and type, with NaN in the rows that hold
        no law.

    Raises:
        TypeError: If `fit` is neither an `EC` nor an `ECBatch`.

    Notes:
        Results are finite and right to 32 epsilons for every fit. For a law that you build
        yourself, that needs rates within a factor of 1e140 of each other (1e9 in float32). Like the
        published formulas, the bound depends on `lambda_x2` even when `p_x` is 0. For the fit to an
        exponential law it is 2, 5 and 9.

    References:
        Osogami and Harchol-Balter (2003), the report, Appendix B, with its misprints corrected.

    Examples:
        >>> fits = pf.fit_many(1, [3, 1.4, 0.5], [20, 3, 1], method="stable", errors="mask")
        >>> pf.stability.sensitivity(fits).m3.round(2)
        array([16.12, 25.38,   nan])
        >>> pf.stability.sensitivity(fits, "exact").m3.round(2)
        array([3.64, 2.48,  nan])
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
