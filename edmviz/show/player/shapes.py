"""What a story draws: lines, areas, dots, labels and handles, each placed in a panel.

A shape has a key. When one picture follows another, shapes with the same key glide, even from one panel
to the other, and the rest fade.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike

from edmviz.basics.arrays import Floats
from edmviz.show.render.pen import round_ticks
from edmviz.show.theme import GREY, GRID, INK, PALE

Kind = Literal["area", "line", "dots", "label", "handle"]
Side = tuple[ArrayLike, ArrayLike]  # The direction from a point to its label.
Points = Floats | tuple[ArrayLike, ArrayLike]  # Their x, then their y.

ABOVE, BELOW, LEFT_OF, RIGHT_OF, CENTRED = (0, 1), (0, -1), (-1, 0), (1, 0), (0, 0)
UP_LEFT, UP_RIGHT, DOWN_LEFT, DOWN_RIGHT = (-1, 1), (1, 1), (-1, -1), (1, -1)
MARGINS = {"left": 50, "right": 14, "top": 32, "bottom": 44}  # Pixels round a panel, for its axes.
STAGE = {"wide": 0.46, "tall": 1.64}  # Height over width.


class Place(NamedTuple):
    """A panel's share of the stage: from left to right on a wide screen, and top to bottom on a narrow one."""

    wide: tuple[float, float]
    tall: tuple[float, float]
    square: bool = False


WHOLE = Place((0, 1), (0.12, 0.82))
LEFT = Place((0, 0.54), (0, 0.38))
RIGHT_SQUARE = Place((0.54, 1), (0.38, 1), square=True)
LEFT_SQUARE = Place((0, 0.46), (0, 0.62), square=True)
RIGHT = Place((0.46, 1), (0.62, 1))
FIRST_HALF = Place((0, 0.5), (0, 0.5), square=True)
SECOND_HALF = Place((0.5, 1), (0.5, 1), square=True)


class Motion(TypedDict, total=False):
    """How a shape moves.

    With `along`, the name of a dial, any array of two dimensions has a row for each stop of that dial.
    That is quicker than making the shape afresh for every stop.
    """

    along: str
    first: ArrayLike  # Draw only the points from this one…
    last: ArrayLike  # …to this one. Between two points, the end slides.
    shift: ArrayLike  # Move it all across by this much.
    clip: bool  # Cut it off at the panel's edges.


class Options(Motion, total=False):
    """How a shape looks, too."""

    z: ArrayLike  # Depth, in a panel that can be turned.
    size: ArrayLike  # In pixels: a line's width, each dot's radius, or the height of type.
    opacity: ArrayLike
    behind: bool  # Under everything else, as a grid is.
    dashed: bool
    arrow: bool
    hollow: bool
    bold: bool
    gap: float  # Pixels from a point to its label.
    tick: bool  # A label that gives way to any other.
    pointed: bool  # A handle that follows the pointer with no button held.


@dataclass(frozen=True, eq=False)
class Shape:
    """One thing drawn. Its `numbers` may differ from one stop of a dial to the next; its `style` may not."""

    key: str
    kind: Kind
    colour: str
    place: Place
    numbers: dict[str, Any]  # Positions are shares of the panel, from 0 to 1.
    style: dict[str, Any]
    text: ArrayLike | None = None


@dataclass(frozen=True)
class Scale:
    """One axis of a panel."""

    label: str
    low: float
    high: float
    ticks: Mapping[float, str] | None = None
    colour: str = GREY
    logged: bool = False  # The values are logs, and the ticks show the counts behind them.

    def share(self, values: ArrayLike) -> Floats:
        """How far along the axis each value lies."""
        return (np.asarray(values, dtype=float) - self.low) / (self.high - self.low)

    def at(self, share: Any) -> Any:
        """The value that lies this far along the axis."""
        return self.low + share * (self.high - self.low)

    def in_shares(self) -> "Scale":
        """The same axis and ticks, for values that are given as shares of it."""
        ticks = {float(self.share(value)): text for value, text in self.marked().items()}
        return replace(self, low=0, high=1, ticks=ticks)

    def marked(self) -> Mapping[float, str]:
        """The ticks, chosen here unless they were given."""
        if self.ticks is not None:
            return self.ticks
        if self.logged:
            return log_ticks(self.low, self.high)
        values = np.asarray(round_ticks(6).tick_values(self.low, self.high))
        return tick_labels(values[(values >= self.low) & (values <= self.high)])


def log_ticks(low: float, high: float) -> dict[float, str]:
    """Round counts, at the places of their logs."""
    decades = 10.0 ** np.arange(np.floor(low / np.log(10)), high / np.log(10) + 1)
    for multiples in ([1], [1, 3], [1, 2, 5]):
        counts = np.outer(decades, multiples).ravel()
        counts = counts[(np.log(counts) >= low) & (np.log(counts) <= high)]
        if len(counts) >= 3:
            every = 1 + len(counts) // 8
            return {float(np.log(count)): f"{count:,g}" for count in counts[::every]}
    evenly_spaced = Scale("", np.exp(low), np.exp(high)).marked()
    return {float(np.log(count)): text for count, text in evenly_spaced.items()}


