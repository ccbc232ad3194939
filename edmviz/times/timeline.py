"""The user's data on a regular grid of times, so that lags follow time and not row position.

Every time on the grid is a *row*, whether the user's table has it or not: an absent year and a blank
cell both become NaN. Groups lie end to end.
"""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats, Ints, Table
from edmviz.basics.checks import one_of
from edmviz.basics.errors import DataError, listing, warn

from .calendar import REGRID, Calendar, Step, calendar_of

Columns = dict[Hashable, Floats]


@dataclass(frozen=True, eq=False)
class Timeline:
    """The time and the group of every row."""

    calendar: Calendar
    step: int  # Ticks from one row to the next.
    clock: Ints  # Each row's tick.
    group: Ints  # Each row's position in `groups`.
    groups: pd.Index | None

    def __len__(self) -> int:
        return len(self.clock)

    def spans(self) -> list[slice]:
        """The rows of each group."""
        edges = [0, *(np.flatnonzero(np.diff(self.group)) + 1), len(self)]
        return [slice(int(a), int(b)) for a, b in pairwise(edges)]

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
        raise DataError(
            f"The data must be a Series, a DataFrame or a list of numbers; got {type(data).__name__}. "
            "To open a file, use edm.read_table()."
        )
    if data.empty:
        raise DataError("The data are empty. Check the file or the filter that produced them.")
    if data.columns.has_duplicates:
        twice = listing(map(repr, data.columns[data.columns.duplicated()]))
        raise DataError(f"More than one column is called {twice}. Give each its own name.")
    return data


def lay_out(
    frame: pd.DataFrame, names: Iterable[Hashable], group: Hashable = None, step: Step | None = None
) -> tuple[Timeline, Columns]:
    """Check the named columns and put them on one grid of times."""
    index, codes, groups = _split_groups(frame, group)
    calendar, ticks = calendar_of(index, step)
    if group is None:
        _check_time_column(frame)
    columns = {name: _numbers(frame[one_of("column", name, frame.columns)]) for name in names}
    order = np.lexsort((ticks, codes))
    if (twice := (np.diff(ticks[order]) == 0) & (np.diff(codes[order]) == 0)).any():
        if group is None:
            remedy = (
                "If the rows belong to several stocks or sites, name that column with group=; otherwise keep"
            )
        else:
            remedy = "Within each group, keep"
        raise DataError(
            f"Duplicate times: {listing(index[order[1:][twice]].unique())}. {remedy} one row per time."
        )
    kept = order[~np.isnan(np.array(list(columns.values()))[:, order]).all(axis=0)]
    for rows in (kept, order):  # Blank rows say something about the step only if the others cannot.
        stride = _commonest_gap(ticks[rows], codes[rows]) if step is None else calendar.step(step)
        if not len(off := kept[_off_grid(ticks[kept], codes[kept], stride)]):
            break
    else:
        raise DataError(f"The times are uneven: {listing(index[off])} fall between the usual steps. {REGRID}")

    present, starts, counts = np.unique(codes[kept], return_index=True, return_counts=True)
    first = ticks[kept][starts]
    lengths = (ticks[kept][starts + counts - 1] - first) // stride + 1
    if lengths.sum() > max(100_000, 20 * len(kept)):
        widest = int(np.diff(ticks[kept]).argmax())
        raise DataError(
            f"Almost every time step is empty: the longest gap lies between "
            f"{listing(index[kept[widest : widest + 2]])}. Look for a mistyped time, or give step=."
        )
    offsets = np.cumsum(lengths) - lengths
    clock = np.repeat(first - offsets * stride, lengths) + np.arange(lengths.sum()) * stride
    slots = np.repeat(offsets, counts) + (ticks[kept] - np.repeat(first, counts)) // stride
    gridded = {name: np.full(len(clock), np.nan) for name in columns}
    for name, values in columns.items():
        gridded[name][slots] = values[kept]
    return Timeline(calendar, stride, clock, np.repeat(present, lengths), groups), gridded


def _check_time_column(frame: pd.DataFrame) -> None:
    """Warn if rows are being counted while a column holds years that skip, repeat or run backwards."""
    for name in (name for name in frame if str(name).lower() in ("year", "yr")):
        if frame[name].dtype.kind in "iuf" and frame.index.equals(pd.RangeIndex(len(frame))):
            gaps = np.diff(frame[name].to_numpy(dtype=float, na_value=np.nan))
            monthly = any(str(other).lower() == "month" for other in frame)
            if len(gaps) and not monthly and not (gaps.min() > 0 and np.allclose(gaps, gaps[0])):
                warn(f"Lags are following row numbers, but {name!r} is uneven. Use data.set_index({name!r}).")


def _split_groups(frame: pd.DataFrame, group: Hashable) -> tuple[pd.Index, Ints, pd.Index | None]:
    """The times, each row's group number and the groups' names."""
    index = frame.index
    if group is not None and index.nlevels == 2 and group in index.names:
        level = index.names.index(group)
        members, index = index.get_level_values(level), index.get_level_values(1 - level)
    elif index.nlevels > 1:
        raise DataError("The index has several levels. Keep time in one, and name the other with group=.")
    elif group is None:
        return index, np.zeros(len(index), dtype=int), None
    else:
        members = pd.Index(frame[one_of("column", group, frame.columns)])
    codes, groups = pd.factorize(members, sort=True)
    if (codes < 0).any():
        raise DataError(f"{group!r} is blank at {listing(index[codes < 0])}. Give every row a group.")
    return index, codes, pd.Index(list(groups), name=group, tupleize_cols=False)


def _numbers(column: pd.Series) -> Floats:
    """A column as floats, refusing text, infinities and columns with nothing to learn from."""
    name = f"Column {column.name!r}"
    if column.dtype.kind in "mMc":
        raise DataError(f"{name} holds {column.dtype}, not plain numbers. Times belong in the index.")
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
    if len(known) > 1 and known.min() == known.max():
        raise DataError(
            f"{name} is constant ({known[0]:g}), so it has no dynamics. Choose a column that varies."
        )
    return values


def _commonest_gap(ticks: Ints, codes: Ints) -> int:
    gaps, counts = np.unique(np.diff(ticks)[np.diff(codes) == 0], return_counts=True)
    return int(gaps[counts.argmax()]) if len(gaps) else 1


def _off_grid(ticks: Ints, codes: Ints, step: int) -> Ints:
    """Positions of the times out of phase with most of their group."""
    phase = ticks % step
    off = np.zeros(len(ticks), dtype=bool)
    for code in np.unique(codes[1:][(np.diff(phase) != 0) & (np.diff(codes) == 0)]):
        phases, counts = np.unique(phase[codes == code], return_counts=True)
        off |= (codes == code) & (phase != phases[counts.argmax()])
    return np.flatnonzero(off)
