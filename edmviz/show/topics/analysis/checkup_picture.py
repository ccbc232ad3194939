"""A check-up in one picture."""

import numpy as np

from edmviz.core.metrics import autocorrelation
from edmviz.show.marks import histogram, series_line, time_scale
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits
from edmviz.show.views import PICTURES
from edmviz.studies.checkup import Checkup


@PICTURES.of(Checkup)
def overview(check: Checkup) -> Scene:
    """The series with its gaps and trend; its values; its memory; and its season."""
    timeline, values, name = check.space.timeline, check.values, str(check.space.target)
    time, gaps = time_scale(timeline), np.isnan(values) & timeline.sampled(check.period, values)
    x, own = time.x[check.span], values[check.span]
    line = np.polyfit(x[~np.isnan(own)] - x[0], own[~np.isnan(own)], 1)
    low, high = limits(values, pad=0.12)  # Gaps are marked beneath the lowest value.
    marks = [
        series_line(timeline, time.x, values, label=""),
        Mark("points", "data", time.x, values, label="", size=0.7).hidden(len(values) > 300),
        Mark("line", "baseline", x[[0, -1]], np.polyval(line, x[[0, -1]] - x[0]), label="trend"),
        Mark("points", "excluded", time.x[gaps], np.full(gaps.sum(), low), label="missing"),
    ]
    counts, edges = np.histogram(values[~np.isnan(values)], bins=min(20, max(5, len(values) // 5)))
    bars = histogram("library", counts, edges, 0.9, label="")
    lags = np.arange(1, max(3, min(len(own) // 3, max(20, 2 * min(check.period or 0, 52)))))
    correlations = [autocorrelation(check.adjusted, lag) for lag in lags.tolist()]
    memory = Mark("bars", "library", lags, correlations, label="")
    judged = {None: "", "log": " of the logs", "sqrt": " of the roots"}[check.transform]
    if check.season:
        judged += ", season aside"
    tally, apart = Axis("values", (0, 1.1 * counts.max())), Axis("steps apart", (0, lags[-1] + 1))
    lower = [
        Panel("Skew, zeros and ties", Axis(name, limits(edges)), tally, [bars]),
        Panel(f"Memory{judged}", apart, Axis("correlation", (-1, 1)), [memory]),
    ]
    if check.period:
        place = timeline.season(check.period)[check.span] * check.period + 1
        folded = Mark("points", "data", place, own, label="", size=0.7)
        across = Axis("step in the cycle", (0, check.period + 1))
        if check.period == timeline.per_year:
            months = {1 + check.period * i / 4: month for i, month in enumerate(["Jan", "Apr", "Jul", "Oct"])}
            across = Axis("time of year", limits(1, check.period + 1, pad=0.04), ticks=months)
        lower.append(Panel("Season", across, Axis(name, limits(own)), [folded]))
    up = Axis(name, limits(low, high))
    top = Panel("Length, gaps and trend", time.axis(len(values) // 25), up, marks, span=len(lower))
    alt = f"{name} through time, a histogram of its values, and its autocorrelation"
    if check.period:
        alt += ", and its season"
    return Scene([top, *lower], alt=f"{alt}.", columns=len(lower), height=200)
