"""The cells of the time columns to an index."""

import datetime
import re

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Bools, Floats
from edmviz.basics.errors import DataError, listing

from .cells import Column, date_parts, is_missing, is_number, month_of
from .headings import role

Parts = dict[str, str]  # Of one date, as `date_parts` gives them.
PACKED = re.compile(r"(?P<year>(?:1[6-9]|20)\d\d)(?P<month>0[1-9]|1[0-2])(?P<day>\d\d)?")
PLAIN = re.compile(r"-?\d{1,15}(\.\d*)?|-?\d(\.\d+)?[eE][+-]?0?\d")
ORDER = ("year", "quarter", "month", "week", "day")


def floats(column: Column) -> Floats:
    """Times as numbers, NaN for any other cell. A spreadsheet may have formatted a year as 1,990 or 1.990."""
    mark = "[,. '’]" if role(column.name) == "year" else "[, ]"
    grouped = re.compile(rf"^([1-9])(?:{mark}(?=\d{{3}}$)|[,. '’](?=\d{{3}}[.,]\d+$))")
    cells = [grouped.sub(r"\1", cell).replace(",", ".") for cell in column.cells]
    return np.array([float(cell) if PLAIN.fullmatch(cell) else np.nan for cell in cells])


def mostly(flags: Bools | list[bool]) -> bool:
    """Whether more than half are true."""
    return bool(2 * np.sum(flags) > len(flags))


def holds_dates(column: Column) -> bool:
    """Whether most of its cells are dates."""
    return mostly([not is_number(cell) and date_parts(cell) is not None for cell in column.cells[:500]])


def holds_years(column: Column) -> bool:
    """Whether most of its cells could be calendar years."""
    values = floats(column)
    return mostly((values >= 1000) & (values <= 2200))


def index_of(parts: list[Column], dayfirst: bool | None, notes: list[str]) -> pd.Index:
    """Whole numbers stay whole numbers. Anything finer becomes dates, a month standing as its first day."""
    for column in parts:
        if blank := [line for line, cell in zip(column.lines, column.cells, strict=True) if is_missing(cell)]:
            remedy = f"or give skip={blank}" if len(blank) < 7 else "on every row"
            raise DataError(f"{column.name!r} is blank on line {listing(blank)}. Fill in the time, {remedy}.")
    if len(parts) > 1:
        return _joined(parts, notes).rename("date")
    column = parts[0]
    index = _written(column, dayfirst, notes) if holds_dates(column) else _numbered(column, notes)
    return index.rename(column.name or "time")


def _unreadable(column: Column, i: int) -> DataError:
    return DataError(
        f"{column.at(i)} is not a time. Correct it, give skip=[{column.lines[i]}], or name another column with time=."
    )


def _joined(parts: list[Column], notes: list[str]) -> pd.Index:
    """Dates from a column of years and others. Headings say which is which; failing that, their order does."""
    kinds = [str(role(part.name)) for part in parts]
    if "year" not in kinds or len(set(kinds) & set(ORDER)) < len(parts):
        kinds = ["year", "month", "day"][: len(parts)]
    if len(kinds) < len(parts) or (len(parts) == 3 and set(kinds) != {"year", "month", "day"}):
        raise DataError(
            "time= takes one column; or a year with a quarter, week, day, month, or month and day."
        )
    meanings = [
        repr(part.name) if role(part.name) == kind else f"{part.name!r} (as the {kind})"
        for part, kind in zip(parts, kinds, strict=True)
    ]
    notes.append(f"The time is made from {listing(meanings)}.")
    if "week" in kinds:
        notes.append("Weeks are ISO weeks, each dated by its Monday.")
    rows = [dict(zip(kinds, cells, strict=True)) for cells in zip(*(p.cells for p in parts), strict=True)]
    cells = [" ".join(row.values()) for row in rows]
    return _dates(Column(", ".join(part.name for part in parts), cells, parts[0].lines), rows, notes)


