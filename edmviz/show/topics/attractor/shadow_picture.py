"""A system's true state space beside its reconstruction from one variable."""

from collections.abc import Hashable, Mapping
from dataclasses import replace

import numpy as np

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.text import when
from edmviz.results.trace import Trace
from edmviz.show.marks import NO_HEIGHT, clickable, drawn_coordinates, thin, time_scale
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits


def shadow(trace: Trace, truth: Mapping[Hashable, Floats], ends: tuple[float, float]) -> Scene:
    """A neighbourhood found in the reconstruction, marked there, in time and in the true state space.

    `truth` holds the system's variables; with only one, there is no true state space to draw. `ends` are
    the limits for the recorded variable.
    """
    space, time = trace.library.space, time_scale(trace.library.space.timeline)
    record, rows = space.values[space.target], thin(np.arange(len(time.x)))
    order = drawn_coordinates(space)
    axes, points = [Axis(space.names[j], ends) for j in order], space.X[:, order]
    if space.E == 1:
        axes, points = [*axes, NO_HEIGHT], np.column_stack([points, np.zeros(len(points))])
    line = clickable(Mark("line", "library", time.x[rows], record[rows], label=""), space.timeline, rows)
    marks = [line, *_neighbourhood(np.column_stack([time.x, record]), trace)]
    title = f"The shadow, from {space.target} alone: E = {space.E}"
    up = Axis(f"recorded {space.target}", ends)
    panels = [
        _path(title, points, axes, trace, equal=space.E > 1),
        Panel("The same neighbours, in time", time.axis(), up, marks, folded=len(truth) > 1),
    ]
    caption = (
        f"The {len(trace.rows)} nearest neighbours of t* = {when(trace.focal)} are chosen in the shadow."
    )
    alt = f"A state space built from lags of {space.target}, with a neighbourhood marked there and in time."
    if len(truth) > 1:
        states = np.column_stack(list(truth.values()))
        axes = [
            Axis(str(name), limits(values, pad=0.02), unit=float(np.nanstd(values)) or 1)
            for name, values in truth.items()
        ]
        panels.insert(0, _path("The true state space", states, axes, trace))
        alt += " The same times are marked in the true state space."
        if np.isfinite(ratio := true_distance(states, trace.row, trace.rows)):
            caption += (
                f" In the true state space they lie {ratio:.0%} as far from it as points picked at random."
            )
    return Scene(panels, alt=alt, caption=caption, height=260)


def true_distance(states: Floats, row: int, near: Ints) -> float:
    """The mean distance from `row` to the rows `near`, as a share of its mean distance to all rows.

    Each variable counts in its own standard deviations. NaN if those states are not known.
    """
    apart = np.linalg.norm((states - states[row]) / np.nanstd(states, axis=0), axis=1)
    return np.nan if np.isnan(apart[near]).all() else float(np.nanmean(apart[near]) / np.nanmean(apart))


def _path(title: str, points: Floats, axes: list[Axis], trace: Trace, *, equal: bool = True) -> Panel:
    """Joined up, unless the series is so long that only some of it is drawn."""
    rows = thin(np.arange(len(points)))
    whole = len(rows) == len(points)
    path = Mark("line" if whole else "points", "library", *points[rows].T, label="", size=0.5)
    marks = [path, *_neighbourhood(points, trace)]
    if len(axes) < 3:
        return Panel(title, axes[0], axes[1], marks, equal=equal)
    x, y, z = (replace(axis, ticks={}) for axis in axes)  # Numbers would only shrink the shape.
    return Panel(title, x, y, marks, z=z, view=(14, -55), equal=True)


def _neighbourhood(points: Floats, trace: Trace) -> list[Mark]:
    """These race round a tangle that the reader can turn, so they are named in a legend."""
    return [
        Mark("points", "neighbour", *points[trace.rows].T, size=0.8, in_legend=True),
        Mark("points", "focal", *points[[trace.row]].T, in_legend=True),
    ]
