"""A fit at a glance: predictions through time, against what happened, and beside the baselines."""

from dataclasses import replace

import numpy as np

from edmviz.basics.arrays import Floats, Ints, Table
from edmviz.basics.errors import DataError, quiet
from edmviz.basics.text import apart, fixed, num
from edmviz.core.metrics import score
from edmviz.results.fit import Fit
from edmviz.results.forecast import horizons, starts
from edmviz.show import sites
from edmviz.show.marks import (
    TimeScale,
    bundle,
    dot_size,
    one_to_one,
    series_line,
    time_scale,
    unnamed,
)
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits
from edmviz.show.views import PICTURES

MOST_GROUPS = 6  # Whose forecasts are on show at first.
PATHS_DRAWN = 15
RECENT = 40  # Steps of each group's record before its forecast.


@PICTURES.of(Fit)
def overview(
    fit: Fit, *, steps: int = 0, level: float = 0.9, iterate: bool | None = None, drivers: Table | None = None
) -> Scene:
    """Held-out predictions and their skill; with `steps`, a forecast, which takes the whole width."""
    fanned = iterate or drivers is not None
    if fanned and not steps:
        raise DataError("iterate= and drivers= are for a forecast. Say how far, with steps=.")
    name, caption = str(fit.space.target), f"Tested by {fit.cv}. {fit.verdict()}"
    alt = f"Observed and predicted {name} through time, and against each other."
    scatter, bars = _scatter(fit), error_bars({str(fit.method): fit.skill.mae, **fit.baselines["mae"]}, name)
    if steps:
        table = fit.forecast(steps, level=level, iterate=iterate, drivers=drivers).to_numpy()
        recent = len(fit.space.timeline)
        if fanned:
            recent = max(RECENT, 3 * steps)
            with quiet():
                table = np.hstack([table, fit.paths(steps, drivers=drivers, draws=PATHS_DRAWN)])
        scene = forecasts(fit, table, level, recent)
    elif fit.space.timeline.groups is not None:
        left_out = sites.left_out(fit.space.timeline, sites.MOST_OPEN)
        scene = Scene(sites.tiled(_by_site(fit)), alt=alt, caption=left_out, columns=sites.ACROSS, height=200)
    else:
        panels = [
            replace(_in_time(fit), span=3),
            replace(scatter, span=2),
            replace(bars, span=5, folded=True),
        ]
        return Scene(panels, alt=alt, caption=caption, columns=5, height=310)
    folded = [replace(panel, span=sites.ACROSS // 2, folded=True) for panel in (scatter, bars)]
    return replace(scene, panels=[*scene.panels, *folded], caption=f"{caption} {scene.caption}".rstrip())


def _scatter(fit: Fit) -> Panel:
    panel = against_observed(*fit.pairs(), str(fit.space.target))
    if fit.space.timeline.groups is None:
        return panel
    rho = fixed(float(fit.library.correlation(*fit.pairs())))  # Knowing which group is larger is no skill.
    return replace(panel, title=f"Within groups, ρ = {rho}", heading=f"ρ = {rho} within groups")


def _in_time(fit: Fit) -> Panel:
    time = time_scale(fit.space.timeline)
    marks = _record(fit, time.x, slice(None))
    own, best = apart(fit.skill.mae, fit.baselines["mae"].min())
    title = f"Held-out predictions miss by {own}; the best baseline, by {best}"
    return Panel(title, time.axis(), _height(fit, marks), marks, name="series")


def _by_site(fit: Fit) -> list[Panel]:
    """Each group's record and held-out predictions."""
    across, panels = sites.shared_time(fit.space.timeline).axis(), []
    for name, rows, x in sites.sites(fit.space.timeline):
        line, dots = _record(fit, x, rows)
        marks = [replace(line, size=0.7), replace(dots, size=0.7 if len(x) <= 100 else 0.4)]
        marks = [replace(mark, in_legend=True) for mark in marks]
        panels.append(Panel(name, across, _height(fit, marks), marks, site=name))
    return panels


def forecasts(fit: Fit, forecast: Floats, level: float, recent: int) -> Scene:
    """A forecast (predicted, lower, upper) after the record's `recent` steps. Each group has its own panel.

    Any further columns are paths.
    """
    space, timeline, origins = fit.space, fit.space.timeline, starts(fit.space)
    parts, interval = np.split(forecast, len(origins)), f"{100 * level:g}% interval"
    many = len(timeline.spans()) > 1
    wanted = horizons(space, origins, len(parts[0]))
    panels: list[Panel] = []
    for (row, late), part in zip(origins, parts, strict=True):
        last = row + space.lead + late
        steps = np.r_[0, np.array(wanted[row]) - late]  # They pass over seasons that are never sampled.
        shown = max(RECENT, 3 * steps[-1]) if many else recent
        rows = slice(max(sites.span_of(timeline, row).start, last + 1 - shown), last + 1)
        time = time_scale(timeline.of_group(rows))
        path = np.insert(part, 0, space.values[space.target][last], axis=0)
        marks = _record(fit, time.x, rows) + _ahead(time, steps, path, interval)
        middle, lower, upper = (num(value, spread=part[0, 2] - part[0, 1]) for value in part[0, :3])
        site, room = "", max(steps[-1] + 1, len(time.x) // 10)  # For the labels.
        title = f"The next value is forecast at {middle}, with a {interval} from {lower} to {upper}"
        if many:
            site, room = sites.site_name(timeline, row), room + 1
            title = f"{site}: next is {middle} ({lower} to {upper})"
        if panels:
            marks = unnamed(marks)
        across, up = time.axis(room), _height(fit, marks)
        panels.append(Panel(title, across, up, marks, name=site or "forecast", site=site))
    return Scene(
        sites.tiled(panels, MOST_GROUPS, wide=True),
        alt=f"Observed and predicted {space.target} through time, with a forecast.",
        caption=sites.left_out(timeline, MOST_GROUPS),
        columns=sites.ACROSS,
        height=240 if len(panels) > 2 else 310,
    )


def _record(fit: Fit, x: Floats, rows: slice) -> list[Mark]:
    """Some rows of the series, and their held-out predictions."""
    space, predicted = fit.space, np.full(len(fit.space.timeline), np.nan)
    predicted[fit.library.focal + space.ahead] = fit.pairs()[1]
    timeline = replace(space.timeline, group=space.timeline.group[rows])
    return [
        series_line(timeline, x, space.values[space.target][rows]),
        Mark("points", "predicted", x, predicted[rows], size=1 if len(x) <= 300 else 0.5),
    ]


def _ahead(time: TimeScale, steps: Ints, path: Floats, interval: str) -> list[Mark]:
    """The last value and the forecasts, `steps` after it. Nothing is drawn across a closed season."""
    x, predicted, band = time.x[-1] + time.step * steps, path[:, 0], path[:, 1:3]
    fan = np.clip(path[:, 3:], *limits(predicted, band, pad=0.3))  # One runaway should not squash the rest.
    marks = []
    for run in np.split(np.arange(len(steps)), np.flatnonzero(np.diff(steps) > 1) + 1):
        if run[-1] == 0:  # The last value, with a closed season straight after it.
            continue
        wide = x[run] + time.step * np.array([-0.4, 0.4]) if len(run) == 1 else x[run]
        ends = np.broadcast_to(band[run], (len(wide), 2))
        marks.append(Mark("band", "interval", wide, ends, label=interval))
        if fan.size:
            marks.append(bundle("library", x[run], fan[run].T, label="", size=0.4, key="paths"))
        marks.append(Mark("line", "prediction", x[run], predicted[run], label="forecast"))
    return [*marks, Mark("points", "prediction", x[1:], predicted[1:], label="forecast", size=0.7)]


def _height(fit: Fit, marks: list[Mark]) -> Axis:
    return Axis(str(fit.space.target), limits(*(mark.y for mark in marks), pad=0.08))


def against_observed(
    observed: Floats, predicted: Floats, name: str, ends: tuple[float, float] | None = None
) -> Panel:
    """Predicted against observed values, with the 1:1 line."""
    dots = Mark("points", "predicted", observed, predicted, label="", size=dot_size(len(observed)))
    rho = f"ρ = {fixed(score(observed, predicted).rho)}"
    title = f"Predictions correlate at {rho}"
    panel = one_to_one(title, f"observed {name}", f"predicted {name}", dots, "perfect", ends)
    return replace(panel, heading=rho)


def error_bars(errors: dict[str, float], name: str, top: float | None = None, models: int = 1) -> Panel:
    """Mean absolute errors. The first `models` of them are models', and the rest baselines'."""
    x, y = np.arange(len(errors)), np.array(list(errors.values()))
    marks = [
        Mark("bars", "predicted", x[:models], y[:models], label="", width=0.6),
        Mark("bars", "baseline", x[models:], y[models:], label="", width=0.6),
        Mark("text", "note", x, y, text=[num(value) for value in y], anchor="above"),
    ]
    longest = 10 if len(errors) < 7 else 7  # Letters on one line.
    names = [label.replace(" ", "\n", 1) if len(label) > longest else label for label in errors]
    across = Axis("", (-0.6, len(x) - 0.4), ticks=dict(enumerate(names)))
    up = Axis(f"MAE of {name}", (0, 1.18 * (top or y.max() or 1)))
    return Panel("Error: lower is better", across, up, marks, name="errors")
