"""What to ask when times repeat, are uneven, or hold a stray."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Ints
from edmviz.basics.errors import DataError, listing
from edmviz.basics.text import when
from edmviz.basics.unclear import Choice, Unclear

from .bins import PERIODS, bins_of, merged
from .calendar import as_dates

LONG_BREAK = 3  # Bins. A longer break, such as a winter, is empty at any width, and counts for no more.
MOST_LINES = 50
MERGES = {
    "mean": "Average the values that share a time",
    "sum": "Add them up",
    "first": "Keep the first of them",
    "last": "Keep the last of them",
}


class Binning(NamedTuple):
    """What bins of one width would do to the samples."""

    every: str | float
    offer: Choice
    merged: int
    empty: int


def repeated(frame: pd.DataFrame, groups: Ints, twice: Ints, sites: pd.Index | None = None) -> DataError:
    """The question for a table whose rows `twice` repeat an earlier time. `sites` names the groups."""
    where, lines = _places(frame, groups, twice, sites)
    cause = f"Duplicate times: {listing(where)}. A series has one row for each time."
    choices = []
    if not groups.any():
        most = min(len(frame) / 2, frame.index.value_counts().max() * 2)  # Series that there could be.
        for name in frame.select_dtypes(exclude="float"):
            labels = frame[name].astype(str).to_numpy()
            if len(set(labels)) <= most and pd.MultiIndex.from_arrays([frame.index, labels]).is_unique:
                choices.append(Choice(f"Each {name!r} is a series of its own", {"group": name}, "analyse"))
    for best in _binnings(frame.index, groups)[:1]:
        if best.merged:  # The times are uneven as well.
            choices.append(best.offer)
        else:
            for how, label in MERGES.items():
                choices.append(Choice(label, {"every": best.every, "how": how}, "regularise"))
    return _asked(cause, choices, lines)


def uneven(
    frame: pd.DataFrame, groups: Ints, off: Ints, sites: pd.Index | None, step: int | str | None = None
) -> DataError:
    """The question for a table whose rows `off` miss the usual steps. A finer `step` may take them all in."""
    where, lines = _places(frame, groups, off, sites)
    cause = f"The times are uneven: {listing(where)} {'falls' if len(where) == 1 else 'fall'} between the usual steps."
    binnings = _binnings(frame.index, groups)
    fuller = [each for each in binnings[1:] if 2 * each.empty < binnings[0].empty]
    choices = [each.offer for each in binnings[:1] + fuller[:1]]
    if step is not None:
        label = "Keep every time as it is, with a shorter step and gaps between"
        choices.append(Choice(label, {"step": step}, "analyse"))
    return _asked(cause, choices, lines)


def _asked(cause: str, choices: list[Choice], lines: list[int]) -> DataError:
    return Unclear(cause, choices, lines) if choices else DataError(f"{cause} Look for a mistyped time.")


def _place(time: object, site: object = None) -> str:
    return when(time) if site is None else f"{when(time)} at {when(site)!r}"


def _places(
    frame: pd.DataFrame, groups: Ints, rows: Ints, sites: pd.Index | None
) -> tuple[list[str], list[int]]:
    """Those rows in words, each with its site; and their lines, if the table was read from a file."""
    names = [None] * len(rows) if sites is None else sites[groups[rows]]
    known = frame.attrs.get("lines", {})
    lines = {place: known.get(place, []) for place in map(_place, frame.index[rows], names)}
    said = [f"{place} (line {listing(own)})" if own else place for place, own in lines.items()]
    return said, [line for own in list(lines.values())[:6] for line in own]


def odd_lines(table: pd.DataFrame, group: list[str], lines: list[int]) -> dict[str, list[int]]:
    """The lines of the first few times that repeat or break step, kept for the question that an analysis will ask."""
    sites = [" / ".join(names) for names in zip(*(table[name] for name in group), strict=True)]
    rows = pd.DataFrame({"site": sites or "", "time": table.index, "line": lines})
    rows = rows.sort_values(["site", "time"])
    ticks = rows["time"]
    if isinstance(table.index, pd.DatetimeIndex):
        monthly = (ticks.dt.day == ticks.dt.day.mode()[0]) | ticks.dt.is_month_end
        if monthly.mean() > 0.6:  # Count in months. A date on another day breaks step by half of one.
            ticks = 12 * ticks.dt.year + ticks.dt.month + (~monthly).cumsum() / 2
    gaps = ticks.groupby(rows["site"]).diff()
    usual = gaps[gaps > gaps * 0].mode()  # Zero, be it a number or a span of time.
    steps = gaps / usual[0] if len(usual) else pd.Series(1, rows.index)
    odd = rows.duplicated(["site", "time"], keep=False) | ((steps - steps.round()).abs() > 1e-6)
    found: dict[str, list[int]] = {}
    for site, time, line in rows[odd].head(MOST_LINES).itertuples(index=False):
        found.setdefault(_place(time, site or None), []).append(int(line))
    return found


def _binnings(index: pd.Index, groups: Ints) -> list[Binning]:
    """Widths of bin, the best first: the one that merges the fewest samples and leaves the fewest bins empty."""
    index = as_dates(index)
    first = ~pd.MultiIndex.from_arrays([groups, index]).duplicated()
    index, groups = index[first], groups[first]
    found = []
    for every in _widths(index, groups):
        try:
            bins = bins_of(index, groups, every)[0]
        except DataError:  # Too many bins.
            continue
        empty = int((_gaps(bins, groups) - 1).clip(0, LONG_BREAK).sum())
        found.append(Binning(every, _offer(every, index), merged(bins, groups), empty))
    return sorted(found, key=lambda each: each.merged + each.empty / 2)  # A merge loses more than a gap does.


def _gaps(times: pd.Index | Ints, groups: Ints) -> pd.Series:
    """From each time to the next in its group."""
    return pd.Series(times).sort_values().groupby(pd.Series(groups)).diff().dropna()


def _offer(every: str | float, index: pd.Index) -> Choice:
    width = every
    if not isinstance(every, str):
        width = f"step of {every:g}" if index.dtype.kind in "iuf" else f"{every} days"
    return Choice(f"Average the samples in each {width}", {"every": every}, "regularise")


def _widths(index: pd.Index, groups: Ints) -> list[str | float]:
    """The calendar's own bins, and others as wide as the usual gap, or twice that."""
    dated = index.dtype.kind not in "iuf"
    if dated:
        dates = index.to_timestamp() if isinstance(index, pd.PeriodIndex) else pd.DatetimeIndex(index)
        index = (dates - dates.min()) / pd.Timedelta(1, "D")
    gaps = _gaps(index, groups)
    usual = float(gaps.median()) if len(gaps) else 1.0
    near = gaps[gaps.between(usual / 2, 1.5 * usual)]
    usual = float(near.mean()) if len(near) else usual
    if dated:
        return [*PERIODS, *([round(usual), 2 * round(usual)] if usual > 1.5 else [])]
    if usual >= 0.9:
        return [round(usual), 2 * round(usual)]
    return [float(f"{usual:.1g}"), float(f"{usual:.2g}"), float(f"{2 * usual:.1g}")]


def stray_end(index: pd.Index) -> tuple[int, int] | None:
    """The row of a lone first or last time half a century from the rest, as 2109 is; and the year nearest to it."""
    years = np.asarray(getattr(index, "year", index))
    distinct = np.unique(years)
    enough = len(distinct) >= 5 or (hasattr(index, "year") and len(distinct) > 1 and len(index) >= 10)
    if not enough or not 1500 < np.median(years) < 2100:
        return None
    if len(distinct) > 2 and np.median(np.sort(np.diff(distinct))[:-1]) > 2:
        return None
    for end, beside in (distinct[[0, 1]], distinct[[-1, -2]]):
        rows = np.flatnonzero(years == end)
        if abs(end - beside) >= 50 and len(rows) == 1:
            return int(rows[0]), int(beside)
    return None
