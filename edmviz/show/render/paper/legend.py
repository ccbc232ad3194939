"""A key that stands above a plot, clear of the data."""

import math
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.transforms import Transform

from edmviz.show.render.pen import PRINT, handle
from edmviz.show.scene import Mark

from .type import SMALL, width_of, wrapped

LINE, SYMBOL, PAD, BETWEEN = 2.4, 1.2, 0.4, 1  # Widths, in font sizes: two kinds of sample, and two gaps.
THICKEST = 4  # A line's sample, in times its usual width.


def legend(parent: Axes | Figure, entries: dict[str, list[Mark]], room: float, where: Transform) -> Legend:
    """Add a key to axes or a figure, with its lower left corner at the point (0, 1) of `where`.

    It is not the axes' own legend, so `ax.legend()` is left to the user.
    """
    samples = [tuple(handle(_thinner(mark), PRINT) for mark in marks) for marks in entries.values()]
    length = LINE if any(mark.kind == "line" for marks in entries.values() for mark in marks) else SYMBOL
    names = [wrapped(name, room - (length + PAD) * SMALL) for name in entries]
    widths = np.array([width_of(name) + (length + PAD + BETWEEN) * SMALL for name in names])

    def fits(columns: int) -> bool:
        return sum(widths[first::columns].max() for first in range(columns)) - BETWEEN * SMALL <= room

    columns = next((count for count in range(len(names), 1, -1) if fits(count)), 1)
    if fits(evened(len(names), columns)):
        columns = evened(len(names), columns)
    order = np.argsort(np.arange(len(names)) % columns, kind="stable")  # matplotlib fills column by column.
    key = Legend(
        parent, [samples[i] for i in order], [names[i] for i in order], ncols=columns,
        loc="lower left", bbox_to_anchor=(0, 1), bbox_transform=where, frameon=False,
        fontsize=SMALL, labelcolor="black", borderpad=0, borderaxespad=0, labelspacing=0.25,
        handlelength=length, handletextpad=PAD, columnspacing=BETWEEN,
    )  # fmt: skip
    parent.add_artist(key).set_clip_on(False)
    return key


def evened(count: int, most: int) -> int:
    """The fewest columns that hold `count` things in as few rows as `most` columns do."""
    return math.ceil(count / math.ceil(count / most))


def _thinner(mark: Mark) -> Mark:
    return replace(mark, size=min(mark.size, THICKEST)) if mark.kind == "line" else mark
