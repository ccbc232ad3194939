"""What `analyse` settles before it fits anything: the years to choose on, the scale, and what must be set aside."""

import math
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Bools, Ints
from edmviz.basics.checks import one_of
from edmviz.basics.errors import DataError
from edmviz.times.calendar import Step
from edmviz.times.timeline import Columns, Timeline, lay_out

from .checkup import Checkup

LEAST = 20  # Values in a series.
HELD_OUT, MOST_HELD_OUT = 0.4, 500
MOST_FOR_CHOOSING = 300  # The latest training values. The tests' time grows with the square of this.
LEAST_TIMES = 12  # With many groups, the training values span at least so many times, if the data do.


def scale_options(transform: str | None, early: Checkup, whole_series: Checkup) -> dict[str, Any]:
    """`embed`'s `transform` and `zeros`. The early values choose them; later ones can only rule a log out."""
    if one_of("transform", transform, ["auto", None, "log", "log1p", "sqrt", "diff", "log_diff"]) != "auto":
        return {"transform": transform}
    lowest = np.nanmin(whole_series.values)
    chosen = early.transform if lowest >= 0 else None
    if early.wants_differences:
        chosen = "log_diff" if chosen == "log" else "diff"
    if lowest == 0 and chosen in ("log", "log_diff"):
        return {"transform": chosen, "zeros": early.zeros}
    return {"transform": chosen}


def stray_zeros(check: Checkup, counts_as: float | None) -> pd.Index:
    """The times of lone zeros that lie, on a log scale, more than two usual steps below both their neighbours."""
    timeline, values = check.space.timeline, check.values
    if counts_as is None:
        return timeline.labels(slice(0))
    logs = np.log(np.where(values > 0, values, np.nan))
    before, after = timeline.shift(logs, -1), timeline.shift(logs, 1)
    fall = np.minimum(before, after) - np.log(counts_as)
    return timeline.labels(np.flatnonzero((values == 0) & (fall > 2 * np.nanstd(logs - before))))


def without(frame: pd.DataFrame, column: Hashable, times: pd.Index) -> pd.DataFrame:
    """A prepared table with one column blank at some times."""
    if not len(times):
        return frame
    group, blanked = frame.attrs["group"], frame.copy()
    labels = frame.index if group is None else pd.MultiIndex.from_arrays([frame[group], frame.index])
    blanked[column] = frame[column].astype(float).mask(labels.isin(times))
    return blanked


def can_be_tested(training: pd.DataFrame, target: Hashable, driver: Hashable) -> bool:
    """Whether a driver varies, and is known beside at least half of the target's training values."""
    beside = training[driver][training[target].notna().to_numpy()]
    return bool(beside.nunique() > 1 and beside.count() >= max(LEAST / 2, len(beside) / 2))


def split(
    frame: pd.DataFrame, target: Hashable, drivers: list[Hashable], step: Step | None
) -> tuple[pd.DataFrame, Any]:
    """The rows that choices are made on, and their last time, which is the first held-out focal time."""
    timeline, columns = lay_out(frame, [target, *drivers], frame.attrs["group"], step)
    seen = ~np.isnan(columns[target])
    ticks = np.sort(timeline.clock[seen])
    if len(ticks) < LEAST:
        raise DataError(
            f"{target!r} has {len(ticks)} values, and choosing a model and then testing it needs at least {LEAST}. "
            "Use a longer series, or pool similar sites with group=."
        )
    # Many groups hold many values in a few times, so the limits must leave times enough.
    times = np.unique(ticks)
    most = max(MOST_HELD_OUT, int((ticks >= times[-min(LEAST_TIMES, len(times))]).sum()))
    last = len(ticks) - min(round(HELD_OUT * len(ticks)), most) - 1
    before = times[times <= ticks[last]]
    first = min(ticks[max(0, last + 1 - MOST_FOR_CHOOSING)], before[-min(2 * LEAST_TIMES, len(before))])
    chosen = (timeline.clock >= first) & (timeline.clock <= ticks[last])
    rows = np.flatnonzero(_fewer_groups(timeline, chosen & seen) & chosen)
    return _table(frame, timeline, columns, rows), timeline.calendar.labels(ticks[[last]]).tolist()[0]


def _fewer_groups(timeline: Timeline, used: Bools) -> Bools:
    """The rows of every group; or, if the `used` values are too many, of an even spread of the groups."""
    if timeline.standing is None or used.sum() <= 2 * MOST_FOR_CHOOSING:
        return np.ones(len(timeline), dtype=bool)
    present = np.unique(timeline.standing[used])
    return np.isin(timeline.standing, present[:: math.ceil(used.sum() / (2 * MOST_FOR_CHOOSING))])


def _table(frame: pd.DataFrame, timeline: Timeline, columns: Columns, rows: Ints) -> pd.DataFrame:
    """Some rows of a timeline as a prepared table."""
    table = pd.DataFrame({name: values[rows] for name, values in columns.items()}, timeline.labels(rows))
    if timeline.groups is not None:
        table = table.reset_index(level=0)
    if timeline.dated:
        table[frame.attrs["dates"]] = timeline.dated.labels(rows)
    table.attrs = frame.attrs
    return table
