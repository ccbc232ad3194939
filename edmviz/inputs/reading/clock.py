"""Find the column, or columns, that tell the time. A heading is believed only if the values agree."""

import re

import numpy as np

from edmviz.basics.errors import DataError, listing

from .cells import Column, month_of
from .headings import ROLES, ROW_NAMES, names_group, role, words
from .times import floats, holds_dates, holds_years, mostly

ENOUGH = 2000  # Rows to judge a column by.
IN_A_YEAR = {"month": 12, "quarter": 4, "week": 53, "day": 366}


def is_row_names(column: Column) -> bool:
    """Whether it is R's or pandas' row numbers."""
    if column.name.lower() not in ROW_NAMES or not all(cell.isdecimal() for cell in column.cells):
        return False
    values = floats(column)
    if column.name.lower() == "x":  # Also a common name for data.
        return bool((values == np.arange(len(values)) + 1).all())
    return not holds_years(column) and len(set(values)) == len(values)


def find(columns: list[Column]) -> list[Column]:
    """The column that tells the time; or the year's, with those that divide the year."""
    filled = [column.filled().head(ENOUGH) for column in columns]
    options = _by_heading(filled) or _by_values(filled)
    if len(options) > 1:
        names = [[column.name for column in option] for option in options]
        choices = [f"time={each if len(each) > 1 else each[0]!r}" for each in names]
        first = listing(f"{c.name!r} (line {c.lines[0]}: {c.cells[0]!r})" for c, *_ in options)
        raise DataError(f"More than one column could be the time: {first}. Give {' or '.join(choices)}.")
    if not options:
        raise DataError(
            f"No column looks like time among {listing((repr(c.name) for c in columns), 12)}. Name it with time=, or "
            "give time=False to number the rows. Times must run down a column, not along the top."
        )
    return [columns[filled.index(part)] for part in options[0]]


def join_hours(columns: list[Column], notes: list[str]) -> list[Column]:
    """Add a column of times of day to the dates, where several rows of one series share a date."""
    hours = [
        c for c in columns if role(c.name) == "time" and all(re.match(r"\d\d?:\d\d", x) for x in c.cells)
    ]
    dates = [c for c in columns if hours and holds_dates(c) and len(set(c.cells)) < len(c.cells)]
    if len(hours) != 1 or len(dates) != 1 or any(names_group(column.name) for column in columns):
        return columns
    notes.append(f"The time is made from {dates[0].name!r} and {hours[0].name!r}.")
    days = [cell.removesuffix("T00:00:00") for cell in dates[0].cells]
    cells = [f"{day} {hour}" for day, hour in zip(days, hours[0].cells, strict=True)]
    joined = dates[0]._replace(cells=cells)
    return [joined if column is dates[0] else column for column in columns if column is not hours[0]]


def _by_heading(columns: list[Column]) -> list[list[Column]]:
    numbered = [column for column in columns if mostly(~np.isnan(floats(column)))]
    named = {kind: [column for column in numbered if role(column.name) == kind] for kind in ROLES}
    dates = [c for c in columns if holds_dates(c) or (c in named["date"] and np.nanmedian(floats(c)) > 1000)]
    years = [c for c in named["year"] if holds_years(c) and (len(words(c.name)) == 1 or _advances(c))]
    years = years or [c for c in named["year"] if c.name.lower() in ("year", "yr")]
    if len(years) == 1 and (parts := within_year(years[0], [c for c in columns if c not in dates])):
        return [[*years, *parts], *([column] for column in dates)]
    steps = [column for column in named["time"] if _advances(column)]
    counters = [c for kind in (*IN_A_YEAR, "date", "year") for c in named[kind] if _advances(c)]
    return [[column] for column in dates + years + steps or counters]


def _by_values(columns: list[Column]) -> list[list[Column]]:
    """No heading helps, so look for years that climb or fall in small steps, or else for row numbers."""
    years = [c for c in columns if holds_years(c) and _advances(c) and mostly(abs(np.diff(floats(c))) <= 2)]
    return [[column] for column in years or filter(is_row_names, columns[:1])]


def _advances(column: Column) -> bool:
    """Whether it moves as a clock does: nearly always one way, or through evenly spaced values in any order."""
    values = floats(column)
    values = values[~np.isnan(values)]
    distinct, counts = np.unique(values, return_counts=True)
    moves, gaps = np.sign(np.diff(values)), np.diff(distinct)
    if not len(gaps):
        return len(values) == 1
    shuffled = counts.min() == counts.max() and gaps.max() <= 2 * gaps.min() and len(values) > 4
    return bool(shuffled or abs(moves.sum()) >= 0.55 * np.count_nonzero(moves))


def within_year(year: Column, columns: list[Column]) -> list[Column]:
    """The columns that divide the year. With one row a year there are none: a month is then just data."""
    if len(set(year.cells)) == len(year.cells) > 2:
        return []
    found = {kind: c for c in reversed(columns) if (kind := role(c.name)) in IN_A_YEAR and _fits(c, kind)}
    if "month" in found:
        parts = [found[kind] for kind in ("month", "day") if kind in found]
        return [part for part in parts if np.nanmax([0, *floats(part)]) < 32]  # Not a day of the year.
    for kind in ("day", "week", "quarter"):
        if kind in found:
            return [found[kind]]
    return []


def _fits(column: Column, kind: str) -> bool:
    cells = [str(month_of(cell) or cell).lstrip("QqWw") for cell in column.cells]
    values = floats(column._replace(cells=cells))
    return mostly((values >= 1) & (values <= IN_A_YEAR[kind]) & (values % 1 == 0))
