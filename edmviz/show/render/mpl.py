"""Draw a scene with matplotlib."""

import io
import math
import textwrap
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import FormatStrFormatter, NullFormatter, ScalarFormatter
from PIL import Image

from edmviz.basics.errors import DataError
from edmviz.show import theme
from edmviz.show.scene import Mark, Panel, Scene

from . import labels, layout
from .pen import PLAIN, SCREEN, draw_colour_key, draw_label, draw_mark, handle, round_ticks

WIDTH = layout.WIDTH / 100  # Inches, at 100 pixels each.
POINTS = SCREEN.points
TITLE_ROOM = 30  # Pixels above each row of panels.
NARROW = 6  # Inches. In less, panels go one above another.
SETTINGS: dict[Any, object] = {"font.size": 10, "text.parse_math": False, "axes.formatter.useoffset": False}
SETTINGS |= {"grid.color": theme.GRID, "axes.edgecolor": theme.PALE, "text.color": theme.INK}


class Picture(Figure):
    """A matplotlib figure that shows itself in a notebook, with its alt text."""

    alt = ""

    def image(self, dpi: float | None = None) -> Image.Image:
        """The figure as pixels, by default at its own `dpi`."""
        buffer, dpi = io.BytesIO(), dpi or self.dpi
        self.savefig(buffer, format="png", dpi=dpi, facecolor="white", pil_kwargs={"compress_level": 1})
        return Image.open(buffer).convert("RGB")

    def png(self) -> bytes:
        """A PNG with a small palette, which keeps notebooks light."""
        buffer = io.BytesIO()
        with_palette(self.image()).save(buffer, "png", optimize=True)
        return buffer.getvalue()

    def _repr_mimebundle_(self, **_: object) -> tuple[Mapping[str, object], Mapping[str, object]]:
        return {"text/plain": repr(self), "image/png": self.png()}, {"image/png": {"alt": self.alt}}

    def __repr__(self) -> str:
        return f"<Figure: {self.alt}>"


class _Layout(ConstrainedLayoutEngine):
    """Finds the margins as if square panels filled their cells. Otherwise it leaves too little for titles."""

    def execute(self, fig: Figure) -> None:
        shapes = {ax: ax.get_box_aspect() for ax in fig.axes if ax.name != "3d"}
        for ax in shapes:
            ax.set_box_aspect(None)
        try:
            super().execute(fig)
        finally:
            for ax, shape in shapes.items():
                ax.set_box_aspect(shape)


