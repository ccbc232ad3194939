"""Draw panels on axes that the user made, beside whatever is already there."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib import dates, rc_context
from matplotlib.axes import Axes
from matplotlib.legend import Legend
from matplotlib.transforms import ScaledTranslation

from edmviz.basics.errors import DataError
from edmviz.show import theme
from edmviz.show.marks import counted
from edmviz.show.panels import name_of
from edmviz.show.scene import Axis, Mark, Panel, Scene

from . import labels, layout, mpl
from .dates import has_dates, mark_dates, on_dates
from .paper.panel import Drawing
from .paper.type import in_points
from .paper.wording import formal, keys
from .pen import SCREEN, handle

HEADER = "edmviz header"
SETTINGS: dict[Any, object] = {"text.parse_math": False, "text.usetex": False}


def draw(scene: Scene, given: object, *, paper: bool, all_wanted: bool) -> None:
    """Draw a panel on each of the axes `given`. Unless they are `all_wanted`, the first few panels will do."""
    axes = _listed(given)
    panels = _paired(scene, axes, all_wanted)
    panels = [_joined(formal(panel) if paper else panel, ax) for panel, ax in zip(panels, axes, strict=True)]
    with rc_context(SETTINGS):
        if paper:
            for ax, panel, key in zip(axes, panels, keys(panels), strict=True):
                _draw_for_paper(Drawing(ax, panel, key))
        else:
            for ax, panel, named in zip(axes, panels, labels.wording(panels), strict=True):
                _draw_default(ax, panel, named)


def _listed(given: object) -> list[Axes]:
    axes = np.ravel(np.array(given, dtype=object)).tolist()
    if not axes or not all(isinstance(ax, Axes) for ax in axes):
        raise DataError(
            f"ax= takes matplotlib axes, or a list of them, as from fig, ax = plt.subplots(); got {given!r}."
        )
    if len(set(axes)) < len(axes):
        raise DataError("ax= has the same axes twice. Each panel needs its own.")
    return axes


def _paired(scene: Scene, axes: list[Axes], all_wanted: bool) -> list[Panel]:
    """A panel for each of the axes. Nothing is drawn until all are known to suit."""
    panels = sorted(scene.panels, key=lambda panel: panel.folded)
    if len(axes) > len(panels) or (all_wanted and len(axes) < len(panels)):
        raise DataError(
            f"ax= has {len(axes)} axes for {counted(len(panels), 'panel')}. Give one for each panel, and "
            "choose the panels with panel=."
        )
    if len(axes) == 1 and axes[0].name == "3d":
        panels.sort(key=lambda panel: panel.z is None)
    for panel, ax in zip(panels, axes, strict=False):
        if panel.z and ax.name != "3d":
            raise DataError(
                f'The panel {name_of(panel)!r} is 3-D. Make its axes with fig.add_subplot(projection="3d").'
            )
        if not panel.z and ax.name != "rectilinear":
            raise DataError(
                f"The panel {name_of(panel)!r} is flat, and these axes are {ax.name}. Make them with no projection=."
            )
    return panels[: len(axes)]


def _joined(panel: Panel, ax: Axes) -> Panel:
    """The panel with room for what the user has drawn, and with no words where they have written their own."""
    if getattr(ax, "freq", None) is not None:
        raise DataError(
            "pandas has drawn on these axes, counting time in its own way. Give its plot x_compat=True."
        )
    theirs_are_dates = isinstance(ax.xaxis.get_major_locator(), dates.DateLocator)
    if theirs_are_dates and not has_dates(panel.x):
        raise DataError(
            f"These axes have dates along the foot, and the panel {name_of(panel)!r} has numbers. Draw it on "
            "other axes, or give its data dates."
        )
    if theirs_are_dates or not _in_use(ax, "x"):
        panel = on_dates(panel)
    elif panel.x.time:
        panel = replace(panel, x=replace(panel.x, time="steps"))
    if ax.get_title("left") or ax.get_title("center") or ax.get_title("right"):
        panel = replace(panel, title="", heading="")
    panel = layout.squared(panel)
    return layout.with_axes(panel, lambda name, axis: _widened(axis, name, panel, ax))


def _in_use(ax: Axes, name: str) -> bool:
    """Whether anything is drawn along this axis, here or on axes that share it."""
    sharing = [ax] if name == "z" else getattr(ax, f"get_shared_{name}_axes")().get_siblings(ax)
    return any(other.has_data() for other in sharing)


def _widened(axis: Axis, name: str, panel: Panel, ax: Axes) -> Axis:
    ruler, ends = getattr(ax, f"{name}axis"), layout.extent(panel, name)
    theirs = getattr(ax, f"get_{name}lim")()
    if _in_use(ax, name):
        drawn = ruler.get_data_interval()
        if ax.has_data() and not (np.isfinite(drawn).all() and np.ptp(drawn)):  # A level line has no width.
            theirs = drawn
        both = [float(end) for end in (*ends, *theirs) if np.isfinite(end)]
        low, high = min(both), max(both)
        ends = (low, high) if ends[0] < ends[1] else (high, low)
    elif not getattr(ax, f"get_autoscale{name}_on")():  # They have set the limits.
        ends = theirs
    log = axis.log or ruler.get_scale() == "log"
    if log and min(ends) <= 0:
        values = np.concatenate([np.ravel(getattr(mark, name)) for mark in panel.marks])
        ends = (0.8 * float(np.min(values[values > 0], initial=1)), max(*ends, 1))
    return replace(axis, limits=ends, log=log, label="" if ruler.get_label_text() else axis.label)


def _draw_for_paper(drawing: Drawing) -> None:
    ax = drawing.ax
    earlier = [inset.bbox.height for inset in ax.child_axes if inset.get_gid() == HEADER]
    drawing.frame(base=in_points(max(earlier, default=0), ax))
    drawing.fill()
    if drawing.panel.z:  # A layout engine overlooks a cube's labels, but not blank axes that cover them.
        left, below, right, _ = np.divide(drawing.margins(), drawing.size[0])
        ax.inset_axes((-left, -below, 1 + left + right, below)).set_axis_off()
    elif drawing.header:
        # matplotlib lifts a title clear of inset axes. So blank ones keep the user's title off the key.
        top_left = ax.figure.dpi_scale_trans + ScaledTranslation(0, 1, ax.transAxes)
        blank = ax.inset_axes((0, 0, 0.01, drawing.header_height / 72), transform=top_left, gid=HEADER)
        blank.set_axis_off()


def _draw_default(ax: Axes, panel: Panel, named: dict[str, Mark]) -> None:
    width, height = (100 * side / ax.figure.dpi for side in ax.bbox.size)
    if panel.equal or panel.z:
        width = height = min(width, height)
    if panel.resized:
        panel = replace(panel.resized(width, height), title=panel.title)
    mpl.draw_panel(ax, panel, (width, height), named)
    ax.tick_params(grid_color=theme.GRID)
    mpl.turn_crowded_names(ax, panel, width)
    if has_dates(panel.x):
        mark_dates(ax.xaxis, max(2, int(width // 70)))
    if entries := theme.legend([panel]):
        handles = [handle(mark, SCREEN) for mark in entries.values()]
        key = Legend(ax, handles, list(entries), fontsize=theme.LABEL_SIZE * SCREEN.points, edgecolor="none")
        if panel.x.ticks == {}:  # A diagram fills its axes, and has nothing beneath.
            key.set_loc("upper center")
            key.set_bbox_to_anchor((0.5, 0.04))
        ax.add_artist(key).set(zorder=100, clip_on=False)  # This leaves ax.legend() to the user.
