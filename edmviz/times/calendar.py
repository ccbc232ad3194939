"""Time labels to whole-number ticks, and back. There is a calendar for numbers, periods, months and moments."""

from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar, Literal, TypeAlias

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.checks import whole
from edmviz.basics.errors import DataError, listing

from .rounding import Ruler

DAY = 86_400 * 10**6  # In microseconds.
YEAR = 365.2425 * DAY
Step: TypeAlias = int | str | pd.Timedelta  # The time from one row to the next, such as 2 or "7D".


@dataclass(frozen=True, eq=False)
class Calendar(ABC):
    """A way of counting time in whole ticks."""

    kind: ClassVar[Literal["number", "period", "month", "date"]]
    like: pd.Index  # One label, which carries the name, the type and the time zone.
    _: KW_ONLY
    ruler: Ruler | None = None  # Numbers and moments that have one count in its steps.
    written: pd.Series | None = None  # The user's own labels by tick, where a tick could have several.

    @abstractmethod
    def ticks(self, index: pd.Index) -> Ints:
        """The tick of each label."""

    @abstractmethod
    def _usual_labels(self, ticks: Ints) -> pd.Index:
        """The label of each tick, had the user written none."""

    @abstractmethod
    def _tick(self, time: Any) -> float:
        """The tick of one time. Anything that is no such time raises an error."""

    def labels(self, ticks: Ints) -> pd.Index:
        """The label of each tick."""
        labels = self._usual_labels(ticks)
        if self.written is None:
            return labels
        found = self.written.index.get_indexer(pd.Index(ticks))
        return labels.where(found < 0, pd.Index(self.written)[found])

    def between_steps(self, index: pd.Index) -> pd.Index:
        """The times that are further from a `ruler`'s steps than rounding explains."""
        if self.ruler is None:
            return index[:0]
        place = (self._on_ruler(index) - self.ruler.origin) / self.ruler.pace
        return index[np.abs(place - np.round(place)) > 0.3]

    def _on_ruler(self, index: pd.Index) -> Floats:
        """Times as the numbers that a `ruler` measures."""
        return index.to_numpy(float)

    def tick(self, time: Any) -> float:
        """The tick of one time given by the user; a date between two monthly labels falls between."""
        try:
            return self._tick(time)
        except (TypeError, ValueError, AttributeError):
            example = listing(self.like)
            raise DataError(f"{time!r} is not a time of this series. Give a label like {example}.") from None

    def _place(self, time: pd.Index) -> float:
        """The tick of a label, or half a tick off for a time that falls before or after it."""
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
        return whole("step", step)

    def per_year(self, step: int) -> int | None:
        """Steps in a year, if the calendar says and there are at least two."""
        steps = round(self._in_year(step))
        return steps if 2 <= steps <= 366 else None

    def _in_year(self, step: int) -> float:
        """Steps in a year, or 0 if that is not known."""
        return 0

    def year_fraction(self, ticks: Ints) -> Floats:
        """How far through its year each tick is. Months count as twelfths. Ask only if `per_year` is known."""
        raise NotImplementedError


class Numbers(Calendar):
    """Whole numbers, or decimal ones on a `ruler`."""

    kind = "number"

    def ticks(self, index: pd.Index) -> Ints:
        if self.ruler:
            return self.ruler.steps(self._on_ruler(index))
        return index.to_numpy(dtype=np.int64)

    def _usual_labels(self, ticks: Ints) -> pd.Index:
        if self.ruler:
            return pd.Index(np.round(self.ruler.times(ticks), 9), name=self.like.name).astype(self.like.dtype)
        return pd.Index(ticks, name=self.like.name)

    def _tick(self, time: Any) -> float:
        if isinstance(time, str | bool) or not np.isfinite(float(time)):
            raise TypeError
        if self.ruler:
            return self._place(pd.Index([float(time)]))
        return int(time) if int(time) == time else float(time)


class Periods(Calendar):
    """pandas' periods, which it has numbered already."""

    kind = "period"
    like: pd.PeriodIndex

    def ticks(self, index: pd.Index) -> Ints:
        return pd.PeriodIndex(index).asi8

    def _usual_labels(self, ticks: Ints) -> pd.PeriodIndex:
        return pd.PeriodIndex.from_ordinals(ticks, freq=self.like.freqstr, name=self.like.name)

    def _tick(self, time: Any) -> float:
        period = pd.Period(time, freq=self.like.freqstr)
        if not isinstance(period, pd.Period):  # A blank time gives NaT.
            raise TypeError
        return int(period.ordinal)

    def _in_year(self, step: int) -> float:
        first, later = self._usual_labels(self.like.asi8[0] + np.array([0, 12 * step])).start_time
        return 12 * 365.25 / ((later - first) / pd.Timedelta(1, "D"))

    def year_fraction(self, ticks: Ints) -> Floats:
        starts = self._usual_labels(ticks).start_time
        if starts.is_month_start.all():
            return (starts.month.to_numpy() - 1) / 12
        return starts.as_unit("us").asi8 / YEAR % 1


