"""What several stories share: a user's times and values along an axis, and the words for them."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.text import num, when
from edmviz.core.state import StateSpace
from edmviz.show.marks import alone, counted, dates_of
from edmviz.show.scene import limits
from edmviz.times.timeline import Timeline

from .shapes import Scale
from .words import as_text, short

MOST_DOTS = 1200  # More than this in the background only slows a picture down.
SCALES = {None: "", "log": "the log of ", "log1p": "the log of 1 plus ", "sqrt": "the square root of "}
ROUND_NUMBERS = np.outer(10.0 ** np.arange(-6, 10), [1, 2, 5]).ravel()


def time_names(timeline: Timeline, rows: Ints) -> list[str]:
    """Each row's time, as it would stand in a sentence."""
    return [as_text(when(time)) for time in timeline.labels(rows).tolist()]


def number_in_step(timeline: Timeline) -> float:
    """The length of one step, for a timeline of numbers."""
    ruler = timeline.calendar.ruler
    return timeline.step * ruler.pace if ruler else timeline.step


def days_in_step(timeline: Timeline) -> float:
    """The length of one step, for a timeline of dates."""
    first, last = dates_of(timeline, timeline.clock[0] + np.array([0, 12 * timeline.step]))
    return (last - first) / pd.Timedelta(12, "D")


def unit(timeline: Timeline) -> str:
    """What one step is called: a year, a month, a week, a day or just a step."""
    if timeline.calendar.kind == "number":
        named_year = str(timeline.calendar.like.name).lower() in ("year", "yr")
        return "year" if named_year and np.isclose(number_in_step(timeline), 1) else "step"
    days = days_in_step(timeline)
    for name, length in (("year", 365.25), ("month", 30.44), ("week", 7), ("day", 1)):
        if abs(days / length - 1) < 0.01:
            return name
    return "step"


@dataclass(frozen=True, eq=False)
class Strip:
    """Some rows of a timeline, side by side on an axis, with a break wherever time or the group jumps."""

    timeline: Timeline
    rows: Ints  # In order.

    @cached_property
    def starts(self) -> Ints:
        """Where in `rows` each unbroken piece begins."""
        jumps = (np.diff(self.rows) != 1) | (np.diff(self.timeline.group[self.rows]) != 0)
        return np.r_[0, np.flatnonzero(jumps) + 1]

    @cached_property
    def x(self) -> Floats:
        """Every row's place on the axis, in steps; NaN for a row that is not shown."""
        piece = np.searchsorted(self.starts, np.arange(len(self.rows)), side="right") - 1
        x = np.full(len(self.timeline), np.nan)
        x[self.rows] = np.arange(len(self.rows)) + 3 * piece
        return x

    def line(self, values: Floats) -> tuple[Floats, Floats]:
        """The x and y of a line through the rows' values."""
        breaks = self.starts[1:]
        return np.insert(self.x[self.rows], breaks, np.nan), np.insert(values[self.rows], breaks, np.nan)

    def dot_sizes(self, values: Floats, visible: float) -> Floats:
        """A dot for each row if `visible` of them fit; otherwise only for those that no line reaches."""
        if visible <= 130:
            return np.full(len(self.rows), 2.0 if visible > 70 else 2.8)
        return np.where(alone(values[self.rows]), 1.5, 0)

    def scale(self, visible: float | None = None, beyond: int = 0) -> Scale:
        """The axis: all of it and `beyond` more steps, or only the first `visible` steps."""
        length = visible or self.x[self.rows[-1]] + beyond
        label = "year" if unit(self.timeline) == "year" else "time"
        return Scale(label, -0.02 * length, 1.02 * length, self._ticks(length / 6))

    def _ticks(self, apart: float) -> dict[float, str]:
        """One where each piece begins; or, if there is one piece, where each round period does."""
        timeline = self.timeline
        if len(self.starts) > 1:
            rows = self.rows[self.starts]
            return dict(zip(self.x[rows].tolist(), map(short, time_names(timeline, rows)), strict=True))
        clock = timeline.clock[np.r_[self.rows[0], self.rows]]
        clock[0] -= timeline.step
        if timeline.calendar.kind == "number":
            times = timeline.calendar.labels(clock)
            period: ArrayLike = np.floor(times / _round_up(apart * number_in_step(timeline)) + 1e-9)
            texts = [when(time) for time in times.tolist()]
        else:
            period, texts = _periods(dates_of(timeline, clock), apart, apart * days_in_step(timeline))
        return {float(i): texts[i + 1] for i in np.flatnonzero(np.diff(period))}


