"""Where each panel goes, and its size and shape, worked out once for every renderer."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from edmviz.basics.arrays import Floats
from edmviz.show.scene import Axis, Mark, Panel, limits

WIDTH = 960  # Pixels. A browser may give more or less, and stretches the panels to suit.
LARGEST_SQUARE = 430  # The most height, in pixels, that a state space asks for.
MARGINS = (70, 52)  # About what the ticks and axis titles take, across and up.
KEY_WIDTH = 70  # And a colour key.

Size = tuple[float | None, float | None]  # A figure's width and height in inches. None leaves one to us.


class Place(NamedTuple):
    """A panel's row and first column, its share of the row's width, and its height in pixels."""

    row: int
    column: int
    share: float
    height: int


def span_of(panels: Sequence[Panel]) -> int:
    """How many columns these panels take, side by side."""
    return sum(panel.span for panel in panels)


def in_rows(panels: Sequence[Panel], columns: int) -> list[list[Panel]]:
    """Fill one row of `columns` after another."""
    rows: list[list[Panel]] = []
    for panel in panels:
        if not rows or span_of(rows[-1]) + panel.span > columns:
            rows.append([])
        rows[-1].append(panel)
    return rows


def arrange(panels: Sequence[Panel], columns: int, height: int, width: float = WIDTH) -> list[Place]:
    """Stretch the fullest row to the whole width, and deepen any that holds a state space."""
    rows = in_rows(panels, columns)
    fullest = max(map(span_of, rows), default=1)
    places = []
    for number, row in enumerate(rows):
        squares = [width * panel.span / fullest - 20 for panel in row if panel.equal or panel.z]
        depth = round(max(height, min(LARGEST_SQUARE, max(squares, default=0))))
        for i, panel in enumerate(row):
            places.append(Place(number, span_of(row[:i]), panel.span / fullest, depth))
    return places


def plot_size(panel: Panel, place: Place, whole: float = WIDTH) -> tuple[float, float]:
    """The width and height, in pixels, of the box inside a panel's axes."""
    width, height = whole * place.share - MARGINS[0], float(place.height - MARGINS[1])
    if colour_key(panel):
        width -= KEY_WIDTH
    if panel.equal or panel.z:
        width = height = min(width, height)
    return max(width, 40), max(height, 40)


def colour_key(panel: Panel) -> Mark | None:
    """The mark whose scale of colours is drawn beside the panel, if there is one."""
    return next((mark for mark in panel.marks if mark.kind == "heatmap" or mark.values_label), None)


def is_matrix(panel: Panel) -> bool:
    """Whether a panel holds a heat map."""
    return any(mark.kind == "heatmap" for mark in panel.marks)


def is_diagram(panel: Panel) -> bool:
    """Whether a panel's axes measure nothing."""
    return all(axis.ticks == {} for axis in panel.axes.values())


def zoom(panel: Panel) -> float:
    """How much a 3-D panel's cube is enlarged. With no numbers along its edges, there is room for more."""
    return 1.12 if is_diagram(panel) else 1


def squared(panel: Panel) -> Panel:
    """An `equal` panel with its shorter axes lengthened, so that all hold the same number of units."""
    if not panel.equal:
        return panel
    ends = {name: extent(panel, name) for name in panel.axes}
    units = max(abs(high - low) / panel.axes[name].unit for name, (low, high) in ends.items())

    def lengthened(name: str, axis: Axis) -> Axis:
        low, high = ends[name]
        extra = (np.sign(high - low) * units * axis.unit - (high - low)) / 2
        return replace(axis, limits=(low - extra, high + extra))

    return with_axes(panel, lengthened)


def with_axes(panel: Panel, change: Callable[[str, Axis], Axis]) -> Panel:
    """The panel with each axis changed by a function of its name and itself."""
    return replace(panel, x=change("x", panel.x), y=change("y", panel.y), z=panel.z and change("z", panel.z))


def extent(panel: Panel, name: str) -> tuple[float, float]:
    """The limits of axis "x", "y" or "z": its own, or else some that hold the marks."""
    return panel.axes[name].limits or limits((), *(getattr(mark, name) for mark in panel.marks))


def coordinates(mark: Mark) -> list[Floats]:
    """A mark's x and y, and its z if it has one."""
    return [mark.x, mark.y] if mark.z is None else [mark.x, mark.y, mark.z]
