"""Put each mark's label beside it, where it hides least. Both renderers draw what is decided here.

The panel is cut into small cells, and each cell gets a cost for the ink in it. A label tries every side of
some points of its mark, close up and further off, and takes the cheapest place. Hidden marks count as if
they were shown, so revealing one moves no label.
"""

import math
import textwrap
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from edmviz.basics.arrays import Floats, Ints, runs_of
from edmviz.show import theme
from edmviz.show.scene import Mark, Panel, broken

from .layout import coordinates, extent, zoom

LETTER, LINE = 0.57, 1.25  # The width of a letter and the height of a line, in font sizes.
CELL = 3  # Pixels.
SHORTEST_LINE, LONGEST_LINE = 10, 24  # Letters.
MOST_ALONG = 6000  # Points that fill a line in. A long one has them further apart.
ANCHORS = 24  # The most points of a mark that its label tries.
SIDES = np.array([(1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])  # Best first.
REACHES = np.array([0, 16, 34, 60, 95])  # Pixels from the mark. Any but the first gets a leader line.
TEXT_SIDES = {"center": (0, 0), "above": (0, 1), "below": (0, -1), "left": (-1, 0), "right": (1, 0)}
FAINT, STROKE, POINT, LONE_POINT, TEXT = 0.15, 1, 3, 10, 20  # The cost of covering a cell of each.
SECOND_LINE = 15  # For breaking a label that could be one line.
OUTSIDE = 1e4  # For each pixel that a label sticks out of its panel.
CUBE = 0.58  # The edge of a 3-D panel's cube, as a share of the panel's width.


class Label(NamedTuple):
    """Text that lies to one `side` of the point `at`, such as (1, 0) for its right. Points are in data units."""

    text: str
    colour: str
    at: Floats
    side: tuple[int, int]
    leader: Floats | None  # The other end of a thin line from `at` to the mark, if they are far apart.


class _Choice(NamedTuple):
    """A place for a label, and what it costs."""

    cost: float
    corner: Floats  # The lower left, in pixels.
    label: Label


def wording(panels: Sequence[Panel]) -> list[dict[str, Mark]]:
    """For each panel, its labels and their marks. A role's own label is used in the first panel only."""
    said: set[str] = set()
    found = []
    for panel in panels:
        beside = [mark for mark in panel.marks if not mark.in_legend and np.isfinite(mark.revealed.x).any()]
        labels = theme.by_label(mark for mark in beside if mark.label or theme.label_of(mark) not in said)
        said |= set(labels)
        found.append(labels)
    return found


def place(panel: Panel, labels: dict[str, Mark], size: tuple[float, float]) -> list[Label]:
    """The labels of the marks on show, in a panel whose plot is `size` pixels."""
    if not labels:
        return []
    sheet = _Sheet(panel, size)
    for mark in panel.marks:
        sheet.draw(mark.revealed)
    placed = []
    # A single point has the fewest places to choose from, so it chooses first.
    for text, mark in sorted(labels.items(), key=lambda item: item[1].revealed.x.size > 1):
        label = sheet.write(text, mark.revealed)
        if label and mark.x.size:
            placed.append(label)
    return placed


def text_size(text: str, scale: float = 1) -> Floats:
    """About how many pixels wide and high some text is."""
    lines = text.split("\n")
    return scale * theme.LABEL_SIZE * np.array([LETTER * max(map(len, lines)), LINE * len(lines)])


class _Sheet:
    """A panel in pixels from its lower left corner, and the cost of covering each cell of it."""

    def __init__(self, panel: Panel, size: tuple[float, float]) -> None:
        self.size = np.array(size)
        self.log = np.array([axis.log for axis in panel.axes.values()])
        self.low, self.high = self._linear(np.array([extent(panel, name) for name in panel.axes]).T)
        self.view = np.diag(self.size)
        if panel.z:
            self.view = _camera(*panel.view) * size[0] * CUBE * zoom(panel)
        self.cost = np.zeros((self.size // CELL).astype(int) + 1)

    def _linear(self, points: Floats) -> Floats:
        return np.where(self.log, np.log10(np.maximum(points, 1e-300)), points)

    def _shares(self, points: Floats) -> Floats:
        """How far along each axis the points lie, from −½ to ½."""
        return (self._linear(points) - self.low) / (self.high - self.low) - 0.5

    def _pixels(self, shares: Floats) -> Floats:
        return shares @ self.view + self.size / 2

    def _data(self, shares: Floats) -> Floats:
        points = self.low + (shares + 0.5) * (self.high - self.low)
        points[self.log] = 10 ** points[self.log]
        return points

    def _outline(self, mark: Mark) -> Floats:
        """Points on a mark, as shares of the axes. Along a line they are at most a cell or so apart."""
        shares = self._shares(np.column_stack(traced(mark)))
        if mark.kind not in ("points", "text") and len(shares) > 1:
            shares = self._filled_in(np.clip(shares, -3, 3))  # A far corner would use up the points.
        in_sight = (np.abs(shares) <= 0.5001).all(axis=1)
        return shares[in_sight]

    def _filled_in(self, corners: Floats) -> Floats:
        """A line's corners, with evenly spaced points along each straight piece between them."""
        lengths = np.nan_to_num(np.linalg.norm(np.diff(self._pixels(corners), axis=0), axis=1))
        spacing = max(CELL, lengths.sum() / MOST_ALONG)
        counts = np.ceil(lengths / spacing).astype(int) + 1
        piece, place_in_piece = runs_of(counts)
        along = place_in_piece / counts[piece]  # From 0 to nearly 1.
        start, end = corners[piece], corners[piece + 1]
        return np.vstack([start + along[:, None] * (end - start), corners[-1]])

    def _cells(self, pixels: Floats) -> Ints:
        return np.clip(pixels // CELL, 0, np.array(self.cost.shape) - 1).astype(int)

    def _cover(self, corner: Floats, size: Floats) -> None:
        (left, bottom), (right, top) = self._cells(corner), self._cells(corner + size)
        self.cost[left : right + 1, bottom : top + 1] += TEXT

    def draw(self, mark: Mark) -> None:
        """Add the cost of covering a mark."""
        if not mark.x.size or mark.kind == "heatmap":
            return
        if mark.kind == "text":
            spots = self._pixels(self._shares(np.column_stack(coordinates(mark))))
            for text, spot in zip(mark.text or (), spots, strict=True):
                if text and np.isfinite(spot).all():
                    size = text_size(text, mark.size)
                    corner = spot + (np.array(TEXT_SIDES[mark.anchor]) - 1) * size / 2
                    self._cover(corner, size)
            return
        cells = round(_radius(mark) / CELL)
        reach = np.arange(-cells, cells + 1) * CELL
        spread = np.stack(np.meshgrid(reach, reach), axis=-1).reshape(-1, 1, 2)
        across, up = self._cells((self._pixels(self._outline(mark)) + spread).reshape(-1, 2)).T
        self.cost[across, up] += _ink(mark)  # A cell that is listed twice is charged once.

    def write(self, text: str, mark: Mark) -> Label | None:
        """Give a label its cheapest place, which is then taken. None if its mark is out of sight."""
        anchors = self._outline(mark)
        if mark.label_at is not None and len(anchors):
            wanted = self._pixels(self._shares(np.array([mark.label_at], dtype=float)))
            anchors = anchors[[np.linalg.norm(self._pixels(anchors) - wanted, axis=1).argmin()]]
        if not len(anchors):
            return None
        if mark.kind != "points":  # A line is best named at its end.
            anchors = np.flipud(anchors)
        anchors = anchors[np.linspace(0, len(anchors) - 1, min(ANCHORS, len(anchors))).astype(int)]

        best = self._cheapest(textwrap.fill(text, LONGEST_LINE, break_long_words=False), mark, anchors)
        narrow = textwrap.fill(text, max(SHORTEST_LINE, math.ceil(0.7 * len(text))), break_long_words=False)
        if best.label.leader is not None and narrow.count("\n") == 1:  # On two lines it may fit closer.
            other = self._cheapest(narrow, mark, anchors)
            if other.cost + SECOND_LINE < best.cost:
                best = other
        self._cover(best.corner, text_size(best.label.text))
        return best.label

    def _cheapest(self, text: str, mark: Mark, anchors: Floats) -> _Choice:
        """The best place for some text near one of the anchors."""
        # Every combination of an anchor, a side and a reach.
        anchor, side, reach = np.indices((len(anchors), len(SIDES), len(REACHES))).reshape(3, -1)
        heading = SIDES[side] / np.linalg.norm(SIDES[side], axis=1, keepdims=True)
        gap, size = _radius(mark) + 4, text_size(text)
        to_shares = np.linalg.pinv(self.view)
        spots = anchors[anchor] + (heading * (gap + REACHES[reach, None])) @ to_shares
        corners = self._pixels(spots) + (SIDES[side] - 1) * size / 2

        cost = self._ink_under(corners, size) + 0.4 * side + 6 * anchor / ANCHORS
        cost += np.where(reach > 0, 10 + 0.45 * REACHES[reach], 0)
        overhang = np.maximum(0, np.maximum(-corners, corners + size - self.size)).sum(axis=1)
        off_the_axes = (np.abs(spots) > 0.5).any(axis=1)
        cost += OUTSIDE * (overhang + off_the_axes)
        best = int(cost.argmin())

        leader = None
        if reach[best]:
            leader = self._data(anchors[anchor[best]] + (heading[best] * (gap - 3)) @ to_shares)
        across, up = SIDES[side[best]].tolist()
        label = Label(text, theme.text_colour(mark), self._data(spots[best]), (across, up), leader)
        return _Choice(float(cost[best]), corners[best], label)

    def _ink_under(self, corners: Floats, size: Floats) -> Floats:
        """The cost of the cells under each box, from a table of running totals."""
        total = np.pad(self.cost.cumsum(axis=0).cumsum(axis=1), ((1, 0), (1, 0)))
        (left, bottom), (right, top) = self._cells(corners).T, self._cells(corners + size).T + 1
        return total[right, top] - total[left, top] - total[right, bottom] + total[left, bottom]


def _camera(elevation: float, azimuth: float) -> Floats:
    """How far right and up on the screen a step along x, y and z goes."""
    up, around = math.radians(elevation), math.radians(azimuth)
    right = [-math.sin(around), math.cos(around), 0]
    upward = [-math.sin(up) * math.cos(around), -math.sin(up) * math.sin(around), math.cos(up)]
    return np.column_stack([right, upward])


def _ink(mark: Mark) -> float:
    if theme.ROLES[mark.role].colour == theme.PALE or mark.kind == "band":
        return FAINT
    if mark.kind == "points":
        return LONE_POINT if mark.x.size <= 12 else POINT
    return STROKE


def _radius(mark: Mark) -> float:
    return theme.ROLES[mark.role].size * float(np.mean(mark.size)) / 2 if mark.kind == "points" else 1


def traced(mark: Mark) -> list[Floats]:
    """The x, y (and z) of a line that traces a mark of any kind."""
    at = coordinates(mark)
    if mark.kind == "arrows":
        return [broken(values) for values in at]
    if mark.kind == "band":
        return [np.r_[mark.x, np.nan, mark.x], np.r_[mark.y[:, 0], np.nan, mark.y[:, 1]]]
    if mark.kind == "polygon":
        return [np.r_[values, values[:1]] for values in at]
    if mark.kind == "bars":  # Upright strokes, side by side.
        x = (mark.x[:, None] + mark.width * np.linspace(-0.5, 0.5, 5)).ravel()
        y = mark.y.repeat(5)
        return [broken(np.column_stack([x, x])), broken(np.column_stack([0 * y, y]))]
    if mark.kind == "surface":
        return [broken(values) for values in (*np.meshgrid(mark.x, mark.y), mark.z)]
    return at
