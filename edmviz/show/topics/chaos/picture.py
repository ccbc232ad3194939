"""What a Lyapunov exponent means: twins that part or close, and where in the record they do."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from edmviz.basics.arrays import Floats
from edmviz.basics.text import capital, fixed, when
from edmviz.show.marks import aside, bundle, evenly, hover, series_line, shading, some, time_scale, unnamed
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits
from edmviz.show.views import PICTURES
from edmviz.studies.lyapunov.result import Lyapunov

from .twins import OFFSETS, Stretch, log_sizes, runs, typical

PARTING, CLOSING = "third", "second"
WIDEST = 0.9  # The twins' largest gap, in standard deviations of the record.


class Heights(NamedTuple):
    """The record on the scale where gaps are measured, and an axis that reads in the series' units."""

    y: Floats
    label: str
    log: bool

    def axis(self, *values: Floats, pad: float = 0.1) -> Axis:
        """An axis that holds these heights."""
        ends = limits(*values, pad=pad)
        return Axis(self.label, ends, ticks=_log_ticks(ends) if self.log else None)


@PICTURES.of(Lyapunov)
def overview(result: Lyapunov) -> Scene:
    """Twins over a typical stretch, above the whole record. Folded away: every stretch, and the rule."""
    heights, stretch = _heights(result), typical(result.estimate)
    verdict = "The record looks chaotic" if result.chaotic else "The record shows no clear sign of chaos"
    if result.spread is None:
        verdict += ", by the published recipe"
    panels = [
        replace(twins(result, heights, stretch), span=2),
        replace(record(result, heights, stretch), span=2),
        replace(every_stretch(result), folded=True),
        replace(rule(result, heights), folded=True),
    ]
    return Scene(
        panels,
        alt=f"Above, imagined twins of the record start a little apart: on average, {result.pace} (exponent "
        f"{fixed(result.exponent)}). Below, the whole record, with each time marked by whether nearby states "
        f"part or close there. {verdict}.",
        caption=f"{verdict}. The twins are imagined: they meet the same luck as the record, and the fitted slopes "
        "say what becomes of their gaps. Larger marks mean faster parting or closing.",
        height=270,
    )


