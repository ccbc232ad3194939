"""Tables that come after the fit: new data to predict from, and the values that drivers will take."""

from collections.abc import Hashable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Ints, Table
from edmviz.basics.checks import one_of
from edmviz.basics.errors import DataError, listing
from edmviz.core.state import StateSpace
from edmviz.times.calendar import Step
from edmviz.times.timeline import Columns, Timeline, as_frame, lay_out

from .applied import applied, padded
from .embedding import check_ranges
from .tables import Names, measured, prepare

MOST_ADDED = 1_000_000  # Blank rows between the fitted data and the new.


def _prepared(space: StateSpace, data: Table, time: Names, group: Names) -> tuple[pd.DataFrame, Hashable]:
    """The table by time. Its time and group are looked for under the names that the fitted data gave them."""
    frame, timeline = as_frame(data), space.timeline
    present = [*frame.columns, *frame.index.names]
    if group is None and timeline.groups is not None and timeline.groups.name in present:
        group = timeline.groups.name
    if time is None and (name := timeline.calendar.like.name) in frame.columns and name not in space.values:
        time = name
    return prepare(frame, time, group)


def _laid_out(
    space: StateSpace, frame: pd.DataFrame, names: list[Hashable], group: Hashable
) -> tuple[Timeline, Columns]:
    """Columns of a prepared table on a grid of their own, with the fitted data's step if their times are alike."""
    fitted, calendar = space.timeline, None
    step: Step | None = None
    if fitted.calendar.written is not None and frame.index.dtype.kind == fitted.calendar.like.dtype.kind:
        step, calendar = fitted.step, fitted.calendar  # A few new times could not show such a calendar.
        if len(between := calendar.between_steps(frame.index)):
            raise DataError(
                f"The new times must carry on from the fitted ones, in the same steps; got {listing(between, 3)}."
            )
    elif (frame.index.dtype.kind in "iuf") == (fitted.calendar.kind == "number"):
        step = pd.Timedelta(fitted.step, "us") if fitted.calendar.kind == "date" else fitted.step
    timeline, columns = lay_out(frame, names, group, step, may_be_constant=True, calendar=calendar)
    check_ranges(space, timeline, columns)
    return timeline, columns


def groups_in_fit(fitted: Timeline, new: Timeline) -> Ints:
    """For each new row, the number that its group has in the fitted data."""
    if fitted.groups is None:
        return np.zeros(len(new), dtype=int)
    if new.groups is None:
        raise DataError(
            f"This fit treats each {fitted.groups.name} on its own, so the table must say which it is. "
            f"Add the column {fitted.groups.name!r}."
        )
    numbers = fitted.groups.get_indexer(new.groups)[new.group]
    if len(unknown := np.unique(new.group[~np.isin(numbers, fitted.group)])):
        raise DataError(
            f"This fit knows nothing of {listing(new.groups[unknown])}, and it treats each group on its own. "
            f"Use one of {listing(fitted.groups)}, or fit again with the new group included."
        )
    return numbers


def on_fitted_times(space: StateSpace, new: Timeline, columns: Columns) -> tuple[StateSpace, Columns, Ints]:
    """The space, padded to take in the new times; the new columns on its rows; and each new row's place."""
    fitted = space.timeline
    if fitted.groups is None and new.groups is not None:
        raise DataError("This fit is of one series, and the table has several groups. Give one at a time.")
    group, firsts = groups_in_fit(fitted, new), np.searchsorted(fitted.group, np.arange(fitted.group[-1] + 1))
    steps, off = np.divmod(new.clock - fitted.clock[firsts[group]], fitted.step)
    if (
        new.calendar.like.dtype.kind != fitted.calendar.like.dtype.kind
        or new.step != fitted.step
        or off.any()
    ):
        raise DataError(
            f"The new times must carry on from the fitted ones, such as {listing([fitted.label(0)])}, in the same "
            f"steps; got {listing(new.labels(), 3)}. Index the table by those times, or name them with time=."
        )
    before, after = np.zeros((2, len(firsts)), dtype=int)
    np.maximum.at(before, group, -steps)
    np.maximum.at(after, group, steps + 1 - np.bincount(fitted.group)[group])
    if before.sum() + after.sum() > MOST_ADDED:
        raise DataError(
            f"The new times lie over {MOST_ADDED:,} steps from the fitted ones. Look for a mistyped time."
        )
    longer, places = padded(space, before, after)
    rows, placed = places[firsts[group]] + steps, {}
    for name, values in columns.items():
        placed[name] = np.full(len(longer.timeline), np.nan)
        placed[name][rows] = values
    return longer, placed, rows