def tick_labels(values: Floats) -> dict[float, str]:
    """Round numbers, written briefly: 0.5, 200, 4k, 1.5M."""
    largest, divisor, suffix = np.abs(values).max(initial=0), 1.0, ""
    if 1e4 <= largest < 1e6:
        divisor, suffix = 1e3, "k"
    elif 1e6 <= largest < 1e9:
        divisor, suffix = 1e6, "M"
    labels = {}
    for value in values.tolist():
        if abs(value) <= 1e-12 * largest:
            labels[value] = "0"
        else:
            labels[value] = f"{value / divisor:,.8g}{suffix}".replace("-", "−")
    return labels


@dataclass(frozen=True)
class Panel:
    """Axes at a place on the stage. Its methods make shapes from values in the axes' units."""

    name: str
    place: Place
    x: Scale
    y: Scale
    z: Scale | None = field(default=None, kw_only=True)

    def line(self, key: str, colour: str, x: ArrayLike, y: ArrayLike, **options: Unpack[Options]) -> Shape:
        """A line through the points. NaN breaks it."""
        return self._shape(key, "line", colour, x, y, {"size": 1.5, **options})

    def area(self, key: str, colour: str, x: ArrayLike, y: ArrayLike, **options: Unpack[Options]) -> Shape:
        """Filled polygons, with NaN between one and the next."""
        return self._shape(key, "area", colour, x, y, {"size": 0, **options})

    def dots(self, key: str, colour: str, x: ArrayLike, y: ArrayLike, **options: Unpack[Options]) -> Shape:
        """A dot at each point."""
        return self._shape(key, "dots", colour, x, y, {"size": 3, **options})

    def label(
        self,
        key: str,
        colour: str,
        x: ArrayLike,
        y: ArrayLike,
        text: ArrayLike,
        side: Side = ABOVE,
        **options: Unpack[Options],
    ) -> Shape:
        """Text beside each point."""
        given = {"text": text, "size": 14, "gap": 7, "side_x": side[0], "side_y": side[1], **options}
        return self._shape(key, "label", colour, x, y, given)

    def handle(
        self,
        key: str,
        colour: str,
        x: ArrayLike,
        y: ArrayLike,
        drags: str | tuple[str, str],
        moves: Literal["across", "up", "freely"] = "across",
        **options: Unpack[Options],
    ) -> Shape:
        """Something to grab. Dragging sets the dial to the stop at which the handle lies nearest the pointer."""
        dials = [drags] if isinstance(drags, str) else list(drags)
        given = {"size": 9, "drags": dials, "moves": moves, **options}
        return self._shape(key, "handle", colour, x, y, given)

    def threads(
        self, key: str, colour: str, start: Points, other: "Panel", end: Points, **options: Unpack[Options]
    ) -> Shape:
        """A straight line from each point of `start`, in this panel, to its fellow of `end`, in the `other`."""
        x = pieces(self.x.share(start[0]), other.x.share(end[0]))
        y = pieces(self.y.share(start[1]), other.y.share(end[1]))
        line = self.line(key, colour, 0, 0, **options)
        numbers = {"x": x, "y": y, "in_other": np.resize([0, 1, 0], x.shape[-1])}
        style = {"other": other.place._asdict()}
        return replace(line, numbers=line.numbers | numbers, style=line.style | style)

    def axes(self) -> list[Shape]:
        """Both axes of a flat panel."""
        return [*self.x_axis(), *self.y_axis()]

    def x_axis(self, **scrolling: Unpack[Motion]) -> list[Shape]:
        """The axis along the bottom, with its ticks and its name."""
        x, floor, ticks = self.x, self.y.low, self.x.marked()
        texts, numbers = list(ticks.values()), Options(size=12, gap=5, tick=True, **scrolling)
        return [
            self.line(f"{self.name} x", _stroke(x), [x.low, x.high], floor, size=1.2),
            self.label(f"{self.name} x ticks", GREY, list(ticks), floor, texts, BELOW, **numbers),
            self.label(f"{self.name} x name", _ink(x), x.at(0.5), floor, x.label, BELOW, gap=22, size=13),
        ]

    def y_axis(self) -> list[Shape]:
        """The axis up the side: ticks, a faint line at each, and its name written level, at the top."""
        x, y, name = self.x, self.y, self.name
        ticks = y.marked()
        heights, texts = list(ticks), list(ticks.values())
        across, up = segments(x.low, heights, x.high, heights)
        top = x.low, y.high
        return [
            self.line(f"{name} grid {texts}", GRID, across, up, size=1, behind=True),
            self.line(f"{name} y", _stroke(y), x.low, [y.low, y.high], size=1.2),
            self.label(f"{name} y ticks", GREY, x.low, heights, texts, LEFT_OF, size=12, gap=6, tick=True),
            self.label(f"{name} y name", _ink(y), *top, y.label, (0.7, 1), gap=9, size=13, tick=True),
        ]

    def corner(self) -> list[Shape]:
        """Three axes from one corner, standing on a faint floor, for a panel that can be turned."""
        x, y, z, name = self.x, self.y, self.z, self.name
        assert z is not None
        lines = np.linspace(0.25, 1, 4)
        one_way, other_way = segments(0, lines, 1, lines)
        across, deep = np.r_[one_way, other_way], np.r_[other_way, one_way]
        return [
            self.line(f"{name} floor", GRID, x.at(across), y.low, z=z.at(deep), size=1.2, behind=True),
            self.line(f"{name} x", _stroke(x), [x.low, x.high], y.low, size=1.2),
            self.line(f"{name} y", _stroke(y), x.low, [y.low, y.high], size=1.2),
            self.line(f"{name} z", _stroke(z), x.low, y.low, z=[z.low, z.high], size=1.2),
            self.label(f"{name} x name", _ink(x), x.high, y.low, x.label, BELOW, size=13),
            self.label(f"{name} y name", _ink(y), x.low, y.high, y.label, size=13, gap=3),
            self.label(f"{name} z name", _ink(z), x.low, y.low, z.label, BELOW, z=z.high, size=13),
        ]

    def _shape(
        self, key: str, kind: Kind, colour: str, x: ArrayLike, y: ArrayLike, options: Mapping[str, Any]
    ) -> Shape:
        style, numbers = dict(options), {"x": self.x.share(x), "y": self.y.share(y)}
        depth, text = style.pop("z", None), style.pop("text", None)
        if self.z is not None:
            numbers["z"] = self.z.share(self.z.low if depth is None else depth)
        if "shift" in style:
            numbers["shift"] = np.asarray(style.pop("shift")) / (self.x.high - self.x.low)
        for name in ("size", "opacity", "first", "last", "side_x", "side_y"):
            if name in style:
                numbers[name] = style.pop(name)
        return Shape(key, kind, colour, self.place, numbers, style, text)


