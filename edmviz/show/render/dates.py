"""Real dates along a matplotlib axis."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from matplotlib import dates
from matplotlib.axis import Axis as Ruler
from numpy.typing import ArrayLike

from edmviz.basics.arrays import Floats
from edmviz.show.scene import Axis, Mark, Panel, Time

from .layout import extent


def has_dates(axis: Axis) -> bool:
    """Whether the numbers along an axis stand for dates."""
    return axis.time not in (None, "steps") and axis.ticks is None


def on_dates(panel: Panel) -> Panel:
    """A panel whose x is counted as matplotlib counts dates, so that a user can add to it by date."""
    time = panel.x.time
    if time is None or not has_dates(panel.x):
        return panel
    first, last = _days(extent(panel, "x"), time).tolist()
    across = replace(panel.x, limits=(first, last), time=dates.num2date(0).replace(tzinfo=None))
    if across.label:
        across = replace(across, label="year" if time == "years" else "date")
    return replace(panel, x=across, marks=[_in_days(mark, time) for mark in panel.marks])


def _in_days(mark: Mark, time: Time) -> Mark:
    if mark.hides:
        mark = replace(mark, hides=_in_days(mark.hides, time))
    if mark.label_at:
        x, *others = mark.label_at
        mark = replace(mark, label_at=(float(_days(x, time)), *others))
    return replace(mark, x=_days(mark.x, time), width=mark.width * 365.25 if time == "years" else mark.width)


def _days(x: ArrayLike, time: Time) -> Floats:
    x = np.asarray(x, dtype=float)
    if time != "years":
        return x + dates.date2num(time)
    years = np.floor(np.nan_to_num(x, nan=1970))
    new_year = dates.date2num((years - 1970).astype(int).astype("datetime64[Y]").astype("datetime64[D]"))
    return new_year + (x - years) * 365.25


def mark_dates(ruler: Ruler, most: int) -> None:
    """Put about `most` ticks, or fewer, on round dates."""
    ruler.axis_date("UTC")
    days = np.ptp(ruler.get_view_interval())
    locator: dates.DateLocator
    if days > 3 * 365:
        every = next((n for n in (1, 2, 5, 10, 20, 25, 50, 100) if days / 365.25 / n <= most), 200)
        locator, form = dates.YearLocator(every, tz="UTC"), "%Y"
    elif days > 75:
        every = next((n for n in (1, 2, 3, 4, 6) if days / 30.4 / n <= most), 12)
        locator, form = dates.MonthLocator(range(1, 13, every), tz="UTC"), "%b\n%Y"
    elif days > 3:
        every = next((n for n in (1, 2, 7, 14) if days / n <= most), 28)
        locator, form = dates.DayLocator(interval=every, tz="UTC"), "%d %b\n%Y"
    else:
        locator = dates.AutoDateLocator("UTC", minticks=2, maxticks=max(4, most), interval_multiples=False)
        form = "%H:%M\n%d %b %Y" if days > 0.01 else "%H:%M:%S\n%d %b %Y"
    ruler.set_major_locator(locator)
    ruler.set_major_formatter(_Dates(form, tz="UTC", usetex=False))


class _Dates(dates.DateFormatter):
    """Writes a second line, such as the year, only where it changes."""

    def format_ticks(self, values: Iterable[float]) -> list[str]:
        texts, before = [], ""
        for value in values:
            first, _, second = self(value).partition("\n")
            first = first if ":" in first else first.lstrip("0")
            texts.append(first if second == before else f"{first}\n{second.lstrip('0')}")
            before = second
        return texts
