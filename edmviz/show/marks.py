"""Pieces that many pictures share."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.text import when
from edmviz.core.state import StateSpace
from edmviz.times.timeline import Timeline

from .scene import Axis, Mark, limits

MOST_POINTS = 2000  # More than this in the background only slows a picture down.
MOST_LETTERS = 44  # Of groups' names along a time axis.


class TimeScale(NamedTuple):
    """A timeline as numbers along an axis."""

    x: Floats  # Of each row.
    step: float
    label: str
    ticks: dict[float, str] | None = None  # The names of groups.

    def axis(self, beyond: int = 0) -> Axis:
        """The axis, with room for `beyond` more steps."""
        return Axis(self.label, limits(self.x, self.x[-1] + beyond * self.step, pad=0.02), ticks=self.ticks)


def time_scale(timeline: Timeline, gap: int = 0) -> TimeScale:
    """Whole numbers as they are; dates as years or, for a short series, as days; groups end to end.

    Each group starts `gap` empty steps after the last.
    """
    if timeline.groups is not None:
        x = np.arange(1.0, len(timeline) + 1) + gap * timeline.group
        names = [str(name) for name in timeline.groups]
        if sum(len(name) + 2 for name in names) > MOST_LETTERS:
            return TimeScale(x, 1, "time step (groups end to end)")
        middles = {float(x[timeline.group == i].mean()): name for i, name in enumerate(names)}
        return TimeScale(x, 1, "time (groups end to end)", middles)
    times = timeline.labels()
    if timeline.calendar.kind == "number":
        name = "time" if times.name in (None, "t") else str(times.name)
        return TimeScale(timeline.clock.astype(float), timeline.step, name)
    dates = times.to_timestamp() if isinstance(times, pd.PeriodIndex) else times
    x = ((dates - dates[0]) / pd.Timedelta(1, "D")).to_numpy()
    label = f"days since {when(times[0])}"
    if x[-1] > 3 * 365:
        x, label = (dates.year + (dates.day_of_year - 1) / 365.25).to_numpy(), "year"
    return TimeScale(x, (x[-1] - x[0]) / max(1, len(x) - 1), label)


def thin(rows: Ints, most: int = MOST_POINTS) -> Ints:
    """At most `most` of the rows, evenly spread."""
    return rows[:: -(-len(rows) // most)] if len(rows) > most else rows


def hover(timeline: Timeline, rows: Ints) -> list[str]:
    """'t = 1987' for each row."""
    return [f"t = {when(time)}" for time in timeline.labels(rows).tolist()]


def series_line(timeline: Timeline, x: Floats, y: Floats, role: str = "data", **options: Any) -> Mark:
    """A line through one value for each row, broken between groups."""
    breaks = np.flatnonzero(np.diff(timeline.group)) + 1
    return Mark("line", role, np.insert(x, breaks, np.nan), np.insert(y, breaks, np.nan), **options)


def focal_choices(timeline: Timeline, rows: Ints, x: Floats, y: Floats) -> Mark:
    """Small points on a series, each of which picks its row as the focal time when clicked."""
    return Mark("points", "library", x, y, label="", size=0.6, text=hover(timeline, rows), ids=rows.tolist())


def diagonal(ends: tuple[float, float], label: str = "") -> Mark:
    """The 1:1 line, named near its top."""
    high = ends[0] + 0.88 * (ends[1] - ends[0])
    return Mark("line", "guide", ends, ends, label=label, label_at=(high, high), key="diagonal")


def drawn_coordinates(space: StateSpace) -> list[int]:
    """Which coordinates go on x, y and z: the oldest lag on x, as in Edwards et al. (2024)."""
    return {1: [0], 3: [2, 1, 0]}.get(space.E, [1, 0])


def state_axes(space: StateSpace) -> list[Axis]:
    """An axis for each drawn coordinate, in the units that distances are measured in.

    Lags of one column share their limits.
    """
    spread = space.spread(np.array([space.known_until]))[0]
    return [
        Axis(space.names[j], limits(space.modelled[space.coordinates[j].column]), unit=float(spread[j]))
        for j in drawn_coordinates(space)
    ]
