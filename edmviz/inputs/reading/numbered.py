"""A time that is written as one number: a step, a year, a decimal year or a packed date."""

import re

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.unclear import Choice
from edmviz.times.rounding import last_place, ruler_of

from .cells import Column
from .dates import from_parts
from .doubts import full_years, unreadable
from .questions import Told, ask
from .spellings import Parts, parts_in
from .times import floats, holds_years, parts_of

FULL_YEAR = r"(?P<year>(?:1[6-9]|20)\d\d)"
YYYYMMDD = re.compile(
    rf"{FULL_YEAR}(?P<month>0[1-9]|1[0-2])(?P<day>\d\d)(?:(?P<hour>\d\d)(?P<minute>\d\d)?)?"
)
YEAR_AND_PART = re.compile(rf"{FULL_YEAR}(?P<n>[1-4]|0[1-9]|[1-4]\d|5[0-3]|[0-3]\d\d)")
MONTH_DOT_YEAR = re.compile(r"(?P<n>0?[1-9]|1[0-2])\.(?P<year>(?:19|20)\d\d)")


def numbered(column: Column, told: Told) -> pd.Index:
    """Steps, years, decimal years, and dates stored as numbers."""
    values = floats(column)
    if np.isnan(values).any():
        raise unreadable(column, np.flatnonzero(np.isnan(values)).tolist())
    whole = not (values % 1).any()
    if told.time_as == "number":
        return pd.Index(values.astype(np.int64)) if whole else _fractional(column, values, told.notes)
    if (dates := _stored_dates(column, values, told)) is not None:
        return dates
    if column.role == "year" and holds_years(column):
        mistyped = np.abs(values - np.median(values)) > max(900, len(values) * 10)
        if mistyped.any():
            raise unreadable(column, np.flatnonzero(mistyped).tolist())
    if not whole:
        if holds_years(column) and (rows := _year_dot_part(column, values, told)):
            return from_parts(column, rows, told)
        return _fractional(column, values, told.notes)
    numbers = values.astype(np.int64)
    if column.role == "year" and _short_years(column, numbers, told):
        return pd.Index(full_years(column, numbers, told))
    return pd.Index(numbers)


def _stored_dates(column: Column, values: Floats, told: Told) -> pd.Index | None:
    """Dates that only look like numbers: 03.2020, seconds since 1970, 20140131, or Excel's day numbers."""
    whole, low, high = not (values % 1).any(), values.min(), values.max()
    if not told.time_as and all(map(MONTH_DOT_YEAR.fullmatch, column.cells)):
        return from_parts(column, [parts_in(MONTH_DOT_YEAR.fullmatch(cell)) for cell in column.cells], told)
    if column.role == "date" and whole and low > 3e8 and high < 1.9e9 and len(column.cells[0]) > 8:
        told.notes.append(f"{column.name!r} is read as seconds since 1970, in UTC.")
        return pd.to_datetime(values, unit="s").as_unit("us")
    if whole and low > 10_000 and (rows := _packed(column, values, told.notes)):
        return from_parts(column, rows, told)
    if column.role == "date" and low > 3000 and high < 80_000:
        told.notes.append(f"{column.name!r} is read as Excel's day numbers.")
        elapsed = pd.to_timedelta(np.round(values * 86400), unit="s")
        return (pd.Timestamp("1899-12-30") + elapsed).as_unit("us")
    return None


def _short_years(column: Column, years: Ints, told: Told) -> bool:
    """Whether they are years without their century, and not the years of an experiment."""
    low, high = years.min(), years.max()
    wraps = low < 5 and high > 95 and (years[0] not in (low, high) or np.diff(np.unique(years)).max() > 10)
    padded = any(re.fullmatch(r"0\d|'\d\d", cell) for cell in column.cells)
    return bool(low >= 0 and high < 100 and (told.century is not None or wraps or padded or low >= 30))


