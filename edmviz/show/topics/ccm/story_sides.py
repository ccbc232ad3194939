"""The two series of the cross mapping story, each drawn along a strip or folded into its shape."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from edmviz.basics.arrays import Floats, Ints
from edmviz.show.marks import counted, evenly
from edmviz.show.player.axes import MOST_DOTS, Strip, read_off, unit
from edmviz.show.player.shapes import (
    FIRST_HALF,
    SECOND_HALF,
    UP_RIGHT,
    WHOLE,
    Motion,
    Panel,
    Place,
    Scale,
    Shape,
    by_stop,
)
from edmviz.show.scene import limits
from edmviz.show.theme import BLUE, INK, PALE, TEAL

from .story_numbers import Crossing, Folded

STRIP_HEIGHT = 0.44  # As a share of the panel that holds both.
CROWDED = 600  # With more dots than this on a shape, those that others would cover are left out.
CELLS = 100  # Along an axis: each is about as wide as a dot.


def rows_on_show(crossing: Crossing) -> Ints:
    """The latest rows of the fullest group: few enough to follow by eye, and more if the series is smooth."""
    timeline, focal = crossing.library.space.timeline, crossing.library.focal
    group = np.bincount(timeline.group[focal]).argmax()
    span, last = timeline.spans()[group], focal[timeline.group[focal] == group][-1]
    heights = np.array([each.scale.share(each.values[span]) for each in (crossing.source, crossing.target)])
    stride = np.ma.masked_invalid(np.abs(np.diff(heights))).mean(axis=1).filled(1).max()
    length = int(np.clip(11 / max(stride, 0.01), 32, 300))
    if span.stop - span.start < 2 * length:  # Little would be gained by cutting it.
        length *= 2
    end = min(span.stop, last + 1 + max(0, -crossing.lag))
    return np.arange(max(span.start, end - length), end)


def uncovered(points: Floats) -> Ints:
    """Which of the points are worth drawing: in a crowd, only the first in each small cell."""
    known = np.flatnonzero(~np.isnan(points[0]))
    if len(known) <= CROWDED:
        return known
    _, firsts = np.unique(np.floor(CELLS * points[:, known]), axis=1, return_index=True)
    return known[np.sort(firsts)]


@dataclass(frozen=True, eq=False)
class Side:
    """One of the two series, drawn along a strip or as its shape."""

    folded: Folded
    name: str  # In sentences. It lists every effect, if there are several.
    label: str  # In the picture, which draws only the first.
    strip: Strip
    first: bool  # Above or on the left.

    @property
    def colour(self) -> str:
        """The colour that it keeps throughout."""
        return TEAL if self.first else INK

    @property
    def key(self) -> str:
        """What its shapes' keys begin with."""
        return "effect" if self.first else "cause"

    def reading(self, row: int) -> str:
        """A row's value, as it is read off the axis."""
        return read_off(self.folded.space, self.folded.column, self.folded.values[row])

    # Along its strip

    @cached_property
    def heights(self) -> Scale:
        """The strip's own axis, which fits the one group that it shows."""
        group = self.strip.timeline.group
        low, high = limits(self.folded.values[group == group[self.strip.rows[0]]], pad=0.09)
        return replace(self.folded.scale, low=low, high=high)

    def paper(self, place: Place) -> Panel:
        """A panel whose upper or lower part takes this series' values."""
        scale, floor = self.heights, 1 - STRIP_HEIGHT if self.first else 0
        low, high = scale.at(-floor / STRIP_HEIGHT), scale.at((1 - floor) / STRIP_HEIGHT)
        ticks = list(scale.marked().items())
        every = 1 + len(ticks) // 4  # A strip has room for only a few.
        up = Scale("", low, high, dict(ticks[::every]))
        return Panel(f"{self.key} strip", place, self.strip.scale(), up)

    def series(self, place: Place, *, pen: bool = False, ribbon: bool = False) -> list[Shape]:
        """The series and its axes: only as far as the `pen`, or as a broad `ribbon` for estimates to lie on."""
        panel, values = self.paper(place), self.folded.values
        x, y = self.strip.line(values)
        shown: Motion = {"last": by_stop(x), "along": "t"} if pen else {}
        sizes, width, opacity = 1.15 * self.strip.dot_sizes(values, len(x)), 1.7, 1.0
        if ribbon:
            sizes, width, opacity = 2 * self.strip.dot_sizes(values, np.inf), 6, 0.3
        grid, _, ticks, _ = panel.y_axis()
        corner = panel.x.low, self.heights.high
        return [
            *([] if self.first else panel.x_axis()),
            grid,
            ticks,
            panel.label(self.key, self.colour, *corner, self.label, UP_RIGHT, gap=2, size=16, bold=True),
            panel.line(f"{self.key} to come", PALE, x, y, opacity=0.8 if pen else 0),
            panel.line(f"{self.key} path", self.colour, x, y, size=width, opacity=opacity, **shown),
            panel.dots(f"{self.key} samples", self.colour, x, y, size=sizes, opacity=opacity, **shown),
        ]

    # As a shape

    @cached_property
    def room(self) -> Panel:
        """The shape's panel, which takes shares of its axes."""
        scale = self.folded.scale.in_shares()
        before = f"{self.label}, {counted(self.folded.gap, unit(self.strip.timeline))} before"
        return Panel(self.key, FIRST_HALF if self.first else SECOND_HALF, replace(scale, label=before), scale)

    @cached_property
    def heading(self) -> Shape:
        """The series' name, over its shape."""
        return self.room.label(self.key, self.colour, 0, 1, self.label, UP_RIGHT, gap=6, size=16, bold=True)

    def folded_up(self, *, joined: bool) -> list[Shape]:
        """The strip's own dots, and the line through them, moved to their places on the shape."""
        x, y = self.folded.points()[:, self.strip.rows]
        return [
            *self.room.axes(),
            self.heading,
            self.room.line(f"{self.key} path", self.colour, x, y, size=1, opacity=0.25 if joined else 0),
            self.room.dots(f"{self.key} samples", self.colour, x, y, size=3.2),
        ]

    @property
    def dot_size(self) -> float:
        """Smaller for a fuller shape."""
        return float(np.interp(np.isfinite(self.folded.values).sum(), [60, CROWDED], [3.2, 1.9]))

    def shape(self, opacity: float) -> list[Shape]:
        """The whole record, as dots."""
        points = self.folded.points()
        x, y = points[:, evenly(uncovered(points), MOST_DOTS)]
        dots = self.room.dots(f"{self.key} shape", self.colour, x, y, size=self.dot_size, opacity=opacity)
        return [*self.room.axes(), self.heading, dots]


def pen(sides: Sequence[Side]) -> list[Shape]:
    """A line across both strips at the dial `t`, with its handle."""
    panel = Panel("pen", WHOLE, sides[0].strip.scale(), Scale("", 0, 1))
    now = by_stop(np.arange(len(sides[0].strip.rows)))
    shapes = [
        panel.line("pen", BLUE, now, [0, 1], size=1.2, opacity=0.6, along="t"),
        panel.handle("pen", BLUE, now, 0, "t", along="t"),
    ]
    for side in sides:
        height = by_stop(side.folded.values[side.strip.rows])
        shapes.append(side.paper(WHOLE).dots(f"{side.key} pen", BLUE, now, height, size=5.5, along="t"))
    return shapes