def with_palette(image: Image.Image) -> Image.Image:
    """An image in 64 colours. The commonest stay exact, so that two pale fills never merge."""
    tally = sorted(image.getcolors(image.width * image.height) or [], reverse=True)
    commonest = np.array([colour for _, colour in tally[:16]])
    spread = 64 - len(commonest)
    rough = image.quantize(spread, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    palette, entries = list(rough.getpalette() or [])[: 3 * spread], np.array(rough)
    as_number = np.array([256**2, 256, 1], dtype=np.int32)
    pixels = np.asarray(image) @ as_number
    for colour in commonest:
        entries[pixels == int(colour @ as_number)] = len(palette) // 3
        palette += colour.tolist()
    result = Image.fromarray(entries)
    result.putpalette(palette)
    return result


def figure(scene: Scene, *, caption_lines: int = 0, size: layout.Size = (None, None)) -> Picture:
    """A scene's open panels, then any legend, then the caption, with room for at least `caption_lines`."""
    width, columns = size[0] or WIDTH, scene.columns
    panels = [panel for panel in scene.panels if not panel.folded]
    if width < NARROW:
        panels, columns = [replace(panel, span=1) for panel in panels], 1
    places = layout.arrange(panels, columns, scene.height, 100 * width)
    depths = [place.height + TITLE_ROOM for place in places if place.column == 0]
    fullest = max(map(layout.span_of, layout.in_rows(panels, columns)))
    footer = _Footer(theme.legend(panels), wrap_caption(scene, width), width, caption_lines)
    height = size[1] or sum(depths) / 100 + footer.height
    if height - footer.height < 0.8 * len(depths):
        raise DataError(
            f"A height of {height:g} inches is too little for these panels and their caption. Give a larger "
            'figsize=, pick fewer with panel=, or use style="paper".'
        )
    stretch, floor = 100 * (height - footer.height) / sum(depths), footer.height / height
    with rc_context(SETTINGS):
        engine = _Layout(rect=(0, floor, 1, 1 - floor), w_pad=0.1, h_pad=0.08)
        picture = Picture(figsize=(width, height), dpi=100, layout=engine)
        picture.alt = scene.alt
        grid = picture.add_gridspec(len(depths), fullest, height_ratios=depths)
        for panel, place, named in zip(panels, places, labels.wording(panels), strict=True):
            solid = {"projection": "3d", "computed_zorder": False} if panel.z else {}
            ax = picture.add_subplot(grid[place.row, place.column : place.column + panel.span], **solid)
            stretched = place._replace(height=round(stretch * depths[place.row]) - TITLE_ROOM)
            plot = layout.plot_size(panel, stretched, 100 * width)
            if panel.resized and any(size):
                panel = panel.resized(*plot)
            draw_panel(ax, layout.squared(panel), plot, named)
            if any(size):
                turn_crowded_names(ax, panel, plot[0])
        footer.draw(picture)
    return picture


def wrap_caption(scene: Scene, width: float = WIDTH) -> list[str]:
    """The caption's lines."""
    return textwrap.wrap(scene.caption, round(126 * width / WIDTH))


class _Footer:
    """The legend, and under it the caption. Sizes are in inches."""

    def __init__(self, entries: dict[str, Mark], lines: list[str], width: float, least_lines: int) -> None:
        self.entries, self.lines = entries, lines
        self.columns = next((n for n in range(len(entries), 1, -1) if self._legend_width(n) <= width), 1)
        self.caption_height = 0.2 * max(len(lines), least_lines) + 0.08
        self.height = self.caption_height + 0.25 * math.ceil(len(entries) / self.columns)

    def _legend_width(self, count: int) -> float:
        columns = np.array_split([len(name) for name in self.entries], count)
        return sum(0.52 + 0.076 * column.max() for column in columns)

    def draw(self, picture: Picture) -> None:
        whole = picture.get_figheight()
        if self.entries:
            picture.legend(
                [handle(mark, SCREEN) for mark in self.entries.values()],
                [f"\u200b{label}" for label in self.entries],  # matplotlib skips a name that begins with "_".
                ncols=self.columns, loc="upper center", bbox_to_anchor=(0.5, self.height / whole), borderaxespad=0,
                frameon=False, columnspacing=1.6, handletextpad=0.3, fontsize=theme.LABEL_SIZE * POINTS,
            )  # fmt: skip
        top = (self.caption_height - 0.05) / whole
        picture.text(0.012, top, "\n".join(self.lines), va="top", linespacing=1.35)


def draw_panel(ax: Any, panel: Panel, size: tuple[float, float], named: dict[str, Mark]) -> None:
    """Draw on axes of about `size` pixels. They are flat or 3-D, and matplotlib has no types for the second."""
    for order, mark in enumerate(panel.marks):
        if mark.x.size:
            draw_mark(ax, mark, SCREEN, zorder=2 + order)
    keyed = layout.colour_key(panel)
    if keyed and keyed.x.size:
        _draw_key(ax, keyed, size[0])
    title = textwrap.fill(panel.title, int((size[0] + 25) / 8.3))
    if title:
        ax.set_title(title, loc="left", fontsize=theme.TITLE_SIZE * POINTS, fontweight="bold", pad=9, **PLAIN)
    for name in panel.axes:
        _draw_axis(ax, panel, name, length=size[0] if name == "x" else size[1])
    ax.tick_params(labelsize=theme.TICK_SIZE * POINTS, labelcolor=theme.GREY, color=theme.PALE)
    if panel.z:
        ax.view_init(*panel.view)
        ax.set_box_aspect((1, 1, 1), zoom=0.93 * layout.zoom(panel))
        ax.tick_params(pad=-1)
    else:
        ax.spines[["top", "right"]].set_visible(False)
        if layout.is_diagram(panel):
            ax.spines[:].set_visible(False)
        ax.tick_params(which="both", length=0, pad=5)
        ax.grid(visible=not layout.is_matrix(panel))
        ax.set_axisbelow(True)
        if panel.equal:
            ax.set_box_aspect(1)
    for label in labels.place(panel, named, size):
        draw_label(ax, label, SCREEN)


def turn_crowded_names(ax: Axes, panel: Panel, width: float) -> None:
    """Stand the ticks' labels on end if the user's size leaves too few pixels for them."""
    names = (panel.x.ticks or {}).values()
    if not panel.z and sum(labels.text_size(name)[0] for name in names) > 1.1 * width:
        ax.tick_params(axis="x", labelrotation=90)


def _draw_axis(ax: Any, panel: Panel, name: str, length: float) -> None:
    axis, ruler = panel.axes[name], getattr(ax, f"{name}axis")
    title = textwrap.fill(axis.label, max(20, int(length / 6.6)))
    if title:
        ruler.set_label_text(title, fontsize=theme.AXIS_SIZE * POINTS, color=theme.INK, **PLAIN)
    if axis.log:
        ax.set(**{f"{name}scale": "log"})
        ruler.set_major_formatter(FormatStrFormatter("%g"))
        ruler.set_minor_formatter(NullFormatter())
    else:
        most_ticks = 8 if length > 500 else 6
        ruler.set_major_locator(round_ticks(4 if panel.z else most_ticks))
        ruler.set_major_formatter(ScalarFormatter())
    if axis.ticks is not None:
        ruler.set_ticks(list(axis.ticks), list(axis.ticks.values()), **PLAIN)
    if axis.limits:
        ax.set(**{f"{name}lim": axis.limits})
    if panel.z:
        ruler.labelpad = -14 if axis.ticks == {} else -2
        ruler.set_pane_color((1, 1, 1, 0))


def _draw_key(ax: Axes, mark: Mark, width: float) -> None:
    key = draw_colour_key(ax.inset_axes((1 + 10 / width, 0.15, 10 / width, 0.7)), mark, most_ticks=5)
    key.set_label(mark.values_label, fontsize=theme.AXIS_SIZE * POINTS, color=theme.INK)
    key.outline.set_visible(False)
    key.ax.tick_params(length=0, labelsize=theme.TICK_SIZE * POINTS, labelcolor=theme.GREY)
