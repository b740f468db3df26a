"""What each further server does to the tail of the wait."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from typing import Literal

import numpy as np
from matplotlib.axes import Axes

from phasefit._common.errors import InputError, counted
from phasefit._common.seeds import Seed
from phasefit._common.types import Durations, LawLike, NanPolicy, Times, Whole
from phasefit._common.underflow import tolerates_underflow
from phasefit._distributions import Distribution
from phasefit.plot._style import BLACK, GREY, PALETTE, YELLOW, axes_or_new
from phasefit.queues._internal import Demand, Goal, TimeLimit, server_count

_LOWEST_SHARE = 1e-3  # unless the target asks for less
_POINTS = 200
_COLORS = [color for color in PALETTE if color != YELLOW]  # too pale for a thin line


@tolerates_underflow
def wait_tail(
    arrivals: Distribution | Times,
    service: LawLike | Durations,
    servers: Whole | Iterable[Whole],
    *,
    target: TimeLimit | None = None,
    percentile: float | None = None,
    service_level: float | None = None,
    of: Literal["wait", "response"] = "wait",
    nan_policy: NanPolicy = "raise",
    random_state: Seed = None,
    ax: Axes | None = None,
) -> Axes:
    """Plot the share of jobs that wait longer than each time, for several numbers of servers.

    A target with its percentile or service level is a point, and the curves below it meet it.

    Args:
        arrivals, service: A model or a trace, as for `pf.queues.servers_needed`.
        servers: The numbers of servers, a curve each.
        target, percentile, service_level, of, nan_policy, random_state: As for that function.
        ax: The axes to draw on; by default those of a new figure.

    Returns:
        The axes. The legend says of each curve whether it is exact, simulated or replayed.

    Raises:
        InputError: If `servers` is empty, or too few for a model to be stable.

    Warns:
        RuntimeWarning: If a simulation of 32 million customers is too short to be trusted, or
            arrival times are in no order at all.

    Examples:
        >>> calls = pf.Erlang(1, 1 / 100)
        >>> ax = pf.plot.wait_tail(0.1, calls, [12, 13], target=20, service_level=0.8)
        >>> ax.get_legend_handles_labels()[1]
        ['12 servers (exact)', '13 servers (exact)', 'target: 80% within 20']
    """
    given = servers if isinstance(servers, Iterable) else [servers]
    counts = sorted({server_count(count) for count in given})
    if not counts:
        raise InputError("servers is empty", "give the numbers to compare, such as range(12, 16)")
    goal = Goal.read(0 if target is None else target, percentile, service_level, of)
    demand = Demand.read(arrivals, service, goal, random_state, nan_policy)
    late = 1 - goal.share if goal.share else 0  # the share that may miss the target
    lowest = max(min(_LOWEST_SHARE, late / 10 or 1), 0.5 / demand.jobs)
    queues = [demand.trusted_queue(count, 1 / lowest) for count in counts]
    laws = [goal.times(queue) for queue in queues]
    end = max(laws[0].ppf(1 - lowest), 1.25 * goal.target) or queues[0].mean_response or 1
    times = np.linspace(0, end, _POINTS)

    ax = axes_or_new(ax)
    styles = itertools.cycle(itertools.product(("-", "--", ":"), _COLORS))
    for count, law, (line, color) in zip(counts, laws, styles, strict=False):
        label = f"{counted(count, 'server')} ({demand.method(count)})"
        ax.plot(times, law.sf(times), color=color, linestyle=line, label=label)
    ax.set(xlim=(0, end), ylim=(min(lowest, late or 1), 1), xlabel="time")
    ax.set(yscale="log", ylabel=f"share of jobs with a longer {of}")
    _mark(ax, None if target is None else goal.target, late)
    ax.grid(color=GREY, alpha=0.3, linewidth=0.5)
    ax.legend(loc="upper right")
    return ax


def _mark(ax: Axes, time: float | None, late: float) -> None:
    if time is not None:
        ax.axvline(time, color=GREY, linestyle=":", linewidth=1)
    if late:
        ax.axhline(late, color=GREY, linestyle=":", linewidth=1)
    if time is not None and late:
        label = f"target: {100 * (1 - late):.10g}% within {time:g}"
        ax.plot(time, late, "o", color=BLACK, markerfacecolor="white", label=label)