def read_newdata(space: StateSpace, data: Table, time: Names, group: Names) -> tuple[Timeline, Columns]:
    """The columns that a space's states are made of, from another table."""
    frame, group = _prepared(space, data, time, group)
    needed = [name for name in space.values if space.reads(name, outcome=False)]
    if space.transform(space.target).difference and space.target not in needed:
        needed.append(space.target)
    nameless = isinstance(data, pd.Series | list | tuple | np.ndarray) and measured(frame) == ["x"]
    if nameless and len(needed) == 1:
        frame = frame.rename(columns={"x": needed[0]})
    if absent := [name for name in needed if name not in frame.columns]:
        raise DataError(
            f"The new data have no column {listing(map(repr, absent))}. Give a table with "
            f"{listing(map(repr, needed), 20)}, named as when the model was fitted."
        )
    also = [name for name in space.values if name in frame.columns and frame[name].notna().any()]
    timeline, columns = _laid_out(space, frame, list(dict.fromkeys(needed + also)), group)
    return timeline, {name: columns.get(name, np.full(len(timeline), np.nan)) for name in space.values}


def space_of_newdata(space: StateSpace, timeline: Timeline, columns: Columns) -> StateSpace:
    """New data as states. Whatever was taken out of the fitted data is taken out of them, and is not estimated anew."""
    if not space.adjusted:
        return replace(space, timeline=timeline, values=columns)
    longer, placed, _ = on_fitted_times(space, timeline, columns)
    return applied(longer, placed)


def unpredicted(space: StateSpace, timeline: Timeline, predicted: pd.Index) -> list[str]:
    """A note on the times that gaps in new data left with no prediction; an error if that is all of them."""
    if not len(predicted):
        raise DataError(
            f"No time in the new data has all of {listing(space.names)}. Give more times, with fewer gaps."
        )
    blank = np.zeros(len(timeline))
    read = [
        timeline.shift(blank, steps) for name in space.values for steps in space.reads(name, outcome=False)
    ]
    expected = timeline.labels(np.flatnonzero(~np.isnan(read).any(axis=0)), space.ahead)
    if not len(lost := expected[~expected.isin(predicted)]):
        return []
    return [f"There is no prediction for {listing(lost)}, since a value that it needs is missing."]


def drivers_of(space: StateSpace) -> list[Hashable]:
    """The columns besides the target."""
    return [name for name in space.values if name != space.target]


def with_drivers(space: StateSpace, drivers: Table, ends: Ints) -> tuple[StateSpace, Columns]:
    """The space, padded to take in a table of drivers' values; and those columns with the values put in.

    `ends` holds each group's last row with a value of the target. Up to there, only blanks are filled.
    """
    if not drivers_of(space):
        raise DataError(
            f"This fit uses {space.target} alone, so drivers= would have no effect. Leave it out."
        )
    if isinstance(drivers, Mapping) and all(np.ndim(each) == 0 for each in drivers.values()):
        raise DataError("drivers= takes a value for each time to come, as in {'sst': [12.1, 12.4]}.")
    frame, group = _prepared(space, dict(drivers) if isinstance(drivers, Mapping) else drivers, None, None)
    names = [one_of("driver", name, drivers_of(space)) for name in measured(frame) if name != space.target]
    if not names:
        raise DataError(f"drivers= needs a column for {listing(map(repr, drivers_of(space)))}.")
    fitted = space.timeline
    unlabelled = frame.index.name is None and frame.index.equals(pd.RangeIndex(len(frame)))
    if unlabelled or (group is None and fitted.groups is not None):
        frame, group = _for_each_group(fitted, frame, group, ends, unlabelled)
    longer, placed, _ = on_fitted_times(space, *_laid_out(space, frame, names, group))
    last = np.zeros(fitted.group[-1] + 1, dtype=int)
    last[fitted.group[ends]] = fitted.clock[ends]
    to_come = longer.timeline.clock > last[longer.timeline.group]
    for name, given in placed.items():
        own = longer.values[name]
        placed[name] = np.where(np.isnan(own) | (to_come & ~np.isnan(given)), given, own)
    return longer, placed


def _for_each_group(
    fitted: Timeline, frame: pd.DataFrame, group: Hashable, ends: Ints, unlabelled: bool
) -> tuple[pd.DataFrame, Hashable]:
    """A table with no group serves every group, and one with no times starts just after each group's end."""
    parts, name = [], None if fitted.groups is None else fitted.groups.name
    for end in ends:
        part = frame
        if fitted.groups is not None:
            own = fitted.groups[fitted.group[end]]
            part = frame.copy() if group is None else frame[frame[group] == own].copy()
            part[name] = [own for _ in range(len(part))]
        if unlabelled:
            ticks = fitted.clock[end] + fitted.step * np.arange(1, len(part) + 1)
            part = part.set_axis(fitted.calendar.labels(ticks))
        parts.append(part)
    return pd.concat(parts), name
