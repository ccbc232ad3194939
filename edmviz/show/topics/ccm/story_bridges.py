"""What the cross mapping story draws from one series to the other: neighbours, threads, estimates and skill."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.text import fixed
from edmviz.show.marks import counted
from edmviz.show.player.axes import MOST_DOTS, Strip, time_names, unit
from edmviz.show.player.shapes import (
    BELOW,
    DOWN_LEFT,
    UP_LEFT,
    Motion,
    Options,
    Panel,
    Place,
    Scale,
    Shape,
    band,
    by_stop,
)
from edmviz.show.player.story_parts import beaded
from edmviz.show.theme import BLUE, GREY, ORANGE, PALE, PAPER, PURPLE, TEAL

from .story_numbers import Crossing
from .story_sides import Side, uncovered

STRIPS, CURVES = Place((0, 0.56), (0, 0.52)), Place((0.56, 1), (0.52, 1))
CORNERS = 24  # Of the outline round a neighbourhood.
PADDING = 0.05  # From its points to that outline, as a share of an axis.


def outline(points: Floats) -> Floats:
    """A rounded outline of each row of points: (2, rows, points) gives (2, rows, corners)."""
    angles = np.linspace(0, 2 * np.pi, CORNERS + 1)
    outwards = np.array([np.cos(angles), np.sin(angles)])
    reach = np.nan_to_num(np.einsum("drp,dc->rcp", points, outwards), nan=-np.inf)
    farthest = np.take_along_axis(points, reach.argmax(axis=2)[None], axis=2)
    return farthest + PADDING * outwards[:, None]


@dataclass(frozen=True, eq=False)
class Bridge:
    """A crossing, drawn between its two sides. The dial named `dial` chooses the focal moment."""

    crossing: Crossing
    source: Side
    target: Side
    dial: str

    @property
    def strip(self) -> Strip:
        """The rows on show, which both sides share."""
        return self.source.strip

    @cached_property
    def times(self) -> list[str]:
        """The time of each stop."""
        return time_names(self.strip.timeline, self.crossing.focal)

    @cached_property
    def moment(self) -> str:
        """What one dot is called: a year, say, where the times are years and there is one dot for each."""
        timeline = self.strip.timeline
        return "moment" if unit(timeline) == "step" or timeline.groups is not None else unit(timeline)

    @property
    def delay(self) -> str:
        """Any lag in words, such as '2 years earlier'."""
        lag, step = self.crossing.lag, unit(self.strip.timeline)
        return f"{counted(abs(lag), step)} {'earlier' if lag > 0 else 'later'}" if lag else ""

    def handle(self) -> Shape:
        """On the focal moment of the source."""
        x, y = map(by_stop, self.crossing.here[:, self.crossing.focal])
        room, dial = self.source.room, self.dial
        return room.handle(dial, BLUE, x, y, dial, "freely", along=dial, pointed=True)

    def one_moment(self) -> list[Shape]:
        """The focal moment on both shapes, with a thread between."""
        crossing, moving = self.crossing, Motion(along=self.dial)
        here, there = (points[:, crossing.focal, None] for points in (crossing.here, crossing.there))
        times = (crossing.focal, crossing.focal - crossing.lag)
        shapes = [self.source.room.threads("moment", BLUE, here, self.target.room, there, **moving)]
        for side, (x, y), rows in zip((self.source, self.target), (here, there), times, strict=True):
            names = np.array(time_names(self.strip.timeline, rows))[:, None]
            above = (0, np.where(y > 0.88, -1, 1))
            shapes += [
                side.room.dots(f"{side.key} moment", BLUE, x, y, size=6, **moving),
                side.room.label(f"{side.key} moment", BLUE, x, y, names, above, gap=17, bold=True, **moving),
            ]
        return [*shapes, self.handle()]

    def neighbourhood(self, *, across: bool) -> list[Shape]:
        """The neighbours of whichever moment is chosen: still on the source, or carried `across`."""
        rows = np.column_stack([self.crossing.focal, self.crossing.near])
        return [*self._carried(rows, self.dial, across=across), self.handle()]

    def _carried(self, rows: Ints, dial: str, *, across: bool) -> list[Shape]:
        """At each stop of `dial`, a focal row and then its neighbours: on both sides, joined by threads."""
        start, here = self.source.room, self.crossing.here[:, rows]
        end, there, words = start, here, ""
        if across:
            end, there = self.target.room, self.crossing.there[:, rows]
            words = self.delay or f"the same {self.moment}s"
        look = Options(size=1.1, opacity=0.5, along=dial)
        return [
            start.threads(f"{self.dial} threads", ORANGE, here[..., 1:], end, there[..., 1:], **look),
            *_crowd(f"{self.dial} here", start, here, f"{self.crossing.count} neighbours", dial),
            *_crowd(f"{self.dial} there", end, there, words, dial),
        ]

    def growing(self) -> list[Shape]:
        """One typical moment's neighbours, as the dial `library` lets more moments in."""
        crossing, stop = self.crossing, self.crossing.typical()
        sizes, joining = by_stop(list(crossing.growing)), crossing.library.pool[np.argsort(crossing.turns)]
        shapes = []
        for side, points in ((self.source, crossing.here), (self.target, crossing.there)):
            turns = uncovered(points[:, joining])[:MOST_DOTS]
            size = np.where(turns < sizes, np.interp(sizes, [30, 600], [3.4, side.dot_size]), 0)
            look = Options(size=size, opacity=np.interp(sizes, [30, 600], [0.75, 0.45]), along="library")
            x, y = points[:, joining[turns]]
            shapes += [side.heading, side.room.dots(f"{side.key} library", side.colour, x, y, **look)]
        rows = np.array([[crossing.focal[stop], *near[stop]] for near in crossing.growing.values()])
        return [*shapes, *self._carried(rows, "library", across=True), *self._slider()]

    def _slider(self) -> list[Shape]:
        """For the dial `library`, under the source's shape."""
        words = [[f"library: {counted(size, self.moment)}"] for size in self.crossing.growing]
        panel, x = self.source.room, np.linspace(0, 1, len(words))
        return [
            panel.line("slider", PALE, [0, 1], -0.02, size=4),
            panel.line("slid", BLUE, by_stop(0, x), -0.02, size=4, along="library"),
            panel.handle("library", BLUE, by_stop(x), -0.02, "library", along="library"),
            panel.label("library", BLUE, 0.5, -0.02, words, BELOW, gap=17, bold=True, along="library"),
        ]

    def estimates(self, place: Place, sizes: Sequence[int], dial: str) -> list[Shape]:
        """The target redrawn along its strip: by the pen `t` from one library, or at each stop of `size`."""
        crossing, side = self.crossing, self.target
        panel, rows = side.paper(place), self.strip.rows
        x, y = self.strip.x[rows], np.array([crossing.estimates(size, rows)[rows] for size in sizes])
        y = np.clip(y, side.heights.low, side.heights.high)  # Any that overshoot lie on the strip's edge.
        names_fit = len(self.source.name + side.name) <= 18
        words = f"estimated from {self.source.name}: " if names_fit else "estimated: "
        scores = np.array([[f"{words}ρ = {fixed(crossing.skill['rho'].loc[size])}"] for size in sizes])
        moving = Motion(along=dial)
        if dial == "t":
            y, scores, moving = y[0], scores[0], Motion(along=dial, last=by_stop(x))
        key, corner = f"{side.key} estimates", (panel.x.at(0.965), side.heights.high)
        sizes_of_dots = 0.9 * self.strip.dot_sizes(crossing.estimates(sizes[-1], rows), len(rows))
        return [
            *beaded(panel, key, PURPLE, (x, y), width=1.8, size=sizes_of_dots, **moving),
            panel.label(key, PURPLE, *corner, scores, UP_LEFT, gap=2, bold=True, along=dial),
        ]

    def nearest_sizes(self, sizes: Sequence[int]) -> list[int]:
        """Of the library sizes at which this direction was scored, the nearest to each of `sizes`."""
        own = self.crossing.skill.index.to_numpy()
        return own[np.abs(np.log(by_stop(sizes) / own)).argmin(axis=1)].tolist()


