"""A prediction that is the mean of several views' predictions."""

from dataclasses import replace

import numpy as np

from edmviz.basics.text import num, when
from edmviz.results.simplex import SimplexTrace
from edmviz.show import sites
from edmviz.show.marks import focal_choices, thin
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits
from edmviz.show.topics.simplex.picture import state_panel
from edmviz.studies.choice import AverageTrace

NAMED = 6  # Beyond this many views, their names do not fit.
MOST_IN_TIME = 200  # Neighbours drawn on the series.
NEAREST = 12  # Neighbours drawn for each view.


def averaged(trace: AverageTrace) -> Scene:
    """Each view's neighbours and prediction, the neighbours in time and, folded, the best view's state space."""
    best = next(iter(trace.parts.values()))
    panels = [_views(trace), _in_time(trace)]
    if isinstance(best, SimplexTrace):
        panels.append(replace(state_panel(best), title="The state space of the best view", folded=True))
    alt = (
        f"The prediction from focal time {when(trace.focal)} as the mean of {len(trace.parts)} views: where each "
        "view's neighbours went, each view's prediction, and the neighbours' places in time."
    )
    return Scene(panels, alt=alt, height=380)


def _views(trace: AverageTrace) -> Panel:
    """A row for each view, and a last one for their mean."""
    space, parts, names = trace.library.space, trace.parts.values(), [str(label) for label in trace.parts]
    count, ends = len(parts), limits(space.y, trace.prediction)
    rows, stride = np.arange(1.0, count + 1), 1 + count // 9
    size = 0.8 if count <= 10 else 0.5
    last, went = count + stride, [part.outcomes[:NEAREST] for part in parts]
    outcomes = Mark("points", "destination", np.concatenate(went), rows.repeat([*map(len, went)]), size=size)
    views = Mark("points", "prediction", [part.prediction for part in parts], rows, text=names, size=size)
    labels = Mark("text", "note", np.full(count, ends[0]), rows - 0.5, text=names, anchor="right", aside=True)
    marks = [
        replace(outcomes, label="where its neighbours went", in_legend=True, formal="neighbours' outcomes"),
        replace(views, label="a view's prediction", in_legend=True, formal="prediction", key="views"),
        Mark("points", "prediction", trace.prediction, last, key="mean", formal=""),
        Mark("points", "truth", space.y[trace.row], last).hidden(not space.usable[trace.row]),
        labels.hidden(count > NAMED),
    ]
    ticks = {float(i): f"#{i:g}" for i in rows[::stride]} | {float(last): "mean"}
    in_full = dict(zip(rows.tolist(), names, strict=True)) if count <= NAMED else {}
    up = Axis("view, best first", (last + 0.5 * stride, 0.1), ticks=ticks, formal_ticks=ticks | in_full)
    title = f"The mean of {count} views is {num(trace.prediction)}"
    return Panel(title, Axis(space.outcome_name, ends), up, marks, name="views")


def _in_time(trace: AverageTrace) -> Panel:
    """The neighbours in the focal point's own group, on its series."""
    space, timeline = trace.library.space, trace.library.space.timeline
    x, values = sites.real_times(timeline), space.modelled[space.target]
    own = sites.span_of(timeline, trace.row)
    rows = thin(own.start + np.flatnonzero(space.complete[own]))
    here = timeline.group[trace.rows] == timeline.group[trace.row]
    near, weights = trace.rows[here][:MOST_IN_TIME], np.abs(trace.weights)
    size = 0.5 + np.sqrt(weights[here][:MOST_IN_TIME] / weights.max())
    marks = [
        Mark("line", "path", x[own], values[own]),
        focal_choices(timeline, rows, x[rows], values[rows]),
        Mark("points", "neighbour", x[near], values[near], size=size),
        Mark("points", "focal", x[trace.row], values[trace.row]),
    ]
    title, site = "All their neighbours, sized by weight", ""
    if timeline.groups is not None:
        site = sites.site_name(timeline, trace.row)
        title = f"{site} has {here.sum()} of their {len(here)} neighbours"
    across, up = sites.shared_time(timeline).axis(), Axis(space.symbol(space.target), limits(values[own]))
    return Panel(title, across, up, marks, name="series", heading=site)
