"""Named things in rows, each with one number."""

from collections.abc import Sequence

import numpy as np

from .marks import crossbars
from .scene import Axis, Mark, Panel, limits

GAP = 0.025  # Between a marker and its number, as a share of the axis.


def rows_axis(names: Sequence[str], headroom: float = 0) -> Axis:
    """An upright axis of names, the first at the top, under `headroom` empty rows."""
    return Axis("", (len(names) - 0.4, -0.6 - headroom), ticks=dict(enumerate(names)))


def ranking(
    title: str,
    across: Axis,
    *,
    names: Sequence[str],
    values: Sequence[float],
    roles: Sequence[str],
    text: Sequence[str],
    name: str = "",
) -> Panel:
    """A row for each name: a stalk from zero to its value, a marker in its role, and its `text`."""
    x, y = np.array(values), np.arange(len(values))
    marks = [crossbars("path", np.outer(x, [0, 1]), y, size=2.5, key="stalks")]
    for role in dict.fromkeys(roles):
        mine = np.array(roles) == role
        marks.append(Mark("points", role, x[mine], y[mine], label="", size=1.6))
    low, high = across.limits or limits(0, x)
    marks.append(Mark("text", "note", np.maximum(x, 0) + GAP * (high - low), y, text=text, anchor="right"))
    return Panel(title, across, rows_axis(names), marks, name=name)
