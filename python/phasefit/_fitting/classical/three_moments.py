"""The three-moment fits of Whitt (1982), Telek and Heindl (2003) and Johnson and Taaffe (1989).

The first two write the duration as an exponential of mean 1 times an independent scale that takes
two values. Unlike that of `fit_erlangs`, the scale may have a negative weight.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from phasefit._common.arguments import whole_number
from phasefit._common.errors import MomentError
from phasefit._common.status import Status
from phasefit._common.types import Whole
from phasefit._distributions import LARGEST_ORDER, Coxian, Erlang, Hyperexponential, PhaseType
from phasefit._fitting.classical.target import TargetMoments, read_target
from phasefit._fitting.erlangs import fit_erlangs
from phasefit._fitting.messages import least_erlangs_order
from phasefit._fitting.options import MAX_PHASES, Form


def fit_whitt(
    mu1: float, mu2: float, mu3: float, *, form: Form = "raw", rtol: float | None = None
) -> Hyperexponential:
    """The hyperexponential law of two branches with these three moments.

    It exists where `m2 > 2` and `m3 > 1.5 * m2`. An exponential's moments give one branch.

    Args:
        mu1, mu2, mu3, form, rtol: As for `fit`.

    Returns:
        The law, with the faster branch first and no mass at zero. Its moments are as accurate as
        those of `fit`.

    Raises:
        MomentError: If the moments have no fit at all, or lie outside this region (`UNDEFINED`).

    References:
        Whitt (1982).

    Examples:
        >>> law = pf.fit_whitt(1.75, 9.5, 100.5)
        >>> law.weights, law.rates
        (array([0.75, 0.25]), array([1.  , 0.25]))
    """
    target = read_target({"mu1": mu1, "mu2": mu2, "mu3": mu3}, form, rtol)
    if target.erlang_order() == 1:
        return Hyperexponential([1.0], target.rates(1))
    if least_erlangs_order(target.values, target.options) > 1:
        raise _outside(target, "a two-branch hyperexponential needs m2 > 2 and m3 > 1.5 m2")
    scale = _two_values(*_scale_moments(target))
    return Hyperexponential(_weights(target, scale), target.rates(scale.low, scale.high))


def fit_telek_heindl(
    mu1: float, mu2: float, mu3: float, *, form: Form = "raw", rtol: float | None = None
) -> Coxian:
    """The Coxian law of two phases with these three moments.

    Its region is that of all two-phase laws without mass at zero:

    - For `1.5 <= m2 < 2`, `m3` runs from `(9*m2 - 12 + 3*sqrt(2)*(2 - m2)**1.5) / m2` to
      `6*(m2 - 1) / m2`, both included.
    - For `m2 = 2`, `m3` is 3. This is the exponential, which gets one phase.
    - For `m2 > 2`, `m3` is above `1.5 * m2`.

    Args:
        mu1, mu2, mu3, form, rtol: As for `fit`.

    Returns:
        The law, with the faster phase first and no mass at zero. Its moments are as accurate as
        those of `fit`.

    Raises:
        MomentError: If the moments have no fit at all, or lie outside this region (`UNDEFINED`).

    References:
        Telek and Heindl (2003).

    Examples:
        >>> law = pf.fit_telek_heindl(*pf.Coxian([2, 0.5], [0.25]).moments())
        >>> law.rates, law.continue_probabilities
        (array([2. , 0.5]), array([0.25]))
    """
    target = read_target({"mu1": mu1, "mu2": mu2, "mu3": mu3}, form, rtol)
    order = target.erlang_order()
    if order in (1, 2):
        return Coxian(target.rates(*[1 / order] * order), [1.0] * (order - 1))
    if target.scv >= 1 - target.scv_slack:
        if least_erlangs_order(target.values, target.options) > 1:
            rule = "from m2 = 2 on, a two-phase Coxian needs m2 > 2 and m3 > 1.5 m2"
            raise _outside(target, rule)
        scale = _two_values(*_scale_moments(target))
    else:
        scale = _two_values(*_clamped_scale_moments(target))
    onward = min(scale.below / scale.high, 1.0)
    rates = target.rates(scale.low, scale.high)
    target.check_range(onward, onward * rates[0])
    return Coxian(rates, [onward])


def fit_johnson_taaffe(
    mu1: float,
    mu2: float,
    mu3: float,
    *,
    form: Form = "raw",
    rtol: float | None = None,
    max_phases: Whole = MAX_PHASES,
) -> PhaseType | Erlang:
    """The mixture of two Erlangs of the least common order that has these three moments.

    This is `fit_erlangs` at the least order `k` with `m2 > (k+1)/k` and `m3 > m2 * (k+2)/(k+1)`. It
    exists for any `m3 > m2 > 1`.

    Args:
        mu1, mu2, mu3, form, rtol: As for `fit`.
        max_phases: The limit on the phases of both Erlangs together.

    Returns:
        A `PhaseType` of `2 * k` phases, of which the first `k` are the faster Erlang. An Erlang's
        moments give that `Erlang`. There is no mass at zero, and the moments are as accurate as
        those of `fit`.

    Raises:
        MomentError: If the moments have no fit, or it needs more than `max_phases`.

    References:
        Johnson and Taaffe (1989).

    Examples:
        >>> law = pf.fit_johnson_taaffe(4.5, 30, 270)
        >>> law.alpha, -law.S.diagonal()
        (array([0.5, 0. , 0. , 0.5, 0. , 0. ]), array([1. , 1. , 1. , 0.5, 0.5, 0.5]))
    """
    from scipy import sparse

    max_phases = whole_number("max_phases", max_phases, most=LARGEST_ORDER)
    target = read_target({"mu1": mu1, "mu2": mu2, "mu3": mu3}, form, rtol)
    least = least_erlangs_order(target.values, target.options)
    target.check_range(least)
    order = int(least)
    if order == target.erlang_order():
        target.check_phases(order, max_phases)
        return Erlang(order, *target.rates(1 / order))
    target.check_phases(2 * order, max_phases, "use fit_aph, which needs fewer")
    law = fit_erlangs(
        *target.values, order=order, form=form, rtol=target.options.rtol, max_phases=max_phases
    )
    alpha = np.zeros(2 * order)
    alpha[::order] = 1 - law.p, law.p
    rates = np.repeat([law.fast_rate, law.slow_rate], order)
    onward = rates[:-1].copy()
    onward[order - 1] = 0
    return PhaseType(alpha, sparse.diags_array([-rates, onward], offsets=[0, 1]))


class _TwoValues(NamedTuple):
    """The values of a scale of mean 1, and their distances from 1."""

    low: float
    high: float
    below: float
    above: float


def _scale_moments(target: TargetMoments) -> tuple[float, float]:
    """The variance of the scale, and the product of its two values."""
    variance, rise = (target.scv - 1) / 2, (2 * target.rise - 1) / 3
    return variance, (1 + variance) / variance * (1 + variance) * rise


def _clamped_scale_moments(target: TargetMoments) -> tuple[float, float]:
    """`_scale_moments` of a Coxian with an SCV below 1, moved onto a border missed by rounding.

    The slow value then has a weight above 1 and the fast one a negative weight.
    """
    if target.scv < 0.5:
        raise _outside(target, "a two-phase Coxian needs m2 >= 1.5")
    variance, product = _scale_moments(target)
    # At one end both phases are always visited; at the other their rates are equal.
    ends = -variance, (1 - math.sqrt(-variance)) ** 2
    highest, lowest = (0.5 + 1.5 * end * variance / (1 + variance) ** 2 for end in ends)
    if not lowest - target.rise_slack <= target.rise <= highest + target.rise_slack:
        low, high = (target.m2 * (1 + rise) for rise in (lowest, highest))
        raise _outside(target, f"at this m2 a two-phase Coxian needs {low!r} <= m3 <= {high!r}")
    return variance, min(max(product, ends[0]), ends[1])


def _two_values(variance: float, product: float) -> _TwoValues:
    """Solve above * below = variance and low * high = product. Small roots come by division."""
    gap = product + variance - 1  # above - below
    if variance > 0:
        root = math.hypot(gap, 2 * math.sqrt(variance))
    else:
        root = math.sqrt(max(gap * gap + 4 * variance, 0))
    far = (abs(gap) + root) / 2
    below, above = (variance / far, far) if gap > 0 else (far, variance / far)
    return _TwoValues(product / (1 + above), 1 + above, below, above)


def _weights(target: TargetMoments, scale: _TwoValues) -> list[float]:
    weights = [distance / (scale.below + scale.above) for distance in (scale.above, scale.below)]
    target.check_range(*weights)
    return weights


def _outside(target: TargetMoments, rule: str) -> MomentError:
    return target.refusal(
        Status.UNDEFINED,
        f"{rule}, but m2 is {target.m2!r} and m3 is {target.m3!r}",
        "use fit or fit_aph, which add phases as needed",
    )
