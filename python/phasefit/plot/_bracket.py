"""Bounds closing in as moments are added."""

import math
from collections.abc import Iterable

from matplotlib.axes import Axes

from phasefit._common.arguments import real_number
from phasefit._common.errors import InputError
from phasefit.bounds import Basis, Bounds
from phasefit.plot._style import BLACK, BLUE, GREY, VERMILION, axes_or_new


def bracket(
    bounds: Iterable[Bounds], *, value: float | None = None, ax: Axes | None = None
) -> Axes:
    """Plot one queue's bounds against the number of moments that they use.

    Estimates get hollow markers, simulated sides bars of two standard errors, and an infinite side
    an arrow.

    Args:
        bounds: A `pf.bounds.Bounds` for each number of moments.
        value: A level to draw as a line, such as the answer for a fitted law.
        ax: The axes to draw on; by default those of a new figure.

    Returns:
        The axes, whose title says what the bounds rest on.

    Raises:
        ValueError: If `bounds` mixes quantities or families.

    Examples:
        >>> steps = [pf.bounds.n_sharing_response((0.9, 0.9), (1, 1), n) for n in (2, 4, 6)]
        >>> pf.plot.bracket(steps, value=6.2).get_title()
        'Over mixtures of exponentials: conjectured'
    """
    steps = _in_order(bounds)
    line = None if value is None else real_number("value", value)
    ax = axes_or_new(ax)
    orders = [step.order for step in steps]
    lowers = [step.lower for step in steps]
    uppers = [step.upper if step.upper < math.inf else math.nan for step in steps]
    ax.fill_between(orders, lowers, uppers, color=GREY, alpha=0.2, linewidth=0)
    for label, color, values, errors in (
        ("upper", VERMILION, uppers, [step.upper_standard_error for step in steps]),
        ("lower", BLUE, lowers, [step.lower_standard_error for step in steps]),
    ):
        ax.plot(orders, values, "o-", color=color, label=label)
        for step, y, error in zip(steps, values, errors, strict=True):
            if step.basis is Basis.ESTIMATE:
                ax.plot(step.order, y, "o", color=color, markerfacecolor="white")
            if error:
                ax.errorbar(step.order, y, 2 * error, color=color, capsize=5, zorder=3)
    for order in (step.order for step in steps if step.upper == math.inf):
        ax.annotate(
            "∞",
            xy=(order, 0.99),
            xytext=(order, 0.85),
            xycoords=ax.get_xaxis_transform(),
            color=VERMILION,
            horizontalalignment="center",
            arrowprops={"arrowstyle": "->", "color": VERMILION},
        )
    if any(step.basis is Basis.ESTIMATE for step in steps):
        ax.plot([], [], "o", color=BLACK, markerfacecolor="white", label=str(Basis.ESTIMATE))
    if line is not None:
        ax.axhline(line, color=BLACK, linestyle="--", linewidth=1, label=f"{line:.4g}")
    bases = [str(b) for b in Basis if b is not Basis.ESTIMATE and b in {s.basis for s in steps}]
    laws = "all laws" if steps[0].family == "atomic" else "mixtures of exponentials"
    ax.set_title(f"Over {laws}: {'; '.join(bases)}" if bases else f"Over {laws}", fontsize="medium")
    ax.set(xlabel="moments known", ylabel=steps[0].quantity, xticks=orders)
    ax.legend(loc="best")
    return ax


def _in_order(bounds: Iterable[Bounds]) -> list[Bounds]:
    steps = list(bounds) if isinstance(bounds, Iterable) else []
    if not steps or not all(isinstance(step, Bounds) for step in steps):
        raise TypeError(
            "bounds must hold a result of pf.bounds for each number of moments, such as "
            "[pf.bounds.mgk_wait(rate, moments[:n], servers) for n in (1, 2, 3)]"
        )
    if len({(step.quantity, step.family) for step in steps}) > 1:
        raise InputError("bounds mixes quantities or families", "plot each with a call of its own")
    return sorted(steps, key=lambda step: step.order)
