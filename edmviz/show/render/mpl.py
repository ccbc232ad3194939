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
    entries, lines = theme.legend(panels), wrap_caption(scene, width)
    legend_columns = _legend_columns(list(entries), width)
    caption = 0.2 * max(len(lines), caption_lines) + 0.08
    footer = caption + 0.25 * math.ceil(len(entries) / legend_columns)
    height = size[1] or sum(depths) / 100 + footer
    if height - footer < 0.8 * len(depths):
        raise DataError(
            f"A height of {height:g} inches is too little for these panels and their caption. Give a larger "
            'figsize=, pick fewer with panel=, or use style="paper".'
        )
    stretch = 100 * (height - footer) / sum(depths)
    with rc_context(SETTINGS):
        engine = _Layout(rect=(0, footer / height, 1, 1 - footer / height), w_pad=0.1, h_pad=0.08)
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
        if entries:
            _draw_legend(picture, entries, legend_columns, top=footer / height)
        picture.text(0.012, (caption - 0.05) / height, "\n".join(lines), va="top", linespacing=1.35)
    return picture


def wrap_caption(scene: Scene, width: float = WIDTH) -> list[str]:
    """The caption's lines."""
    return textwrap.wrap(scene.caption, round(126 * width / WIDTH))


def _legend_columns(names: list[str], width: float) -> int:
    """The most that fit in this many inches."""
    for count in range(len(names), 1, -1):
        columns = np.array_split([len(name) for name in names], count)
        if sum(0.52 + 0.076 * column.max() for column in columns) <= width:
            return count
    return 1


def _draw_legend(picture: Picture, entries: dict[str, Mark], columns: int, top: float) -> None:
    picture.legend(
        [handle(mark, SCREEN) for mark in entries.values()],
        [f"\u200b{label}" for label in entries],  # matplotlib would skip a name that begins with "_".
        ncols=columns, loc="upper center", bbox_to_anchor=(0.5, top), borderaxespad=0,
        frameon=False, columnspacing=1.6, handletextpad=0.3, fontsize=theme.LABEL_SIZE * POINTS,
    )  # fmt: skip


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


def turn_crowded_names(ax: Any, panel: Panel, width: float) -> None:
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
