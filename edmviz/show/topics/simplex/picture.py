"""One simplex prediction, revealed step by step."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.errors import listing
from edmviz.basics.text import fixed, num, when
from edmviz.core.state import StateSpace
from edmviz.results.trace import Trace
from edmviz.show import sites
from edmviz.show.marks import (
    clickable,
    column_names,
    drawn_coordinates,
    focal_choices,
    only_own_lags,
    series_line,
    state_axes,
    thin,
)
from edmviz.show.scene import Axis, Mark, Panel, Scene, broken, limits

FOCAL, EXCLUDED, NEIGHBOURS, DESTINATIONS, WEIGHTS, PREDICTION, TRUTH = range(1, 8)
FIRST_SHOWN = {  # The step at which the marks of each role appear.
    "excluded": EXCLUDED,
    "simplex": NEIGHBOURS,
    "neighbour": NEIGHBOURS,
    "destination": DESTINATIONS,
    "prediction": PREDICTION,
    "truth": TRUTH,
}
MOST_LANES = 6  # Sites that the panel of times has room for.
NAMED = 5  # The most neighbours whose times are written beside them.


def simplex_step(trace: Trace, step: int = TRUTH, *, zoom: bool = False) -> Scene:
    """The first `step` of the seven steps of a prediction; with `zoom`, close up on the neighbours."""
    # The series shows the prediction only if the outcome is a later value of it. The stretches always do.
    on_series = leads_to_a_state(trace.library.space)
    panels = [
        state_panel(trace, step, zoom),
        replace(stretch_panel(trace, step), folded=on_series),
        replace(series_panel(trace, step), folded=not on_series),
        replace(weight_panel(trace, step), folded=True),
    ]
    also = "their places in time" if on_series else "the same neighbours as matching stretches of the series"
    alt = (
        f"The prediction from focal time {when(trace.focal)}: its neighbours in the state space, and {also}."
    )
    return Scene(panels, alt=alt, caption=f"{step}. {_caption(trace, step)}", height=280)


def in_sight(trace: Trace) -> Ints:
    """The usable rows; but, for a forecast from the past alone, none that lies in its future."""
    space = trace.library.space
    rows = np.flatnonzero(space.usable)
    if trace.library.past_only:
        return rows[space.timeline.clock[rows] <= space.timeline.clock[trace.row]]
    return rows


def ruled_out(trace: Trace) -> Ints:
    """The rows in sight, other than the focal one, that the library rule removed."""
    rows = np.setdiff1d(in_sight(trace), trace.library.rows())
    return rows[rows != trace.row]


def _caption(trace: Trace, step: int) -> str:
    space, closed, truth = trace.library.space, ruled_out(trace), trace.library.space.y[trace.row]
    names = listing(map(when, space.timeline.labels(closed)))
    rule = f"The rule also excludes {names}." if len(closed) else "The rule excludes no other point."
    happened = "What happens is not known yet." if np.isnan(truth) else f"What happened was {num(truth)}."
    return {
        FOCAL: f"The focal point is the state at t* = {when(trace.focal)}. Where does it go next?",
        EXCLUDED: f"{rule} The library holds {len(trace.library.rows())} points.",
        NEIGHBOURS: f"The {len(trace.rows)} nearest library points are those of times {listing(map(when, trace.neighbours))}.",
        DESTINATIONS: f"We know where they went: their {space.outcome_name} was {listing(map(num, trace.outcomes))}.",
        WEIGHTS: f"Nearer neighbours count for more. The weights are {listing(map(fixed, trace.weights))}.",
        PREDICTION: f"The weighted average of where they went is the prediction: {num(trace.prediction)}.",
        TRUTH: f"From t* = {when(trace.focal)} the predicted {space.outcome_name} is {num(trace.prediction)}. {happened}",
    }[step]


def _title(trace: Trace, step: int) -> str:
    space, truth = trace.library.space, trace.library.space.y[trace.row]
    predicted = f"Predicted {num(trace.prediction)}"
    title = {
        FOCAL: "Where does this point go next?",
        EXCLUDED: "Some points are barred" if len(ruled_out(trace)) else "No other point is barred",
        NEIGHBOURS: f"Find its {len(trace.rows)} nearest neighbours",
        DESTINATIONS: "See where they went",
        WEIGHTS: "The nearer count for more",
        PREDICTION: "Their average is the prediction",
        TRUTH: predicted if np.isnan(truth) else f"{predicted}; it was {num(truth)}",
    }[step]
    return f"{title} (2 of {space.E} axes)" if space.E > 3 else title


def leads_to_a_state(space: StateSpace) -> bool:
    """Whether a point's outcome is the first coordinate of the point `horizon` steps later."""
    return space.coordinates[0] == (space.target, 0) and not space.whole_change


