"""The frame of a 3-D panel. matplotlib does not keep its labels apart, so they are moved until they are."""

from itertools import compress
from typing import Any

from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.transforms import Bbox

from edmviz.show import theme
from edmviz.show.render.pen import PLAIN, round_ticks
from edmviz.show.scene import Axis, Panel

from .ticks import Numbers
from .type import NORMAL, RULE, width_of, wrapped

NUDGE = 3
CORNER = 0.1  # The share of an edge, at each end, that has no ticks. There two edges' labels would meet.


def style(ax: Any, panel: Panel) -> None:
    """Three pale walls, with no grid."""
    ax.view_init(*panel.view)
    ax.set_box_aspect((1, 1, 1))
    ax.computed_zorder = False
    ax.grid(visible=False)
    for ruler in _rulers(ax):
        ruler.pane.set(alpha=1, fill=False, edgecolor=theme.PALE, linewidth=RULE)
        ruler.pane.set_closed(True)
        ruler.line.set_linewidth(RULE)
        ruler.set_rotate_label(False)


def frame(ax: Any, panel: Panel, side: float) -> None:
    """Ticks and labels: level along the floor, and upright beside the height."""
    for name, axis in panel.axes.items():
        ruler, upright = getattr(ax, f"{name}axis"), name == "z"
        ticks = _ticks(axis, *ruler.get_view_interval())
        ruler.set_ticks(list(ticks), list(ticks.values()), **PLAIN)
        widest = max(map(width_of, ticks.values()), default=0)
        ruler.set_tick_params(pad=(0.45 if upright else 0.2) * widest - 4)
        ruler.labelpad = -8
        if axis.label:
            label = wrapped(axis.label, max(64, side * (0.7 if upright else 0.42)), NORMAL)
            angle = 90 if upright else 0
            ruler.set_label_text(label, fontsize=NORMAL, color="black", rotation=angle, **PLAIN)
    for _ in range(30):
        numbers, names = boxes(ax)
        crowded = [box.padded(2).count_overlaps(numbers + names) > 1 for box in names]
        if not any(crowded):
            break
        for ruler in compress(_rulers(ax), crowded):
            ruler.labelpad += NUDGE


def boxes(ax: Any) -> tuple[list[Bbox], list[Bbox]]:
    """Where the ticks' labels are, and the three axes' labels. Only drawing puts them in place."""
    ax.draw(RendererAgg(1, 1, ax.figure.dpi))
    ticks = [tick for ruler in _rulers(ax) for tick in ruler.majorTicks[: len(ruler.get_majorticklocs())]]
    numbers = [tick.label1.get_window_extent() for tick in ticks]
    return numbers, [ruler.label.get_window_extent() for ruler in _rulers(ax)]


def _rulers(ax: Any) -> list[Any]:
    return [ax.xaxis, ax.yaxis, ax.zaxis]


def _ticks(axis: Axis, low: float, high: float) -> dict[float, str]:
    if axis.ticks is not None:
        return axis.ticks
    margin = CORNER * (high - low)
    for most in range(3, 9):
        found = round_ticks(most).tick_values(low, high)
        at = [value for value in found if low + margin <= value <= high - margin]
        if len(at) > 1:
            break
    return dict(zip(at, Numbers().format_ticks(at), strict=True))
