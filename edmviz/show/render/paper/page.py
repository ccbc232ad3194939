"""Lay panels out on a figure of a fixed width, by measuring what stands round each."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import Any

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.transforms import ScaledTranslation

from edmviz.basics.arrays import Floats
from edmviz.basics.errors import DataError, warn
from edmviz.show.render import layout
from edmviz.show.render.dates import on_dates
from edmviz.show.render.mpl import Picture
from edmviz.show.render.pen import PRINT
from edmviz.show.scene import Mark, Panel, Scene

from .legend import evened, legend
from .panel import Drawing, Margins
from .type import NORMAL, height_of, wrapped
from .wording import Key, formal, keys

MM = 72 / 25.4
COLUMN, WIDE, PAGE = 85 * MM, 125 * MM, 225 * MM  # One column; room for two panels abreast; a page's height.
FLAT, SQUARE, SMALL_FLAT = 40 * MM, 56 * MM, 24 * MM  # The usual heights of plots.
LEAST = 11 * MM  # Of either side of a plot.
EDGE, GUTTER = 3, 7
SPANS = 60  # Across a row.
FIRST_GUESS, NO_MARGINS = Margins(32, 24, 4, 14), Margins(0, 0, 0, 0)
NEAR = 7 * MM  # Panels line up unless their margins differ by more than this.
FONTS = ("Arial", "Liberation Sans")  # What journals ask for, and its free twin.
LOOKS = ("axes", "figure", "font", "legend", "lines", "patch", "savefig", "scatter", "text", "xtick", "ytick")
KEEP_TEXT: dict[Any, Any] = {"pdf.fonttype": 42, "ps.fonttype": 42, "svg.fonttype": "none"}
_SETTINGS_IN_USE = threading.RLock()  # matplotlib has one set for all threads.


@contextmanager
def _settings() -> Iterator[None]:
    """matplotlib's own defaults for a while, and the user's font if they have chosen one."""
    ours: Any = matplotlib.rcParamsDefault
    theirs: Any = matplotlib.rcParams
    with _SETTINGS_IN_USE:
        settings: dict[Any, Any] = {name: ours[name] for name in ours if name.startswith(LOOKS)}
        fonts = {name: theirs[name] for name in ("font.family", "font.sans-serif", "font.serif")}
        if all(ours[name] == value for name, value in fonts.items()):
            present = font_manager.get_font_names()
            fonts["font.family"] = [*(font for font in FONTS if font in present), "sans-serif"]
        settings |= fonts | KEEP_TEXT | {"text.parse_math": False, "savefig.dpi": 600}
        with matplotlib.rc_context(settings):
            yield


class PaperPicture(Picture):
    """A figure that saves at its own size, with text as text, whatever matplotlib's settings are."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        """Save as matplotlib does. Pixels are 600 to the inch unless `dpi` is given."""
        with _settings():
            super().savefig(*arguments, **options)


@dataclass(eq=False)
class _Cell:
    """A drawing, the stretch of the width that it has, and the margins that it needs within that."""

    drawing: Drawing
    left: float
    right: float
    margins: Margins

    @property
    def panel(self) -> Panel:
        return self.drawing.panel

    @property
    def room(self) -> float:
        return self.right - self.left - self.margins.left - self.margins.right

    def finish(self) -> None:
        """Line the label up the side with those above and below, and draw the marks."""
        if not self.panel.z:
            self.drawing.ax.yaxis.labelpad += max(0, self.margins.left - self.drawing.margins().left)
        self.drawing.fill()


def figure(scene: Scene, size: layout.Size) -> Picture:
    """A scene's open panels, with no titles or caption."""
    width = 72 * size[0] if size[0] else COLUMN
    height = 72 * size[1] if size[1] else None
    panels = [on_dates(formal(panel)) for panel in scene.panels if not panel.folded]
    _say_if_sites_are_missing(scene)
    words, shared_label = keys(panels), ""
    if len(panels) > 2 and len({panel.y.label for panel in panels}) == 1:
        shared_label = panels[0].y.label
        panels = [replace(panel, y=replace(panel.y, label="")) for panel in panels]
    rows = _rows(panels, scene.columns, width, height)
    _label_time_once(rows)
    with _settings():
        picture = PaperPicture(figsize=(width / 72, (height or PAGE) / 72), dpi=150)
        picture.alt = scene.alt
        left, headroom = float(EDGE), 0.0
        if shared_label:
            left += _label_for_all(picture, shared_label, height or len(rows) * SMALL_FLAT)
        entries = {label: marks for key in words for label, marks in key.listed.items()}
        if entries and sum(bool(panel.site) for panel in panels) > 1:
            headroom = _key_for_all(picture, entries, left, width - EDGE - left)
            words = [key._replace(listed={}) for key in words]
        in_turn = iter(words)
        grid = [_cells(picture, row, in_turn, left) for row in rows]
        _settle(picture, grid, height, headroom)
        for row in grid:
            for cell in row:
                cell.finish()
    return picture


