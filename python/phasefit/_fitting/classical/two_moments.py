"""The standard fits to a mean and a variance, which use the fewest phases possible."""

from __future__ import annotations

import math
from typing import Literal

from phasefit._common.arguments import check_choice, whole_number
from phasefit._common.types import Whole
from phasefit._distributions import EC, LARGEST_ORDER, Coxian, Erlang, Hyperexponential
from phasefit._fitting.classical.target import TargetMoments, read_target
from phasefit._fitting.options import MAX_PHASES, Form


def fit_two_moments(
    mu1: float,
    mu2: float,
    *,
    method: Literal["coxian", "hyperexponential"] = "coxian",
    form: Form = "raw",
    rtol: float | None = None,
    max_phases: Whole = MAX_PHASES,
) -> Erlang | EC | Coxian | Hyperexponential:
    """The law with the fewest phases that has these two moments and no mass at zero.

    Args:
        mu1, mu2: The two moments, in the given `form`.
        method: The class of the result where the SCV is above 1: "coxian" or "hyperexponential".
        form: What the numbers are: "raw" moments; "normalized", for the mean and `m2`; or "stats",
            for the mean and variance.
        rtol, max_phases: As for `fit`.

    Returns:
        A law whose two moments are as accurate as those of `fit`. Its class depends on the SCV.

        - At `1/k`, it is the `Erlang` of `k` phases.
        - Between `1/k` and `1/(k-1)`, it is an `EC` with one rate and a `p` of 1. That is an Erlang
          of `k - 1` phases or, with probability `p_x`, of `k`.
        - Above 1, it is a `Coxian` or a `Hyperexponential` whose two phases each carry half of the
          mean.

    Raises:
        MomentError: If the moments have no fit, or it needs more than `max_phases`.

    Examples:
        >>> pf.fit_two_moments(1, 4, form="stats").rates
        array([2.  , 0.25])
        >>> pf.fit_two_moments(1, 0.3, form="stats").n
        4
    """
    check_choice("method", method, ("coxian", "hyperexponential"))
    max_phases = whole_number("max_phases", max_phases, most=LARGEST_ORDER)
    target = read_target({"mu1": mu1, "mu2": mu2}, form, rtol)
    order = target.erlang_order()
    phases = order or max(math.ceil(1 / target.scv), 2)
    target.check_phases(phases, max_phases)
    if order:
        return Erlang(order, *target.rates(1 / order))
    if target.scv < 1:
        return _adjacent_erlangs(target, phases)
    return _coxian(target) if method == "coxian" else _balanced_hyperexponential(target)


def _adjacent_erlangs(target: TargetMoments, n: int) -> EC:
    """n - 1 phases and, with probability p_x, one more of the same rate."""
    # The root of the quadratic for p_x, rather than for 1 - p_x, has only positive terms.
    room = 1 - (n - 1) * target.scv
    p_x = min((room + math.sqrt(n * room)) / target.m2, 1.0)
    (rate,) = target.rates(1 / (n - 1 + p_x))
    return EC(n, 1.0, rate, rate, rate, p_x)


def _coxian(target: TargetMoments) -> Coxian:
    """Marie's choice: each phase carries half of the mean."""
    onward = 0.5 / target.scv
    target.check_range(onward)
    return Coxian(target.rates(0.5, target.scv), [onward])


def _balanced_hyperexponential(target: TargetMoments) -> Hyperexponential:
    """Each branch carries half of the mean."""
    root = math.sqrt((target.scv - 1) / target.m2)
    likely, rare = (1 + root) / 2, 1 / target.m2 / (1 + root)  # (1 - root) / 2 would cancel
    target.check_range(rare)
    return Hyperexponential([likely, rare], target.rates(0.5 / likely, 0.5 / rare))
