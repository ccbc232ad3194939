"""From the parts of each time to its date. A month, a quarter or a week stands as its first day."""

import calendar
import datetime
import re
from collections.abc import Callable
from functools import lru_cache

import numpy as np
import pandas as pd

from edmviz.basics.errors import listing

from .cells import Column, is_number
from .doubts import full_years, second_number, unreadable, with_day_and_month
from .questions import Told
from .spellings import HALF_OF, Parts, is_split_year

Weeks = Callable[[int, int], datetime.date]  # The first day of a year's week.
NO_WEEK = -1
CYCLE = ["winter", "spring", "summer", "autumn"]
# The months that the four stand at, by the season that opens each year. Summer opens it south of the equator.
SEASON_MONTHS = {
    "winter": (1, 4, 7, 10),
    "spring": (12, 3, 6, 9),
    "summer": (7, 10, 1, 4),
    "autumn": (13, 16, 19, 10),
}
SUMMER_TIME = re.compile(r".+DT|[CWEM]EST|BST|MESZ")


def from_parts(column: Column, rows: list[Parts], told: Told) -> pd.Index:
    """Dates in any of the spellings of `date_parts`, or split years such as 1990/91."""
    if any("n" in row for row in rows):
        meant = second_number(column, rows, told)
        if meant == "year":
            return _split_years(column, rows, told)
        if meant != "month" or is_number(column.cells[0]):
            told.notes.append(f"{column.name!r} is read as a year and a {meant}.")
        rows = [row | {meant: row["n"]} if "n" in row else row for row in rows]
    return _dates(column, with_day_and_month(column, rows, told), told)


def _split_years(column: Column, rows: list[Parts], told: Told) -> pd.Index:
    if bad := [i for i, row in enumerate(rows) if not is_split_year(row)]:
        raise unreadable(column, bad)
    told.notes.append(
        f"{column.name!r} holds seasons such as {column.cells[0]}, each labelled by its first year."
    )
    return pd.Index(_years(column, rows, told))


def _dates(column: Column, rows: list[Parts], told: Told) -> pd.DatetimeIndex:
    """The dates. Years, weeks and seasons are judged by the whole column."""
    numbers = [int(row["week"]) if row.get("week", "").isdecimal() else NO_WEEK for row in rows]
    years = _years(column, rows, told)
    if "week" in rows[0]:
        years = _week_years(years, numbers)
    weeks, seasons = _weeks(column, years, numbers, told.notes), _seasons(years, rows, told.notes)
    dates, bad = [], []
    for i, (year, row) in enumerate(zip(years, rows, strict=True)):
        try:
            dates.append(_date(year, row, weeks, seasons) + _time_of_day(row.get("clock", "")))
        except (KeyError, ValueError, OverflowError):
            bad.append(i)
    if bad:
        raise unreadable(column, bad)
    return _in_one_zone(pd.DatetimeIndex(dates).as_unit("us"), rows, told.notes)


def _years(column: Column, rows: list[Parts], told: Told) -> list[int]:
    """Each row's year in full; 0 if it has none."""
    written = [row.get("year", "") for row in rows]
    years = np.array([int(year) if year.isdecimal() and len(year) < 5 else 0 for year in written])
    short = np.array([year.isdecimal() and len(year) <= 2 for year in written])
    if short.any():
        years[short] = full_years(column.only(short.tolist()), years[short], told)
    return list(map(int, years))


