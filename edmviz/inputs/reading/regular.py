"""`regularise`: unevenly spaced samples onto an even grid, saying what was merged and inventing nothing."""

from collections.abc import Hashable
from typing import TypeVar, cast

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Ints
from edmviz.basics.checks import one_of, whole
from edmviz.basics.errors import DataError, listing, warn
from edmviz.basics.text import when
from edmviz.times.timeline import as_frame

PERIODS = {"day": "D", "week": "W", "month": "M", "quarter": "Q", "year": "Y"}
Samples = TypeVar("Samples", bound=pd.Series | pd.DataFrame)


def regularise(data: Samples, *, every: str | int, how: str = "mean", group: Hashable = None) -> Samples:
    """Put samples into calendar bins. Samples that share a bin are merged; an empty bin stays missing.

    Nothing is interpolated. What was merged is said in a warning, and kept in `.attrs["assumed"]`;
    `.attrs["merged"]` lists every such bin.

    Args:
        data: A Series or DataFrame indexed by date, or by number.
        every: "day", "week", "month", "quarter" or "year"; or a whole number, of days or of the index's units.
        how: Merge by "mean", "median", "sum", "min", "max", "first" or "last".
        group: A column of sites or stocks, each binned on its own. By default, the one `read_table` found.
    """
    frame = as_frame(data)
    if group is None and frame.attrs.get("group") in frame.columns:
        group = frame.attrs["group"]
    one_of("way to merge called", how, ["mean", "median", "sum", "min", "max", "first", "last"])
    if group is not None and frame[one_of("column", group, frame.columns)].isna().any():
        raise DataError(f"{group!r} is blank in some rows. Give every row a group.")
    if frame.index.hasnans:
        raise DataError("Some rows have no time. Fill it in, or drop those rows.")
    frame = frame.sort_index(kind="stable")
    bins, grid = _bins(frame.index, every)
    numeric = [name for name in frame.select_dtypes(["number", "bool"], exclude="timedelta") if name != group]
    if not numeric:
        raise DataError(
            "There is no column of numbers to put on a grid. Convert the text, or use edm.read_table."
        )
    members = np.zeros(len(frame)) if group is None else frame[group].to_numpy()
    parts, empty = [], []
    merged: dict[str, int] = {}
    for member in pd.factorize(members, sort=True)[1]:
        own = bins[members == member]
        binned = frame.loc[members == member, numeric].groupby(own)
        span = grid[(grid >= own[0]) & (grid <= own[-1])]
        part = binned.agg(how).where(binned.count() > 0).reindex(span)
        prefix = "" if group is None else f"{member} "
        merged |= {f"{prefix}{when(time)}": int(count) for time, count in binned.size().items() if count > 1}
        empty += [f"{prefix}{when(time)}" for time in span.difference(own)]
        if group is not None:
            part.insert(0, group, member)
        parts.append(part)
    table = pd.concat(parts)
    table.index.name = frame.index.name
    width = f"one {every}" if every in PERIODS else every
    notes = [f"{len(frame)} samples went into {len(table)} bins of {width}."]
    if merged:
        notes.append(
            f"Merged by their {how}: {listing(f'{count} samples in {time}' for time, count in merged.items())}."
        )
    if empty:
        notes.append(f"Left missing, with no sample: {listing(empty)}.")
    if text := [name for name in frame if name not in (*numeric, group)]:
        notes.append(f"Text cannot be merged, so {listing(map(repr, text))} was left out.")
    if how == "sum" and merged:
        notes.append("A sum grows with the number of samples, so check that effort was even.")
    warn(" ".join(notes))
    result: pd.Series | pd.DataFrame = table
    if isinstance(data, pd.Series):
        result = table.iloc[:, 0]
        result.name = data.name
    result.attrs = frame.attrs | {"assumed": [*frame.attrs.get("assumed", []), *notes], "merged": merged}
    return cast(Samples, result)


def _bins(index: pd.Index, every: str | int) -> tuple[pd.Index, pd.Index]:
    """Each sample's bin, and every bin from the first to the last."""
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    elif index.inferred_type in ("date", "datetime"):
        index = pd.DatetimeIndex(index)
    if isinstance(index, pd.DatetimeIndex):
        dates = index.tz_localize(None)
        if isinstance(every, str):
            bins = dates.to_period(PERIODS[one_of("bin", every, PERIODS)])
            return bins, pd.period_range(bins[0], bins[-1])
        midnight = dates[0].normalize()
        steps, days = _count((dates - midnight).days, every)
        grid: pd.Index = midnight + pd.to_timedelta(days, unit="D")
    elif index.dtype.kind in "iuf" and not isinstance(every, str) and not np.isinf(index).any():
        first = int(np.floor(index[0]))
        steps, edges = _count(index - first, every)
        grid = pd.Index(first + edges)
    else:
        raise DataError(
            f"every={every!r} does not suit this index. Bin dates by name ('month'), and numbers by a number."
        )
    return grid[steps], grid


def _count(elapsed: pd.Index, every: int) -> tuple[Ints, Ints]:
    """The number of each sample's bin, and where each bin starts, for times counted from zero."""
    steps = np.asarray(elapsed // whole("every", every), dtype=int)
    if steps[-1] > 10**6:
        raise DataError(
            f"every={every} would make over a million bins. Use wider ones, or look for a mistyped time."
        )
    return steps, np.arange(steps[-1] + 1) * every
