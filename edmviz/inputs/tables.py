"""Settle what in a table is its time, and what tells its groups apart. Every function that takes a table asks here."""

from collections.abc import Hashable, Sequence
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Table
from edmviz.basics.checks import names_of, one_of
from edmviz.basics.errors import DataError, listing
from edmviz.basics.unclear import Choice, Unclear
from edmviz.times import questions
from edmviz.times.spacing import OffGrid, calendar_of
from edmviz.times.timeline import as_frame

from .reading import clock, times
from .reading.cells import Column
from .reading.headings import role
from .reading.index import index_of
from .reading.questions import Told

Names: TypeAlias = Hashable | Sequence[Hashable] | Literal[False]  # One column, several, or none at all.
IN_ORDER = Choice("The rows are in order and evenly spaced", {"time": False}, "analyse")
OTHERWISE = "Name the time with time=, or give time=False if the rows are in order and evenly spaced."


def prepare(data: Table, time: Names = None, group: Names = None) -> tuple[pd.DataFrame, Hashable]:
    """The table indexed by time, and the name of its group column. Preparing it again changes nothing."""
    frame = as_frame(data).copy(deep=False)
    frame, member = _with_group(frame, group)
    if time is None and _counts_rows(frame):
        frame = _with_time_found(frame, member)
    elif time is not None and time is not False and not _names_index(frame, time):
        names = [one_of("column", name, frame.columns) for name in names_of("time", time)]
        frame = frame.set_index(_index_from(frame, names)).drop(columns=names)
    frame.attrs |= {"group": member, "prepared": True}
    return frame, member


def measured(frame: pd.DataFrame, numbers_only: bool = False) -> list[Hashable]:
    """The columns of a prepared table that are neither its time nor its group."""
    labels = [frame.attrs.get("group"), *frame.attrs.get("labels", [])]
    return [name for name in (frame.select_dtypes("number") if numbers_only else frame) if name not in labels]


def _names_index(frame: pd.DataFrame, time: Names) -> bool:
    return isinstance(time, Hashable) and time == frame.index.name and time not in frame.columns


def _with_group(frame: pd.DataFrame, group: Names) -> tuple[pd.DataFrame, Hashable]:
    """The table with its groups in one column, and that column's name."""
    if group is None:  # The group that `read_table` found, unless one site has since been picked out.
        found = frame.attrs.get("group")
        group = [name for name in (found if isinstance(found, list) else [found]) if name in frame.columns]
        if found is None or not group:
            return frame, None
        if frame[group].nunique().max() < 2 and not frame.attrs.get("prepared"):
            frame.attrs["labels"] = group
            return frame, None
    if group is False:
        return frame, None
    names = names_of("group", [group] if isinstance(group, tuple) and group in frame.columns else group)
    levels = [name for name in names if frame.index.nlevels > 1 and name in frame.index.names]
    if levels:
        frame = frame.drop(columns=levels, errors="ignore").reset_index(level=levels)
    for name in names:
        if (blank := frame[one_of("column", name, frame.columns)].isna().to_numpy()).any():
            raise DataError(f"{name!r} is blank at {listing(frame.index[blank])}. Give every row a group.")
    if len(names) == 1:
        return frame, names[0]
    joined = " / ".join(map(str, names))
    frame[joined] = [" / ".join(map(str, row)) for row in frame[names].itertuples(index=False)]
    return frame.drop(columns=names), joined


def _counts_rows(frame: pd.DataFrame) -> bool:
    """Whether the index may be nothing more than pandas' row labels."""
    unnamed_numbers = frame.index.name is None and frame.index.dtype.kind in "iu"
    return unnamed_numbers and frame.shape[1] > 1 and not frame.attrs.get("prepared")


def _with_time_found(frame: pd.DataFrame, group: Hashable) -> pd.DataFrame:
    """Use a column that holds the time. Row labels that keep step with it stay the names of the times."""
    names = _time_columns(frame, group)
    if not names:
        return frame
    index = _index_from(frame, names)
    frame.attrs["labels"] = [*frame.attrs.get("labels", []), *names]
    if group is None and index.has_duplicates:
        twice = index[index.duplicated()].unique()
        asked = questions.repeated(
            frame.drop(columns=names).set_index(index),
            np.zeros(len(frame), int),
            np.flatnonzero(index.duplicated()),
        )
        cause = (
            f"{listing(map(repr, names))} looks like the time, but {listing(twice, 3)} come more than once."
        )
        raise Unclear(cause, [*getattr(asked, "choices", []), IN_ORDER])
    if group is not None or index.dtype.kind == "f" or not _keeps_step(frame.index, index):
        return frame.set_index(index)
    if index.dtype.kind not in "iuf":  # The seasons still come from the dates.
        frame[names[0]] = index
        frame.attrs["dates"] = names[0]
    return frame


