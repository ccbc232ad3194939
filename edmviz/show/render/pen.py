"""Draw one mark or label on matplotlib axes, with the pen for a screen or the pen for a paper."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.colors import LinearSegmentedColormap, Normalize, to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, Patch
from matplotlib.patheffects import AbstractPathEffect, withStroke
from matplotlib.ticker import MaxNLocator

from edmviz.show import theme
from edmviz.show.scene import Mark

from . import labels, layout

SYMBOLS = {"circle": "o", "diamond": "D", "square": "s", "x": "X", "cross": "P"}
SYMBOLS |= {"triangle-up": "^", "triangle-down": "v"}
ENLARGE = {"diamond": 0.85}  # To match plotly's sizes by eye.
DASHES = {"solid": "-", "dash": "--", "dot": (0, (2, 2.6)), "dashdot": "-.", "long dash": (0, (7, 2))}
ACROSS, UP = {-1: "right", 0: "center", 1: "left"}, {-1: "top", 0: "center", 1: "bottom"}  # By side.
COLOURS = LinearSegmentedColormap.from_list("edmviz", theme.SCALE)
PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}  # So that a $ or _ in a name is only that.
ARROW: dict[str, Any] = {"arrowstyle": "-|>", "shrinkA": 0, "shrinkB": 3}
HALO = [withStroke(linewidth=2.5, foreground=theme.PAPER, alpha=0.85)]


@dataclass(frozen=True)
class Pen:
    """How large things are drawn. Sizes are in points."""

    roles: Mapping[str, theme.Style]
    points: float  # In one of the theme's pixels.
    outline: float  # Of an open symbol.
    rim: float
    head: float  # Of an arrow.
    halo: Sequence[AbstractPathEffect] = ()  # It turns text into outlines, so a paper has none.
    cap: Literal["butt", "projecting"] = "projecting"  # Of a line in a legend.
    band_edge: float = 0
    least_type: float = 0
    least_line: float = 0


SCREEN = Pen(theme.ROLES, 0.72, outline=1.6, rim=0.7, head=11, halo=HALO)
PRINT = Pen(
    theme.PRINTED,
    0.56,
    outline=0.7,
    rim=0.3,
    head=7,
    cap="butt",
    band_edge=0.35,
    least_type=7,
    least_line=0.3,
)


def round_ticks(most: int, *, whole: bool = False) -> MaxNLocator:
    """What chooses ticks that are 1, 2 or 5 times a power of ten apart."""
    return MaxNLocator(most, steps=[1, 2, 5, 10], integer=whole)


def draw_colour_key(inset: Axes, mark: Mark, most_ticks: int) -> Colorbar:
    """The scale on which a mark's values are coloured."""
    key = inset.figure.colorbar(ScalarMappable(_scale(mark), COLOURS), cax=inset)
    key.locator = round_ticks(most_ticks)
    return key


def draw_label(ax: Any, label: labels.Label, pen: Pen) -> None:
    """Write a label in its place, with a leader line if it has one."""
    if label.leader is not None:
        ends = np.column_stack([label.at, label.leader])
        ax.plot(*ends, color=theme.GREY, linewidth=0.6, zorder=99, scalex=False, scaley=False)
    font = {"color": label.colour, "fontsize": theme.LABEL_SIZE * pen.points, "path_effects": pen.halo}
    text = ax.text(*label.at, label.text, ha=ACROSS[label.side[0]], va=UP[label.side[1]], zorder=100, **font)
    text.set(in_layout=False, gid="label")


def draw_mark(ax: Any, mark: Mark, pen: Pen, zorder: float) -> None:
    """Draw a mark of any kind. The axes are flat or 3-D, and matplotlib has no types for the second."""
    at, colour = layout.coordinates(mark), pen.roles[mark.role].colour
    match mark.kind:
        case "points":
            ax.scatter(*at, **_symbols(mark, pen), zorder=zorder)
        case "line":
            ax.plot(*at, **_stroke(mark, pen), solid_capstyle="butt", zorder=zorder)
        case "arrows":
            _draw_arrows(ax, mark, pen, zorder)
        case "band":
            ax.fill_between(mark.x, *mark.y.T, **_band(mark, pen), zorder=zorder)
        case "polygon":
            ax.fill(*at, facecolor=_fill(mark, pen), edgecolor=colour, linewidth=0.7, zorder=zorder)
        case "bars":
            ax.bar(*at, width=mark.width, color=_fill(mark, pen), zorder=zorder)
        case "text":
            _draw_text(ax, mark, pen, zorder)
        case "heatmap":
            ax.pcolormesh(*at, mark.values, shading="nearest", cmap=COLOURS, norm=_scale(mark), zorder=zorder)
        case "surface":
            mesh = {"edgecolor": to_rgba(colour, 0.5), "linewidth": 0.3, "shade": False}
            x, y = np.meshgrid(mark.x, mark.y)
            ax.plot_surface(x, y, mark.z, color=_fill(mark, pen), **mesh, zorder=zorder)


