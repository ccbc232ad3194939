"""`regularise`: unevenly spaced samples onto an even grid, saying what was merged and inventing nothing."""

from collections.abc import Hashable
from typing import TypeVar, cast

import numpy as np
import pandas as pd

from edmviz.basics.arguments import checks_names
from edmviz.basics.arrays import Table
from edmviz.basics.checks import names_of, one_of
from edmviz.basics.errors import DataError, listing, warn
from edmviz.basics.text import when
from edmviz.inputs.tables import Names, prepare
from edmviz.times.bins import PERIODS, bins_of, check_size, spanned
from edmviz.times.timeline import as_frame, check_one_level

from .cells import Column
from .clock import ENOUGH, advances
from .numbers import is_numeric

Samples = TypeVar("Samples", bound=pd.Series | pd.DataFrame)


@checks_names
def regularise(
    data: Samples, *, every: str | float, how: str = "mean", time: Names = None, group: Names = None
) -> Samples:
    """Put samples into calendar bins. Samples that share a bin are merged; an empty bin stays missing.

    Nothing is interpolated. What was merged is said in a warning, and kept in `.attrs["assumed"]`;
    `.attrs["merged"]` lists every such bin. The limit is a million bins, over all groups.

    Args:
        data: A Series or DataFrame indexed by date, or by number.
        every: "hour", "day", "week", "half-month" (from the 1st and the 16th), "month", "quarter" or "year";
            or a number, of days or of the index's units. Such bins start at the first sample, unless centring
            them on the samples gives each a bin to itself.
        how: Merge by "mean", "median", "sum", "min", "max", "first" or "last".
        time: The column that holds the time, or a list of them, as in `embed`. Times may repeat.
        group: A column of sites or stocks, or a list of columns; each group is binned on its own. By default,
            the one `read_table` found; `False` ignores that.
    """
    given = as_frame(data)
    if group is None and (found := given.attrs.get("group")) is not None:
        group = found if set(found if isinstance(found, list) else [found]) <= set(given) else None
    frame, group = _samples(given, time, group)
    one_of("way to merge called", how, ["mean", "median", "sum", "min", "max", "first", "last"])
    check_one_level(frame.index)
    if frame.index.hasnans:
        raise DataError("Some rows have no time. Fill it in, or drop those rows.")
    table, counts = _binned(frame.sort_index(kind="stable"), group, every, how)
    merged = {place: count for place, count in counts if count > 1}
    width = f"one {every}" if every in PERIODS else str(every)
    if every not in PERIODS and table.index.dtype.kind == "M":
        width += " days"
    notes = [f"{len(frame)} samples went into {len(table)} bins of {width}."]
    if merged:
        merges = listing(f"{count} samples in {place}" for place, count in merged.items())
        notes.append(f"Merged by their {how}: {merges}.")
    if empty := [place for place, count in counts if not count]:
        notes.append(f"Left missing, with no sample: {listing(empty)}.")
    if text := [name for name in frame if name not in table]:
        notes.append(f"Text cannot be merged, so {listing(map(repr, text))} was left out.")
    if how == "sum" and merged:
        notes.append("A sum grows with the number of samples, so check that effort was even.")
    warn(" ".join(notes))
    result: pd.Series | pd.DataFrame = table
    if isinstance(data, pd.Series) and group is None:
        result = table.iloc[:, 0]
        result.name = data.name
    result.attrs = {name: value for name, value in given.attrs.items() if name != "lines"}
    result.attrs |= {"assumed": [*given.attrs.get("assumed", []), *notes], "merged": merged, "group": group}
    return cast(Samples, result)


def _binned(
    frame: pd.DataFrame, group: Hashable, every: str | float, how: str
) -> tuple[pd.DataFrame, list[tuple[str, int]]]:
    """The numbers by bin; and each bin that does not hold just one sample, in words, with its count."""
    members = np.zeros(len(frame)) if group is None else frame[group].to_numpy()
    codes, names = pd.factorize(members, sort=True)
    places, grid = bins_of(frame.index, codes, every)
    numeric = [name for name in frame.select_dtypes(["number", "bool"], exclude="timedelta") if name != group]
    if not numeric:
        raise DataError(
            "There is no column of numbers to put on a grid. Convert the text, or use edm.read_table."
        )
    check_size(spanned(places, codes), every)
    parts, counts = [], []
    for code, member in enumerate(names):
        own = grid[places[codes == code]]
        binned = frame.loc[codes == code, numeric].groupby(own)
        span = grid[(grid >= own[0]) & (grid <= own[-1])]
        parts.append(binned.agg(how).where(binned.count() > 0).reindex(span))
        sizes = binned.size().reindex(span, fill_value=0)
        prefix = "" if group is None else f"{member} "
        counts += [(f"{prefix}{when(time)}", int(count)) for time, count in sizes[sizes != 1].items()]
        if group is not None:
            parts[-1].insert(0, group, member)
    table = pd.concat(parts)
    table.index.name = frame.index.name
    return table, counts


def by_time(data: Table, time: Names, group: Names) -> tuple[pd.DataFrame, Hashable, list[Hashable]]:
    """`prepare`, where times may repeat and always become the index. Also the time columns found unasked."""
    given = as_frame(data)
    frame, member = prepare(given, False, group)
    if time is None and given.shape[1] == 1:
        return frame, member, []
    if time is not None and time is not False:
        for name in names_of("time", time):
            one_of("column", name, [*frame, *filter(None, frame.index.names)])
    frame.attrs = given.attrs | {"labels": []}
    one_group = "all the rows"  # `prepare` takes repeated times only from a table that has groups.
    frame, _ = prepare(frame.assign(**{one_group: 0}), time, one_group)
    found = frame.attrs["labels"]
    frame.attrs |= {"group": member, "labels": [*given.attrs.get("labels", []), *found]}
    return frame.drop(columns=one_group), member, found


def _samples(given: pd.DataFrame, time: Names, group: Names) -> tuple[pd.DataFrame, Hashable]:
    """The samples indexed by time, and the name of their group column."""
    frame, member, found = by_time(given, time, group)
    counts_rows = frame.index.name is None and frame.index.dtype.kind in "iu"
    if time is None and counts_rows and not found and frame.shape[1] > 1:
        for name in frame:
            column = Column(str(name), [*map(str, frame[name].head(ENOUGH))], [])
            if name != member and column.role and (not is_numeric(column) or advances(column)):
                raise DataError(
                    f"{name!r} looks like the time. Say so with time={name!r}, or give time=False to use the index."
                )
    return frame.drop(columns=found), member
