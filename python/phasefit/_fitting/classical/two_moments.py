"""The standard fits to a mean and a variance, which use the fewest phases possible."""

from __future__ import annotations

import math
from typing import Literal

from phasefit._common.arguments import check_choice, whole_number
from phasefit._common.types import Whole
from phasefit._distributions import EC, LARGEST_ORDER, Coxian, Erlang, Hyperexponential
from phasefit._fitting.classical.target import Target, read_target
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
    """Match two moments with the fewest phases and no mass at zero.

    The numbers are raw moments, or the mean and m2 if `form` is "normalized", or the mean and
    variance if it is "stats". An SCV of 1/k gives an `Erlang`; any other below 1 gives a mixture of
    two adjacent Erlangs, as an `EC`. Above 1, `method` chooses between a two-phase "coxian" and a
    "hyperexponential" with balanced means.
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


def _adjacent_erlangs(target: Target, n: int) -> EC:
    """n - 1 phases and, with probability p_x, one more of the same rate."""
    # The root of the quadratic for p_x, rather than for 1 - p_x, has only positive terms.
    room = 1 - (n - 1) * target.scv
    p_x = min((room + math.sqrt(n * room)) / target.m2, 1.0)
    (rate,) = target.rates(1 / (n - 1 + p_x))
    return EC(n, 1.0, rate, rate, rate, p_x)


def _coxian(target: Target) -> Coxian:
    """Marie's choice: each phase carries half of the mean."""
    onward = 0.5 / target.scv
    target.check_range(onward)
    return Coxian(target.rates(0.5, target.scv), [onward])


def _balanced_hyperexponential(target: Target) -> Hyperexponential:
    """Each branch carries half of the mean."""
    root = math.sqrt((target.scv - 1) / target.m2)
    likely, rare = (1 + root) / 2, 1 / target.m2 / (1 + root)  # (1 - root) / 2 would cancel
    target.check_range(rare)
    return Hyperexponential([likely, rare], target.rates(0.5 / likely, 0.5 / rare))
