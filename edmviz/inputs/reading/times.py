"""What kind of time a column holds."""

import re
from collections.abc import Callable

import numpy as np

from edmviz.basics.arrays import Floats

from .cells import Column, is_number, mostly
from .headings import role
from .spellings import TWO_PAIRS, Parts, date_parts, is_split_year, named_part, number_and_month, unmarked

GLANCE = 500  # Rows to judge a column's spelling by.
SHORT_MONTH = re.compile(r"(?P<month>0?[1-9]|1[0-2])/(?P<year>\d\d)")  # 1/86. It could be 1 out of 86.
PLAIN = re.compile(r"-?\d{1,15}(\.\d*)?|-?\.\d+|-?\d(\.\d+)?[eE][+-]?0?\d")
LETTERS = {"y": "year", "q": "quarter", "m": "month", "w": "week", "d": "day", "h": "hour"}


def floats(column: Column) -> Floats:
    """Times as numbers, NaN for any other cell. A spreadsheet may have formatted a year as 1,990 or 1.990."""
    written = [unmarked(cell).lstrip("'") for cell in column.cells]
    mark = "[,. '’]" if column.role == "year" else "[, ]"
    grouped = re.compile(rf"^([1-9])(?:{mark}(?=\d{{3}}$)|[,. '’](?=\d{{3}}[.,]\d+$))")
    cells = [grouped.sub(r"\1", cell) for cell in written]
    if cells != written and any(re.fullmatch(rf"\d\d?{mark}\d+", cell) for cell in cells):
        cells = written  # Beside 0,917, the time 1,083 is a fraction too.
    cells = [cell.replace(",", ".") for cell in cells]
    return np.array([float(cell) if PLAIN.fullmatch(cell) else np.nan for cell in cells])


def _most_cells(column: Column, test: Callable[[str], object]) -> bool:
    return mostly([bool(test(cell)) for cell in column.cells[:GLANCE]])


def holds_dates(column: Column) -> bool:
    """Whether most of its cells are dates."""
    return _most_cells(column, lambda cell: not is_number(cell) and parts_of(cell, column.name))


def holds_years(column: Column) -> bool:
    """Whether most of its cells could be calendar years."""
    values = floats(column)
    return mostly((values >= 1000) & (values <= 2200))


def holds_split_years(column: Column) -> bool:
    """Whether most of its cells are such as 1980/81."""
    return _most_cells(column, lambda cell: is_split_year(parts_of(cell, column.name)))


def holds_short_months(column: Column) -> bool:
    """Whether most of its cells are such as 1/86."""
    return _most_cells(column, SHORT_MONTH.fullmatch) and not holds_split_years(column)


def counts_months(column: Column) -> bool:
    """Whether it holds such months, and no tallies: it is headed as a time, or else it moves in even steps."""
    found = filter(None, map(SHORT_MONTH.fullmatch, dict.fromkeys(column.cells)))
    steps = np.diff([12 * int(each["year"]) + int(each["month"]) for each in found])
    is_even = len(steps) > 2 and mostly(steps == np.median(steps))
    return holds_short_months(column) and (column.role is not None or is_even)


def part_named(column: Column) -> str | None:
    """The part of a year that most of its cells name in words, as "Jan", "winter" and "Q1" do."""
    found = [named_part(cell) for cell in column.cells[:GLANCE]]
    kinds = [part[0] for part in found if part]
    return max(kinds, key=kinds.count) if len(kinds) > 0.8 * len(found) and len(set(found)) > 1 else None


def kind_of(column: Column) -> str | None:
    """The part of a date that a column would be, if it were one."""
    if column.name.lower() == "season" and set(column.cells) == {"1", "2", "3", "4"}:
        return "quarter"
    if _most_cells(column, number_and_month):
        return "day and month"
    return part_named(column) or column.role or LETTERS.get(column.name.lower())


def parts_of(cell: str, heading: str) -> Parts:
    """The parts of a time; none if it is not one. It takes a heading or a slash to make 80-81 a time."""
    if pairs := TWO_PAIRS.fullmatch(unmarked(cell)):
        parts = pairs.groupdict()
        return parts if is_split_year(parts) and ("/" in cell or role(heading)) else {}
    return date_parts(cell) or {}
