"""Find the column, or columns, that tell the time. A heading is believed only if the values agree."""

import re
from collections.abc import Collection

import numpy as np

from edmviz.basics.errors import listing
from edmviz.basics.unclear import Choice, Unclear

from .cells import Column, all_differ, mostly, rows_of
from .headings import DURATIONS, PARTS_OF_YEAR, ROW_NAMES, words
from .numbers import is_numeric
from .questions import Told, as_option, named
from .spellings import HALF_OF, ROMANS, date_parts, is_split_year
from .times import (
    LETTERS,
    counts_months,
    floats,
    holds_dates,
    holds_split_years,
    holds_years,
    kind_of,
    part_named,
)

ENOUGH = 2000  # Rows to judge a column by.
KINDS = {"run", "race", "habitat", "treatment", "watershed", "type"}  # Their cells may be "spring" or "wet".
# Without a month, the finest of these is used.
DIVISIONS = ("day and month", "day", "week", "quarter", "season", "half")
COUNTERS = (*PARTS_OF_YEAR, "hour", "minute", "date", "year")  # They may count steps, if nothing else does.
TIME_OF_DAY = re.compile(r"\d\d?:\d\d")
MOST_OFFERED = 6  # Columns to offer as the time, when none looks like it.


def is_row_names(column: Column) -> bool:
    """Whether it is R's or pandas' row numbers."""
    if column.name.lower() not in ROW_NAMES or not all(cell.isdecimal() for cell in column.cells):
        return False
    values = floats(column)
    if column.name.lower() == "x":  # Also a common name for data.
        return bool((values == np.arange(len(values)) + 1).all())
    return not holds_years(column) and all_differ(values)


def find(columns: list[Column], told: Told) -> list[Column]:
    """The column that tells the time; or the year's, with those that divide the year."""
    filled = [column.filled().head(ENOUGH) for column in columns]
    sites = [column for column in filled if told.is_group(column)]
    others = [column for column in filled if column not in sites]
    options = _by_heading(others, sites) or _by_values(others, sites)
    if len(options) == 1:
        return [columns[filled.index(part)] for part in options[0]]
    firsts = [parts[0] for parts in options]
    if options:
        examples = listing(f"{c.name!r} (line {c.lines[0]}: {c.cells[0]!r})" for c in firsts)
        cause = f"More than one column could be the time: {examples}."
    else:
        options = [[c] for c in others if _holds_numbers(c) and advances(c)][:MOST_OFFERED]
        cause = f"No column looks like time among {named(columns, 12)}."
    choices = [Choice(f"The time is {named(parts)}", {"time": as_option(parts)}) for parts in options]
    if not any(column.role in (None, "year", "date") or holds_dates(column) for column in firsts):
        choices.append(_numbering(columns))
    raise Unclear(cause, choices, columns[0].lines[:3])


def _numbering(columns: list[Column]) -> Choice:
    """The offer to do without a time. Nothing else would then tell sites apart, so it names their columns."""
    label = "The rows are in order and evenly spaced, so number them"
    if sites := [column for column in columns if column.names_group and column.repeats]:
        label += f", with a series for each {named(sites)}"
        return Choice(label, {"time": False, "group": as_option(sites)})
    return Choice(label, {"time": False})


def join_hours(columns: list[Column], notes: list[str]) -> list[Column]:
    """Add a column of times of day to the dates, where several rows of one series share a date."""
    hours = [c for c in columns if c.role in ("time", "hour") and all(map(TIME_OF_DAY.match, c.cells))]
    dates = [c for c in columns if hours and holds_dates(c) and not all_differ(c.cells)]
    if len(hours) != 1 or len(dates) != 1:
        return columns
    date, hour, sites = dates[0], hours[0], [column for column in columns if column.names_group]
    if sites and _different_rows([date, *sites]) > 0.6 * len(date.cells):
        return columns  # Each site is visited once a day, at some hour.
    notes.append(f"The time is made from {named([date, hour])}.")
    cells = [f"{day.removesuffix('T00:00:00')} {time}" for day, time in rows_of([date, hour])]
    return [date._replace(cells=cells) if c is date else c for c in columns if c is not hour]


def _holds_numbers(column: Column) -> bool:
    return mostly(~np.isnan(floats(column)))


