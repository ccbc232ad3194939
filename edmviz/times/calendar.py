"""Time labels (whole numbers, dates, periods) to whole-number ticks, and back."""

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.checks import whole
from edmviz.basics.errors import DataError, listing

REGRID = "Correct them, give step=, or put the samples on a grid with edm.regularise()."
DAY = 86_400 * 10**6  # Ticks of the "date" kind are microseconds.
Step: TypeAlias = int | str | pd.Timedelta  # The time from one row to the next, such as 2 or "7D".


@dataclass(frozen=True, eq=False)
class Calendar:
    """Counts in numbers, periods, months (dates on one day of the month) or microseconds."""

    kind: Literal["number", "period", "month", "date"]
    like: pd.Index  # One label, which carries the name, the type and the time zone.
    day: int = 1  # The day of the month; 31 stands for the last.
    wall: bool = True  # Count by the wall clock, so that daylight saving does not break a daily series.

    def ticks(self, index: pd.Index) -> Ints:
        """The tick of each label."""
        if isinstance(index, pd.PeriodIndex):
            return index.asi8
        if not isinstance(index, pd.DatetimeIndex):
            return index.to_numpy(dtype=np.int64)
        if self.kind == "month":
            return (index.year * 12 + index.month - 1).to_numpy(dtype=np.int64)
        return (index.tz_localize(None) if self.wall else index).as_unit("us").asi8

    def labels(self, ticks: Ints) -> pd.Index:
        """The label of each tick."""
        like = self.like
        if isinstance(like, pd.PeriodIndex):
            return pd.PeriodIndex.from_ordinals(ticks, freq=like.freqstr, name=like.name)
        if not isinstance(like, pd.DatetimeIndex):
            return pd.Index(ticks, name=like.name)
        if self.kind == "month":
            first = pd.DatetimeIndex((ticks - 1970 * 12).astype("datetime64[M]").astype("datetime64[us]"))
            hour = like[0].tz_localize(None) - like[0].tz_localize(None).normalize()
            dates = first + pd.to_timedelta(np.minimum(self.day, first.days_in_month) - 1, unit="D") + hour
        else:
            dates = pd.DatetimeIndex(ticks.astype("datetime64[us]"))
        if like.tz is not None and self.wall:
            summer = np.ones(len(dates), dtype=bool)
            dates = dates.tz_localize(like.tz, ambiguous=summer, nonexistent="shift_forward")
        elif like.tz is not None:
            dates = dates.tz_localize("UTC").tz_convert(like.tz)
        return dates.as_unit(like.unit).rename(like.name)

    def tick(self, time: Any) -> float:
        """The tick of one time given by the user; a date between two monthly labels falls between."""
        like = self.like
        try:
            if isinstance(like, pd.PeriodIndex):
                if not isinstance(period := pd.Period(time, freq=like.freqstr), pd.Period):
                    raise TypeError
                return int(period.ordinal)
            if not isinstance(like, pd.DatetimeIndex):
                if isinstance(time, str | bool) or not np.isfinite(float(time)):
                    raise TypeError
                return int(time) if int(time) == time else float(time)
            if isinstance(time, int | float | np.number) or pd.isna(date := pd.Timestamp(time)):
                raise TypeError
            if like.tz is not None:
                date = date.tz_convert(like.tz) if date.tz else date.tz_localize(like.tz)
            ticks = self.ticks(pd.DatetimeIndex([date]))
            tick, nearest = int(ticks[0]), self.labels(ticks)[0]
            if date == nearest:
                return tick
            return tick + 0.5 if date > nearest else tick - 0.5
        except (TypeError, ValueError, AttributeError):
            example = listing(like)
            raise DataError(f"{time!r} is not a time of this series. Give a label like {example}.") from None

    def last_tick(self, time: Any) -> float:
        """The tick at which a time given by the user ends: "2004" lasts until New Year's Eve."""
        first = self.tick(time)
        if not isinstance(time, str):
            return first
        try:
            end = pd.Period(time).end_time.floor("us")
        except ValueError:
            return first
        return first if self.like.dtype.kind == "M" and pd.Timestamp(time).tz else self.tick(end)

    def step(self, step: Step) -> int:
        """The user's `step=` in ticks."""
        if self.kind in ("number", "period") or (self.kind == "month" and isinstance(step, int)):
            return whole("step", step)
        try:
            if isinstance(step, int):
                raise TypeError
            offset = pd.tseries.frequencies.to_offset(step)
            start = pd.Timestamp("2001-01-01") + offset
            span = (start + offset) - start
            ticks = round(span.days / 30.44) if self.kind == "month" else span // pd.Timedelta(1, "us")
        except (TypeError, ValueError):
            ticks = 0
        if ticks < 1:
            example = "'MS' or '3MS'" if self.kind == "month" else "'7D' or '6h'"
            raise DataError(f"step={step!r} does not fit these dates. Give a spacing such as {example}.")
        return int(ticks)

    def per_year(self, step: int) -> int | None:
        """Steps in a year, if the calendar says and there are at least two."""
        if self.kind == "number":
            return None
        first, second = self.labels(self.ticks(self.like)[0] + np.array([0, step * 12]))
        span = (second.start_time - first.start_time) if self.kind == "period" else second - first
        steps = round(365.25 * 12 / (span / pd.Timedelta(1, "D")))
        return steps if 2 <= steps <= 366 else None

    def year_fraction(self, ticks: Ints) -> Floats:
        """How far through its year each tick is. Months count as twelfths."""
        if self.kind == "month":
            return ticks % 12 / 12
        if self.kind == "period":
            starts = pd.PeriodIndex(self.labels(ticks)).start_time
            if starts.is_month_start.all():
                return (starts.month.to_numpy() - 1) / 12
            ticks = starts.as_unit("us").asi8
        return ticks / (365.2425 * DAY) % 1  # Ticks start on a New Year's Day.


