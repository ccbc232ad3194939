"""Pieces that many pictures share."""

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from edmviz.basics.arrays import Bools, Floats, Ints
from edmviz.basics.text import when
from edmviz.core.metrics import score
from edmviz.core.state import StateSpace
from edmviz.results.fit import Fit
from edmviz.times.timeline import Timeline

from .scene import Anchor, Axis, Mark, Panel, Time, broken, limits

MOST_POINTS = 2000  # More than this in the background only slows a picture down.
MOST_LETTERS = 44  # Of groups' names along a time axis.
GOLDEN = 0.618  # Steps of this size spread dots evenly across a row.
NO_HEIGHT = Axis("", (-1, 1), ticks={})  # Up the side of a state space that has one coordinate.


class TimeScale(NamedTuple):
    """A timeline as numbers along an axis."""

    x: Floats  # Of each row.
    step: float
    label: str
    ticks: dict[float, str] | None = None  # The names of groups.
    time: Time | None = None

    def axis(self, beyond: int = 0) -> Axis:
        """The axis, with room for `beyond` more steps."""
        return self.between(limits(self.x, self.x[-1] + beyond * self.step, pad=0.02))

    def onward(self, row: int, steps: int) -> tuple[Floats, Axis]:
        """The places of a row and the `steps` after it, and an axis that holds them as well as the record."""
        ahead = self.x[row] + self.step * np.arange(steps + 1)
        return ahead, self.between(limits(self.x, ahead, pad=0.02))

    def between(self, ends: tuple[float, float]) -> Axis:
        """The axis, with these limits."""
        return Axis(self.label, ends, ticks=self.ticks, time=self.time)


def dates_of(timeline: Timeline, ticks: Ints) -> pd.DatetimeIndex:
    """The dates of a timeline that has them."""
    times = timeline.calendar.labels(ticks)
    return times.to_timestamp() if isinstance(times, pd.PeriodIndex) else pd.DatetimeIndex(times)


def time_scale(timeline: Timeline) -> TimeScale:
    """Whole numbers as they are; dates as years or, for a short series, as days; groups end to end."""
    if timeline.groups is not None:
        x = np.arange(1.0, len(timeline) + 1)
        names = [str(name) for name in timeline.groups]
        if sum(len(name) + 2 for name in names) > MOST_LETTERS:
            return TimeScale(x, 1, "time step (groups end to end)")
        middles = {float(x[timeline.group == i].mean()): name for i, name in enumerate(names)}
        return TimeScale(x, 1, "time (groups end to end)", middles)
    times = timeline.labels()
    if timeline.calendar.kind == "number":
        name = "time" if times.name in (None, "t") else str(times.name)
        pace = timeline.calendar.ruler.pace if timeline.calendar.ruler else 1
        return TimeScale(times.to_numpy(dtype=float), timeline.step * pace, name, time="steps")
    dates = dates_of(timeline, timeline.clock)
    x = ((dates - dates[0]) / pd.Timedelta(1, "D")).to_numpy()
    label = f"days since {when(times[0])}"
    time: Time = dates[0].tz_localize(None)
    if x[-1] > 3 * 365:
        x = (dates.year + (dates.day_of_year - 1) / 365.25).to_numpy()
        label, time = "year", "years"
    return TimeScale(x, (x[-1] - x[0]) / max(1, len(x) - 1), label, time=time)


def thin(rows: Ints, most: int = MOST_POINTS) -> Ints:
    """At most `most` of the rows: all of them, or every second, every third and so on."""
    every = max(1, math.ceil(len(rows) / most))
    return rows[::every]


def evenly(rows: Ints, most: int) -> Ints:
    """At most `most` of the rows, evenly spread, with the first and last among them."""
    return rows[np.unique(np.linspace(0, len(rows) - 1, min(most, len(rows))).round().astype(int))]


def dot_size(count: int) -> float:
    """The size of this many points: smaller in a crowd."""
    return 1 if count <= 300 else 0.6


def ticks_at(values: Iterable[float]) -> dict[float, str]:
    """A tick at each of these round numbers, and nowhere else."""
    return {float(value): f"{value:g}" for value in values}


def alone(values: Floats) -> Bools:
    """Which values have a gap on each side. A line cannot show them."""
    known = np.pad(~np.isnan(values), 1)
    return known[1:-1] & ~known[:-2] & ~known[2:]


def counted(number: int, thing: str) -> str:
    """'1 year', '3 years'."""
    return f"{number:,} {thing}" if number == 1 else f"{number:,} {thing}s"


def hover(timeline: Timeline, rows: Ints) -> list[str]:
    """'t = 1987' for each row."""
    return [f"t = {when(time)}" for time in timeline.labels(rows).tolist()]


def series_line(timeline: Timeline, x: Floats, y: Floats, role: str = "data", **options: Any) -> Mark:
    """A line through one value for each row, broken between groups."""
    breaks = np.flatnonzero(np.diff(timeline.group)) + 1
    return Mark("line", role, np.insert(x, breaks, np.nan), np.insert(y, breaks, np.nan), **options)


def dotted(role: str, x: ArrayLike, y: ArrayLike, label: str | None = "", **dots: Any) -> list[Mark]:
    """A line called `label`, with a dot at each point. Further options are for the dots."""
    return [Mark("line", role, x, y, label=label), Mark("points", role, x, y, label="", **dots)]


def clickable(mark: Mark, timeline: Timeline, rows: Ints) -> Mark:
    """A mark whose points are these rows: each shows its time on hover, and sends its row when clicked."""
    return replace(mark, text=hover(timeline, rows), ids=rows.tolist())