def _settle(picture: Picture, grid: list[list[_Cell]], height: float | None, headroom: float) -> None:
    """Place and measure in turn: the ticks depend on the size of a plot, and its size on the ticks."""
    cells = [cell for row in grid for cell in row]
    _place(picture, grid, height, headroom)
    for _ in range(5):
        if _measure(cells):
            break
        _place(picture, grid, height, headroom)


def _say_if_sites_are_missing(scene: Scene) -> None:
    """There is no caption to say so."""
    shown = {panel.site for panel in scene.panels if panel.site and not panel.folded}
    if len(shown) < len({panel.site for panel in scene.panels if panel.site}):
        warn(f'Only the first {len(shown)} groups are drawn. Choose others with panel=, or add panels="all".')


def _label_for_all(picture: Picture, label: str, height: float) -> float:
    """Write one label up the side of the figure, and return the width that it takes."""
    label, left = wrapped(label, 0.8 * height, NORMAL), EDGE / (72 * picture.get_figwidth())
    picture.text(left, 0.5, label, fontsize=NORMAL, rotation=90, ha="left", va="center", ma="center")
    return height_of(label, NORMAL) + 2


def _key_for_all(picture: Picture, entries: dict[str, list[Mark]], left: float, room: float) -> float:
    """Put a key along the top of the figure, and return the height that it takes."""
    corner = picture.transFigure + ScaledTranslation(left / 72, -EDGE / 72, picture.dpi_scale_trans)
    key = legend(picture, entries, room, corner)
    key.set_loc("upper left")
    return key.get_window_extent().height * 72 / picture.dpi + 4


