"""One panel of a figure for a paper: first its frame, which is measured, and then its marks."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.text import Text
from matplotlib.transforms import Bbox, ScaledTranslation, Transform

from edmviz.basics.errors import warn
from edmviz.show.render import labels, layout
from edmviz.show.render.pen import PLAIN, PRINT, draw_colour_key, draw_label, draw_mark
from edmviz.show.scene import Mark, Panel

from . import cube, ticks
from .legend import legend
from .type import LEADING, LONGEST_NAME, NORMAL, RULE, SMALL, height_of, in_points, width_of, wrapped
from .wording import Key, formal


class Margins(NamedTuple):
    """How far a panel's frame reaches beyond its axes."""

    left: float
    below: float
    right: float
    above: float


class Drawing:
    """A panel on its axes. Call `frame` whenever they change size, and `fill` once at the end."""

    def __init__(self, ax: Any, panel: Panel, key: Key) -> None:
        self.ax, self.panel, self.key = ax, layout.squared(panel), key
        self.header: list[Artist] = []
        self.header_height = 0.0
        ax.tick_params(labelsize=SMALL, labelcolor="black", color="black", width=RULE, length=2.5, pad=2)
        if panel.z:
            cube.style(ax, panel)
        else:
            self._style_flat()
        if keyed := layout.colour_key(panel):
            self._colour_key(keyed)

    @property
    def size(self) -> tuple[float, float]:
        """The width and height inside the axes."""
        self.ax.apply_aspect()
        return in_points(self.ax.bbox.width, self.ax), in_points(self.ax.bbox.height, self.ax)

    def least_height(self) -> float:
        """The height that gives each name up the side a row of its own, and the label three lines at most."""
        up = self.panel.y
        for_label = width_of(up.label, NORMAL) / 2.5
        if not up.ticks or not ticks.are_names(up):
            return for_label
        tallest = max(height_of(wrapped(text, LONGEST_NAME)) for text in up.ticks.values())
        row = tallest - 1 if layout.is_matrix(self.panel) else tallest + 2
        closest = min(np.diff(sorted(up.ticks)), default=1)
        return max(for_label, row * np.ptp(layout.extent(self.panel, "y")) / closest)

    def margins(self) -> Margins:
        """What the frame takes, as it now stands."""
        ax = self.ax
        if self.panel.z:
            numbers, names = cube.boxes(ax)
            boxes = numbers + names
        else:
            boxes = [part.get_tightbbox() for part in (ax.xaxis, ax.yaxis, *ax.child_axes)]
        outer = Bbox.union([ax.bbox, *filter(None, boxes)])
        left, below, right, above = (in_points(abs(reach), ax) for reach in outer.extents - ax.bbox.extents)
        return Margins(left, below, right, max(above, self.header_height))

    def frame(self, indent: float = 0, rise: float = 0, base: float = 0) -> None:
        """Set the limits, ticks, axis labels and key to suit the size of the axes.

        The letter goes `indent` to their left and at least `rise` above them, and the key `base` above.
        """
        width, height = self.size
        if self.panel.resized:
            again = formal(self.panel.resized(width / PRINT.points, height / PRINT.points))
            self.panel = replace(self.panel, x=again.x, y=again.y, marks=again.marks)
        for name, axis in self.panel.axes.items():
            if axis.log:
                self.ax.set(**{f"{name}scale": "log"})
            self.ax.set(**{f"{name}lim": self._limits(name, width if name == "x" else height)})
        if self.panel.z:
            cube.frame(self.ax, self.panel, width)
        else:
            self._frame_flat(width, height)
        self._head(indent, rise, base)

    def _frame_flat(self, width: float, height: float) -> None:
        up = self.panel.y
        if up.ticks:
            up = replace(up, ticks={at: wrapped(text, LONGEST_NAME) for at, text in up.ticks.items()})
        for ruler, axis, length in ((self.ax.xaxis, self.panel.x, width), (self.ax.yaxis, up, height)):
            ticks.mark(ruler, axis, length)
            if axis.label:
                ruler.labelpad = 3
                label = wrapped(axis.label, length + 4, NORMAL)
                ruler.set_label_text(label, fontsize=NORMAL, color="black", **PLAIN)

    def fill(self) -> None:
        """Draw the marks. They lie just under whatever a user adds."""
        ax, marks, before = self.ax, self.panel.marks, len(self.ax.texts)
        for order, mark in enumerate(marks):
            draw_mark(ax, mark, PRINT, zorder=3 if mark.kind == "text" else 1 + order / len(marks))
        if not self.panel.z:
            self._hide_crowded(list(ax.texts)[before:])
        across, up = replace(self.panel.x, limits=ax.get_xlim()), replace(self.panel.y, limits=ax.get_ylim())
        width, height = (side / PRINT.points for side in self.size)
        for label in labels.place(replace(self.panel, x=across, y=up), self.key.in_place, (width, height)):
            draw_label(ax, label._replace(colour="black"), PRINT)

    def _style_flat(self) -> None:
        ax, panel = self.ax, self.panel
        ax.grid(visible=False)
        ax.spines[["top", "right"]].set_visible(False)
        ax.spines[:].set(color="black", linewidth=RULE)
        if layout.is_diagram(panel) or layout.is_matrix(self.panel):
            ax.spines[:].set_visible(False)
            ax.tick_params(length=0)
        if panel.equal and not panel.resized:
            ax.set_box_aspect(1)

    def _colour_key(self, mark: Mark) -> None:
        inset = self.ax.inset_axes((1.04, 0.1, 0.04, 0.8))
        key = draw_colour_key(inset, mark, most_ticks=4)
        key.set_label(mark.values_label, fontsize=NORMAL, labelpad=3)
        key.outline.set_linewidth(RULE)
        key.formatter = ticks.Numbers()
        inset.tick_params(labelsize=SMALL, width=RULE, length=2, pad=2)

    def _limits(self, name: str, length: float) -> tuple[float, float]:
        """The axis's limits, widened to hold any text among the marks."""
        start, end = layout.extent(self.panel, name)
        if self.panel.z or self.panel.axes[name].log or layout.is_matrix(self.panel):
            return start, end
        measure = width_of if name == "x" else height_of
        for mark in (mark for mark in self.panel.marks if mark.kind == "text"):
            across, up = labels.TEXT_SIDES[mark.anchor]
            side = across if name == "x" else up
            for text, at in zip(mark.text or (), getattr(mark, name), strict=True):
                extent = measure(text, SMALL * max(1, mark.size)) + 4 * abs(side)
                behind = min(0.6, extent * (1 - side) / 2 / length)  # Shares of the axis.
                ahead = min(0.6, extent * (1 + side) / 2 / length)
                if (at - start) / (end - start) > 1 - ahead:
                    end = start + (at - start) / (1 - ahead)
                if (at - start) / (end - start) < behind:
                    start = end - (end - at) / (1 - behind)
        return start, end

    def _head(self, indent: float, rise: float, base: float) -> None:
        """Above the axes go the key, then the heading, with the letter beside the top line."""
        for part in self.header:
            part.remove()
        self.header, top, letter = [], base + 3, self.key.letter
        start = max(0, width_of(letter, NORMAL) + 5 - indent) if letter else 0
        room = self.size[0] - start
        if self.key.listed:
            self.header.append(legend(self.ax, self.key.listed, room, self._above(start, top)))
            top += in_points(self.header[-1].get_window_extent().height, self.ax) + 2
        if self.panel.heading:
            heading = wrapped(self.panel.heading, room, NORMAL)
            self._write(heading, start, top + height_of(heading, NORMAL) - 1)
            top += height_of(heading, NORMAL)
        self.header_height = top
        if letter:
            self.header_height = max(top, LEADING * NORMAL + 3)
            self._write(letter, -indent, max(self.header_height, rise) - 1, fontweight="bold")

    def _above(self, across: float, up: float) -> Transform:
        """Puts the corner (0, 1) so many points from the top left of the axes, wherever they move."""
        return self.ax.transAxes + ScaledTranslation(across / 72, up / 72, self.ax.figure.dpi_scale_trans)

    def _write(self, text: str, across: float, top: float, **font: Any) -> None:
        write = self.ax.text2D if self.panel.z else self.ax.text
        font |= {"fontsize": NORMAL, "color": "black", "va": "top", "transform": self._above(across, top)}
        self.header.append(write(0, 1, text, **font))

    def _hide_crowded(self, texts: list[Text]) -> None:
        """Numbers in a matrix are all left to the colour key if any run together. Elsewhere, the first stays."""
        kept: list[Bbox] = []
        for text in texts:
            box = text.get_window_extent()
            if not text.get_text():
                continue
            if not box.count_overlaps(kept):
                kept.append(box)
            elif layout.is_matrix(self.panel):
                for each in texts:
                    each.remove()
                return
            else:
                warn(f"There is no room for the label {text.get_text()!r}. Give a larger figsize=.")
                text.remove()
