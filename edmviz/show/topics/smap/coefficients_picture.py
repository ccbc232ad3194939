"""One of the S-map's local slopes, through time and against the state."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from edmviz.basics.arrays import Floats
from edmviz.basics.text import fixed, num
from edmviz.core.metrics import score
from edmviz.results.smap import SMapFit
from edmviz.show.marks import hover, series_line, thin, time_scale
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits


class Case(NamedTuple):
    """A slope to estimate: the fit, the coordinate and, from a simulator, the true slope at each row."""

    fit: SMapFit
    coordinate: int
    truth: Floats | None = None


def slopes(
    case: Case, theta: float, estimate: Floats, ends: tuple[float, float], states: tuple[float, float]
) -> Scene:
    """The slope on one coordinate, a value or NaN for each row, beside the truth if that is known.

    `ends` and `states` fix the limits of the slope and of the first coordinate.
    """
    space, coordinate, truth = case.fit.space, case.coordinate, case.truth
    time, rows = time_scale(space.timeline), np.flatnonzero(~np.isnan(estimate))
    known, shown, state = np.full(len(estimate), np.nan), thin(rows), space.X[:, 0]
    known[rows] = np.nan if truth is None else truth[rows]
    name = f"slope of {space.outcome_name} on {space.names[coordinate]}"
    up = Axis(f"slope on {space.names[coordinate]}", ends)
    across, when = Axis(space.names[0], states), time.axis()
    text, size = hover(space.timeline, shown), 1 if len(rows) <= 300 else 0.6
    beyond, edge = (estimate < ends[0]) | (estimate > ends[1]), np.clip(estimate, *limits(ends, pad=-0.02))
    pinned = shown[beyond[shown]]
    last = shown[state[shown].argmax()]  # Labels stay by this row as θ changes.

    def marks(x: Floats, axis: Axis, *, named: bool) -> list[Mark]:
        true, local, off = ("true slope", "S-map slope", "off the scale") if named else ("", "", "")

        def points(role: str, y: Floats, label: str, size: float) -> Mark:
            return Mark(
                "points", role, x[shown], y[shown], label=label, label_at=(x[last], y[last]), size=size
            )

        return [
            Mark("line", "guide", axis.limits, [0, 0]),
            points("truth", known, true, 0.55).hidden(truth is None),
            replace(points("predicted", estimate, local, size), text=text),
            Mark("points", "excluded", x[pinned], edge[pinned], label=off, size=0.7),
        ]

    through = series_line(space.timeline, time.x, estimate, "predicted", label="", size=0.5)
    title = f"The slope runs from {_range(estimate[rows])}"
    panels = [
        Panel(title, when, up, [through, *marks(time.x, when, named=False)], span=3),
        Panel("Against the state", across, up, marks(state, across, named=True), span=2),
    ]
    caption = f"At θ = {theta:g}, the S-map's {name} "
    if truth is None:
        caption += "cannot be checked against the truth. Trust only a pattern that holds over a range of θ."
    else:
        skill = score(truth[rows], estimate[rows])
        caption += f"misses by {num(skill.mae, 2)} on average"
        caption += f" (ρ = {fixed(skill.rho)})." if theta else "."
        caption += f" The true slope runs from {_range(truth[rows])}."
    if beyond.any():
        caption += f" Estimates off the scale: {beyond.sum()}."
    alt = f"The S-map's {name}, through time and against {space.names[0]}"
    alt += "." if truth is None else ", beside the simulator's true slope."
    return Scene(panels, alt=alt, caption=caption, columns=5, height=350)


def _range(values: Floats) -> str:
    return f"{num(values.min(), 2)} to {num(values.max(), 2)}"
