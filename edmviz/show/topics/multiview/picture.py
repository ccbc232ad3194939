"""A prediction that is the mean of several views' predictions."""

from dataclasses import replace

import numpy as np

from edmviz.basics.text import num, when
from edmviz.results.simplex import SimplexTrace
from edmviz.show.marks import focal_choices, series_line, thin, time_scale
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits
from edmviz.show.topics.simplex.picture import state_panel
from edmviz.studies.choice import AverageTrace

NAMED = 6  # Beyond this many views, their names do not fit.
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
    space, parts = trace.library.space, list(trace.parts.values())
    place, ends = np.arange(1.0, len(parts) + 1), limits(space.y, trace.prediction)
    went, names = [part.outcomes[:NEAREST] for part in parts], [str(label) for label in trace.parts]
    stride, small = 1 + len(parts) // 9, 0.8 if len(parts) <= 10 else 0.5
    last, each = len(parts) + stride, [part.prediction for part in parts]
    labels = Mark(
        "text", "note", np.full(len(parts), ends[0]), place - 0.5, text=names, anchor="right", aside=True
    )
    outcomes = np.concatenate(went), place.repeat([*map(len, went)])
    views = Mark("points", "prediction", each, place, text=names, size=small, key="views")
    marks = [
        Mark(
            "points",
            "destination",
            *outcomes,
            size=small,
            label="where its neighbours went",
            in_legend=True,
            formal="neighbours' outcomes",
        ),
        replace(views, label="a view's prediction", in_legend=True, formal="prediction"),
        Mark("points", "prediction", trace.prediction, last, key="mean", formal=""),
        Mark("points", "truth", space.y[trace.row], last).hidden(not space.usable[trace.row]),
        labels.hidden(len(parts) > NAMED),
    ]
    ticks = {float(i): f"#{i:g}" for i in place[::stride]} | {float(last): "mean"}
    in_full = dict(zip(place.tolist(), names, strict=True)) if len(parts) <= NAMED else {}
    return Panel(
        f"The mean of {len(parts)} views is {num(trace.prediction)}",
        Axis(space.outcome_name, ends),
        Axis("view, best first", (last + 0.5 * stride, 0.1), ticks=ticks, formal_ticks=ticks | in_full),
        marks,
        name="views",
    )


def _in_time(trace: AverageTrace) -> Panel:
    space, time = trace.library.space, time_scale(trace.library.space.timeline)
    values, rows, near = space.modelled[space.target], thin(np.flatnonzero(space.complete)), trace.rows[:200]
    share = np.abs(trace.weights[:200])
    marks = [
        series_line(space.timeline, time.x, values, "path"),
        focal_choices(space.timeline, rows, time.x[rows], values[rows]),
        Mark("points", "neighbour", time.x[near], values[near], size=0.5 + np.sqrt(share / share.max())),
        Mark("points", "focal", time.x[trace.row], values[trace.row]),
    ]
    title = "All their neighbours, sized by weight"
    return Panel(title, time.axis(), Axis(space.symbol(space.target), limits(values)), marks, name="series")
