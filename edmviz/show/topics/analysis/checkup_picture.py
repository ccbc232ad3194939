"""A check-up in one picture."""

import numpy as np

from edmviz.core.metrics import autocorrelation
from edmviz.show import sites
from edmviz.show.marks import TimeScale, histogram, time_scale
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits
from edmviz.show.views import PICTURES
from edmviz.studies.checkup import Checkup

MOST_GROUPS = 6


@PICTURES.of(Checkup)
def overview(check: Checkup) -> Scene:
    """The series with its gaps and trend; its values; its memory; and its season."""
    timeline, caption = check.space.timeline, ""
    if timeline.groups is None:
        time = time_scale(timeline)
        records = [_record(check, time, sites.Site("", check.span, time.x))]
    else:
        time, longest = sites.shared_time(timeline), sites.site_name(timeline, check.span.start)
        records = [_record(check, time, site) for site in sites.sites(timeline)]
        caption = f"Trend, memory and season are judged on the longest record, {longest}. "
        caption += sites.left_out(timeline, MOST_GROUPS)
    lower = [_values(check), _memory(check)]
    alt = f"{check.space.target} through time, a histogram of its values, and its autocorrelation"
    if check.period:
        lower.append(_season(check, check.period))
        alt += ", and its season"
    panels = [*sites.tiled(records, MOST_GROUPS), *sites.tiled(lower)]
    return Scene(panels, alt=f"{alt}.", caption=caption.strip(), columns=sites.ACROSS, height=200)


def _record(check: Checkup, time: TimeScale, site: sites.Site) -> Panel:
    """One group's values, with its gaps marked beneath; and its trend, if it is the group that is judged."""
    timeline, x, values = check.space.timeline, site.x, check.values[site.rows]
    known, small = ~np.isnan(values), timeline.groups is not None
    gaps = x[~known & timeline.sampled(check.period, check.values)[site.rows]]
    low, high = limits(values, pad=0.12)
    dots = Mark("points", "data", x, values, label="", size=0.5 if small else 0.7)
    marks = [
        Mark("line", "data", x, values, label="", size=0.7 if small else 1),
        dots.hidden(len(values) > (100 if small else 300)),
    ]
    if site.rows == check.span:
        line, ends = np.polyfit(x[known] - x[0], values[known], 1), x[[0, -1]]
        marks.append(Mark("line", "baseline", ends, np.polyval(line, ends - x[0]), label="trend"))
    marks.append(Mark("points", "excluded", gaps, np.full(len(gaps), low), label="missing", in_legend=small))
    across, up = time.axis(len(time.x) // 25), Axis(str(check.space.target), limits(low, high))
    title = site.name or "Length, gaps and trend"
    return Panel(title, across, up, marks, name=site.name or "series", site=site.name)


def _values(check: Checkup) -> Panel:
    values = check.values
    counts, edges = np.histogram(values[~np.isnan(values)], bins=np.clip(len(values) // 5, 5, 20))
    bars = histogram("library", counts, edges, 0.9, label="")
    across = Axis(str(check.space.target), limits(edges))
    up = Axis("values", (0, 1.1 * counts.max()), formal="frequency", counts=True)
    return Panel("Skew, zeros and ties", across, up, [bars], name="histogram")


def _memory(check: Checkup) -> Panel:
    wanted = max(20, 2 * min(check.period or 0, 52))  # Two cycles, if there is a season.
    lags = range(1, max(3, min(len(check.values[check.span]) // 3, wanted)))
    bars = Mark("bars", "library", lags, [autocorrelation(check.adjusted, lag) for lag in lags], label="")
    judged = {None: "", "log": " of the logs", "sqrt": " of the roots"}[check.transform]
    if check.season:
        judged += ", season aside"
    across = Axis("steps apart", (0, lags.stop), formal="lag (steps)", counts=True)
    up = Axis("correlation", (-1, 1), formal="autocorrelation")
    heading = f"autocorrelation{judged}" if judged else ""
    return Panel(f"Memory{judged}", across, up, [bars], name="autocorrelation", heading=heading)


def _season(check: Checkup, period: int) -> Panel:
    timeline, values = check.space.timeline, check.values[check.span]
    place = timeline.season(period)[check.span] * period + 1
    dots = Mark("points", "data", place, values, label="", size=0.7)
    across = Axis("step in the cycle", (0, period + 1))
    if period == timeline.per_year:
        months = {1 + period * i / 4: month for i, month in enumerate(["Jan", "Apr", "Jul", "Oct"])}
        across = Axis("time of year", limits(1, period + 1, pad=0.04), ticks=months)
    return Panel("Season", across, Axis(str(check.space.target), limits(values)), [dots], name="season")
