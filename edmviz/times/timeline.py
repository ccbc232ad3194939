"""The user's data on a regular grid of times, so that lags follow time and not row position.

Every time on the grid is a *row*, whether the user's table has it or not: an absent year and a blank
cell both become NaN. Groups lie end to end.
"""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Bools, Floats, Ints, Table, runs_of
from edmviz.basics.checks import one_of
from edmviz.basics.errors import DataError, listing

from . import questions
from .calendar import Calendar, Step, after_longest_break, as_dates
from .samples import Samples
from .spacing import OffGrid, calendar_of, loose_calendar

Columns = dict[Hashable, Floats]
MOST_ROWS = 20_000_000


@dataclass(frozen=True, eq=False)
class Timeline:
    """The time and the group of every row."""

    calendar: Calendar
    step: int  # Ticks from one row to the next.
    clock: Ints  # Each row's tick.
    group: Ints  # Each row's position in `groups`.
    groups: pd.Index | None = None
    standing: Ints | None = None  # Each row's group's place in an order that ignores the groups' names.
    dated: "Timeline | None" = None  # The same rows by date, if they are labelled by number.

    def __len__(self) -> int:
        return len(self.clock)

    @cached_property
    def slot(self) -> Ints:
        """Each row's place on one calendar for all groups. Groups sampled in turn share the nearest place."""
        if self.groups is None:
            return np.arange(len(self))
        elapsed = self.clock - self.clock.min()
        slot = (elapsed - after_longest_break(elapsed % self.step, self.step)) // self.step
        return slot - slot.min()

    @cached_property
    def per_year(self) -> int | None:
        """Steps in a year, to the nearest, if the dates say and there are at least two."""
        return self.dated.per_year if self.dated else self.calendar.per_year(self.step)

    def _season(self, period: int, steps: int) -> Floats:
        """A year seldom holds a whole number of steps, so a yearly cycle is read from the date."""
        if period != self.per_year:
            return (self.slot + steps) % period / period
        if self.dated:
            return self.dated.season(period, steps)
        return self.calendar.year_fraction(self.clock + steps * self.step)

    @cached_property
    def _seasons(self) -> dict[tuple[int, int], Floats]:
        return {}

    def season(self, period: int, steps: int = 0) -> Floats:
        """How far through its cycle of `period` steps each row is, `steps` later, from 0 to 1."""
        if (period, steps) not in self._seasons:
            self._seasons[period, steps] = self._season(period, steps)
        return self._seasons[period, steps]

    def season_number(self, rows: Ints, period: int, steps: int = 0) -> Ints:
        """Which of a cycle's `period` seasons each of `rows` falls in, `steps` later, counting from 0."""
        return np.floor(self.season(period, steps)[rows] * period + 1e-6).astype(int)

    def sampled(self, period: int | None, values: Floats, steps: int = 0) -> Bools:
        """Whether each row, `steps` later, falls in a season that has any of `values`. It takes two cycles to tell."""
        seen = ~np.isnan(values)
        if not period or np.ptp(self.slot[seen]) < 2 * period:
            return np.ones(len(self), dtype=bool)
        known = np.unique(self.season(period)[seen])
        known = np.concatenate([known - 1, known, known + 1])  # The year comes round.
        place = self._season(period, steps)
        after = np.searchsorted(known, place)
        early, late = place - known[after - 1], known[after] - place
        on_a_sample, between_close_ones = np.minimum(early, late) < 1e-9, early + late < 1.5 / period
        return on_a_sample | between_close_ones

    def whole_cycle(self, period: int) -> bool:
        """Whether the rows fall at the same `period` points in every cycle."""
        return period != self.per_year or self._whole_year

    @cached_property
    def _whole_year(self) -> bool:
        assert self.per_year
        place = self.season(self.per_year) * self.per_year
        return bool(np.ptp((place - place[0] + 0.5) % 1) < 1e-6)

    @cached_property
    def merged(self) -> "Timeline":
        """One group with a row for each `slot`."""
        first, slots = self.slot.argmin(), np.arange(self.slot.max() + 1)
        clock = self.clock[first] + slots * self.step
        return Timeline(self.calendar, self.step, clock, np.zeros_like(slots))

    def spans(self) -> list[slice]:
        """The rows of each group."""
        edges = [0, *(np.flatnonzero(np.diff(self.group)) + 1), len(self)]
        return [slice(int(a), int(b)) for a, b in pairwise(edges)]

    def of_group(self, span: slice) -> "Timeline":
        """One group's rows, as a series of their own."""
        return Timeline(self.calendar, self.step, self.clock[span], np.zeros_like(self.group[span]))

    def padded(self, before: Ints | int, after: Ints | int) -> tuple["Timeline", Ints]:
        """With more times before and after each group's own, by group number; and the new place of each old row."""
        sizes = np.bincount(self.group)
        lengths = np.where(sizes > 0, before + sizes + after, 0)
        group, place = runs_of(lengths)
        first = np.searchsorted(self.group, group)  # The first old row of each new row's group.
        steps = place - np.broadcast_to(before, sizes.shape)[group]  # Counted from that row.

        def longer(old: Timeline) -> Timeline:
            standing = None if old.standing is None else old.standing[first]
            return replace(old, clock=old.clock[first] + steps * old.step, group=group, standing=standing)

        timeline = replace(longer(self), dated=self.dated and longer(self.dated))
        return timeline, np.flatnonzero((steps >= 0) & (steps < sizes[group]))

    def seen(self, values: Floats) -> list[Ints]:
        """For each group that has any, the rows at which `values` are known."""
        groups = (span.start + np.flatnonzero(~np.isnan(values[span])) for span in self.spans())
        return [rows for rows in groups if len(rows)]

    def shift(self, values: Floats, steps: int, out: Floats | None = None) -> Floats:
        """For each row, the value `steps` later (earlier if negative); NaN outside the row's group."""
        out = np.empty(values.shape) if out is None else out
        n = len(self.clock)
        size = min(abs(steps), n)
        early, late = slice(n - size), slice(size, n)
        to, source = (early, late) if steps > 0 else (late, early)
        out.fill(np.nan)
        out[..., to] = values[..., source]
        if self.groups is not None:
            out[..., to][..., self.group[to] != self.group[source]] = np.nan
        return out

    def labels(self, rows: Ints | slice = slice(None), steps: int = 0) -> pd.Index:
        """The user's labels for the times `steps` after `rows`, which may lie beyond the data."""
        times = self.calendar.labels(self.clock[rows] + steps * self.step)
        if self.groups is None:
            return times
        return pd.MultiIndex.from_arrays([self.groups[self.group[rows]], times])

    def label(self, row: int, steps: int = 0) -> Any:
        """The user's label for one row."""
        return self.labels(np.array([row]), steps).tolist()[0]

    def row(self, time: Any) -> int:
        """The row that a label names."""
        match = np.ones(len(self), dtype=bool)
        moment = time
        if self.groups is not None:
            if not isinstance(time, tuple) or len(time) != 2:
                raise DataError(f"With groups, a time is a pair such as {self.label(0)}; got {time!r}.")
            match = self.group == self.groups.get_loc(one_of("group", time[0], self.groups))
            moment = time[1]
        rows = np.flatnonzero(match & (self.clock == self.calendar.tick(moment)))
        if not len(rows):
            first, last = self.labels(np.flatnonzero(match)[[0, -1]])
            raise DataError(
                f"{listing([time])} is not a time of this series. "
                f"Pick one from {listing([first])} to {listing([last])}."
            )
        return int(rows[0])