def _destinations(trace: Trace) -> tuple[Floats, Floats]:
    """Each row's point `horizon` steps later, and the focal row's as predicted. NaN if outcomes are not points."""
    space = trace.library.space
    if not leads_to_a_state(space):
        return np.full(space.X.shape, np.nan), np.full((1, space.E), np.nan)
    shifted = [
        space.timeline.shift(space.modelled[name], space.horizon - lag) for name, lag in space.coordinates
    ]
    later, known = np.column_stack(shifted), [lag >= space.horizon for _, lag in space.coordinates]
    # Coordinates that the focal time already knows stay as they are.
    guess = np.where(known, later[trace.row], trace.weights @ later[trace.rows] / trace.weights.sum())
    guess[0] = trace.prediction
    return later, guess[None]


def _so_far(marks: list[Mark], trace: Trace, step: int) -> list[Mark]:
    """The marks, with those hidden whose turn has not come."""
    last = step if trace.library.space.usable[trace.row] else min(step, PREDICTION)  # The truth is unknown.
    return [mark.hidden(last < FIRST_SHOWN.get(mark.role, FOCAL)) for mark in marks]


def state_panel(trace: Trace, step: int = TRUTH, zoom: bool = False) -> Panel:
    """The state space: on a line for E = 1, in a plane for 2, in 3-D for 3, and projected beyond."""
    space, near, focal = trace.library.space, trace.rows, [trace.row]
    axes, columns = state_axes(space), drawn_coordinates(space)
    now, then, guess = (points[:, columns] for points in (space.X, *_destinations(trace)))
    if space.E == 1:  # Two number lines: now, and the outcome above it.
        now = np.column_stack([now, np.zeros(len(now))])
        then, guess = np.column_stack([space.y, np.ones(len(now))]), np.array([[trace.prediction, 1]])
        name = space.symbol(space.target) if leads_to_a_state(space) else "value"
        axes = [Axis(name, limits(space.X, space.y)), Axis("", (-0.4, 1.4), ticks={0: "now", 1: "next"})]
    reach = 1.6 * max(trace.distances.max(), 1e-9) * trace.library.spread[0]
    for i, j in enumerate(columns):
        ends = limits(
            axes[i].limits or now[:, i], pad=0.06
        )  # Room for the label of a point at the very edge.
        if zoom:
            ends = now[trace.row, i] - reach[j], now[trace.row, i] + reach[j]
        axes[i] = replace(axes[i], limits=ends)

    cloud, closed = thin(in_sight(trace)), thin(ruled_out(trace))
    sizes = 0.6 + np.sqrt(trace.weights / trace.weights.max()) if step >= WEIGHTS else 1.0
    marks = [
        # The background is named in a legend, which leaves the room near the prediction for its own labels.
        clickable(Mark("points", "library", *now[cloud].T, in_legend=True), space.timeline, cloud),
        _simplex(now[near]),
        Mark("points", "excluded", *now[closed].T, in_legend=True),
        Mark("arrows", "destination", *np.stack([now[near].T, then[near].T], axis=-1)),
        Mark("points", "destination", *then[near].T),
        Mark("points", "neighbour", *now[near].T, size=sizes),
        Mark("points", "focal", *now[focal].T),
        Mark("points", "prediction", *guess.T),
        Mark("points", "truth", *then[focal].T),
    ]
    marks, z = _so_far(marks, trace, step), axes[2] if space.E == 3 else None
    return Panel(_title(trace, step), axes[0], axes[1], marks, z=z, equal=space.E > 1, name="attractor")


def round_the_outline(x: Floats, y: Floats) -> Ints:
    """The order in which to join points, to go once round their middle."""
    return np.argsort(np.arctan2(y - y.mean(), x - x.mean()))


def _simplex(corners: Floats) -> Mark:
    if corners.shape[1] == 3:
        edges = np.array(list(combinations(corners[:6], 2))).reshape(-1, 2, 3)
        return Mark("line", "simplex", *(broken(edges[..., i]) for i in range(3)))
    return Mark("polygon", "simplex", *corners[round_the_outline(*corners.T)].T)


