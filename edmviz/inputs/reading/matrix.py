"""A row for each year, and headings that could be its months: are they one series, or many yearly ones?"""

import calendar
import re
from collections import Counter

import numpy as np

from edmviz.basics.arrays import Floats
from edmviz.basics.errors import DataError
from edmviz.basics.unclear import Choice, Unclear

from .across import Across, twelve_months
from .cells import Column, Row, all_differ, is_missing, mostly, rows_of
from .clock import is_row_names
from .headings import STATISTICS, TOTAL, named_by_end, role, words
from .numbers import is_numeric
from .questions import Told, lowered, note_timeless
from .spellings import named_part
from .times import floats, holds_split_years, holds_years

STATISTIC = re.compile(rf"[a-z]-[a-z]|{STATISTICS}", re.IGNORECASE)  # J-D is January to December.
FEWEST_MONTHS = 4  # Fewer, such as April to June, are conditions in each year.


def unnamed_months(columns: list[Column]) -> Across | None:
    """With no header: years, twelve columns, and perhaps their sum or mean."""
    start = next((j + 1 for j, column in enumerate(columns[:2]) if holds_years(column)), len(columns))
    rest = columns[start:]
    is_year = len(rest) == 12 or (len(rest) == 13 and _sums_up(rest[12], rest[:12]))
    return twelve_months(start) if is_year else None


def as_one_series(columns: list[Column], across: Across, top: list[Row], told: Told) -> list[Column] | None:
    """The table with a row for each month or quarter; None if it is to stay as written."""
    months, sides = across.beneath(columns), across.beside(columns)
    year = next(filter(_is_year, sorted(sides, key=lambda column: column.role != "year")), None)
    if year is None or {year.name.lower()} == lowered(told.time):
        return None
    labels = [c for c in sides if c is not year and (told.is_group(c) or _labels_years(c, year, columns))]
    extras = [column for column in sides if column is not year and column not in labels]
    span, kind = f"the columns {months[0].name!r} to {months[-1].name!r}", across.kind
    if told.time is None and not (_could_be_one(months, extras) and _is_one(months, year, across, top)):
        told.notes.append(
            f"Each row is a year, and {span} are each a yearly series. If they are the {kind}s of one series, "
            f"give time=['year', {kind!r}]."
        )
        return None
    note_timeless(extras, told.notes)
    values = across.stacked(columns)
    told.notes.append(
        f"Each row is a year and {span} are its {kind}s, so they are read as one series, called {values.name!r}."
    )

    def spread(column: Column, name: str) -> Column:
        return Column(name, [cell for cell in column.cells for _ in months], values.lines)

    parts = Column(kind, [*across.times.values()] * len(year.cells), values.lines)
    labels = [spread(column, column.name or "row") for column in labels]
    time = [spread(year, _name_of(year, told)), parts]
    result = [*labels, *time, values]
    if not all_differ([column.name for column in result]):
        raise DataError(f"The {kind}s run along the top, but a column is named like them too. Rename it.")
    days = [column for column in labels if column.role == "day"]
    if len(days) != 1:
        return result
    exist = [_exists(*row) for row in rows_of([*days, *time, values])]
    return [column.only(exist) for column in result]


def _is_year(column: Column) -> bool:
    return holds_split_years(column) or holds_years(column) or (column.role == "year" and is_numeric(column))


def _name_of(year: Column, told: Told) -> str:
    """If the months run through New Year, `joined` will want to know that these are water years."""
    if told.time is not None or not named_by_end(year.name):
        return "year"
    return year.name if year.role else f"year ({year.name})"


def _labels_years(column: Column, year: Column, columns: list[Column]) -> bool:
    """Whether a column beside the months says which site or day a row is. Numbers that do so keep to their site."""
    if not is_numeric(column) or column.role == "day" or is_row_names(column):
        return True
    few = column.distinct <= max(Counter(year.cells).values())
    return few and (column.names_group or columns.index(column) < columns.index(year))


def _exists(day: str, year: str, month: str, value: str) -> bool:
    """A table of days by months has a cell for 30 February, which is blank or holds a code such as −999."""
    if not all(part.isdecimal() and len(part) < 5 for part in (year, month, day)):
        return True
    has_value = not is_missing(value) and not value.startswith("-")
    return has_value or int(day) <= calendar.monthrange(int(year) or 1, int(month))[1]


def _could_be_one(months: list[Column], extras: list[Column]) -> bool:
    """Beside a yearly measurement that does not sum them up, the months are its drivers."""
    return len(months) >= FEWEST_MONTHS and all(
        TOTAL.fullmatch(c.name) or STATISTIC.fullmatch(c.name) or named_part(c.name) or _sums_up(c, months)
        for c in extras
    )


def _is_one(months: list[Column], year: Column, across: Across, top: list[Row]) -> bool:
    """Columns 1 to 12 may be ages, and a few of the months may each be a yearly series."""
    if re.fullmatch(r"[xX]?1", months[0].name):
        title = {word for row in top for word in words(" ".join(row.cells))}
        values = np.array([floats(column) for column in months])
        if {"age", "ages"} & title or _fall_or_grow(values):
            return False
        says_months = {"monthly", "months", "annual"} & title or "month" in map(role, title)
        if says_months or (values < 0).mean() > 0.2:
            return True
        doubt, apart = "could be months or ages", "They are ages, or other series of their own"
    elif across.kind == "month" and len(months) < 12:
        doubt, apart = "could be one series or several", "Each is a yearly series of its own"
    else:
        return True
    raise Unclear(
        f"The columns {months[0].name!r} to {months[-1].name!r} on line {top[-1].line} {doubt}.",
        [
            Choice(apart, {"time": year.name}),
            Choice("They are the months of one series", {"time": ["year", "month"]}),
        ],
        [*(row.line for row in top[-3:]), *year.lines[:3]],
    )


def _fall_or_grow(values: Floats) -> bool:
    """From a young age on, fish get fewer and heavier. Months would come round again."""
    steps = np.diff(np.ma.median(np.ma.masked_invalid(values[2:]), axis=1).compressed())
    return bool(steps.any() and ((steps <= 0).all() or (steps >= 0).all()))


def _sums_up(column: Column, months: list[Column]) -> bool:
    """Whether it holds the sum or the mean of the months, in most years."""
    values, own = np.array([floats(month) for month in months]), floats(column)
    total, slack = values.sum(axis=0), 0.1 * values.std(axis=0)
    return mostly((abs(own - total) <= slack) | (abs(own - total / len(months)) <= slack))