def _draw_arrows(ax: Any, mark: Mark, pen: Pen, zorder: float) -> None:
    for ends in zip(*layout.coordinates(mark), strict=True):
        if mark.z is not None:
            ax.plot(*ends, **_stroke(mark, pen), zorder=zorder)
        elif np.isfinite(ends).all():
            tail, tip = zip(*ends, strict=True)
            arrow = FancyArrowPatch(tail, tip, mutation_scale=pen.head, zorder=zorder, **ARROW)
            ax.add_patch(arrow).set(**_stroke(mark, pen))


def _draw_text(ax: Any, mark: Mark, pen: Pen, zorder: float) -> None:
    dx, dy = labels.TEXT_SIDES[mark.anchor]
    look = {"ha": ACROSS[dx], "va": UP[dy], "color": theme.text_colour(mark), "zorder": zorder}
    look["fontsize"] = max(pen.least_type, theme.LABEL_SIZE * pen.points * mark.size)
    for text, *point in zip(mark.text or (), *layout.coordinates(mark), strict=True):
        if mark.z is None:
            ax.annotate(text, point, (4 * dx, 4 * dy), textcoords="offset points", in_layout=False, **look)
        else:
            ax.text(*point, text, **look)


def handle(mark: Mark, pen: Pen) -> Artist:
    """What stands for a mark in a legend."""
    if mark.kind in ("line", "arrows"):
        return Line2D([], [], **_stroke(mark, pen), solid_capstyle=pen.cap)
    if mark.kind == "band":
        return Patch(**_band(mark, pen))
    if mark.kind != "points":
        return Patch(facecolor=_fill(mark, pen))
    style = pen.roles[mark.role]
    size = min(style.size, 11) * pen.points * ENLARGE.get(style.symbol, 1)
    dot = Line2D([], [], linestyle="", marker=SYMBOLS[style.symbol], markersize=size, color=style.colour)
    dot.set_markeredgewidth(pen.outline if style.open else 0)
    dot.set_markerfacecolor("none" if style.open else style.colour)
    return dot


def _symbols(mark: Mark, pen: Pen) -> dict[str, Any]:
    style, symbol = pen.roles[mark.role], theme.symbol_of(mark, pen.roles)
    size = style.size * np.asarray(mark.size) * pen.points * ENLARGE.get(symbol, 1)
    look: dict[str, Any] = {"s": size**2, "marker": SYMBOLS[symbol]}
    if mark.z is not None:
        look["depthshade"] = False
    if mark.values is not None:
        look.update(c=mark.values, cmap=COLOURS, norm=_scale(mark), edgecolors=theme.GREY, linewidths=0.4)
    elif style.open:
        width = pen.outline * min(1, np.mean(mark.size) + 0.2)
        look.update(facecolors="none", edgecolors=style.colour, linewidths=width)
    elif theme.has_rim(mark):
        look.update(facecolors=style.colour, edgecolors=theme.PAPER, linewidths=pen.rim)
    else:
        look.update(color=style.colour, linewidths=0)
    return look


def _stroke(mark: Mark, pen: Pen) -> dict[str, Any]:
    style = pen.roles[mark.role]
    width = max(pen.least_line, style.width * mark.size * pen.points)
    return {"color": style.colour, "linewidth": width, "linestyle": DASHES[style.dash]}


def _band(mark: Mark, pen: Pen) -> dict[str, Any]:
    edge = None
    if pen.band_edge:
        edge = to_rgba(pen.roles[mark.role].colour, 0 if mark.role == "guide" else 0.5)
    return {"facecolor": _fill(mark, pen), "edgecolor": edge, "linewidth": pen.band_edge}


def _fill(mark: Mark, pen: Pen) -> tuple[float, float, float, float]:
    return to_rgba(pen.roles[mark.role].colour, theme.fill_of(mark, pen.roles))


def _scale(mark: Mark) -> Normalize:
    low, high = mark.limits or (np.nanmin(mark.values), np.nanmax(mark.values))
    return Normalize(low, high)
