"""A series against time, and a state space as a path."""

import numpy as np

from edmviz.basics.arrays import Table
from edmviz.core.state import StateSpace
from edmviz.inputs.tables import Names, measured, prepare
from edmviz.show.marks import drawn_coordinates, hover, series_line, state_axes, thin, time_scale
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits
from edmviz.show.views import PICTURES, SERIES
from edmviz.times.timeline import lay_out


@PICTURES.of(*SERIES)
def series(data: Table, *, time: Names = None, group: Names = None) -> Scene:
    """Each numeric column against time."""
    frame, member = prepare(data, time, group)
    names = measured(frame, numbers_only=True) or list(frame)
    timeline, columns = lay_out(frame, names, member)
    scale, panels = time_scale(timeline), []
    for name, values in columns.items():
        marks = [series_line(timeline, scale.x, values, label="")]
        marks.append(Mark("points", "data", scale.x, values, label="").hidden(len(values) > 300))
        panels.append(Panel("", scale.axis(), Axis(str(name), limits(values)), marks))
    alt = f"{', '.join(map(str, names))} against {scale.label}."
    height = 250 if len(panels) == 1 else 140
    return Scene(panels, alt=alt, columns=2 if len(panels) > 3 else 1, height=height)


@PICTURES.of(StateSpace)
def state_space(space: StateSpace) -> Scene:
    """The modelled series beside its reconstructed attractor."""
    time, series = time_scale(space.timeline), space.modelled[space.target]
    line = series_line(space.timeline, time.x, series, label="")
    left = Panel("The series", time.axis(), Axis(space.symbol(space.target), limits(series)), [line])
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
    right = Panel(title, axes[0], axes[1], marks, z=axes[2] if space.E == 3 else None, equal=True)
    return Scene([left, right], alt=f"The series beside its state space: {space}.")


def _outcome_unit(space: StateSpace, across: Axis) -> float:
    """The unit of the only coordinate, if that is a lag of the target; otherwise one that fills the square."""
    if space.coordinates[0].column == space.target:
        return across.unit
    return across.unit * float(np.ptp(limits(space.y)) / np.ptp(limits(space.X)))
