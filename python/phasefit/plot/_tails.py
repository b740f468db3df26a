"""How closely stand-ins follow a heavy-tailed law."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes

from phasefit._common.arguments import proper_fraction
from phasefit._common.errors import InputError
from phasefit._common.types import Floats, LawLike
from phasefit._common.underflow import tolerates_underflow
from phasefit._service_times import Service, read_service
from phasefit.plot._style import GREY, PALETTE, axes_or_new, plain_legend, plot_named

_StandIns = LawLike | Sequence[LawLike] | Mapping[str, LawLike]


def tail_ratio(
    service: LawLike, stand_ins: _StandIns, *, tail: float = 1e-7, ax: Axes | None = None
) -> Axes:
    """Plot each stand-in's survival function over that of `service`.

    Args:
        service: Any law that `pf.heavytails` takes.
        stand_ins: Such a law, a list of them, or a mapping from labels to them.
        tail: The plot ends at the time that `service` exceeds with this probability.
        ax: The axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Raises:
        ValueError: If `stand_ins` is empty, `tail` gives no finite and positive time, or a law has
            negative values or a mean that is 0 or infinite.

    Examples:
        >>> from scipy import stats
        >>> lomax = stats.lomax(1.4)
        >>> ax = pf.plot.tail_ratio(lomax, {"Weibull": pf.heavytails.match_weibull(lomax, 1e-3)})
        >>> ax.get_ylabel()
        'P(stand-in > x) / P(service > x)'
    """
    ax = _plot_ratios(service, stand_ins, tail, lambda law, time: law.sf(time), ax)
    ax.set(xlabel="time x", ylabel="P(stand-in > x) / P(service > x)")
    return ax


def covariance_ratio(
    service: LawLike, stand_ins: _StandIns, *, tail: float = 1e-7, ax: Axes | None = None
) -> Axes:
    """Plot the M/G/infinity autocovariance under each stand-in over that under `service`.

    Both queues are in equilibrium, with one arrival rate.

    Args:
        service, stand_ins, tail, ax: As for `tail_ratio`.

    Returns:
        The axes.

    Examples:
        >>> from scipy import stats
        >>> lomax = stats.lomax(1.4)
        >>> ax = pf.plot.covariance_ratio(lomax, pf.heavytails.match_lognormal(lomax, 1e-3))
        >>> ax.get_xlabel()
        'lag'
    """
    ax = _plot_ratios(service, stand_ins, tail, lambda law, lag: law.mean * law.residual(lag), ax)
    ax.set(xlabel="lag", ylabel="autocovariance with stand-in / with service")
    return ax


@tolerates_underflow
def _plot_ratios(
    service: LawLike,
    stand_ins: _StandIns,
    tail: float,
    quantity: Callable[[Service, Floats], Floats],
    ax: Axes | None,
) -> Axes:
    original, others = read_service(service), _labelled(stand_ins)
    last = original.time_at(original.sf, proper_fraction("tail", tail))
    if not 0 < last < np.inf:
        raise ValueError(f"{original.law.name} exceeds no finite, positive time that often")
    times = np.geomspace(min(original.mean, last) / 1000, last, 400)
    reference = quantity(original, times)
    times, reference = times[reference > 0], reference[reference > 0]

    ax = axes_or_new(ax)
    ax.axhline(1, color=GREY, linewidth=0.8)
    for number, (label, other) in enumerate(others):
        ratio = quantity(other, times) / reference
        plot_named(ax, label, times, ratio, color=PALETTE[number % len(PALETTE)])
    ax.set_xscale("log")
    plain_legend(ax, loc="upper left", frameon=False)
    ax.set_ylim(0, ax.dataLim.ymax * (1.05 + 0.09 * len(others)))  # room for the legend
    return ax


def _labelled(stand_ins: _StandIns) -> list[tuple[str, Service]]:
    if isinstance(stand_ins, Mapping):
        pairs = [(str(label), read_service(law, "a stand-in")) for label, law in stand_ins.items()]
    else:
        laws = stand_ins if isinstance(stand_ins, list | tuple) else [stand_ins]
        pairs = [(m.law.name, m) for m in (read_service(law, "a stand-in") for law in laws)]
    if not pairs:
        raise InputError("stand_ins is empty", "pass at least one law to compare with service")
    return pairs
