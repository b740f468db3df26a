"""What the plots on the plane of m2 and m3 share: panels, ranges and the user's own points."""

from collections.abc import Sequence
from typing import Any, TypedDict, TypeVar, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogFormatter
from numpy.typing import ArrayLike, NDArray

from phasefit._common.arguments import flag, float_array
from phasefit._common.columns import Columns
from phasefit._common.errors import InputError
from phasefit._common.types import Floats
from phasefit.plot._style import BLACK

Range = tuple[float, float]
Points = tuple[ArrayLike, ArrayLike]
Grid = NDArray[Any]  # of axes, which NumPy's types cannot say
Panels = Axes | Sequence[Axes] | Grid
Setting = TypeVar("Setting")

M2_LABEL = r"$m_2 = \mu_2\,/\,\mu_1^2$"
M3_LABEL = r"$m_3 = \mu_3\,/\,(\mu_1 \mu_2)$"

_MOST_LIMIT = 1e100  # Matplotlib's transforms overflow well before float64 does
_MANY_POINTS = 300
_ROOM = 0.035, 0.045  # that a label needs, as shares of the width and the height


class Plane:
    """The part of the plane on show. A range that is not given is `home`, widened to the points."""

    def __init__(
        self,
        points: Points | None,
        m2_range: Range | None,
        m3_range: Range | None,
        log: bool,
        home: tuple[Range, Range],
    ) -> None:
        self.points = read_points(points)
        self.log = flag("log", log)
        self.m2_range = read_range("m2_range", m2_range, self.log, home[0], self.points[0])
        self.m3_range = read_range("m3_range", m3_range, self.log, home[1], self.points[1])

    def m2_grid(self, count: int = 1000) -> Floats:
        return self._grid(self.m2_range, count)

    def m3_grid(self, count: int) -> Floats:
        return self._grid(self.m3_range, count)

    def capped(self, m3: ArrayLike) -> Floats:
        """`m3`, with whatever is far above the top brought near it, so that infinity is drawn."""
        low, high = self.m3_range
        return np.minimum(np.asarray(m3, np.float64), high + (high - low))

    def frame(self, ax: Axes) -> None:
        """Set the scales and labels, and dot the edges of the set of all nonnegative laws."""
        if self.log:
            ax.set(xscale="log", yscale="log")
            for axis, (low, high) in ((ax.xaxis, self.m2_range), (ax.yaxis, self.m3_range)):
                if high <= 1000 * low:
                    axis.set_major_formatter(LogFormatter())
                    axis.set_minor_formatter(LogFormatter())
        ax.set(xlim=self.m2_range, ylim=self.m3_range, xlabel=M2_LABEL, ylabel=M3_LABEL)
        far = max(self.m2_range[1], self.m3_range[1])
        ax.plot([1, 1, far], [far, 1, far], ":", color=BLACK, lw=1, label=r"$m_3 \geq m_2 \geq 1$")

    def label(self, ax: Axes, text: str, start: Range, end: Range, lift: float = 0) -> None:
        """Write `text` midway between two points (m2, m3), if both are on show and far apart."""
        ends = (ax.transScale + ax.transLimits).transform([start, end])
        if (abs(ends - 0.5) < 0.501).all() and (np.ptp(ends, axis=0) > _ROOM).any():
            x, y = ends.mean(axis=0)
            ax.text(x, y + lift, text, transform=ax.transAxes, ha="center", va="center")

    def at(self, across: float, up: float) -> Range:
        """The point (m2, m3) at these fractions of the width and the height."""
        return self.m2_grid(101)[round(100 * across)], self.m3_grid(101)[round(100 * up)]

    def _grid(self, limits: Range, count: int) -> Floats:
        return np.geomspace(*limits, count) if self.log else np.linspace(*limits, count)


