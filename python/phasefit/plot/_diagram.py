"""The Markov chain of an EC law."""

from itertools import pairwise

from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import Circle, FancyArrowPatch

from phasefit._common.errors import counted
from phasefit._distributions import EC, kind_of
from phasefit.plot._style import BLACK, BLUE, ORANGE, axes_or_new

_INCHES_APART = 1.45
_RADIUS = 0.3  # of a phase; neighbours are 1 apart
_TERMINAL_RADIUS = 0.05
_MOST_ERLANG_DRAWN = 3
_COLOURS = {"Y": BLUE, "X1": ORANGE, "X2": ORANGE}


def phase_diagram(fit: EC, *, ax: Axes | None = None) -> Axes:
    """Draw the phases of an `EC` law, with their rates and the probability of each way.

    Args:
        fit: The law. More than three Erlang phases are drawn as two and a gap.
        ax: The axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Examples:
        >>> pf.plot.phase_diagram(pf.fit(1, 1.4, 3)).get_title()
        'Erlang-Coxian law of 4 phases'
    """
    if not isinstance(fit, EC):
        raise TypeError(f"fit must be one EC, such as fit(1, 3, 20), not {kind_of(fit)}")
    erlang_phases = max(fit.n - 2, 0)
    erlang: list[tuple[str, float] | None] = [("Y", fit.lambda_y)]
    erlang *= min(erlang_phases, _MOST_ERLANG_DRAWN)
    if erlang_phases > _MOST_ERLANG_DRAWN:
        erlang[1] = None
    phases = [*erlang, ("X1", fit.lambda_x1), ("X2", fit.lambda_x2)][: len(erlang) + min(fit.n, 2)]
    first_coxian, end = len(erlang) + 1, len(phases) + 1

    inches = _INCHES_APART * (end + 0.9)
    ax = axes_or_new(ax, (max(inches, 4.8), 3.0))
    # In narrow axes the text must shrink with the circles.
    size = min(9, 12 * ax.bbox.width / ax.figure.dpi / inches)

    def write(x: float, y: float, text: str) -> None:
        ax.text(x, y, text, ha="center", va="center", size=size)

    def bypass(x: float, y: float, height: float, label: str) -> None:
        """A way from (x, y) to the end of the chain, above or below the phases."""
        side = 1 if height > 0 else -1
        ax.plot([x, x, end], [y, height, height], color=BLACK, lw=1)
        _arrow(ax, (end, height), (end, side * _TERMINAL_RADIUS))
        write((x + end) / 2, height + side * 0.11, label)

    for x, phase in enumerate(phases, 1):
        if phase is None:
            write(x, 0, r"$\bullet\ \bullet\ \bullet$")
        else:
            colour = _COLOURS[phase[0]]
            ax.add_patch(Circle((x, 0), _RADIUS, fc=to_rgba(colour, 0.2), ec=colour, lw=1.5))
            write(x, 0, f"$\\lambda_{{{phase[0]}}}$\n{phase[1]:.4g}")
    for x, name in ((0, "start"), (end, "end")):
        ax.add_patch(Circle((x, 0), _TERMINAL_RADIUS, color=BLACK))
        write(x + (0.25 if x else -0.25), 0, name)
    radii = [_TERMINAL_RADIUS, *[_RADIUS] * len(phases), _TERMINAL_RADIUS]
    for x, (before, after) in enumerate(pairwise(radii)):
        _arrow(ax, (x + before, 0), (x + 1 - after, 0))

    write(0.35, 0.18, f"$p$\n{_probability(fit.p)}")
    if fit.p < 1:
        bypass(0, -_TERMINAL_RADIUS, -0.62, "$1 - p$")
    if fit.n > 1:
        write(first_coxian + 0.5, -0.36, f"$p_X$\n{_probability(fit.p_x)}")
        if fit.p_x < 1:
            bypass(first_coxian, _RADIUS, 0.5, "$1 - p_X$")
    if erlang:
        ax.plot([0.7, 0.7, *[len(erlang) + 0.3] * 2], [0.42, 0.5, 0.5, 0.42], color=BLUE, lw=1)
        write((1 + len(erlang)) / 2, 0.61, f"Erlang, {counted(erlang_phases, 'phase')}")
    ax.set(xlim=(-0.45, end + 0.45), ylim=(-0.9 if fit.p < 1 else -0.6, 0.8), aspect="equal")
    ax.set_title(f"Erlang-Coxian law of {counted(fit.n, 'phase')}", size=11)
    ax.set_axis_off()
    return ax


def _arrow(ax: Axes, start: tuple[float, float], end: tuple[float, float]) -> None:
    ax.add_patch(
        FancyArrowPatch(
            start, end, arrowstyle="-|>", mutation_scale=12, shrinkA=0, shrinkB=0, color=BLACK
        )
    )


def _probability(value: float) -> str:
    """Four digits, unless they would pass an uncertain step off as certain."""
    return f"1 - {1 - value:.1e}" if 0.9999 < value < 1 else f"{value:.4g}"