@dataclass(frozen=True, eq=False, kw_only=True)
class Dates(Calendar):
    """What `Months` and `Moments` share: labels that are dates, perhaps in a time zone."""

    wall: bool = True  # Count by the wall clock, so that daylight saving does not break a daily series.

    def _zoned(self, dates: pd.DatetimeIndex) -> pd.Index:
        """Plain dates in the user's time zone, unit and name."""
        like = pd.DatetimeIndex(self.like)
        if like.tz is not None and self.wall:
            summer = np.ones(len(dates), dtype=bool)
            dates = dates.tz_localize(like.tz, ambiguous=summer, nonexistent="shift_forward")
        elif like.tz is not None:
            dates = dates.tz_localize("UTC").tz_convert(like.tz)
        return dates.as_unit(like.unit).rename(like.name)

    def _tick(self, time: Any) -> float:
        if isinstance(time, int | float | np.number) or pd.isna(date := pd.Timestamp(time)):
            raise TypeError
        if (zone := self.like[0].tz) is not None:
            date = date.tz_convert(zone) if date.tz else date.tz_localize(zone)
        return self._place(pd.DatetimeIndex([date]))


@dataclass(frozen=True, eq=False, kw_only=True)
class Months(Dates):
    """Dates on set days of the month. A tick is a month, or a part of one."""

    kind = "month"
    days: tuple[int, ...]  # The day of the month, or of each of its parts; 31 stands for the last.
    cuts: tuple[int, ...] = ()  # The day that each part of a month starts on, after the first part.

    def ticks(self, index: pd.Index) -> Ints:
        dates = pd.DatetimeIndex(index)
        months = (dates.year * 12 + dates.month - 1).to_numpy(dtype=np.int64)
        return months * len(self.days) + np.searchsorted(self.cuts, dates.day, side="right")

    def _usual_labels(self, ticks: Ints) -> pd.Index:
        months, part = np.divmod(ticks, len(self.days))
        first = pd.DatetimeIndex((months - 1970 * 12).astype("datetime64[M]").astype("datetime64[us]"))
        day = np.minimum(np.array(self.days)[part], first.days_in_month)
        example = self.like[0].tz_localize(None)
        return self._zoned(first + pd.to_timedelta(day - 1, unit="D") + (example - example.normalize()))

    def step(self, step: Step) -> int:
        if isinstance(step, int):
            return whole("step", step)
        ticks = round(_length(step).days / 30.44 * len(self.days))
        return _at_least_one(ticks, step, "'MS' or '3MS'")

    def _in_year(self, step: int) -> float:
        return 12 * len(self.days) / step

    def year_fraction(self, ticks: Ints) -> Floats:
        in_year = 12 * len(self.days)
        return ticks % in_year / in_year


class Moments(Dates):
    """Any other dates. A tick is a microsecond, or a step of the `ruler`."""

    kind = "date"

    def _microseconds(self, index: pd.Index) -> Ints:
        """Since the New Year's Day of 1970."""
        dates = pd.DatetimeIndex(index)
        if self.wall:
            dates = dates.tz_localize(None)
        return dates.as_unit("us").asi8

    def _on_ruler(self, index: pd.Index) -> Floats:
        return self._microseconds(index).astype(float)

    def ticks(self, index: pd.Index) -> Ints:
        if self.ruler:
            return self.ruler.steps(self._on_ruler(index))
        return self._microseconds(index)

    def _usual_labels(self, ticks: Ints) -> pd.Index:
        moments = self.ruler.times(ticks).astype(np.int64) if self.ruler else ticks
        return self._zoned(pd.DatetimeIndex(moments.astype("datetime64[us]")))

    def step(self, step: Step) -> int:
        if self.ruler and isinstance(step, int):
            return whole("step", step)
        return _at_least_one(_length(step) // pd.Timedelta(1, "us"), step, "'7D' or '6h'")

    def _in_year(self, step: int) -> float:
        pace = self.ruler.pace if self.ruler else 1
        return 365.25 * DAY / (pace * step)

    def year_fraction(self, ticks: Ints) -> Floats:
        if self.ruler:
            return (self.ruler.origin + ticks * self.ruler.pace) / YEAR % 1
        return ticks / YEAR % 1


def _length(step: Step) -> pd.Timedelta:
    """How long a spacing such as "7D" or "MS" lasts; no time at all, if it is not one."""
    if isinstance(step, int):
        return pd.Timedelta(0)
    try:
        offset = pd.tseries.frequencies.to_offset(step)
        start = pd.Timestamp("2001-01-01") + offset
        return (start + offset) - start
    except (TypeError, ValueError):
        return pd.Timedelta(0)


def _at_least_one(ticks: int, step: Step, examples: str) -> int:
    if ticks < 1:
        raise DataError(f"step={step!r} does not fit these dates. Give a spacing such as {examples}.")
    return int(ticks)


def after_longest_break(values: Ints, period: int) -> int:
    """Where numbers that come round every `period` begin: November, in a season from November to March."""
    distinct = np.unique(values)
    return int(distinct[np.diff(distinct, prepend=distinct[-1] - period).argmax()])


def as_dates(index: pd.Index) -> pd.Index:
    """An index of Python's own dates as pandas' dates. Any other is left as it is."""
    return pd.to_datetime(index) if index.inferred_type in ("date", "datetime") else index
