"""Time labels (numbers, dates, periods) to whole-number ticks, and back."""

from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.checks import whole
from edmviz.basics.errors import DataError, listing

from .rounding import SLACK, Ruler, last_place, ruler_of

DAY = 86_400 * 10**6  # Ticks of the "date" kind are microseconds.
FEWEST = 8  # With fewer dates, some rounded step would fit by chance.
Step: TypeAlias = int | str | pd.Timedelta  # The time from one row to the next, such as 2 or "7D".


@dataclass(frozen=True, eq=False)
class Calendar:
    """Counts in numbers, periods, months or their parts (dates on set days of the month), or microseconds.

    With a `ruler`, numbers and dates count in its steps.
    """

    kind: Literal["number", "period", "month", "date"]
    like: pd.Index  # One label, which carries the name, the type and the time zone.
    days: tuple[int, ...] = (1,)  # The day of the month, or of each of its parts; 31 stands for the last.
    wall: bool = True  # Count by the wall clock, so that daylight saving does not break a daily series.
    cuts: tuple[int, ...] = ()  # The day that each part of a month starts on, after the first part.
    ruler: Ruler | None = None
    written: pd.Series | None = None  # The user's own labels by tick, where a tick could have several.

    def ticks(self, index: pd.Index) -> Ints:
        """The tick of each label."""
        if isinstance(index, pd.PeriodIndex):
            return index.asi8
        if not isinstance(index, pd.DatetimeIndex):
            return self.ruler.steps(index.to_numpy(float)) if self.ruler else index.to_numpy(dtype=np.int64)
        if self.kind == "date":
            moments = (index.tz_localize(None) if self.wall else index).as_unit("us").asi8
            return self.ruler.steps(moments.astype(float)) if self.ruler else moments
        months = (index.year * 12 + index.month - 1).to_numpy(dtype=np.int64)
        return months * len(self.days) + np.searchsorted(self.cuts, index.day, side="right")

    def labels(self, ticks: Ints) -> pd.Index:
        """The label of each tick."""
        labels = self._usual_labels(ticks)
        if self.written is None:
            return labels
        found = self.written.index.get_indexer(pd.Index(ticks))
        return labels.where(found < 0, pd.Index(self.written)[found])

    def _usual_labels(self, ticks: Ints) -> pd.Index:
        like = self.like
        if isinstance(like, pd.PeriodIndex):
            return pd.PeriodIndex.from_ordinals(ticks, freq=like.freqstr, name=like.name)
        if not isinstance(like, pd.DatetimeIndex):
            if self.ruler:
                return pd.Index(np.round(self.ruler.times(ticks), 9), name=like.name).astype(like.dtype)
            return pd.Index(ticks, name=like.name)
        if self.kind == "date":
            moments = self.ruler.times(ticks).astype(np.int64) if self.ruler else ticks
            dates = pd.DatetimeIndex(moments.astype("datetime64[us]"))
        else:
            months, part = np.divmod(ticks, len(self.days))
            first = pd.DatetimeIndex((months - 1970 * 12).astype("datetime64[M]").astype("datetime64[us]"))
            day = np.minimum(np.array(self.days)[part], first.days_in_month)
            hour = like[0].tz_localize(None) - like[0].tz_localize(None).normalize()
            dates = first + pd.to_timedelta(day - 1, unit="D") + hour
        if like.tz is not None and self.wall:
            summer = np.ones(len(dates), dtype=bool)
            dates = dates.tz_localize(like.tz, ambiguous=summer, nonexistent="shift_forward")
        elif like.tz is not None:
            dates = dates.tz_localize("UTC").tz_convert(like.tz)
        return dates.as_unit(like.unit).rename(like.name)

    def between_steps(self, index: pd.Index) -> pd.Index:
        """The times that are further from a `ruler`'s steps than rounding explains."""
        if self.ruler is None:
            return index[:0]
        times = replace(self, ruler=None).ticks(index) if self.kind == "date" else index.to_numpy(float)
        place = (times - self.ruler.origin) / self.ruler.pace
        return index[np.abs(place - np.round(place)) > 0.3]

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
                if self.ruler:
                    return self._place(pd.Index([float(time)]))
                return int(time) if int(time) == time else float(time)
            if isinstance(time, int | float | np.number) or pd.isna(date := pd.Timestamp(time)):
                raise TypeError
            if like.tz is not None:
                date = date.tz_convert(like.tz) if date.tz else date.tz_localize(like.tz)
            return self._place(pd.DatetimeIndex([date]))
        except (TypeError, ValueError, AttributeError):
            example = listing(like)
            raise DataError(f"{time!r} is not a time of this series. Give a label like {example}.") from None

    def _place(self, time: pd.Index) -> float:
        ticks = self.ticks(time)
        tick, nearest = int(ticks[0]), self.labels(ticks)[0]
        if time[0] == nearest:
            return tick
        return tick + 0.5 if time[0] > nearest else tick - 0.5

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
        counted = self.kind == "month" or self.ruler is not None
        if self.kind in ("number", "period") or (counted and isinstance(step, int)):
            return whole("step", step)
        try:
            if isinstance(step, int):
                raise TypeError
            offset = pd.tseries.frequencies.to_offset(step)
            start = pd.Timestamp("2001-01-01") + offset
            span = (start + offset) - start
            if self.kind == "month":
                ticks = round(span.days / 30.44 * len(self.days))
            else:
                ticks = span // pd.Timedelta(1, "us")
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
        if self.kind == "month":
            steps = round(12 * len(self.days) / step)
        elif self.ruler:
            steps = round(365.25 * DAY / (self.ruler.pace * step))
        else:
            first, second = self.labels(self.ticks(self.like)[0] + np.array([0, step * 12]))
            span = (second.start_time - first.start_time) if self.kind == "period" else second - first
            steps = round(365.25 * 12 / (span / pd.Timedelta(1, "D")))
        return steps if 2 <= steps <= 366 else None

    def year_fraction(self, ticks: Ints) -> Floats:
        """How far through its year each tick is. Months count as twelfths."""
        if self.kind == "month":
            in_year = 12 * len(self.days)
            return ticks % in_year / in_year
        if self.ruler:
            return (self.ruler.origin + ticks * self.ruler.pace) / (365.2425 * DAY) % 1
        if self.kind == "period":
            starts = pd.PeriodIndex(self.labels(ticks)).start_time
            if starts.is_month_start.all():
                return (starts.month.to_numpy() - 1) / 12
            ticks = starts.as_unit("us").asi8
        return ticks / (365.2425 * DAY) % 1  # Ticks start on a New Year's Day.