def _stroke(scale: Scale) -> str:
    return PALE if scale.colour == GREY else scale.colour


def _ink(scale: Scale) -> str:
    return INK if scale.colour == GREY else scale.colour


def pieces(*corners: ArrayLike) -> Floats:
    """Several short paths as one coordinate of one shape: each path's `corners` in turn, then NaN."""
    columns = np.broadcast_arrays(*(np.atleast_1d(corner) for corner in corners), np.nan)
    stacked = np.stack(columns, axis=-1).astype(float)
    return stacked.reshape(*stacked.shape[:-2], -1)


def segments(x0: ArrayLike, y0: ArrayLike, x1: ArrayLike, y1: ArrayLike) -> tuple[Floats, Floats]:
    """The x and y of straight lines, each from (x0, y0) to (x1, y1)."""
    x0, y0, x1, y1 = np.broadcast_arrays(x0, y0, x1, y1)
    return pieces(x0, x1), pieces(y0, y1)


def band(x: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> tuple[Floats, Floats]:
    """The x and y of the area between two curves: out along the lower, and back along the upper."""
    return np.r_[x, np.flip(x)], np.r_[lower, np.flip(upper)]


def boxes(left: ArrayLike, bottom: ArrayLike, right: ArrayLike, top: ArrayLike) -> tuple[Floats, Floats]:
    """The x and y of rectangles."""
    left, bottom, right, top = np.broadcast_arrays(left, bottom, right, top)
    return pieces(left, right, right, left, left), pieces(bottom, bottom, top, top, bottom)


def by_stop(*columns: ArrayLike) -> Floats:
    """For a shape that moves `along` a dial: each argument is one point's position at every stop."""
    return np.column_stack(np.broadcast_arrays(*columns)).astype(float)


def away_from(centre: Iterable[float], x: Floats, y: Floats) -> Side:
    """Sides that put each point's label on the far side from `centre`."""
    middle_x, middle_y = centre
    across, up = x - middle_x, y - middle_y
    longer = np.maximum(np.abs(across), np.abs(up))
    on_centre = longer == 0
    longer = np.where(on_centre, 1, longer)
    return across / longer, np.where(on_centre, 1, up / longer)


def kept_apart(heights: Floats, least: float) -> Floats:
    """Heights for labels, raised where needed so that none is within `least` of the one below."""
    moved, below = heights.copy(), -np.inf
    for i in np.argsort(heights):
        moved[i] = below = max(heights[i], below + least)
    return moved