def _date(year: int, row: Parts, weeks: Weeks, seasons: dict[str, int]) -> datetime.datetime:
    if not 1000 <= year <= 2200:
        raise ValueError
    if "week" in row:
        day = weeks(year, int(row["week"])) + datetime.timedelta(int(row.get("weekday", 1)) - 1)
        return datetime.datetime(day.year, day.month, day.day)
    if "season" in row:
        month = seasons[row["season"]]
        is_later = month > 12 or ("until" in row and month < 7)
        return datetime.datetime(year + 1 if is_later else year, (month - 1) % 12 + 1, 1)
    if "quarter" in row:
        return datetime.datetime(year, 3 * int(row["quarter"]) - 2, 1)
    half = HALF_OF[row["half"].lower()] if "half" in row else 1
    if "month" in row:
        if "until" in row and int(row["month"]) < 7:  # As in March 1990/91.
            year += 1
        date = datetime.datetime(year, int(row["month"]), int(row.get("day", 1 if half == 1 else 16)))
    elif "half" in row:
        date = datetime.datetime(year, 1 if half == 1 else 7, 1)
    else:
        seconds = round((float(row["day"]) - 1) * 86400)
        date = datetime.datetime(year, 1, 1) + datetime.timedelta(seconds=seconds)
        if date.year != year:
            raise ValueError
    return date + datetime.timedelta(hours=int(row.get("hour", 0)), minutes=int(row.get("minute", 0)))


@lru_cache(maxsize=2**12)
def _time_of_day(clock: str) -> datetime.timedelta:
    if not clock or re.fullmatch(r"24:00(:00)?", clock):  # Loggers end a day at 24:00.
        return datetime.timedelta(days=1 if clock else 0)
    stamp = pd.Timestamp(f"2000-01-01T{clock}" if clock.isdecimal() else f"2000-01-01 {clock}")
    return (stamp - stamp.normalize()).round("s").to_pytimedelta()


def _in_one_zone(local: pd.DatetimeIndex, rows: list[Parts], notes: list[str]) -> pd.DatetimeIndex:
    """Times stay as the clock showed them, unless they are more even with its changes taken out."""
    zones = [row.get("zone", "").upper() for row in rows]
    if not any(zones):
        return local
    minutes = {zone: _minutes_ahead(zone) for zone in set(zones)}
    standard = min(minutes, key=lambda zone: (minutes[zone], zone))
    steady = local - pd.to_timedelta([minutes[zone] - minutes[standard] for zone in zones], unit="min")
    daily = (local - local.normalize()).nunique() == 1
    if not daily and _unevenness(steady) < _unevenness(local):
        notes.append(f"The clock changes its time zone, so all times are given in {standard or 'UTC'}.")
        return steady.as_unit("us")
    notes.append("Times are kept as the clock showed them, without their time zone.")
    return local


def _minutes_ahead(zone: str) -> int:
    """Of UTC. For a zone that is only named, of its own standard time."""
    if found := re.search(r"([+-])(\d\d?):?(\d\d)?$", zone):
        minutes = 60 * int(found[2]) + int(found[3] or 0)
        return -minutes if found[1] == "-" else minutes
    return 60 if SUMMER_TIME.fullmatch(zone) else 0


def _unevenness(times: pd.DatetimeIndex) -> int:
    """How many gaps from one row to the next are not the usual one."""
    gaps = pd.Series(np.diff(np.sort(times.asi8)))
    return len(gaps) - int(gaps[gaps > 0].value_counts().to_numpy().max(initial=0)) + int((gaps == 0).sum())


def _week_years(years: list[int], weeks: list[int]) -> list[int]:
    """The year that each week counts in. A week across New Year is often listed under the other calendar year."""
    right = list(years)
    for i in range(1, len(years) - 1):
        before, after = sorted([(years[i - 1], weeks[i - 1]), (years[i + 1], weeks[i + 1])])
        if after[0] == before[0] + 1 and before[1] > 50 and after[1] < 3:
            if (weeks[i], after[1]) == (1, 2):
                right[i] = after[0]
            elif weeks[i] == before[1] + 1:
                right[i] = before[0]
    return right


def _monday_week(year: int, week: int) -> datetime.date:
    return datetime.datetime.strptime(f"{year} {week} 1", "%Y %W %w").date()


def _iso_week(year: int, week: int) -> datetime.date:
    return datetime.date.fromisocalendar(year, week, 1)