class OffGrid(DataError):
    """Some times fit no calendar. Whoever holds the whole table can turn this into a question."""

    def __init__(self, times: pd.Index) -> None:
        super().__init__(f"The times are uneven: {listing(times)} fall between the usual steps.")
        self.times = times


def after_longest_break(values: Ints, period: int) -> int:
    """Where numbers that come round every `period` begin: November, in a season from November to March."""
    distinct = np.unique(values)
    return int(distinct[np.diff(distinct, prepend=distinct[-1] - period).argmax()])


def as_dates(index: pd.Index) -> pd.Index:
    """An index of Python's own dates as pandas' dates. Any other is left as it is."""
    return pd.to_datetime(index) if index.inferred_type in ("date", "datetime") else index


def calendar_of(index: pd.Index, step: Step | None = None) -> tuple[Calendar, Ints]:
    """Work out how an index counts time; return the calendar and each label's tick."""
    if index.hasnans:
        rows = listing(np.flatnonzero(index.isna()) + 1)
        raise DataError(f"The time is blank in row {rows} (counting from 1). Fill it in or drop the row.")
    if index.dtype == object:
        index = as_dates(index).infer_objects()
    if isinstance(index, pd.PeriodIndex):
        calendar = Calendar("period", index[:1])
    elif isinstance(index, pd.DatetimeIndex):
        calendar = _date_calendar(index, step)
    elif index.dtype.kind in "iuf":
        if np.isinf(index).any():
            raise DataError("A time is infinite. Correct it or drop the row.")
        calendar = Calendar("number", index[:1])
        if (fractional := index != np.round(index)).any():
            calendar = _loose_or_refused(index, index[fractional])
    else:
        raise DataError(
            f"The index holds {listing(map(repr, index), 3)}, but times must be numbers, dates or "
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
    return Calendar("month", index[:1], (day,)) if fits.all() else _loose_or_refused(index, index[~fits])


def _loose_or_refused(index: pd.Index, off: pd.Index) -> Calendar:
    if (calendar := loose_calendar(index)) is None:
        raise OffGrid(off)
    return calendar


def loose_calendar(index: pd.Index) -> Calendar | None:
    """For times with no exact step: a calendar of parts of months, or of even steps that were rounded, if one fits."""
    index = index.unique().sort_values()
    if isinstance(index, pd.DatetimeIndex):
        calendar = _set_days(index) or _half_months(index) or _rounded_dates(index)
    elif index.dtype.kind in "iuf":
        values = index.to_numpy(dtype=float)
        unit = last_place(values)
        ruler = ruler_of(values, unit, SLACK if unit < 1 else 0)
        if ruler is None or (unit == 1 and ruler.pace < 6):  # Gaps of 2 and 3 years are real, not rounding.
            return None
        calendar = Calendar("number", index[:1], ruler=ruler)
    else:
        return None
    if calendar is None or (len(index) < FEWEST and index.dtype.kind != "f"):
        return None
    return replace(calendar, written=pd.Series(index, calendar.ticks(index)))


def _set_days(dates: pd.DatetimeIndex) -> Calendar | None:
    """The same few days of every month, such as the 1st and the 15th; or the 10th, the 20th and the last."""
    for days in (np.unique(dates.day), np.unique(np.where(dates.is_month_end, 31, dates.day))):
        if 2 <= len(days) <= 6 and np.ptp(np.diff(days, append=days[0] + 30.4)) < 30 / len(days) / 2:
            cuts = tuple(np.minimum(days[1:], 28).tolist())
            calendar = Calendar("month", dates[:1], tuple(days.tolist()), cuts=cuts)
            if _steps_through(calendar, dates):
                return calendar
    return None


def _half_months(dates: pd.DatetimeIndex) -> Calendar | None:
    """Once in each half of the month, on any day."""
    halves = (Calendar("month", dates[:1], (1, cut), cuts=(cut,)) for cut in (16, 15))
    return next((calendar for calendar in halves if _steps_through(calendar, dates)), None)


def _steps_through(calendar: Calendar, dates: pd.DatetimeIndex) -> bool:
    """Whether each date has a tick to itself, most follow on, and no tick is skipped between close dates."""
    gaps = np.diff(calendar.ticks(dates))
    apart = np.diff(dates.tz_localize(None).as_unit("us").asi8) / DAY * len(calendar.days) / 30.4
    return bool(gaps.all() and 2 * (gaps == 1).sum() > len(gaps) and (apart[gaps > 1] > 1.18).all())


def _rounded_dates(dates: pd.DatetimeIndex) -> Calendar | None:
    calendar = Calendar("date", dates[:1])
    moments = calendar.ticks(dates)
    unit = next((unit for unit in (DAY, DAY // 24, DAY // 1440) if not (moments % unit).any()), 10**6)
    ruler = ruler_of(moments.astype(float), unit, 0 if unit == DAY else SLACK)
    return replace(calendar, ruler=ruler) if ruler else None