def stretch_panel(trace: Trace, step: int) -> Panel:
    """The focal point and its neighbours as short stretches laid over each other, then their outcomes."""
    space, near, E = trace.library.space, trace.rows, trace.library.space.E
    order = sorted(range(E), key=lambda j: -space.coordinates[j].lag)
    X, y, guess = space.X[:, order], space.y, trace.prediction
    names, label = column_names(space, order), space.symbol(space.target)
    if not only_own_lags(space):  # Different units must be standardised.
        centre, spread = np.nanmean(y), np.nanstd(y) or 1
        X = (X - np.nanmean(X, axis=0)) / np.where(np.nanstd(X, axis=0) > 0, np.nanstd(X, axis=0), 1)
        y, guess, label = (y - centre) / spread, (guess - centre) / spread, "standardised value"
    x, xs, ends = np.arange(E), np.tile(np.arange(E), (len(near), 1)), np.full(len(near), E)
    tails = broken(np.column_stack([ends - 1, ends])), broken(np.column_stack([X[near, -1], y[near]]))
    marks = [
        Mark("line", "destination", *tails),
        Mark("points", "destination", ends, y[near]),
        Mark("line", "neighbour", broken(xs), broken(X[near]), size=0.7),
        Mark("points", "neighbour", xs.ravel(), X[near].ravel(), size=0.7),
        Mark("line", "focal", x, X[trace.row]),
        Mark("points", "focal", x, X[trace.row]),
        Mark("points", "prediction", E, guess),
        Mark("points", "truth", E, y[trace.row]),
    ]
    ticks = {float(i): names[i] for i in range(E, -1, -(E // 7 + 1))}
    across = Axis("", (-0.4, E + 0.4), ticks=ticks)
    up = Axis(label, limits(X[[trace.row, *near]], y[[trace.row, *near]], pad=0.15))
    return Panel(
        "Neighbours are stretches that match", across, up, _so_far(marks, trace, step), name="stretches"
    )


def _lanes(trace: Trace, values: Floats, name: str) -> tuple[Floats, Axis]:
    """How far to lower each row's value, so that each site has a lane of its own; and the axis for that.

    The focal site and those of the nearest neighbours come first for a lane. Rows with no lane get NaN.
    """
    timeline, (low, high) = trace.library.space.timeline, limits(values, pad=0.08)
    if timeline.groups is None:
        return np.zeros(len(values)), Axis(name, (low, high))
    wanted = pd.unique(np.r_[timeline.group[[trace.row, *trace.rows]], timeline.group])
    drop, ticks = np.full(len(values), np.nan), {}
    for lane, group in enumerate(np.sort(wanted[:MOST_LANES])):
        rows = np.flatnonzero(timeline.group == group)
        drop[rows] = lane * (high - low)
        ticks[(low + high) / 2 - lane * (high - low)] = sites.site_name(timeline, rows[0])
    return drop, Axis(f"{name}, on one scale", (low - np.nanmax(drop), high), ticks=ticks)


def series_panel(trace: Trace, step: int) -> Panel:
    """Where in time the focal point and its neighbours lie. Several sites lie one above another."""
    space, column = trace.library.space, trace.library.space.coordinates[0].column
    time, x = sites.shared_time(space.timeline), sites.real_times(space.timeline)
    drop, up = _lanes(trace, space.modelled[column], space.symbol(column))
    values, outcomes = space.modelled[column] - drop, space.y - drop
    lags = np.array([lag for name, lag in space.coordinates if name == column])
    rows = thin(np.flatnonzero(space.complete & ~np.isnan(drop)))

    def stretch(role: str, ends: Ints) -> Mark:
        span = ends[:, None] - np.arange(lags.min(), lags.max() + 1)
        return Mark("line", role, broken(x[span]), broken(values[span]), label="")

    def dots(role: str, ends: Ints, label: str = "") -> Mark:
        latest = ends - lags.min()
        return Mark("points", role, x[latest], values[latest], label=label, size=0.85)

    near, focal, seen = trace.rows, np.array([trace.row]), rows - lags.min()
    marks = [
        series_line(space.timeline, x, values, "path"),
        focal_choices(space.timeline, rows, x[seen], values[seen]),
    ]
    if leads_to_a_state(space):
        then = x + space.horizon * time.step
        steps = broken(np.column_stack([x, then])[near]), broken(np.column_stack([values, outcomes])[near])
        marks += [
            Mark("line", "destination", *steps, label=""),
            Mark("points", "destination", then[near], outcomes[near], label=""),
            Mark("points", "prediction", then[focal], trace.prediction - drop[focal], label=""),
            Mark("points", "truth", then[focal], outcomes[focal], label=""),
        ]
    marks += [stretch("neighbour", near), dots("neighbour", near[NAMED:])]
    clock = space.timeline.clock[[trace.row, *near[:NAMED]]]  # The lanes name the sites.
    now, *names = map(when, space.timeline.calendar.labels(clock).tolist())
    for i, name in enumerate(names):
        label = f"{name}: {trace.weights[i]:.0%}" if step >= WEIGHTS else name
        marks.append(replace(dots("neighbour", near[[i]], label), formal="neighbours"))
    marks += [stretch("focal", focal), dots("focal", focal, f"t* = {now}")]
    title, count = "The same moments, in time", len(space.timeline.spans())
    if count > MOST_LANES:
        title += f" ({MOST_LANES} of {count:,} groups)"
    return Panel(title, time.axis(beyond=1), up, _so_far(marks, trace, step), name="series")


def weight_panel(trace: Trace, step: int) -> Panel:
    """Each neighbour's share of the prediction."""
    weights, times = trace.weights[:12], [when(time) for time in trace.neighbours[:12]]
    x = np.arange(len(weights))
    fits = sum(map(len, times)) + 2 * len(times) < 50
    names = times if fits and step >= NEIGHBOURS else [f"#{i + 1}" for i in x]
    marks = [
        # Text, because a change of ticks would make plotly redraw the whole panel.
        Mark("text", "note", x, np.zeros(len(x)), text=names, anchor="below", key="times"),
        Mark("bars", "neighbour", x, weights, label="", width=0.6).hidden(step < WEIGHTS),
        Mark("text", "note", x, weights, text=[*map(fixed, weights)], anchor="above").hidden(step < WEIGHTS),
    ]
    across = Axis("neighbour, nearest first", (-0.6, len(x) - 0.4), ticks={})
    up = Axis("weight", (-0.13, 1.12))
    return Panel("Each neighbour's share of the prediction", across, up, marks, name="weights")