def _time_columns(frame: pd.DataFrame, group: Hashable) -> list[Hashable]:
    """Dates, if any column holds them; failing that a year and its parts; failing that a count of steps."""
    lettered = [name for name in frame if name in ("Y", "M", "D")]
    hinted = [
        name for name in frame if role(str(name)) or frame[name].dtype.kind not in "iufb" or name in lettered
    ]
    sample = {name: _cells(frame[name].head(clock.ENOUGH)).filled() for name in hinted if name != group}
    dates = [name for name, cells in sample.items() if _holds_dates(frame[name], cells)]
    if len(dates) > 1:
        choices = [Choice(f"The time is {name!r}", {"time": name}, "analyse") for name in dates]
        raise Unclear(f"{listing(map(repr, dates))} each hold dates.", [*choices, IN_ORDER])
    years = [name for name, cells in sample.items() if _is_year(cells)]
    if not years and len(lettered) == 3 and "Y" in sample and times.holds_years(sample["Y"]):
        years = ["Y"]
    if dates:
        return dates
    if years:
        parts = clock.within_year(sample[years[0]], list(sample.values()))
        found = [years[0], *(name for part in parts for name in sample if sample[name] is part)]
        keys = frame[[years[0]] if group is None else [years[0], group]]
        return found if keys.duplicated().any() else found[:1]
    return [name for name in sample if role(str(name)) and _counts_steps(frame, name, group)][:1]


def _holds_dates(column: pd.Series, cells: Column) -> bool:
    return (
        column.dtype.kind == "M"
        or isinstance(column.dtype, pd.PeriodDtype)
        or times.holds_dates(cells.head(20))
    )


def _is_year(cells: Column) -> bool:
    return cells.name.lower() in ("year", "yr") or (role(cells.name) == "year" and times.holds_years(cells))


def _counts_steps(frame: pd.DataFrame, name: Hashable, group: Hashable) -> bool:
    """Whether a column headed "time", "day" or the like moves as a clock does. It could be a measurement."""
    column = frame[name]
    if column.dtype.kind not in "iuf" or column.isna().any():
        return False
    for _, values in column.groupby(np.zeros(len(frame)) if group is None else frame[group].to_numpy()):
        one_way = values.is_monotonic_increasing or values.is_monotonic_decreasing
        consecutive = len(values) == 1 or np.median(np.diff(np.sort(values))) == 1
        shuffled = (values % 1 == 0).all() and consecutive
        if not values.is_unique or not (one_way or shuffled):
            return False
    return True


def _cells(column: pd.Series) -> Column:
    """A column as the text that the file reader takes, with rows counted from 1."""
    cells = ["" if pd.isna(cell) else str(cell).removesuffix(".0") for cell in column]
    return Column(str(column.name), cells, list(range(1, len(cells) + 1)))


def _index_from(frame: pd.DataFrame, names: list[Hashable]) -> pd.Index:
    """The time that these columns tell."""
    column = frame[names[0]]
    if len(names) == 1 and (column.dtype.kind == "M" or isinstance(column.dtype, pd.PeriodDtype)):
        return pd.Index(column)
    if len(names) == 1 and column.dtype.kind in "iuf" and column.notna().all():
        values = column.to_numpy(dtype=float)
        if (values % 1 == 0).all() and np.abs(values).max() < 160_000:  # Too small to be yyyymm.
            return pd.Index(column).astype(np.int64)
    try:
        return index_of([_cells(frame[name]) for name in names], Told())
    except DataError as error:
        cause = str(error).partition(". ")[0]
        raise DataError(
            f"Cannot read {listing(map(repr, names))} as the time: {cause}. Make it whole numbers, or dates "
            f"with pd.to_datetime(). {OTHERWISE}"
        ) from None


def _keeps_step(labels: pd.Index, index: pd.Index) -> bool:
    """Whether the time moves on by one even step from each row label to the next."""
    order = np.argsort(labels)
    try:
        rows, ticks = np.diff(labels.to_numpy()[order]), np.diff(calendar_of(index)[1][order])
    except OffGrid:
        return False
    if not (rows == 1).any():
        return False
    step = ticks[rows == 1][0]
    return bool(step > 0 and (ticks == rows * step).all())