def _different_rows(columns: list[Column]) -> int:
    return len(set(rows_of(columns)))


def _by_heading(columns: list[Column], sites: list[Column]) -> list[list[Column]]:
    """Each time that the headings suggest, as the columns that make it."""
    numbered = list(filter(_holds_numbers, columns))
    stored = [c for c in numbered if c.role == "date" and np.nanmedian(floats(c)) > 1000]
    dates = [column for column in columns if holds_dates(column) or column in stored]
    years = _years(numbered, columns)
    split = [column for column in dates if column.role == "year" and holds_split_years(column)]
    if len(years or split) == 1:
        year = (years or split)[0]
        parts = [year, *within_year(year, [c for c in columns if c not in dates], sites)]
        same = [column for column in dates if _agree(column, parts)]
        if same and len(parts) < 3:  # Three parts are a whole date already, with no doubt about its order.
            return [[column] for column in dates]
        if len(parts) > 1:
            return [parts, *([column] for column in dates if column is not year and column not in same)]
    steps = [column for column in numbered if column.role == "time" and advances(column)]
    if dates or years:  # Beside those, 1, 2, 3 only counts the rows.
        steps = [c for c in steps if c.cells != [str(row + 1) for row in range(len(c.cells))]]
    elif len(steps) == 1:
        steps += [day for day in numbered if day.role == "day" and _restarts(steps[0], day)]
    counters = [c for kind in COUNTERS for c in numbered if c.role == kind and advances(c)]
    elapsed = [c for c in numbered if c.name.lower() in DURATIONS and advances(c)]
    return [[column] for column in dates + years + steps or counters or elapsed]


def _years(numbered: list[Column], columns: list[Column]) -> list[Column]:
    """Those that are headed as years and hold them; or else are headed as nothing else could be; or else "Y"."""
    headed = [column for column in numbered if column.role == "year"]
    return (
        [c for c in headed if holds_years(c) and (len(words(c.name)) == 1 or advances(c))]
        or [c for c in headed if c.name.lower() in ("year", "yr", "yy", "jahr", "année", "año")]
        or [c for c in numbered if c.name.lower() == "y" and _opens_a_date(c, columns)]
    )


def _restarts(time: Column, day: Column) -> bool:
    """Whether it may be only a time of day, since it turns back just when the day moves on."""
    if time.lines != day.lines:
        return False
    turns = np.diff(floats(time)) < 0
    return bool(turns.any() and (turns == (np.diff(floats(day)) > 0)).all())


def _opens_a_date(year: Column, columns: list[Column]) -> bool:
    """Whether a column headed "Y" is a year, and not a position or a response."""
    letters = {c.name.lower() for c in columns if _fits(c, LETTERS.get(c.name.lower(), ""))}
    if {"m", "d"} <= letters and mostly(floats(year) % 1 == 0):
        return True
    return holds_years(year) and advances(year) and not letters.isdisjoint("mqwd")


def _agree(dates: Column, parts: list[Column]) -> bool:
    """Whether a column of dates repeats the numbers in these columns, so that both tell the same time."""
    if dates in parts or any(part.lines != dates.lines for part in parts):
        return False
    wanted = [floats(part) % 100 for part in parts if kind_of(part) in ("year", "month")]
    if len(parts) > 2 and kind_of(parts[2]) == "day" and "half" not in (date_parts(dates.cells[0]) or {}):
        wanted.append(floats(parts[2]))
    for i, cell in enumerate(dates.cells):
        found = date_parts(cell) or {}
        spans = is_split_year(found) and len(parts) == 1  # 1984/85 stands as 1984.
        written = [found["year"]] if spans else [part for part in found.values() if part.isdecimal()]
        if not {each[i] for each in wanted if not np.isnan(each[i])} <= {int(part) % 100 for part in written}:
            return False
    return True


def _by_values(columns: list[Column], sites: list[Column]) -> list[list[Column]]:
    """No heading helps, so look for years that climb or fall in small steps, then months, then row numbers."""
    years = [c for c in columns if holds_years(c) and advances(c) and mostly(abs(np.diff(floats(c))) <= 2)]
    if len(years) == 1:
        return [[*years, *within_year(years[0], columns, sites)]]
    months = [c for c in columns if kind_of(c) == "day and month" or counts_months(c)]
    return [[column] for column in years or months or filter(is_row_names, columns[:1])]