def focal_choices(timeline: Timeline, rows: Ints, x: Floats, y: Floats) -> Mark:
    """Small points on a series, each of which picks its row as the focal time when clicked."""
    return clickable(Mark("points", "library", x, y, label="", size=0.6), timeline, rows)


def whiskers(role: str, x: ArrayLike, ends: ArrayLike, size: float = 1) -> Mark:
    """An upright stroke at each x, between the two heights in that row of `ends`."""
    return Mark("line", role, broken(np.column_stack([x, x])), broken(ends), label="", size=size)


def crossbars(role: str, ends: ArrayLike, y: ArrayLike, **options: Any) -> Mark:
    """A level stroke at each y, between the two places in that row of `ends`."""
    return Mark("line", role, broken(ends), broken(np.column_stack([y, y])), **options)


def bundle(role: str, x: ArrayLike, curves: Floats, **options: Any) -> Mark:
    """One mark for several curves over the same x. Each is a row of `curves`."""
    return Mark("line", role, broken(np.broadcast_to(x, curves.shape)), broken(curves), **options)


def aside(role: str, x: float, y: float, words: str, anchor: Anchor) -> Mark:
    """A few words to a learner, which a figure for a paper leaves out."""
    return Mark("text", role, x, y, text=[words], anchor=anchor, aside=True)


def shading(across: ArrayLike, up: tuple[float, float], formal: str, key: str = "") -> Mark:
    """A pale box behind the data. Only a figure for a paper names it, as `formal`."""
    return Mark("band", "guide", across, [up, up], label="", formal=formal, key=key)


def unnamed(marks: Iterable[Mark]) -> list[Mark]:
    """The same marks without their labels, where another panel has named them."""
    return [replace(mark, label="") for mark in marks]


def some(points: Mark, keep: Bools, **changes: Any) -> Mark:
    """Some of a mark's points, with their sizes and hover texts, and these other changes."""
    size = points.size[keep] if np.ndim(points.size) else points.size
    text = None if points.text is None else list(compress(points.text, keep))
    kept = replace(points, x=points.x[keep], y=points.y[keep], size=size, text=text, ids=None)
    return replace(kept, **changes)


def histogram(role: str, counts: Ints, edges: Floats, fill: float, **options: Any) -> Mark:
    """The bars of a histogram, each of which takes the share `fill` of its bin."""
    middles = (edges[1:] + edges[:-1]) / 2
    return Mark("bars", role, middles, counts, width=fill * (edges[1] - edges[0]), **options)


def heat_map(role: str, values: Floats, most: float, label: str) -> Mark:
    """A cell for each value of a matrix, on a scale from zero to `most` that is called `label`."""
    x, y = np.arange(values.shape[1]), np.arange(values.shape[0])
    return Mark("heatmap", role, x, y, values=values, limits=(0, most), values_label=label)


def written_on_cells(texts: NDArray[np.str_], *, light: Bools, dark: Bools, size: float = 1) -> list[Mark]:
    """Text on a heat map's `light` cells and its `dark` ones, each in an ink that shows."""
    marks = []
    for role, cells in {"on light": light, "on dark": dark}.items():
        rows, columns = np.nonzero(cells)
        marks.append(Mark("text", role, columns, rows, text=texts[cells].tolist(), size=size))
    return marks


def diagonal(ends: tuple[float, float], label: str = "") -> Mark:
    """The 1:1 line, named near its top."""
    high = ends[0] + 0.88 * (ends[1] - ends[0])
    return Mark("line", "guide", ends, ends, label=label, label_at=(high, high), key="diagonal")


def one_to_one(
    title: str, across: str, up: str, dots: Mark, line: str, ends: tuple[float, float] | None = None
) -> Panel:
    """A square panel of points about the 1:1 line, which is called `line`."""
    ends = ends or limits(dots.x, dots.y)
    marks = [diagonal(ends, line), dots]
    return Panel(title, Axis(across, ends), Axis(up, ends), marks, equal=True, name="scatter")


def drawn_coordinates(space: StateSpace) -> list[int]:
    """Which coordinates go on x, y and z: the oldest lag on x, as in Edwards et al. (2024)."""
    if space.E == 1:
        return [0]
    return [2, 1, 0] if space.E == 3 else [1, 0]


def state_axes(space: StateSpace) -> list[Axis]:
    """An axis for each drawn coordinate, in the units that distances are measured in.

    Lags of one column share their limits.
    """
    spread = space.spread(np.array([space.known_until]))[0]
    return [
        Axis(space.names[j], limits(space.modelled[space.coordinates[j].column]), unit=float(spread[j]))
        for j in drawn_coordinates(space)
    ]


def lag_names(names: list[str]) -> list[str]:
    """'t−1' for 'N(t−1)', where every name is of the same column."""
    return [name.rpartition("(")[2].removesuffix(")") for name in names]


def only_own_lags(space: StateSpace) -> bool:
    """Whether every coordinate is a lag of the target."""
    return all(column == space.target for column, _ in space.coordinates)


def column_names(space: StateSpace, order: Iterable[int]) -> list[str]:
    """Ticks for these coordinates and then the outcome: times alone if all are the target's, else two lines."""
    names = [*(space.names[j] for j in order), space.outcome_name]
    if only_own_lags(space):
        return lag_names(names)
    return [name.replace("(", "\n(") for name in names]


def best_baseline(fit: Fit, rows: Ints | Bools | slice = slice(None)) -> tuple[str, float]:
    """The name and MAE of the baseline that errs least, over some of a fit's predictions or all."""
    observed = fit.pairs()[0][rows]
    errors = {name: score(observed, naive[rows]).mae for name, naive in fit.naive.items()}
    return min(errors.items(), key=lambda item: item[1])
