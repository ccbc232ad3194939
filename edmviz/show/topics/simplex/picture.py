"""One simplex prediction, revealed step by step."""

from dataclasses import replace
from itertools import combinations

import numpy as np

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.errors import listing
from edmviz.basics.text import fixed, num, when
from edmviz.core.state import StateSpace
from edmviz.results.trace import Trace
from edmviz.show.marks import (
    clickable,
    column_names,
    drawn_coordinates,
    focal_choices,
    only_own_lags,
    series_line,
    state_axes,
    thin,
    time_scale,
)
from edmviz.show.scene import Axis, Mark, Panel, Scene, broken, limits

FOCAL, EXCLUDED, NEIGHBOURS, DESTINATIONS, WEIGHTS, PREDICTION, TRUTH = range(1, 8)
NAMED = 5  # The most neighbours whose times are written beside them.


def simplex_step(trace: Trace, step: int = TRUTH, *, zoom: bool = False) -> Scene:
    """The first `step` of the seven steps of a prediction; with `zoom`, close up on the neighbours."""
    # The series shows the prediction only if the outcome is a later value of it. The stretches always do.
    on_series = _next_states(trace.library.space) is not None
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
    space, closed = trace.library.space, ruled_out(trace)
    names = listing(map(when, space.timeline.labels(closed)))
    truth = space.y[trace.row]
    return [
        f"The focal point is the state at t* = {when(trace.focal)}. Where does it go next?",
        (f"The rule also excludes {names}. " if len(closed) else "The rule excludes no other point. ")
        + f"The library holds {len(trace.library.rows())} points.",
        f"The {len(trace.rows)} nearest library points are those of times {listing(map(when, trace.neighbours))}.",
        f"We know where they went: their {space.outcome_name} was {listing(map(num, trace.outcomes))}.",
        f"Nearer neighbours count for more. The weights are {listing(map(fixed, trace.weights))}.",
        f"The weighted average of where they went is the prediction: {num(trace.prediction)}.",
        f"From t* = {when(trace.focal)} the predicted {space.outcome_name} is {num(trace.prediction)}. "
        + ("What happens is not known yet." if np.isnan(truth) else f"What happened was {num(truth)}."),
    ][step - 1]


def _title(trace: Trace, step: int) -> str:
    space, truth = trace.library.space, trace.library.space.y[trace.row]
    predicted = f"Predicted {num(trace.prediction)}"
    title = [
        "Where does this point go next?",
        "Some points are barred" if len(ruled_out(trace)) else "No other point is barred",
        f"Find its {len(trace.rows)} nearest neighbours",
        "See where they went",
        "The nearer count for more",
        "Their average is the prediction",
        predicted if np.isnan(truth) else f"{predicted}; it was {num(truth)}",
    ][step - 1]
    return f"{title} (2 of {space.E} axes)" if space.E > 3 else title


def _next_states(space: StateSpace) -> Floats | None:
    """Each row's point `horizon` steps later, if the outcome is the first coordinate of that point."""
    if space.coordinates[0] != (space.target, 0) or space.whole_change:
        return None
    return np.column_stack(
        [space.timeline.shift(space.modelled[name], space.horizon - lag) for name, lag in space.coordinates]
    )


def state_panel(trace: Trace, step: int = TRUTH, zoom: bool = False) -> Panel:
    """The state space: on a line for E = 1, in a plane for 2, in 3-D for 3, and projected beyond."""
    space, near, focal = trace.library.space, trace.rows, [trace.row]
    axes, columns, later = state_axes(space), drawn_coordinates(space), _next_states(space)
    now = space.X[:, columns]
    if space.E == 1:  # Two number lines: now, and the outcome above it.
        now = np.column_stack([now, np.zeros(len(now))])
        then, guess = np.column_stack([space.y, np.ones(len(now))]), np.array([[trace.prediction, 1]])
        rungs = Axis("", (-0.4, 1.4), ticks={0: "now", 1: "next"})
        name = "value" if later is None else space.symbol(space.target)
        axes = [Axis(name, limits(now[:, 0], space.y)), rungs]
    elif later is None:
        then, guess = np.full(now.shape, np.nan), np.full((1, len(columns)), np.nan)
    else:  # Coordinates that the focal time already knows stay as they are.
        known = np.array([lag >= space.horizon for _, lag in space.coordinates])
        guess = np.where(known, later[trace.row], trace.weights @ later[near] / trace.weights.sum())
        guess[0] = trace.prediction
        then, guess = later[:, columns], guess[None, columns]
    for i in range(len(columns)):  # Room for the label of a point at the very edge.
        axes[i] = replace(axes[i], limits=limits(axes[i].limits or now[:, i], pad=0.06))
    if zoom:
        reach = 1.6 * max(trace.distances.max(), 1e-9) * trace.library.spread[0]
        for i, j in enumerate(columns):
            axes[i] = replace(axes[i], limits=(now[trace.row, i] - reach[j], now[trace.row, i] + reach[j]))

    cloud, closed = thin(in_sight(trace)), thin(ruled_out(trace))
    sizes = 0.6 + np.sqrt(trace.weights / trace.weights.max()) if step >= WEIGHTS else 1.0
    journeys = np.stack([now[near].T, then[near].T], axis=-1)
    marks = [
        # The background is named in a legend, which leaves the room near the prediction for its own labels.
        clickable(Mark("points", "library", *now[cloud].T, in_legend=True), space.timeline, cloud),
        _simplex(now[near]).hidden(step < NEIGHBOURS),
        Mark("points", "excluded", *now[closed].T, in_legend=True).hidden(step < EXCLUDED),
        Mark("arrows", "destination", *journeys).hidden(step < DESTINATIONS),
        Mark("points", "destination", *then[near].T).hidden(step < DESTINATIONS),
        Mark("points", "neighbour", *now[near].T, size=sizes).hidden(step < NEIGHBOURS),
        Mark("points", "focal", *now[focal].T),
        Mark("points", "prediction", *guess.T).hidden(step < PREDICTION),
        Mark("points", "truth", *then[focal].T).hidden(step < TRUTH or not space.usable[trace.row]),
    ]
    z = axes[2] if space.E == 3 else None
    return Panel(_title(trace, step), axes[0], axes[1], marks, z=z, equal=space.E > 1, name="attractor")