def advances(column: Column) -> bool:
    """Whether it moves as a clock does: nearly always one way, or through evenly spaced values in any order."""
    values = floats(column)
    values = values[~np.isnan(values)]
    distinct, counts = np.unique(values, return_counts=True)
    moves, gaps = np.sign(np.diff(values)), np.diff(distinct)
    if not len(gaps):
        return len(values) == 1
    shuffled = counts.min() == counts.max() and gaps.max() <= 2 * gaps.min() and len(values) > 4
    return bool(shuffled or abs(moves.sum()) >= 0.55 * np.count_nonzero(moves))


def within_year(year: Column, columns: list[Column], sites: Collection[Column] = ()) -> list[Column]:
    """The columns that divide the year. With one row a year there are none: a month is then just data."""
    if all_differ(year.cells) and len(year.cells) > 2:
        return []
    found: dict[str, Column] = {}
    for column in columns:
        kind = kind_of(column)
        if column is year or kind is None:
            continue
        unheaded = not column.role or kind == "day and month"
        if unheaded and not _divides_unheaded(column, year, columns, sites):
            continue
        if kind == "month" and {"month", "hour"} <= set(found):  # As in YY MM DD hh mm.
            kind = "minute"
        if _fits(column, kind):
            found.setdefault(kind, column)
    return _finest(year, found)


def _finest(year: Column, found: dict[str, Column]) -> list[Column]:
    """Of the columns found for each part of the year, those that together give the finest time."""
    if "month" not in found:
        kinds = [kind for kind in DIVISIONS if kind in found][:1]
    elif "day" in found and np.nanmax([0, *floats(found["day"])]) < 32:  # Not a day of the year.
        kinds = ["month", "day"]
    else:
        kinds = ["month", "half"] if "half" in found else ["month"]
    parts = [found[kind] for kind in kinds]
    for kind in ("hour", "minute"):
        if "day" not in kinds or kind not in found or not _splits(found[kind], [year, *parts]):
            break
        parts.append(found[kind])
    return parts


def _splits(column: Column, parts: list[Column]) -> bool:
    """Whether most rows share their time with another until this column is added."""
    return _different_rows([*parts, column]) > 1.5 * _different_rows(parts)


def _divides_unheaded(column: Column, year: Column, columns: list[Column], sites: Collection[Column]) -> bool:
    """Whether a column divides the year, though only its cells or an initial say so.

    "Spring" may be a run of salmon, "W1" a watershed and "M" a mortality. So it must not be named as a group is,
    its codes must go round the year, and the rows of a site must need it to tell them apart.
    """
    if column.name.lower() in LETTERS and not part_named(column):
        if year.name.lower() == "y":
            return True
        if f" {year.name.lower()} m d " not in f" {' '.join(c.name.lower() for c in columns)} ":
            return False
    elif column.distinct < {"quarter": 4, "week": 13}.get(str(kind_of(column)), 0):
        return False
    if column.names_group or KINDS & set(words(column.name)):
        return False
    labels = [c for c in columns if not kind_of(c) and (c.names_group or not is_numeric(c))]
    labels = [c for c in [*sites, *labels] if c.lines == year.lines and c.distinct <= len(c.cells) / 3]
    groups = [[label] for label in labels] + [[c for c in labels if c in sites or c.names_group]]
    return not any(all_differ(rows_of([year, *group])) for group in groups)


def _fits(column: Column, kind: str) -> bool:
    """Whether its values could be that part of a date."""
    if part_named(column) or kind == "day and month":
        return True
    cells = {cell.lower() for cell in column.cells}
    if kind == "half":
        return len(cells) > 1 and cells <= set(HALF_OF)
    if kind in ("month", "quarter") and cells <= set(ROMANS):
        return len(cells) > 1
    values = floats(column)
    if kind in ("hour", "minute"):
        return mostly((values >= 0) & (values <= 59) & (values % 1 == 0))
    whole = (values % 1 == 0) | (kind == "day")
    return kind in PARTS_OF_YEAR and mostly((values >= 1) & (values < PARTS_OF_YEAR[kind] + 1) & whole)