def _rows(panels: list[Panel], columns: int, width: float, height: float | None) -> list[list[Panel]]:
    """The panels in rows, each with its span out of `SPANS`. Sites are kept apart from other panels."""
    rows = []
    for _, run in groupby(panels, key=lambda panel: bool(panel.site)):
        alike = list(run)
        if abreast := _abreast(alike, width, height):
            rows += layout.in_rows([replace(panel, span=SPANS // abreast) for panel in alike], SPANS)
        else:
            for row in layout.in_rows(alike, columns):
                rows.append([replace(panel, span=SPANS * panel.span // layout.span_of(row)) for panel in row])
    return rows


def _abreast(panels: list[Panel], width: float, height: float | None) -> int | None:
    """How many panels go side by side, or None to keep the scene's arrangement."""
    are_sites, many = bool(panels[0].site), len(panels) > 4
    quantities = len({panel.y.label for panel in panels})
    if are_sites and quantities == 1 and (many or width >= WIDE):
        return evened(len(panels), most=int(np.clip(width // (40 * MM), 1, 3)))
    if width < WIDE:
        return 2 if are_sites and quantities == 2 and many else 1
    is_shallow = height is not None and height < 3 * FLAT
    if len(panels) == 2 and not are_sites and (is_shallow or all(map(_is_square, panels))):
        return 2
    return None


def _is_square(panel: Panel) -> bool:
    return (panel.equal and not panel.resized) or panel.z is not None


def _label_time_once(rows: list[list[Panel]]) -> None:
    """Take out any label of a time axis that the panel below repeats."""
    for row, below in pairwise(rows):
        for place, (panel, under) in enumerate(zip(row, below, strict=False)):
            if panel.x.time is not None and panel.x.label == under.x.label:
                row[place] = replace(panel, x=replace(panel.x, label=""))


def _cells(picture: Picture, row: list[Panel], words: Iterator[Key], left: float) -> list[_Cell]:
    """A cell for each panel of a row, which reaches from `left` to the edge."""
    unit = (72 * picture.get_figwidth() - EDGE - left + GUTTER) / SPANS
    cells = []
    for panel in row:
        ax = picture.add_axes((0, 0, 1, 1), projection="3d" if panel.z else None)
        ax.patch.set_visible(False)
        drawing, right = Drawing(ax, panel, next(words)), left + unit * panel.span
        cells.append(_Cell(drawing, left, right - GUTTER, NO_MARGINS if panel.z else FIRST_GUESS))
        left = right
    return cells


def _place(picture: Picture, grid: list[list[_Cell]], height: float | None, headroom: float) -> None:
    """Size the figure, put each plot inside its margins, and frame it."""
    below = [max(cell.margins.below for cell in row) for row in grid]
    above = [max(cell.margins.above for cell in row) for row in grid]
    taken = headroom + sum(below) + sum(above) + 2 * EDGE + (len(grid) - 1) * GUTTER
    depths = _depths(grid, (height or PAGE) - taken, exactly=height is not None)
    whole = np.array([72 * picture.get_figwidth(), height or taken + depths.sum()])
    picture.set_figheight(whole[1] / 72)
    top, alone = whole[1] - EDGE - headroom, len(picture.axes) == 1
    for row, depth, under, over in zip(grid, depths, below, above, strict=True):
        for cell in row:
            across = min(cell.room, depth) if cell.panel.equal or cell.panel.z else cell.room
            up = across if _is_square(cell.panel) else depth  # A matrix may be taller than it is wide.
            indent = cell.margins.left
            if cell.panel.z or alone:
                indent += (cell.room - across) / 2
            corner, plot = (cell.left + indent, top - over - up), (across, up)
            cell.drawing.ax.set_position([*corner / whole, *plot / whole])
            cell.drawing.frame(indent=indent, rise=over)
        top -= over + depth + under + GUTTER


def _depths(grid: list[list[_Cell]], room: float, *, exactly: bool) -> Floats:
    """The height of the plots in each row. Together they fill the `room` `exactly`, or else try to fit in it."""
    count = sum(map(len, grid))
    least = [max(LEAST, *(_least(cell) for cell in row)) for row in grid]
    depths = np.maximum(least, [max(_usual(cell, count) for cell in row) for row in grid])
    if exactly:
        depths *= room / depths.sum()
    elif depths.sum() > room:
        depths = np.maximum(least, depths * room / depths.sum())
    if min(*depths, *(cell.room for row in grid for cell in row)) < LEAST - 0.01:
        raise DataError(
            "The figure is too small for its panels. Give a larger figsize=, or fewer with panel=."
        )
    return depths


def _least(cell: _Cell) -> float:
    return 0 if _is_square(cell.panel) else cell.drawing.least_height()


def _usual(cell: _Cell, count: int) -> float:
    """The height that suits a plot."""
    panel = cell.panel
    if panel.z:
        return min(cell.room, 1.1 * SQUARE)
    if panel.resized:
        return min(cell.room, panel.depth * PRINT.points) if panel.equal else panel.depth * PRINT.points
    if panel.equal:
        return min(cell.room, SQUARE if count > 1 else 1.25 * SQUARE)
    if panel.y.ticks and panel.y.limits and panel.y.limits[0] > panel.y.limits[1]:  # Rows of names.
        return (26 if layout.colour_key(panel) else 14) * abs(panel.y.limits[0] - panel.y.limits[1])
    if count > 4 or (panel.site and count > 2):
        return SMALL_FLAT
    return float(np.clip(0.6 * cell.room, 0.8 * FLAT, FLAT if count > 2 else 1.25 * FLAT))


def _measure(cells: list[_Cell]) -> bool:
    """Give each cell the margins that it needs, lined up with those above and below. True if none has changed."""
    needs = {cell: cell.drawing.margins() for cell in cells}
    flat, settled = [cell for cell in cells if not cell.panel.z], True
    for cell, need in needs.items():
        if cell in flat:
            lefts = [needs[other].left for other in flat if math.isclose(other.left, cell.left)]
            rights = [needs[other].right for other in flat if math.isclose(other.right, cell.right)]
            need = need._replace(left=_lined_up(need.left, lefts), right=_lined_up(need.right, rights))
        if np.abs(np.subtract(need, cell.margins)).max() >= 1:
            settled = False
        cell.margins = need
    return settled


def _lined_up(own: float, margins: list[float]) -> float:
    return max(margin for margin in margins if margin - own < NEAR)