def _simplex(corners: Floats) -> Mark:
    if corners.shape[1] == 3:
        edges = np.array(list(combinations(corners[:6], 2))).reshape(-1, 2, 3)
        return Mark("line", "simplex", *(broken(edges[..., i]) for i in range(3)))
    around = corners - corners.mean(axis=0)
    return Mark("polygon", "simplex", *corners[np.argsort(np.arctan2(around[:, 1], around[:, 0]))].T)


def stretch_panel(trace: Trace, step: int = TRUTH) -> Panel:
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
        Mark("line", "destination", *tails).hidden(step < DESTINATIONS),
        Mark("points", "destination", ends, y[near]).hidden(step < DESTINATIONS),
        Mark("line", "neighbour", broken(xs), broken(X[near]), size=0.7).hidden(step < NEIGHBOURS),
        Mark("points", "neighbour", xs.ravel(), X[near].ravel(), size=0.7).hidden(step < NEIGHBOURS),
        Mark("line", "focal", x, X[trace.row]),
        Mark("points", "focal", x, X[trace.row]),
        Mark("points", "prediction", E, guess).hidden(step < PREDICTION),
        Mark("points", "truth", E, y[trace.row]).hidden(step < TRUTH or not space.usable[trace.row]),
    ]
    ticks = {float(i): names[i] for i in range(E, -1, -(E // 7 + 1))}
    return Panel(
        "Neighbours are stretches that match",
        Axis("", (-0.4, E + 0.4), ticks=ticks),
        Axis(label, limits(X[[trace.row, *near]], y[[trace.row, *near]], pad=0.15)),
        marks,
        name="stretches",
    )


def series_panel(trace: Trace, step: int = TRUTH) -> Panel:
    """Where in time the focal point and its neighbours lie."""
    space, time = trace.library.space, time_scale(trace.library.space.timeline)
    column = space.coordinates[0].column
    values = space.modelled[column]
    lags = np.array([lag for name, lag in space.coordinates if name == column])
    rows = thin(np.flatnonzero(space.complete))

    def stretch(role: str, ends: Ints) -> Mark:
        span = ends[:, None] - np.arange(lags.min(), lags.max() + 1)
        return Mark("line", role, broken(time.x[span]), broken(values[span]), label="")

    def dots(role: str, ends: Ints, label: str = "") -> Mark:
        latest = ends - lags.min()
        return Mark("points", role, time.x[latest], values[latest], label=label, size=0.85)

    near, focal, seen = trace.rows, np.array([trace.row]), rows - lags.min()
    marks = [
        series_line(space.timeline, time.x, values, "path"),
        focal_choices(space.timeline, rows, time.x[seen], values[seen]),
    ]
    if _next_states(space) is not None:
        then = time.x + space.horizon * time.step
        x, y = np.column_stack([time.x, then])[near], np.column_stack([values, space.y])[near]
        guess, truth = (then[trace.row], trace.prediction), (then[trace.row], space.y[trace.row])
        marks += [
            Mark("line", "destination", broken(x), broken(y), label="").hidden(step < DESTINATIONS),
            Mark("points", "destination", x[:, 1], y[:, 1], label="").hidden(step < DESTINATIONS),
            Mark("points", "prediction", *guess, label="").hidden(step < PREDICTION),
            Mark("points", "truth", *truth, label="").hidden(step < TRUTH or not space.usable[trace.row]),
        ]
    neighbours = [stretch("neighbour", near), dots("neighbour", near[NAMED:])]
    for i, name in enumerate(map(when, trace.neighbours[:NAMED])):
        label = f"{name}: {trace.weights[i]:.0%}" if step >= WEIGHTS else name
        neighbours.append(replace(dots("neighbour", near[[i]], label), formal="neighbours"))
    marks += [mark.hidden(step < NEIGHBOURS) for mark in neighbours]
    marks += [stretch("focal", focal), dots("focal", focal, f"t* = {when(trace.focal)}")]
    up = Axis(space.symbol(column), limits(values, pad=0.08))
    return Panel("The same moments, in time", time.axis(beyond=1), up, marks, name="series")


def weight_panel(trace: Trace, step: int = TRUTH) -> Panel:
    """Each neighbour's share of the prediction."""
    weights, times = trace.weights[:12], [when(time) for time in trace.neighbours[:12]]
    x = np.arange(len(weights))
    fits = sum(map(len, times)) + 2 * len(times) < 50
    names = times if fits and step >= NEIGHBOURS else [f"#{i + 1}" for i in x]
    marks = [
        # Text, because a change of ticks would make plotly redraw the whole panel.
        Mark("text", "note", x, 0 * x, text=names, anchor="below", key="times"),
        Mark("bars", "neighbour", x, weights, label="", width=0.6).hidden(step < WEIGHTS),
        Mark("text", "note", x, weights, text=[*map(fixed, weights)], anchor="above").hidden(step < WEIGHTS),
    ]
    across = Axis("neighbour, nearest first", (-0.6, len(x) - 0.4), ticks={})
    return Panel(
        "Each neighbour's share of the prediction",
        across,
        Axis("weight", (-0.13, 1.12)),
        marks,
        name="weights",
    )
