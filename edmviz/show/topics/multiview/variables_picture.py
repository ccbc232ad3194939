"""A state space of chosen coordinates: whether paths that meet in it go on together."""

from dataclasses import replace

import numpy as np

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.errors import listing
from edmviz.basics.text import num, when
from edmviz.core.metrics import autocorrelation
from edmviz.results.fit import Fit
from edmviz.results.trace import Trace
from edmviz.show.marks import NO_HEIGHT, bundle, clickable, thin, ticks_at
from edmviz.show.scene import Axis, Kind, Mark, Panel, Scene, broken, limits
from edmviz.show.topics.fit.picture import against_observed, error_bars


def many_variables(fit: Fit, trace: Trace) -> Scene:
    """The focal path and its neighbours' paths, in the state space and through time; then the overall skill."""
    space, name = fit.space, str(fit.space.target)
    errors = {"simplex": fit.skill.mae, **fit.baselines["mae"]}
    scatter = against_observed(*fit.pairs(), name, limits(space.values[space.target], pad=0.1))
    (line, dots), drawn = scatter.marks, thin(np.arange(len(fit.library.focal)))
    scatter = replace(scatter, marks=[line, replace(dots, x=dots.x[drawn], y=dots.y[drawn])], folded=True)
    top = max(1.25 * max(errors["mean"], errors["last value"]), *errors.values())
    bars = replace(error_bars(errors, name, top), folded=True)
    panels = [_state_panel(trace, fit.skill.mae), _futures_panel(trace), scatter, bars]
    best = fit.baselines["mae"].idxmin()
    caption = (
        f"This predicts from t* = {when(trace.focal)}, with {listing(space.names, 8)}. Over all "
        f"times the MAE is {num(fit.skill.mae)}, and the best baseline's ({best}) is {num(errors[best])}."
    )
    alt = (
        f"A state space of {listing(space.names, 8)}, with the paths of a focal point and its neighbours; what "
        f"{name} did next along each; and the skill of all predictions beside baselines."
    )
    return Scene(panels, alt=alt, caption=caption, height=330)


def _onward(trace: Trace, values: Floats, rows: Ints) -> Floats:
    """`values` from each of `rows` to the horizon, (rows, steps)."""
    return values[rows[:, None] + np.arange(trace.library.space.horizon + 1)]


def _state_panel(trace: Trace, error: float) -> Panel:
    space, focal, near = trace.library.space, np.array([trace.row]), trace.rows
    columns = list(space.X.T[:3])
    units = space.spread(np.array([space.known_until]))[0]
    axes = [Axis(space.names[j], limits(values), unit=float(units[j])) for j, values in enumerate(columns)]
    if space.E == 1:
        columns, axes = [*columns, np.zeros(len(space.X))], [*axes, NO_HEIGHT]
    rows = thin(np.arange(len(space.X)))
    smooth = len(rows) == len(space.X) and space.timeline.groups is None
    smooth = smooth and autocorrelation(space.modelled[space.target]) > 0.8
    kind: Kind = "line" if smooth else "points"
    states = Mark(kind, "library", *(c[rows] for c in columns), label="", size=0.4 if smooth else 0.8)
    marks = [
        clickable(states, space.timeline, rows),
        Mark("line", "truth", *(broken(_onward(trace, c, focal)) for c in columns), label="", size=1.3),
        Mark("line", "neighbour", *(broken(_onward(trace, c, near)) for c in columns), label="", size=0.8),
        Mark("points", "focal", *(c[focal] for c in columns), size=1.2),
        Mark("points", "neighbour", *(c[near] for c in columns), size=0.7),
    ]
    title = f"This space predicts with an error of {num(error)}"
    if space.E > 3:
        title = f"These {space.E} coordinates (3 shown) err by {num(error)}"
    return Panel(title, axes[0], axes[1], marks, z=axes[2] if len(axes) == 3 else None, equal=space.E > 1)


def _futures_panel(trace: Trace) -> Panel:
    space, steps = trace.library.space, np.arange(trace.library.space.horizon + 1)
    rows = np.r_[trace.row, trace.rows]
    if space.transform(space.target).difference and space.horizon > 1:  # The outcome is the whole change.
        levels = _onward(trace, space.timeline.shift(space.levels[space.target], space.lead), rows)
        paths: Floats = levels - levels[:, :1]
        up = Axis(f"change in {space.target}", limits(space.y, 0, pad=0.12))
    else:
        values = space.modelled[space.target]
        paths, up = _onward(trace, values, rows), Axis(space.symbol(space.target), limits(values, pad=0.12))
    own, others = paths[0], paths[1:]
    marks = [
        Mark("line", "truth", steps, own, label="", size=1.3, key="own path"),
        bundle("neighbour", steps, others, size=0.8),
        Mark("points", "destination", np.full(len(others), steps[-1]), trace.outcomes, label=""),
        Mark("points", "focal", 0, own[0]),
        Mark("points", "prediction", steps[-1], trace.prediction),
        Mark("points", "truth", steps[-1], space.y[trace.row]),
    ]
    across = Axis("steps ahead", limits(steps), ticks=ticks_at(steps[:: 1 + len(steps) // 8]))
    title = f"The neighbours say {num(trace.prediction)}; it was {num(space.y[trace.row])}"
    return Panel(title, across, up, marks)