def _sunday_week(year: int, week: int) -> datetime.date:
    fourth = datetime.date(year, 1, 4)
    sunday = fourth + datetime.timedelta(7 * (week - 1) - fourth.isoweekday() % 7)
    if (sunday + datetime.timedelta(3)).year != year:
        raise ValueError
    return sunday


def _equal_weeks(count: int) -> Weeks:
    def first_day(year: int, week: int) -> datetime.date:
        if not 1 <= week <= count:
            raise ValueError
        days = (year - 2000 + (week - 1) / count) * 365.2425
        return datetime.date(2000, 1, 2) + datetime.timedelta(round(days - 0.25))

    return first_day


def _weeks(column: Column, years: list[int], numbers: list[int], notes: list[str]) -> Weeks:
    """The way of numbering weeks that has a 53rd in just the years that the file does."""
    seen = {(year, week) for year, week in zip(years, numbers, strict=True) if week != NO_WEEK}
    long = {year for year, week in seen if week == 53}
    short = {year for year, week in seen if week == 52 and (year + 1, 1) in seen} - long
    if re.fullmatch(r"\d{4}-W\d\d(-\d)?", column.cells[0]) and not long:  # ISO's own spelling.
        short = set()
    if any(week == 0 and year for year, week in seen):
        notes.append("Week 1 starts on a year's first Monday, and week 0 holds the days before it.")
        return _monday_week
    ways: dict[Weeks, str] = {_iso_week: "Weeks are ISO weeks, each dated by its Monday."}
    if long:  # Otherwise nothing speaks for weeks that start on Sunday.
        ways[_sunday_week] = "Weeks run from Sunday, as epidemiological weeks do, and each is dated by it."
    ways[_equal_weeks(52)] = "No year has a week 53, so each year is divided into 52 equal weeks."
    if not short:
        ways[_equal_weeks(53)] = "Every year has a week 53, so each year is divided into 53 equal weeks."

    def misfits(weeks: Weeks) -> tuple[int, int]:
        return sum(not _has_53(weeks, year) for year in long), sum(_has_53(weeks, year) for year in short)

    best = min(ways, key=misfits)
    if seen:
        notes.append(ways[best])
    return best


def _has_53(weeks: Weeks, year: int) -> bool:
    try:
        weeks(year, 53)
    except (ValueError, OverflowError):
        return False
    return True


def _first_season(order: list[str]) -> str:
    """The season that opens the year: winter, unless the file runs through them from another."""
    if order == ["summer", "winter"]:
        return "spring"
    places = [CYCLE.index(name) for name in order if name in CYCLE]
    for run in (places, places[::-1]):
        turns = [(place - run[0]) % 4 for place in run]
        if "winter" in order and turns == sorted(turns):
            return CYCLE[run[0]]
    return "winter"


def _seasons(years: list[int], rows: list[Parts], notes: list[str]) -> dict[str, int]:
    """The month that each season stands at, from 1; over 12 in the next year. They keep the file's order."""
    by_year: dict[int, dict[str, None]] = {}
    for year, row in zip(years, rows, strict=True):
        if "season" in row:
            by_year.setdefault(year, {})[row["season"]] = None
    if not by_year:
        return {}
    order = max(([*seasons] for seasons in by_year.values()), key=len)
    if years[0] > years[-1]:
        order.reverse()
    if set(order) <= {"wet", "dry"}:
        months = dict(zip(order, (1, 7), strict=False))
    else:
        placed = any("until" in row for row in rows)  # "Winter 1990/91" says where it belongs.
        months = dict(zip(CYCLE, SEASON_MONTHS["winter" if placed else _first_season(order)], strict=True))
    names = [*calendar.month_name, *(f"the next {name}" for name in calendar.month_name[1:])]
    in_order = sorted(months.keys() & order, key=lambda season: months[season])
    dated = [f"{season} in {names[months[season]]}" for season in in_order]
    notes.append(f"The seasons make one series through the year, with {listing(dated)}.")
    return months
