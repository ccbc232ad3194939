"""What a column of times leaves open, settled by the whole column, or else asked."""

import calendar
import datetime
import re

import numpy as np

from edmviz.basics.arrays import Ints
from edmviz.basics.errors import DataError
from edmviz.basics.unclear import Choice, Unclear
from edmviz.times.calendar import after_longest_break

from .cells import Column
from .questions import SECOND_NUMBER, Told, ask, leave_out
from .spellings import Parts, is_split_year, number_and_month, parts_in, unmarked
from .times import SHORT_MONTH

THIS_YEAR = datetime.date.today().year
Order = tuple[str, str, str]  # Where the year, the month and the day stand in a date written a/b/year.
DAY_FIRST, MONTH_FIRST, YEAR_FIRST = ("year", "b", "a"), ("year", "a", "b"), ("a", "b", "year")
FIRST = {DAY_FIRST: "day", MONTH_FIRST: "month", YEAR_FIRST: "year"}


def are_few(rows: list[int], column: Column) -> bool:
    """Whether leaving these rows out would be a remedy."""
    return len(rows) <= max(3, len(column.cells) / 10)


def unreadable(column: Column, rows: list[int]) -> DataError:
    """For cells that are no time."""
    cause = f"{column.at(rows[0])} is not a time"
    if len(rows) > 1:
        cause += f", nor {'is 1 other' if len(rows) == 2 else f'are {len(rows) - 1} others'}"
    if not are_few(rows, column):
        return DataError(f"{cause}. Write the times as 2020-03-31, or choose another column as the time.")
    return leave_out(f"{cause}. If it is mistyped, correct it in the file.", column.lines_of(rows))


def with_month_first(column: Column, told: Told) -> Column:
    """95-Jan as Jan-95. Excel writes January 2001 as 1-Jan, and the first of January too."""
    found = {i: parts for i, cell in enumerate(column.cells) if (parts := number_and_month(cell))}
    mixed = any(re.fullmatch(r"[^\W\d]+-\d\d", cell) for cell in column.cells)
    if not found or (2 * len(found) <= len(column.cells) and not mixed):
        return column
    if not mixed:
        _check_not_days(column, {i: year for i, (year, _) in found.items()}, "start", told)
    swapped = {i: f"{month}-{year:0>2}" for i, (year, month) in found.items()}
    return column._replace(cells=[swapped.get(i, cell) for i, cell in enumerate(column.cells)])


def short_months(column: Column, told: Told) -> list[Parts]:
    """The parts of times such as 1/86. But 1/15 could be a day, of a year that is not given."""
    rows = [parts_in(SHORT_MONTH.fullmatch(unmarked(cell))) for cell in column.cells]
    _check_not_days(column, {i: row["year"] for i, row in enumerate(rows) if row}, "end", told)
    return rows


def _check_not_days(column: Column, years: dict[int, str], place: str, told: Told) -> None:
    """Ask if the years, by row, could all be days of a month. `place` is the end of the cell that they are at."""
    if told.time_as is None and all(0 < int(year) < 32 for year in years.values()):
        i = min(years)
        choices = [
            Choice(f"In {column.cells[i]}, {int(years[i])} is the year", {"time_as": "year-month"}),
            Choice("They are days, in order and evenly spaced, so number the rows", {"time": False}),
        ]
        raise Unclear(f"{column.at(i)} could {place} with a year or a day.", choices, column.lines[i : i + 3])


def with_day_and_month(column: Column, rows: list[Parts], told: Told) -> list[Parts]:
    """Say which is which in dates such as 03/04/2020."""
    loose = [i for i, row in enumerate(rows) if "a" in row]
    if not loose:
        return rows
    if told.time_as == "year-month-day":
        order = YEAR_FIRST
    elif told.dayfirst is None:
        order = _order(column.only(["a" in row for row in rows]), [rows[i] for i in loose], told.notes)
        _check_unswapped(column, rows, loose, order)
    else:
        order = DAY_FIRST if told.dayfirst else MONTH_FIRST
    year, month, day = order
    return [r | {"year": r[year], "month": r[month], "day": r[day]} if "a" in r else r for r in rows]


