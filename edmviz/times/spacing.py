"""Work out which calendar some times keep to."""

from dataclasses import replace

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Ints
from edmviz.basics.errors import DataError, listing

from .calendar import DAY, Calendar, Moments, Months, Numbers, Periods, Step, as_dates
from .rounding import SLACK, last_place, ruler_of

FEWEST = 8  # With fewer dates, some rounded step would fit by chance.


class OffGrid(DataError):
    """Some times fit no calendar. Whoever holds the whole table can turn this into a question."""

    def __init__(self, times: pd.Index) -> None:
        super().__init__(f"The times are uneven: {listing(times)} fall between the usual steps.")
        self.times = times


def calendar_of(index: pd.Index, step: Step | None = None) -> tuple[Calendar, Ints]:
    """Work out how an index counts time; return the calendar and each label's tick."""
    if index.hasnans:
        rows = listing(np.flatnonzero(index.isna()) + 1)
        raise DataError(f"The time is blank in row {rows} (counting from 1). Fill it in or drop the row.")
    if index.dtype == object:
        index = as_dates(index).infer_objects()
    if isinstance(index, pd.PeriodIndex):
        calendar: Calendar = Periods(index[:1])
    elif isinstance(index, pd.DatetimeIndex):
        calendar = _date_calendar(index, step)
    elif index.dtype.kind in "iuf":
        if np.isinf(index).any():
            raise DataError("A time is infinite. Correct it or drop the row.")
        calendar = Numbers(index[:1])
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
        return Moments(index[:1], wall=daily)
    return Months(index[:1], days=(day,)) if fits.all() else _loose_or_refused(index, index[~fits])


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
        calendar = Numbers(index[:1], ruler=ruler)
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
            calendar = Months(dates[:1], days=tuple(days.tolist()), cuts=cuts)
            if _steps_through(calendar, dates):
                return calendar
    return None


def _half_months(dates: pd.DatetimeIndex) -> Calendar | None:
    """Once in each half of the month, on any day."""
    halves = (Months(dates[:1], days=(1, cut), cuts=(cut,)) for cut in (16, 15))
    return next((calendar for calendar in halves if _steps_through(calendar, dates)), None)


def _steps_through(calendar: Months, dates: pd.DatetimeIndex) -> bool:
    """Whether each date has a tick to itself, most follow on, and no tick is skipped between close dates."""
    gaps = np.diff(calendar.ticks(dates))
    apart = np.diff(dates.tz_localize(None).as_unit("us").asi8) / DAY * len(calendar.days) / 30.4
    return bool(gaps.all() and 2 * (gaps == 1).sum() > len(gaps) and (apart[gaps > 1] > 1.18).all())


def _rounded_dates(dates: pd.DatetimeIndex) -> Calendar | None:
    calendar = Moments(dates[:1])
    moments = calendar.ticks(dates)
    unit = next((unit for unit in (DAY, DAY // 24, DAY // 1440) if not (moments % unit).any()), 10**6)
    ruler = ruler_of(moments.astype(float), unit, 0 if unit == DAY else SLACK)
    return replace(calendar, ruler=ruler) if ruler else None
