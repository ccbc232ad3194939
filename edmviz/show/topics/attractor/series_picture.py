"""A series against time, and a state space as a path."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from edmviz.basics.arrays import Floats, Table
from edmviz.basics.errors import listing
from edmviz.core.state import StateSpace
from edmviz.inputs.tables import Names, measured, prepare
from edmviz.show import sites
from edmviz.show.marks import TimeScale, alone, drawn_coordinates, hover, state_axes, thin, time_scale
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits
from edmviz.show.views import PICTURES, SERIES
from edmviz.times.timeline import Columns, Timeline, lay_out


@PICTURES.of(*SERIES)
def series(data: Table, *, time: Names = None, group: Names = None) -> Scene:
    """Each numeric column against time. Each group has panels of its own."""
    frame, member = prepare(data, time, group)
    names = measured(frame, numbers_only=True) or list(frame)
    timeline, columns = lay_out(frame, names, member, may_be_constant=len(names) > 1)
    if timeline.groups is not None:
        return _by_site(timeline, columns)
    scale = time_scale(timeline)
    panels = [_one_series("", scale, scale.x, name, values) for name, values in columns.items()]
    alt = f"{', '.join(map(str, names))} against {scale.label}."
    height = 250 if len(panels) == 1 else 140
    return Scene(panels, alt=alt, columns=2 if len(panels) > 3 else 1, height=height)


def _one_series(title: str, scale: TimeScale, x: Floats, name: Hashable, values: Floats) -> Panel:
    most_dots, size = (100, 0.6) if title else (300, 1)
    dotted = ~np.isnan(values) if len(values) <= most_dots else alone(values)
    marks = [
        Mark("line", "data", x, values, label=""),
        Mark("points", "data", x[dotted], values[dotted], label="", size=size),
    ]
    return Panel(title, scale.axis(), Axis(str(name), limits(values)), marks, site=title)


def _by_site(timeline: Timeline, columns: Columns) -> Scene:
    """With one column, a grid of sites. With several, a row for each site."""
    scale, every = sites.shared_time(timeline), sites.sites(timeline)
    panels = [
        _one_series(site.name, scale, site.x, name, values[site.rows])
        for site in every
        for name, values in columns.items()
    ]
    if len(columns) == 1:
        shown, across = min(len(every), sites.MOST_OPEN), sites.ACROSS
        panels = sites.tiled(panels)
    else:
        shown, across = min(len(every), max(1, sites.MOST_OPEN // len(columns))), min(len(columns), 3)
        panels = [
            replace(panel, folded=i >= shown * len(columns), name=f"{panel.site}: {panel.y.label}")
            for i, panel in enumerate(panels)
        ]
    alt = f"{', '.join(map(str, columns))} against {scale.label}, for {listing(site.name for site in every)}."
    return Scene(panels, alt=alt, caption=sites.left_out(timeline, shown), columns=across, height=165)


@PICTURES.of(StateSpace)
def state_space(space: StateSpace) -> Scene:
    """The modelled series beside its reconstructed attractor."""
    axes, at = state_axes(space), list(space.X[:, drawn_coordinates(space)].T)
    title = f"Its state space, E = {space.E}" + (" (two coordinates shown)" if space.E > 3 else "")
    if space.E == 1:
        axes.append(Axis(space.outcome_name, limits(space.y), unit=_outcome_unit(space, axes[0])))
        at.append(space.y)
        title += ", against the outcome"
    rows = thin(np.flatnonzero(space.complete))
    breaks = np.flatnonzero(np.diff(space.timeline.group)) + 1
    marks = [
        Mark("line", "path", *(np.insert(values, breaks, np.nan) for values in at)),
        Mark("points", "data", *(values[rows] for values in at), text=hover(space.timeline, rows), label=""),
    ]
    z = axes[2] if space.E == 3 else None
    right = Panel(title, axes[0], axes[1], marks, z=z, equal=True, name="attractor")
    timeline, series, name = space.timeline, space.modelled[space.target], space.symbol(space.target)
    alt = f"The series beside its state space: {space}."
    if timeline.groups is None:
        time = time_scale(timeline)
        line = Mark("line", "data", time.x, series, label="")
        left = Panel("The series", time.axis(), Axis(name, limits(series)), [line], name="series")
        return Scene([left, right], alt=alt)
    time = sites.shared_time(timeline)
    each = [_one_series(title, time, x, name, series[rows]) for title, rows, x in sites.sites(timeline)]
    panels = [*sites.tiled(each, 3), replace(right, span=sites.ACROSS)]
    caption = f"The state space holds every group. {sites.left_out(timeline, 3)}".rstrip()
    return Scene(panels, alt=alt, caption=caption, columns=sites.ACROSS, height=165)


def _outcome_unit(space: StateSpace, across: Axis) -> float:
    """The unit of the only coordinate, if that is a lag of the target; otherwise one that fills the square."""
    if space.coordinates[0].column == space.target:
        return across.unit
    return across.unit * float(np.ptp(limits(space.y)) / np.ptp(limits(space.X)))