def _numbered(column: Column, notes: list[str]) -> pd.Index:
    """Steps, years, decimal years, and dates stored as numbers."""
    values, kind = floats(column), role(column.name)
    if np.isnan(values).any():
        raise _unreadable(column, int(np.isnan(values).argmax()))
    packed = [found.groupdict("1") for cell in column.cells if (found := PACKED.fullmatch(cell))]
    if len(packed) == len(values):
        spelling = "yyyymm" if len(column.cells[0]) == 6 else "yyyymmdd"
        notes.append(f"{column.name!r} is read as {spelling}.")
        return _dates(column, packed, notes)
    if kind == "date" and values.min() > 3000 and values.max() < 80_000:
        notes.append(f"{column.name!r} is read as Excel's day numbers.")
        elapsed = pd.to_timedelta(np.round(values * 86400), unit="s")
        return (pd.Timestamp("1899-12-30") + elapsed).as_unit("us")
    if kind in ("year", "date") and 2 * len(packed) > len(values):
        raise _unreadable(column, [PACKED.fullmatch(cell) for cell in column.cells].index(None))
    if kind == "year" and holds_years(column):
        mistyped = np.abs(values - np.median(values)) > max(900, len(values) * 10)
        if mistyped.any():
            raise _unreadable(column, int(mistyped.argmax()))
    if (values % 1).any():
        return _decimal_years(column, values, notes)
    spans_a_century = 0 <= values.min() < 5 and 95 < values.max() < 100
    if kind == "year" and spans_a_century and np.diff(np.sort(values)).max() > 20:
        return pd.Index([_full_year(int(year), notes) for year in values])  # 98, 99, 00, 01.
    return pd.Index(values.astype(np.int64))


def _decimal_years(column: Column, values: Floats, notes: list[str]) -> pd.Index:
    first = column.at(int(np.argmax(values % 1 > 0)))
    if not holds_years(column):
        raise DataError(
            f"{first} is not a whole number, a date or a decimal year. If the rows are evenly spaced, give "
            "time=False to number them."
        )
    hundredths = set(np.round(values % 1 * 100, 3))
    months = hundredths <= set(range(1, 13)) or {11, 12} <= hundredths <= {11, 12, *range(10, 100, 10)}
    if months or hundredths == {10, 20, 30, 40}:
        meant, spelling = ("month", "2020-01") if months else ("quarter", "2020-Q1")
        raise DataError(
            f"{first} may be year.{meant}, not a decimal year. Write it as {spelling} in the file."
        )
    for offset, place in ((0, "start"), (0.5, "middle")):
        count = (values - 1970) * 12 - offset
        if np.abs(count - np.round(count)).max() < 0.09:
            notes.append(f"{column.name!r} is read as decimal years that mark the {place} of each month.")
            starts = np.round(count).astype(int).astype("datetime64[M]")
            return pd.DatetimeIndex(starts.astype("datetime64[us]"))
    notes.append(f"{column.name!r} is read as decimal years, to the nearest day.")
    years = (values.astype(int) - 1970).astype("datetime64[Y]")
    start, end = years.astype("datetime64[D]"), (years + np.timedelta64(1, "Y")).astype("datetime64[D]")
    days = np.round(values % 1 * (end - start).astype(int)).astype(int)
    return pd.DatetimeIndex((start + days).astype("datetime64[us]"))


def _written(column: Column, dayfirst: bool | None, notes: list[str]) -> pd.Index:
    """Dates in any of the spellings of `date_parts`, or seasons such as 1990/91."""
    rows = [date_parts(cell) or {} for cell in column.cells]
    seasons = [
        set(row) == {"year", "month"} and (int(row["month"]) - int(row["year"])) % 100 == 1 for row in rows
    ]
    if all(seasons):
        notes.append(
            f"{column.name!r} holds seasons such as {column.cells[0]}, each labelled by its first year."
        )
        return pd.Index([int(row["year"]) for row in rows])
    if dayfirst is None:
        _refuse_muddles(column, rows)
        dayfirst = _day_comes_first(column, rows, notes)
    day, month = ("a", "b") if dayfirst else ("b", "a")
    return _dates(column, [r | {"day": r[day], "month": r[month]} if "a" in r else r for r in rows], notes)