def _periods(dates: pd.DatetimeIndex, steps: float, days: float) -> tuple[ArrayLike, list[str]]:
    """Which period each date falls in, and its name. A period is about so many `steps`, which are `days` long."""
    if days > 200:
        return dates.year // _round_up(days / 365), list(dates.strftime("%Y"))
    if days > 20:
        months = next(count for count, most in ((1, 35), (3, 100), (6, np.inf)) if days < most)
        return (dates.year * 12 + dates.month - 1) // months, list(dates.strftime("%b %Y"))
    form = "%d %b %Y" if days >= 1 else "%d %b %H:%M"
    return np.arange(len(dates)) // np.ceil(1.3 * steps), list(dates.strftime(form))


def _round_up(length: float) -> float:
    return ROUND_NUMBERS[np.searchsorted(ROUND_NUMBERS, min(length, 1e9))]


def is_logged(space: StateSpace, column: Hashable) -> bool:
    """Whether a column is modelled as its log and nothing more, so that an axis can show the counts."""
    transform = space.transform(column)
    return transform.log and not transform.difference and not space.adjusted


def name_of(space: StateSpace, column: Hashable) -> str:
    """What a column's axis is called."""
    return short(column) if is_logged(space, column) else short(space.symbol(column))


def read_off(space: StateSpace, column: Hashable, value: float) -> str:
    """A modelled value, as it is read off its axis."""
    return num(np.exp(value) if is_logged(space, column) else value)


def value_scales(space: StateSpace, columns: Sequence[Hashable]) -> list[Scale]:
    """An axis for each column. Equal lengths on them are equal distances, as the methods measure distance."""
    spread = space.spread(np.array([np.inf]))[0]
    sizes = {column: size for (column, _), size in zip(space.coordinates, spread, strict=True)}
    ends = {column: limits(space.modelled[column], pad=0.07) for column in columns}
    widest = max((high - low) / sizes.get(column, 1) for column, (low, high) in ends.items())
    scales = []
    for column in columns:
        low = ends[column][0]
        high = low + 1.03 * widest * sizes.get(column, 1)  # A little headroom, for labels.
        scales.append(Scale(name_of(space, column), low, high, logged=is_logged(space, column)))
    return scales


def about_the_data(space: StateSpace) -> list[str]:
    """What was done to the series, and what is missing from it."""
    notes, target = [], space.target
    if is_logged(space, target):
        notes.append("Values are on a log scale.")
    elif space.symbol(target) != str(target):
        notes.append(f"{as_text(space.symbol(target))} is {meaning_of(space, target)}.")
    return notes + zeros_and_gaps(space)


def meaning_of(space: StateSpace, column: Hashable) -> str:
    """What a column has become by the time it is modelled, such as 'the log of cod, less its season'."""
    transform = space.transform(column)
    meaning = SCALES[transform.scale] + as_text(column)
    if space.removal:
        meaning += f", less its {space.removal}"
    if space.by_group:
        meaning += ", standardised in each group"
    if transform.difference:
        meaning = f"the change in {meaning} from one {unit(space.timeline)} to the next"
    return meaning


def zeros_and_gaps(space: StateSpace) -> list[str]:
    """What became of any zeros and missing values."""
    notes = []
    if space.zeros:
        notes.append(f"A zero counts as {num(space.zeros)} before the log.")
    missing = int(np.isnan(list(space.values.values())).any(axis=0).sum())
    if missing:
        notes.append(f"Missing at {counted(missing, 'time')}: a point that needs one of those is left out.")
    return notes