def as_frame(data: Table) -> pd.DataFrame:
    """A DataFrame from an array, a Series or a DataFrame. A nameless series is called 'x'."""
    if isinstance(data, range) and len(data) > MOST_ROWS:
        raise DataError(f"A series is limited to {MOST_ROWS:,} values. Use part of it.")
    if isinstance(data, pd.Series):
        data = data.to_frame("x" if data.name is None else data.name)
    elif isinstance(data, dict):
        try:
            data = pd.DataFrame(data)
        except ValueError as error:
            raise DataError(
                f"The columns do not line up ({error}). Give each as a Series indexed by time."
            ) from None
    elif isinstance(data, list | tuple | range | np.ndarray) and np.ndim(np.asarray(data, object)) in (1, 2):
        data = pd.DataFrame(data)
        if data.shape[1] == 1:
            data.columns = ["x"]
    elif not isinstance(data, pd.DataFrame):
        if hasattr(data, "timeline"):
            raise DataError("This is already a state space. Give the series or table that it was made from.")
        raise DataError(
            f"The data must be a Series, a DataFrame or a list of numbers; got {type(data).__name__}. "
            "To open a file, use edm.read_table()."
        )
    if any(isinstance(name, np.str_) for name in data.columns):  # As R files give them. They print badly.
        data = data.rename(columns=lambda name: str(name) if isinstance(name, np.str_) else name)
    if data.empty:
        raise DataError("The data are empty. Check the file or the filter that produced them.")
    if data.columns.has_duplicates:
        twice = listing(map(repr, data.columns[data.columns.duplicated()]))
        raise DataError(f"More than one column is called {twice}. Give each its own name.")
    return data