def _refuse_muddles(column: Column, rows: list[Parts]) -> None:
    """Dates that could be read, but probably wrongly."""
    loose = [i for i, row in enumerate(rows) if "a" in row]
    fixed = [i for i, row in enumerate(rows) if {"month", "day"} <= set(row)]
    if len(fixed) > 2 and len(loose) > 2 and all(int(rows[i]["day"]) <= 12 for i in fixed):
        if all(max(int(rows[i]["a"]), int(rows[i]["b"])) > 12 for i in loose):
            raise DataError(
                f"{column.at(loose[0])} is text, but {column.at(fixed[0])} is a date. A spreadsheet may have "
                "swapped day and month wherever it could. Check them; if they are right, give dayfirst=."
            )
    elif len(loose) == len(rows) > 5 and all(len(row["year"]) == 2 for row in rows):
        as_written = [(int(row["a"]), int(row["b"]), int(row["year"])) for row in rows]
        last = [year for *_, year in as_written]
        if _is_sorted(as_written) and not _is_sorted(last):
            raise DataError(
                f"{column.at(0)} may have the year first. If so, write years in full; if not, give dayfirst=."
            )


def _is_sorted(values: list[int] | list[tuple[int, int, int]]) -> bool:
    return values in (sorted(values), sorted(values, reverse=True))


def _day_comes_first(column: Column, rows: list[Parts], notes: list[str]) -> bool:
    pairs = [(i, int(row["a"]), int(row["b"])) for i, row in enumerate(rows) if "a" in row]
    day = [i for i, a, _ in pairs if a > 12]
    month = [i for i, _, b in pairs if b > 12]
    if day and month:
        raise DataError(
            f"{column.at(day[0])} has the day first, but {column.at(month[0])} has the month first. Write them one way."
        )
    unclear = [i for i, a, b in pairs if a != b and rows[i]["mark"] != "."]
    if unclear and not day and not month:
        raise DataError(
            f"{column.at(unclear[0])} could have the day or the month first. Give dayfirst=True or dayfirst=False."
        )
    if any(a != b for _, a, b in pairs):
        notes.append(f"Dates have the {'month' if month else 'day'} first.")
    return not month


def _full_year(year: int, notes: list[str]) -> int:
    now = datetime.date.today().year
    if (note := f"Two-digit years are read as {now - 99} to {now}.") not in notes:
        notes.append(note)
    return now - (now - year) % 100


def _dates(column: Column, rows: list[Parts], notes: list[str]) -> pd.Index:
    dates = []
    for i, row in enumerate(rows):
        try:
            dates.append(_with_clock(_date(row, notes), row))
        except (KeyError, ValueError, OverflowError):
            raise _unreadable(column, i) from None
    if any("zone" in row for row in rows):
        notes.append("Times of day with a time zone are converted to UTC.")
    return pd.DatetimeIndex(np.array(dates, dtype="datetime64[us]"))


def _date(row: Parts, notes: list[str]) -> datetime.datetime:
    def part(name: str) -> int:
        return int(re.sub(r"^[QqWw]|[.,]0{0,2}$|[,. '’](?=\d{3}$)", "", row[name]))

    year = part("year") if len(row["year"]) > 2 else _full_year(part("year"), notes)
    if not 1000 <= year <= 2200:
        raise ValueError
    if "week" in row:
        return datetime.datetime.fromisocalendar(year, part("week"), 1)
    if "quarter" in row:
        return datetime.datetime(year, 3 * part("quarter") - 2, 1)
    if "name" in row or "month" in row:
        month = month_of(row.get("name") or row["month"]) or part("month")
        return datetime.datetime(year, month, part("day") if "day" in row else 1)
    date = datetime.datetime(year, 1, 1) + datetime.timedelta(part("day") - 1)
    if date.year != year:
        raise ValueError
    return date


def _with_clock(date: datetime.datetime, row: Parts) -> datetime.datetime:
    if "clock" not in row:
        return date
    stamp = pd.Timestamp(f"{date.date()} {row['clock']} {row.get('zone', '')}")
    local = not stamp.tz or stamp == stamp.normalize()  # Midnight is a day's label, wherever it is.
    return (stamp.tz_localize(None) if local else stamp.tz_convert(None)).to_pydatetime()