def _crowd(key: str, panel: Panel, points: Floats, words: str, dial: str) -> list[Shape]:
    """A focal point, which comes first, and its neighbours. `points` is (2, stops, points).

    Their outline shows only if there are `words` for it.
    """
    (x, y), (edge_x, edge_y) = points, outline(points)
    below = (edge_y.max(axis=1) > 0.92) & (edge_y.min(axis=1) > 0.1)  # Clear of the heading.
    corner = np.arange(len(x)), np.where(below, edge_y.argmin(axis=1), edge_y.argmax(axis=1))
    middle, height = np.clip(edge_x[corner], 0.18, 0.82), np.minimum(edge_y[corner], 0.9)
    side = 0, by_stop(np.where(below, -1, 1))
    return [
        panel.area(key, ORANGE, edge_x, edge_y, opacity=0.12 if words else 0, along=dial),
        panel.line(key, ORANGE, edge_x, edge_y, size=1.3, opacity=0.8 if words else 0, along=dial),
        panel.dots(key, ORANGE, x[:, 1:], y[:, 1:], size=5.6, along=dial),
        panel.dots(f"{key} rim", PAPER, x[:, :1], y[:, :1], size=4.6, along=dial),
        panel.dots(f"{key} focal", BLUE, x[:, :1], y[:, :1], size=3.6, along=dial),
        panel.label(key, ORANGE, by_stop(middle), by_stop(height), words, side, bold=True, along=dial),
    ]