def _order(column: Column, rows: list[Parts], notes: list[str]) -> Order:
    """The one order of year, month and day that suits every date."""
    number = {place: np.array([int(row[place]) for row in rows]) for place in YEAR_FIRST}
    day, month = np.flatnonzero(number["a"] > 12).tolist(), np.flatnonzero(number["b"] > 12).tolist()

    def fits(order: Order) -> bool:
        _, months, days = (number[place] for place in order)
        return bool(((months >= 1) & (months <= 12) & (days >= 1) & (days <= 31)).all())

    def disorder(order: Order) -> int:
        """How often the dates would turn back."""
        years, months, days = (number[place] for place in order)
        moves = np.diff((years - THIS_YEAR - 1) % 100 * 10_000 + months * 100 + days)
        return int(min((moves < 0).sum(), (moves > 0).sum()))

    orders = [order for order in (DAY_FIRST, MONTH_FIRST) if fits(order)]
    if len(rows) > 5 and fits(YEAR_FIRST) and all(disorder(YEAR_FIRST) < disorder(each) for each in orders):
        orders.append(YEAR_FIRST)
    if not orders and day and month:
        cause = f"{column.at(day[0])} has the day first, but {column.at(month[0])} has the month first. Write them one way."
        fewer, more = sorted([day, month], key=len)
        raise leave_out(cause, column.lines_of(fewer)) if len(fewer) <= 3 < len(more) else DataError(cause)
    differing = np.flatnonzero(number["a"] != number["b"]).tolist()
    if len(orders) != 1 and (YEAR_FIRST in orders or (differing and not day and not month)):
        i = next((i for i in differing if min(number["a"][i], number["b"][i]) > 0), 0)
        doubt = "may have the year first" if YEAR_FIRST in orders else "could have the day or the month first"
        choices = [_offer(column.cells[i], rows[i], order) for order in orders or (DAY_FIRST, MONTH_FIRST)]
        raise ask(column, i, doubt, *choices)
    if not orders:  # Some date is wrong either way, and will be refused by name.
        orders = [MONTH_FIRST if month else DAY_FIRST]
    if differing:
        notes.append(f"Dates have the {FIRST[orders[0]]} first.")
    return orders[0]


def _offer(cell: str, row: Parts, order: Order) -> Choice:
    year, month, day = (row[place] for place in order)
    label = f"{cell} is {int(day)} {calendar.month_name[int(month)]}"
    if order == YEAR_FIRST:
        return Choice(f"{label} of the year {year}", {"time_as": "year-month-day"})
    return Choice(label, {"dayfirst": order == DAY_FIRST})


def _check_unswapped(column: Column, rows: list[Parts], loose: list[int], order: Order) -> None:
    """A spreadsheet set to another country turns 03/04 into the wrong date, and leaves 13/04 as text."""
    fixed = [i for i, row in enumerate(rows) if {"month", "day"} <= set(row)]
    if min(len(fixed), len(loose)) < 3 or any(int(rows[i]["day"]) > 12 for i in fixed):
        return
    if all(int(rows[i][order[2]]) > 12 for i in loose):
        raise Unclear(
            f"{column.at(loose[0])} is text, but {column.at(fixed[0])} is a date. A spreadsheet may have swapped "
            "day and month wherever it could. If so, correct them in the file.",
            [Choice("The dates are right as they stand", {"dayfirst": order == DAY_FIRST})],
            [column.lines[loose[0]], column.lines[fixed[0]]],
        )


def second_number(column: Column, rows: list[Parts], told: Told) -> str:
    """What follows the year in 1980-3, 198003 or 1980/81: a "quarter", "month", "week", "day" or "year"."""
    if told.time_as in SECOND_NUMBER:
        return told.time_as.partition("-")[2]
    pairs = [row for row in rows if "n" in row]
    if sum(map(is_split_year, pairs)) > 0.7 * len(pairs):
        return "year"
    n = np.array([int(row["n"]) for row in pairs])
    if all(len(row["n"]) == 3 for row in pairs):
        return "day"
    if (n > 12).mean() > 0.25 or column.role == "week":
        return "week"
    if column.role == "quarter" and (n <= 4).mean() > 0.9:
        return "quarter"
    if column.role != "month" and set(n) == {1, 2, 3, 4} and len({row["year"] for row in pairs}) > 1:
        i = next(i for i, row in enumerate(rows) if int(row.get("n", 0)) == 2)
        quarter = Choice(f"{column.cells[i]} is the second quarter", {"time_as": "year-quarter"})
        month = Choice(f"{column.cells[i]} is February", {"time_as": "year-month"})
        raise ask(column, i, "could be a quarter or a month", quarter, month)
    return "month"


def full_years(column: Column, years: Ints, told: Told) -> Ints:
    """Two-digit years as the shortest run of years that they could be, ending no later than this one."""
    moves = (np.diff(years) + 50) % 100 - 50
    if ((moves >= 0).all() or (moves <= 0).all()) and np.abs(moves).max(initial=0) <= 10:
        run = years[0] + np.cumsum(np.r_[0, moves])  # In order, so they may span over a century.
    else:
        first = after_longest_break(years, 100)
        run = first + (years - first) % 100
    run = run - run.min() // 100 * 100
    century = told.century
    if century is None:
        century = int(THIS_YEAR - run.max()) // 100 * 100
        if century + run.min() + 100 <= THIS_YEAR:  # A century later, it would have begun but not yet ended.
            choices = [
                Choice(f"The years run from {each + run.min()} to {each + run.max()}", {"century": each})
                for each in (century, century + 100)
            ]
            raise ask(column, int(run.argmin()), "does not say its century", *choices)
    if century:
        told.notes.append(f"Two-digit years are read as {century + run.min()} to {century + run.max()}.")
    return century + run if century else years