def twins(result: Lyapunov, heights: Heights, stretch: Stretch) -> Panel:
    """One stretch of the record, among twins that started beside it."""
    x, y = stretch.rows, heights.y[stretch.rows]
    paths = y + OFFSETS[:, None] * stretch.gaps * WIDEST * np.nanstd(heights.y)
    if not heights.log and np.nanmin(heights.y) >= 0:
        paths = np.maximum(paths, 0)
    role, ending = _fate(result.exponent * (x[-1] - x[0]))
    # The ribbon lies between the outermost twins, and twists where they change sides.
    ribbon = np.r_[x, np.flip(x)], np.r_[paths[0], np.flip(paths[-1])]
    tips = np.repeat([x[0], x[-1]], len(paths)), np.r_[paths[:, 0], paths[:, -1]]
    middle = x[len(x) // 2], y[len(x) // 2]
    marks = [
        Mark("polygon", role, *ribbon, label=""),
        bundle(role, x, paths, label="", size=0.4, formal="perturbed trajectories"),
        Mark("line", "data", x, y, label="", size=1.5),
        Mark("points", "data", x, y, label="the record", label_at=middle, formal="observed"),
        Mark("points", role, *tips, size=0.45, label=""),
        aside(role, x[0], y[0], f"{len(paths)} twins  \nstart here  ", "left"),
        aside(role, x[-1], y[-1], f"  {ending}", "right"),
    ]
    across, exponent = _stretch_axis(result, stretch), f"exponent {fixed(result.exponent)}"
    title = f"{capital(result.pace)} ({exponent})"
    return Panel(title, across, heights.axis(paths), marks, name="twins", heading=f"Lyapunov {exponent}")


def _stretch_axis(result: Lyapunov, stretch: Stretch) -> Axis:
    """The stretch's rows, labelled by their times."""
    timeline, rows, label = result.estimate.form.series.timeline, stretch.rows, "a typical stretch"
    if timeline.groups is not None:
        label += f" of {when(timeline.label(rows[0])[0])}"
    marked = rows[:: 1 + len(rows) // 7]
    times = timeline.calendar.labels(timeline.clock[marked])
    ticks = {float(row): when(time) for row, time in zip(marked, times, strict=True)}
    return Axis(label, limits(rows, pad=0.15), ticks=ticks, formal=f"time, in {label}")


def record(result: Lyapunov, heights: Heights, stretch: Stretch) -> Panel:
    """The whole record, each state marked by what happens to a gap in the next step."""
    timeline, rows = result.estimate.form.series.timeline, result.estimate.rows
    time, up = time_scale(timeline), heights.axis(heights.y, pad=0.16)
    assert up.limits
    shown = time.x[stretch.rows[[0, -1]]]
    marks = [
        shading(shown, up.limits, "typical stretch"),
        aside("guide", shown.mean(), up.limits[1], "shown above", "below"),
        series_line(timeline, time.x, heights.y, "library", label="", size=0.8),
        *_states(result, time.x[rows], heights.y[rows]),
    ]
    _, growth = result.estimate.followed
    title = f"Where in the record? Nearby states part at {(growth > 0).mean():.0%} of times"
    return Panel(title, time.axis(), up, marks, name="series")


def every_stretch(result: Lyapunov) -> Panel:
    """The size of a gap, step by step, from every starting time. The exponent is their mean slope."""
    sizes = log_sizes(result.estimate, evenly(runs(result.estimate), 80))
    steps = result.estimate.form.tau * np.arange(sizes.shape[1])
    starts = bundle("path", steps, sizes, label="each start", size=0.7)
    lines = [Mark("line", "guide", steps[[0, -1]], [0, 0], label="")]
    if result.spread:
        lines.append(Mark("band", "interval", steps, np.outer(steps, result.spread), label="sampling spread"))
    lines.append(Mark("line", "predicted", steps, result.exponent * steps, label="the exponent", size=1.4))
    ends = limits(np.quantile(sizes[:, -1], [0.03, 0.97]), *(mark.y for mark in lines), [-1, 1], pad=0.1)
    ticks = {height: f"×{text}" for height, text in _log_ticks(ends).items()}
    across, up = Axis("steps since the start", (0, steps[-1])), Axis("size of the gap", ends, ticks=ticks)
    return Panel("The exponent averages over every start", across, up, [starts, *lines], name="growth")


def rule(result: Lyapunov, heights: Heights) -> Panel:
    """Each value against the next, which shows the states where gaps grow."""
    rows, tau = result.estimate.rows, result.estimate.form.tau
    across = heights.axis(heights.y)
    up = replace(across, label="one step later" if tau == 1 else f"{tau} steps later")
    marks = unnamed(_states(result, heights.y[rows], heights.y[rows + tau]))
    return Panel("From which states do gaps grow?", across, up, marks, equal=True, name="states")


def _states(result: Lyapunov, x: Floats, y: Floats) -> list[Mark]:
    """A point for each state, coloured by whether a gap grows from it, and sized by how fast."""
    found = result.estimate
    _, growth = found.followed
    crowding = np.clip(np.sqrt(120 / len(growth)), 0.45, 1.1)
    size = crowding * (0.45 + 0.85 * np.sqrt(np.minimum(np.abs(growth) * found.form.tau / 1.5, 1)))
    dots = Mark("points", "data", x, y, size=size, text=hover(found.form.series.timeline, found.rows))
    dots = replace(dots, in_legend=True)
    return [
        some(dots, growth <= 0, role=CLOSING, label="nearby states close", formal="converging"),
        some(dots, growth > 0, role=PARTING, label="nearby states part", formal="diverging"),
    ]


def _fate(growth: float) -> tuple[str, str]:
    """The twins' role, and what to say where they end, given the log of how much their gap grows."""
    if abs(growth) < np.log(2.5):
        return "predicted", "and stay\n  near by"
    if growth > 0:
        return PARTING, "and drift\n  apart"
    return CLOSING, "and come\n  together"


def _heights(result: Lyapunov) -> Heights:
    form, log = result.estimate.form, result.estimate.relative
    name = str(form.series.target)
    if form.offset:
        name += f" + {form.offset:.3g}"
    if form.series.adjusted:
        name += ", adjusted"
    y = np.exp(form.level) if form.logged and not log else form.level
    return Heights(y, f"{name} (log scale)" if log else name, log)


def _log_ticks(ends: tuple[float, float]) -> dict[float, str]:
    """Round numbers along an axis of natural logs."""
    low, high = np.clip(ends, -600, 600)
    decades = (high - low) / np.log(10)
    if decades < 0.7:
        least, most = np.exp([low, high])
        steps = 10 ** np.floor(np.log10(most - least)) * np.array([0.2, 0.5, 1, 2])
        step = steps[(most - least) / steps <= 6][0]
        values = step * np.arange(np.ceil(least / step), most / step)
    else:
        every = 1 + int(decades // 6)
        powers = np.arange(np.floor(low / np.log(10) / every), high / np.log(10) / every + 1) * every
        values = np.outer(10.0**powers, [1, 2, 5] if decades < 2 else [1]).ravel()
    inside = [value for value in values if low <= np.log(value) <= high]
    return {
        float(np.log(value)): f"{value:,.10g}" if 1e-4 <= value < 1e7 else f"{value:.3g}" for value in inside
    }