def calendar_of(index: pd.Index, step: Step | None = None) -> tuple[Calendar, Ints]:
    """Work out how an index counts time; return the calendar and each label's tick."""
    if index.hasnans:
        rows = listing(np.flatnonzero(index.isna()) + 1)
        raise DataError(f"The time is blank in row {rows} (counting from 1). Fill it in or drop the row.")
    if index.dtype == object:
        holds_dates = index.inferred_type in ("date", "datetime")
        index = pd.to_datetime(index) if holds_dates else index.infer_objects()
    if isinstance(index, pd.PeriodIndex):
        calendar = Calendar("period", index[:1])
    elif isinstance(index, pd.DatetimeIndex):
        calendar = _date_calendar(index, step)
    elif index.dtype.kind in "iuf":
        if index.dtype.kind == "f" and (broken := np.isinf(index) | (index != np.round(index))).any():
            raise DataError(
                f"Times must be whole numbers, dates or periods, not {listing(index[broken], 3)}. Number the "
                "steps 1, 2, 3, …, or read decimal years with edm.read_table()."
            )
        calendar = Calendar("number", index[:1])
    else:
        raise DataError(
            f"The index holds {listing(map(repr, index), 3)}, but times must be whole numbers, dates or "
            "periods. Use time='year', data.set_index('year'), pd.to_datetime() or edm.read_table()."
        )
    return calendar, calendar.ticks(index)


def _date_calendar(index: pd.DatetimeIndex, step: Step | None) -> Calendar:
    """Count in months if most dates share a day of the month; months differ in length."""
    local = index.tz_localize(None)
    hours = local - local.normalize()
    daily = bool((hours == hours[0]).all())
    day = int(np.bincount(local.day).argmax())
    fits = local.day == np.minimum(day, local.days_in_month)
    if local.is_month_end.sum() >= fits.sum():
        day, fits = 31, local.is_month_end
    fixed = isinstance(step, pd.Timedelta) or (isinstance(step, str) and step[-1:] in "DWhns")
    if fits.mean() <= 0.5 or not daily or fixed:
        return Calendar("date", index[:1], wall=daily)
    if not fits.all():
        raise DataError(f"Most dates share a day of the month, but not {listing(index[~fits])}. {REGRID}")
    return Calendar("month", index[:1], day)