def read_points(points: Points | None) -> tuple[Floats, Floats]:
    """The user's m2 and m3 as flat arrays, without the points that are not finite."""
    try:
        given_m2, given_m3 = ((), ()) if points is None else points
    except (TypeError, ValueError):
        raise TypeError("points must be a pair (m2, m3) of numbers or of arrays") from None
    columns = Columns({"the points' m2": given_m2, "the points' m3": given_m3})
    m2, m3 = (array.astype(np.float64).ravel() for array in np.broadcast_arrays(*columns.arrays))
    finite = np.isfinite(m2) & np.isfinite(m3)
    return m2[finite], m3[finite]


def read_range(name: str, given: Range | None, log: bool, home: Range, values: Floats) -> Range:
    """`given`, or else `home` widened to hold `values` with a margin."""
    least = 1 / _MOST_LIMIT if log else -_MOST_LIMIT
    if given is None:
        values = values[(values > least) & (values < _MOST_LIMIT)]
        if not values.size:
            return home
        low, high = min(values.min(), home[0]), max(values.max(), home[1])
        if log:
            margin = (high / low) ** 0.04
            return min(values.min() / margin, low), max(values.max() * margin, high)
        margin = (high - low) * 0.04
        return min(values.min() - margin, low), max(values.max() + margin, high)
    limits = float_array(name, given)
    if limits.shape != (2,) or not least <= limits[0] < limits[1] <= _MOST_LIMIT:
        raise ValueError(
            f"{name} must be (low, high) with {least:g} <= low < high <= {_MOST_LIMIT:g}, "
            f"got {given!r}"
        )
    return float(limits[0]), float(limits[1])


def _mark(ax: Axes, x: Floats, y: Floats) -> None:
    """Mark the user's points, so that they show on any colour."""
    if x.size:
        many = x.size > _MANY_POINTS
        ax.scatter(
            x,
            y,
            s=3 if many else 30,
            color=BLACK,
            edgecolors="white",
            linewidths=0 if many else 0.8,
            rasterized=many,
            zorder=5,
            label="your points",
        )


class PlaneOptions(TypedDict, total=False):
    """The keywords that the plots on the plane share, so that overloads need not repeat them."""

    points: Points | None
    m2_range: Range | None
    m3_range: Range | None
    log: bool
    ax: Panels | None


def one_or_more(name: str, value: Setting | Sequence[Setting]) -> list[Setting]:
    """The setting of each panel."""
    items: Any = value if np.ndim(np.asarray(value, dtype=object)) else [value]
    if not len(items):
        raise InputError(f"{name} is empty", "give one value for each panel")
    return list(items)


class Sheet:
    """The panels of a map, as a `grid`: the user's `ax`, or those of a new figure."""

    def __init__(self, ax: Panels | None, rows: int = 1, columns: int = 1) -> None:
        self._is_ours = ax is None
        if ax is None:
            import matplotlib.pyplot as plt

            size = (3 + 3.7 * columns, (1.3 if columns > 1 else 2.1) + 3.4 * rows)
            ax = plt.figure(figsize=size, layout="constrained").subplots(rows, columns)
        grid = np.array(ax, dtype=object)
        if grid.size != rows * columns or not all(isinstance(item, Axes) for item in grid.flat):
            raise InputError(
                f"ax must hold {rows * columns} Matplotlib axes, one for each panel",
                "leave it out for a new figure, or ask for fewer panels",
            )
        self.grid: Grid = grid.reshape(rows, columns)

    def finish(self, points: tuple[Floats, Floats], keys: Sequence[Any] | None = ()) -> Axes | Grid:
        """Mark the user's points, and return one axes or an array, as `plt.subplots` would.

        Unless `keys` is None they start the legend: below our own figure, else in the last panel.
        """
        for ax in self.grid.flat:
            _mark(ax, *points)
        if keys is not None:
            handles = [*keys, *ax.get_legend_handles_labels()[0]]
            if self._is_ours:
                style = {"ncols": 3 if self.grid.shape[1] == 1 else 6, "frameon": False}
                ax.figure.legend(handles=handles, loc="outside lower center", fontsize=9, **style)
            else:
                ax.legend(handles=handles, loc="lower right", fontsize=8)
        return cast("Axes | Grid", self.grid.squeeze()[()])