def curves(bridges: Sequence[Bridge]) -> list[Shape]:
    """Skill against library size in each direction, traced as far as the dial `size`."""
    tables = [bridge.crossing.skill for bridge in bridges]
    sizes = tables[0].index.tolist()
    least, most = min(table.index[0] for table in tables), max(table.index[-1] for table in tables)
    lowest = min(-0.1, *(min(table["lower"].min(), table["rho"].iloc[-1] - 0.2) for table in tables))
    name = f"{bridges[0].moment}s in the library"
    across = Scale(name, np.log(least) - 0.15, np.log(most) + 0.15, logged=True)
    panel, now = Panel("skill", CURVES, across, Scale("skill ρ", lowest, 1.12)), by_stop(np.log(sizes))
    shapes = [
        *panel.axes(),
        panel.line("no skill", GREY, [across.low, across.high], 0, size=1, dashed=True),
        panel.line("size", BLUE, now, [lowest, 1], size=1.2, opacity=0.6, along="size"),
        panel.handle("size", BLUE, now, lowest, "size", along="size"),
    ]
    ends = [table["rho"].iloc[-3:] for table in tables]
    for bridge, table, colour, end in zip(bridges, tables, (PURPLE, TEAL), ends, strict=False):
        higher = max(ends, key=max)
        under = end is not higher and higher.min() - end.max() < 0.25  # No room between the curves.
        height, side = (end.min(), DOWN_LEFT) if under else (end.max(), UP_LEFT)
        key, x, rho = f"{bridge.dial} skill", np.log(table.index.to_numpy()), table["rho"].to_numpy()
        reached = by_stop(table.index.searchsorted(bridge.nearest_sizes(sizes))).astype(int)
        words = f"{bridge.target.name} from {bridge.source.name}"
        shapes += [
            panel.area(key, colour, *band(x, table["lower"], table["upper"]), opacity=0.12),
            panel.line(key, colour, x, rho, size=3, last=reached, along="size"),
            panel.dots(key, colour, x[reached], rho[reached], size=6, along="size"),
            panel.label(key, colour, x[-1], height, words, side, gap=9, bold=True),
        ]
    return shapes