def lay_out(
    frame: pd.DataFrame,
    names: Iterable[Hashable],
    group: Hashable = None,
    step: Step | None = None,
    may_be_constant: bool = False,
    calendar: Calendar | None = None,
) -> tuple[Timeline, Columns]:
    """Check the named columns of a prepared table, and put them on one grid of times, by default its own."""
    codes, groups = _split_groups(frame, group)
    index = as_dates(frame.index)
    try:
        calendar, ticks = (calendar, calendar.ticks(index)) if calendar else calendar_of(index, step)
    except OffGrid as error:
        raise questions.uneven(frame, codes, np.flatnonzero(index.isin(error.times)), groups) from None
    _check_ends(index)
    columns = {name: _numbers(frame[one_of("column", name, frame.columns)]) for name in names}
    if not may_be_constant:
        _check_varying(columns)
    order = np.lexsort((ticks, codes))
    if (twice := (np.diff(ticks[order]) == 0) & (np.diff(codes[order]) == 0)).any():
        raise questions.repeated(frame, codes, order[1:][twice], groups)
    kept = order[~np.isnan(np.array(list(columns.values()))[:, order]).all(axis=0)]
    samples = Samples(ticks[kept], codes[kept])
    stride = samples.commonest_gap() if step is None else calendar.step(step)
    off = samples.off_grid(stride)
    if len(off) and step is None:  # Blank rows say something about the step only if the others cannot.
        stride = Samples(ticks[order], codes[order]).commonest_gap()
        off = samples.off_grid(stride)
    if len(off):
        if step is None and calendar.written is None and (loose := loose_calendar(index)):
            return lay_out(frame, columns, group, may_be_constant=may_be_constant, calendar=loose)
        raise questions.uneven(frame, codes, kept[off], groups, samples.finer_step(calendar))
    clock, members, rows = samples.grid(stride, index[kept])
    gridded = {name: np.full(len(clock), np.nan) for name in columns}
    for name, values in columns.items():
        gridded[name][rows] = values[kept]
    timeline = Timeline(calendar, stride, clock, members, groups)
    if groups is not None:
        timeline = replace(timeline, standing=_standing(timeline, gridded))
    if (dates := frame.attrs.get("dates")) is not None:
        timeline = replace(timeline, dated=_dated(timeline, ticks, pd.Index(frame[dates])))
    return timeline, gridded


def _dated(timeline: Timeline, labels: Ints, dates: pd.Index) -> Timeline:
    """The same rows on the calendar of `dates`, which keep step with the row `labels`."""
    calendar, ticks = calendar_of(dates)
    pace = int(np.ptp(ticks) // max(1, int(np.ptp(labels))))
    clock = ticks[0] + (timeline.clock - labels[0]) * pace
    return replace(timeline, calendar=calendar, step=timeline.step * pace, clock=clock)


def _standing(timeline: Timeline, columns: Columns) -> Ints:
    """Each row's place when groups are ordered by their earliest values, so that their names play no part."""
    values = np.nan_to_num(np.column_stack(list(columns.values())), nan=-np.inf)
    spans = timeline.spans()
    spans.sort(key=lambda span: (timeline.clock[span.start], values[span].ravel().tolist()))
    standing = np.empty(len(timeline), dtype=int)
    for place, span in enumerate(spans):
        standing[span] = place
    return standing


def _check_ends(index: pd.Index) -> None:
    """Refuse a lone first or last time that lies half a century from the rest, as 2109 does for 2019."""
    if stray := questions.stray_end(index):
        row, beside = stray
        raise DataError(
            f"The time in row {row + 1} (counting from 1) is {listing(index[[row]])}, and the nearest "
            f"other is in {beside}. If it is mistyped, correct it; if not, drop the row, which has no lags."
        )


def check_one_level(index: pd.Index) -> None:
    """Refuse an index that holds more than the time."""
    if index.nlevels > 1:
        raise DataError("The index has several levels. Keep time in one, and name the other with group=.")


def _split_groups(frame: pd.DataFrame, group: Hashable) -> tuple[Ints, pd.Index | None]:
    """Each row's group number, and the groups' names."""
    check_one_level(frame.index)
    if group is None:
        return np.zeros(len(frame), dtype=int), None
    codes, groups = pd.factorize(pd.Index(frame[group]), sort=True)
    return codes, pd.Index(list(groups), name=group, tupleize_cols=False)


def _numbers(column: pd.Series) -> Floats:
    """A column as floats, refusing text, infinities and columns with no values."""
    name = f"Column {column.name!r}"
    if column.dtype.kind in "mMc":
        raise DataError(
            f"{name} holds {column.dtype}, not plain numbers. If it is the time, name it with time=."
        )
    if column.dtype.kind not in "iufb":
        converted = pd.to_numeric(column.astype(object), errors="coerce")
        if len(text := column[(converted.isna() & column.notna()).to_numpy()]):
            cells = listing((f"{cell!r} at {listing([time])}" for time, cell in text.items()), 3)
            raise DataError(f"{name} holds text: {cells}. Replace it with a number or leave the cell blank.")
        column = converted
    values = column.to_numpy(dtype=float, na_value=np.nan)
    if np.isinf(values).any():
        times = listing(column.index[np.isinf(values)])
        raise DataError(
            f"{name} is infinite at {times}. Look for a division by zero, or leave the cell blank."
        )
    known = values[~np.isnan(values)]
    if not len(known):
        raise DataError(f"{name} has no values: all are missing. Choose another column or check the file.")
    if (size := np.abs(known).max()) > 1e100 or 0 < size < 1e-100:
        raise DataError(
            f"{name} reaches {size:.3g}, too extreme to square. Change its units, or take logs first."
        )
    return values


def _check_varying(columns: Columns) -> None:
    for name, values in columns.items():
        known = values[~np.isnan(values)]
        if len(known) > 1 and known.min() == known.max():
            raise DataError(
                f"Column {name!r} is constant ({known[0]:g}), so it has no dynamics. Choose a column that varies."
            )