def _packed(column: Column, values: Floats, notes: list[str]) -> list[Parts]:
    """The parts of dates with nothing between them, such as 20140131, 201401 and 20141; none if they are not."""
    digits = [f"{value:.0f}" for value in values]
    is_headed = column.role not in (None, "time", "day") and len(digits[0]) > 5  # Then a few may be mistyped.
    for pattern in (YYYYMMDD, YEAR_AND_PART):
        rows = [parts_in(pattern.fullmatch(cell)) for cell in digits]
        if all(rows) or (is_headed and sum(map(bool, rows)) > 0.6 * len(rows)):
            if len(digits[0]) == 5 and len({row["year"] for row in rows}) < 2:
                return []
            if pattern is YYYYMMDD:
                notes.append(f"{column.name!r} is read as yyyymmdd.")
            return rows
    width = max(map(len, digits))
    if column.role == "date" and width in (6, 8):  # Such as 140131 or 31012014.
        cells = [f"{cell[:2]}/{cell[2:4]}/{cell[4:]}" for cell in (each.zfill(width) for each in digits)]
        if all(int(cell[:2]) <= 12 or 0 < int(cell[3:5]) <= 12 for cell in cells):
            return [parts_of(cell, "") for cell in cells]
    return []


def _year_dot_part(column: Column, values: Floats, told: Told) -> list[Parts]:
    """The parts of times such as 2020.01 and 2020.4; none if they are decimal years."""
    hundredths, tenths = set(np.round(values % 1 * 100, 3)), set(range(10, 100, 10))
    padded = len(hundredths) > 3 and hundredths <= set(range(1, 54)) and not hundredths <= tenths
    months = {11, 12} <= hundredths <= {11, 12, *tenths}
    if told.time_as is None:
        if hundredths == {10, 20, 30, 40}:
            part = "quarter"
        elif padded and max(hundredths) > 12 and (column.role == "week" or len(hundredths) > 40):
            part = "week"
        elif months or hundredths <= set(range(1, 13)):
            part = "month"
        else:
            return []
        if column.role != part:
            i = int(np.argmax(values % 1 > 0))
            dated = Choice(f"{column.cells[i]} is a year and a {part}", {"time_as": f"year-{part}"})
            decimal = Choice(f"{column.cells[i]} is a decimal year", {"time_as": "number"})
            raise ask(column, i, f"may be year.{part}, not a decimal year", dated, decimal)
    rows = [{"year": f"{value // 1:.0f}", "n": f"{value % 1 * 100:.0f}"} for value in values]
    if not padded or months:  # 2020.1 is January; but it is October where it follows 2020.9.
        after = [0.0, *values[:-1]] if values[0] < values[-1] else [*values[1:], 0.0]
        for row, before in zip(rows, after, strict=True):
            if row["n"] != "10" or round(before % 1 * 100) != 90:
                row["n"] = row["n"].removesuffix("0")
    return rows


def _fractional(column: Column, values: Floats, notes: list[str]) -> pd.Index:
    """Decimal years become dates. Other times stay as they are."""
    if not holds_years(column) or column.role in ("day", "hour", "week"):
        return pd.Index(values)
    for offset, place in ((0, "start"), (0.5, "middle")):
        count = (values - 1970) * 12 - offset
        if np.abs(count - np.round(count)).max() < 0.09:
            notes.append(f"{column.name!r} is read as decimal years that mark the {place} of each month.")
            starts = np.round(count).astype(int).astype("datetime64[M]")
            return pd.DatetimeIndex(starts.astype("datetime64[us]"))
    years = (values.astype(int) - 1970).astype("datetime64[Y]")
    start, end = years.astype("datetime64[D]"), (years + np.timedelta64(1, "Y")).astype("datetime64[D]")
    days = start.astype(int) + np.round(values % 1 * (end - start).astype(int))
    ruler = ruler_of(values, last_place(values))
    if ruler and ruler.pace < 0.9 / 366:  # Several to a day.
        return pd.Index(values)
    if ruler and (len(set(days)) < len(set(values)) or not ruler_of(days, 1, 0)):
        pace = ruler.pace * 365.2425  # Leap years and rounding have made even steps uneven.
        even = ruler.steps(values) * (1 if abs(pace - 1) < 0.01 else pace)
        days = np.round(even + np.mean(days - even))
    notes.append(f"{column.name!r} is read as decimal years, to the nearest day.")
    return pd.DatetimeIndex(days.astype(int).astype("datetime64[D]").astype("datetime64[us]"))
