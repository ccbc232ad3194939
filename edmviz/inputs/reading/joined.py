"""A time that is spread over several columns, such as a year, a month and a day."""

import re
from itertools import groupby, pairwise

import numpy as np
import pandas as pd

from edmviz.basics.errors import DataError, listing
from edmviz.basics.unclear import Choice, Unclear
from edmviz.times.calendar import after_longest_break

from .cells import Column, all_differ, rows_of
from .dates import from_parts
from .headings import named_by_end, words
from .questions import Told, named
from .spellings import ROMANS, Parts, date_parts, named_part, unmarked
from .times import holds_dates, kind_of, part_named, parts_of

WAYS = [
    {"year", *parts.split()}
    for parts in (
        "quarter", "season", "half", "week", "day", "day hour", "month", "month half", "month day", "month day hour",
        "month day hour minute",
    )
]  # fmt: skip


def joined(parts: list[Column], told: Told) -> pd.Index:
    """Dates from several columns."""
    cells = [" ".join(row) for row in rows_of(parts)]
    if len(parts) == 2 and holds_dates(parts[0]) and ":" in parts[1].cells[0]:  # A date and a time of day.
        rows = [date_parts(cell.replace("T00:00:00 ", " ")) or {} for cell in cells]
    elif len(parts) == 2 and kind_of(parts[1]) == "day and month":
        told.notes.append(f"The time is made from {named(parts)}.")
        rows = [date_parts(f"{day} {year}") or {} for year, day in rows_of(parts)]
    else:
        rows = _part_by_part(parts, told)
    return from_parts(Column(", ".join(part.name for part in parts), cells, parts[0].lines), rows, told)


def _part_by_part(parts: list[Column], told: Told) -> list[Parts]:
    columns = dict(zip(_kinds(parts, told), parts, strict=True))
    meanings = [
        repr(c.name) if c.role == kind else f"{c.name!r} (as the {kind})" for kind, c in columns.items()
    ]
    told.notes.append(f"The time is made from {listing(meanings)}.")
    rows: list[Parts] = [{} for _ in parts[0].cells]
    for kind, column in columns.items():
        meant = {cell: _one_part(cell, kind) for cell in set(column.cells)}
        for row, cell in zip(rows, column.cells, strict=True):
            row[kind] = meant[cell]
    _across_new_year(columns["year"], rows, told)
    return rows


def _kinds(parts: list[Column], told: Told) -> list[str]:
    """Which part of a date each column is. Their words and headings say; failing that, their order does."""
    kinds = [str(kind_of(part)) for part in parts]
    if kinds == ["year", "month", "day", "hour", "month"]:  # YY MM DD hh mm.
        kinds[-1] = "minute"
    if set(kinds) in WAYS and all_differ(kinds):
        return kinds
    second = next((kind for kind in ("quarter", "week", "day") if told.time_as == f"year-{kind}"), "month")
    kinds = ["year", part_named(parts[1]) or second, "day"][: len(parts)]
    if len(set(kinds)) < len(parts) or set(kinds) not in WAYS:
        raise DataError(
            "The time is one column; or a year with a season, quarter, month, week or day; or a year, month and day."
        )
    return kinds


def _one_part(cell: str, kind: str) -> str:
    """A year, a month or the like as plain digits, or a season's English name."""
    cell = unmarked(cell)
    if (part := named_part(cell)) and part[0] == kind:
        return part[1]
    if kind in ("month", "quarter") and cell.lower() in ROMANS:
        return str(ROMANS.index(cell.lower()) + 1)
    if kind == "year":
        return re.sub(r"^'|[.,]0{0,2}$|[,. '’](?=\d{3}$)", "", cell)
    return re.sub(r"[.,]0*$", "", cell).replace(",", ".")


def _across_new_year(year: Column, rows: list[Parts], told: Told) -> None:
    """Put the rows of a year that runs from, say, October to September in their calendar years."""
    part = next((name for name in ("month", "week", "quarter", "day") if name in rows[0]), "")
    numbers = [int(row[part]) if row.get(part, "").isdecimal() else 0 for row in rows]
    years = [row["year"] for row in rows]
    opener = _opener(years, numbers) or _opener(years[::-1], numbers[::-1])
    ending = told.time_as == "year-ending" if told.time_as else named_by_end(year.name)
    if holds_dates(year):
        firsts = {cell: parts_of(cell, "year").get("year", cell) for cell in set(year.cells)}
        years = [firsts[cell] for cell in year.cells]
        if not opener and part == "month":
            opener = after_longest_break(np.array(numbers), 12)
    elif not opener or told.time_as not in (None, "split-year", "year-ending"):
        return
    elif len(words(year.name)) == 1 and not ending and told.time_as is None:
        raise _which_year(year._replace(cells=years), part, numbers, opener)
    if opener:
        start = "the year before" if ending else "its first year"
        told.notes.append(f"Each {year.name!r} starts in {part} {opener} of {start}.")
    early, late = (-1, 0) if ending and opener else (0, 1)  # Years to add, before New Year and after it.
    for row, written, n in zip(rows, years, numbers, strict=True):
        row["year"] = _later(written, late if n < opener else early)


def _later(year: str, by: int) -> str:
    """A later year, in as many digits."""
    if not year.isdecimal():
        return year
    return str(int(year) + by) if len(year) > 2 else f"{(int(year) + by) % 100:02}"


def _which_year(year: Column, part: str, numbers: list[int], opener: int) -> Unclear:
    halves = [(written, n < opener) for written, n in zip(year.cells, numbers, strict=True)]
    i = next(i for i, (one, two) in enumerate(pairwise(halves), 1) if one[0] == two[0] and one != two)
    choices = [
        Choice(f"Each year runs on into the next, from {part} {opener}", {"time_as": "split-year"}),
        Choice(f"Each year begins in {part} {opener} of the year before", {"time_as": "year-ending"}),
        Choice("They are calendar years, with the rows out of order", {"time_as": "year-month"}),
    ]
    cause = f"In every year, as on line {year.lines[i]}, {part} {numbers[i]} follows {part} {numbers[i - 1]}."
    return Unclear(cause, choices, year.lines[i - 1 : i + 1])


def _opener(years: list[str], numbers: list[int]) -> int:
    """The month or week that opens the years, if nearly all run from it through New Year; otherwise 0."""
    openers, runs = [], 0
    for _, run in groupby(zip(years, numbers, strict=True), key=lambda pair: pair[0]):
        own = list(dict.fromkeys(n for _, n in run))  # Each site may go through them again.
        falls = sum(after < before for before, after in pairwise(own))
        runs += 1
        if falls == 1 and own[-1] < own[0] and len(own) > 2:
            openers.append(own[0])
    return min(openers) if len(openers) > 0.6 * runs else 0
