"""What the plots have in common."""

from typing import Any
from weakref import WeakKeyDictionary

from matplotlib.artist import Artist
from matplotlib.axes import Axes

# Okabe and Ito's palette, whose colours stay apart under every common colour blindness.
BLUE = "#0072B2"
ORANGE = "#E69F00"
GREEN = "#009E73"
VERMILION = "#D55E00"
SKY = "#56B4E9"
PURPLE = "#CC79A7"
YELLOW = "#F0E442"
BLACK = "#000000"
GREY = "#999999"
PALETTE = (BLUE, ORANGE, GREEN, VERMILION, SKY, PURPLE, YELLOW, BLACK)

_USERS_LABELS: WeakKeyDictionary[Artist, str] = WeakKeyDictionary()


def is_axes(ax: object) -> bool:
    """Other libraries' stand-ins for axes count too."""
    return hasattr(ax, "plot")


def axes_or_new(ax: Axes | None, size: tuple[float, float] = (6.4, 4.4)) -> Axes:
    """`ax`, or the axes of a new figure."""
    if ax is not None and is_axes(ax):
        return ax
    if ax is not None:
        raise TypeError(
            f"ax must be one Matplotlib axes, not {type(ax).__name__}; leave it out for a new "
            "figure"
        )
    import matplotlib.pyplot as plt

    return plt.subplots(figsize=size, layout="constrained")[1]


def plot_named(ax: Axes, label: str, *data: Any, **style: Any) -> None:
    """Draw a line whose label the user wrote, for `plain_legend`."""
    (line,) = ax.plot(*data, label=label, **style)
    _USERS_LABELS[line] = label


def plain_legend(ax: Axes, **options: Any) -> None:
    """Users' labels are shown even with a leading underscore, and never read as TeX."""
    named = [line for line in ax.lines if line in _USERS_LABELS]
    others = [handle for handle in ax.get_legend_handles_labels()[0] if handle not in named]
    labels = [str(handle.get_label()) for handle in others] + [""] * len(named)
    texts = ax.legend([*others, *named], labels, **options).get_texts()
    for text, line in zip(texts[len(others) :], named, strict=True):
        text.set(text=_USERS_LABELS[line], parse_math=False, usetex=False)
