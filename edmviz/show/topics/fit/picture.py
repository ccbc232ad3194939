"""A fit at a glance: predictions through time, against what happened, and beside the baselines."""

from dataclasses import replace

import numpy as np

from edmviz.basics.arrays import Floats
from edmviz.basics.text import fixed, num
from edmviz.core.metrics import score
from edmviz.results.fit import Fit
from edmviz.results.forecast import starts
from edmviz.show.marks import diagonal, series_line, time_scale
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits
from edmviz.show.views import PICTURES


@PICTURES.of(Fit)
def overview(fit: Fit, *, steps: int = 0, level: float = 0.9) -> Scene:
    """Held-out predictions and their skill; with `steps`, a forecast, which takes the whole width."""
    name, baselines = str(fit.space.target), fit.baselines["mae"]
    forecast = fit.forecast(steps, level=level).to_numpy() if steps else None
    panels = [
        replace(through_time(fit, forecast, level), span=5 if steps else 3),
        replace(against_observed(*fit.pairs(), name), span=2, folded=bool(steps)),
        replace(error_bars({str(fit.method): fit.skill.mae, **baselines}, name), span=3, folded=True),
    ]
    also = "with a forecast" if steps else "and against each other"
    alt = f"Observed and predicted {name} through time, {also}."
    caption = f"Tested by {fit.cv}. {fit.verdict()}"
    return Scene(panels, alt=alt, caption=caption, columns=5, height=310)


def through_time(fit: Fit, forecast: Floats | None = None, level: float = 0.9) -> Panel:
    """The series and its held-out predictions; and a forecast (predicted, lower, upper), if given."""
    space, origins, parts = fit.space, [], []
    if forecast is not None:
        origins = starts(space)
        parts = np.split(forecast, len(origins))  # One for each group.
    steps = len(parts[0]) if parts else 0
    time = time_scale(space.timeline, gap=steps + 2 if steps else 0)
    values, predicted = space.values[space.target], np.full(len(time.x), np.nan)
    predicted[fit.library.focal + space.ahead] = fit.pairs()[1]
    marks = [
        series_line(space.timeline, time.x, values),
        Mark("points", "predicted", time.x, predicted, size=1 if len(values) <= 300 else 0.5),
    ]
    for (row, late), part in zip(origins, parts, strict=True):
        last = row + space.lead + late
        x = time.x[last] + time.step * np.arange(steps + 1)
        path = np.vstack([np.full(3, values[last]), part])
        marks.append(Mark("band", "interval", x, path[:, 1:], label=f"{100 * level:g}% interval"))
        marks.append(Mark("line", "prediction", x, path[:, 0], label="forecast"))
        marks.append(Mark("points", "prediction", x[1:], part[:, 0], label="forecast", size=0.7))
    y = Axis(str(space.target), limits(*(mark.y for mark in marks), pad=0.08))
    best = fit.baselines["mae"].min()
    title = f"Held-out predictions miss by {num(fit.skill.mae)}; the best baseline, by {num(best)}"
    if len(parts) == 1:
        middle, lower, upper = map(num, parts[0][0])
        title = f"The next value is forecast at {middle}, with a {100 * level:g}% interval from {lower} to {upper}"
    room = max(steps + 1, len(values) // 10) if steps else 0  # For the forecast and its labels.
    return Panel(title, time.axis(room), y, marks, span=2)


def against_observed(
    observed: Floats, predicted: Floats, name: str, ends: tuple[float, float] | None = None
) -> Panel:
    """Predicted against observed values, with the 1:1 line."""
    ends, size = ends or limits(observed, predicted), 1 if len(observed) <= 300 else 0.6
    marks = [diagonal(ends, "perfect"), Mark("points", "predicted", observed, predicted, label="", size=size)]
    title = f"Predictions correlate at ρ = {fixed(score(observed, predicted).rho)}"
    return Panel(title, Axis(f"observed {name}", ends), Axis(f"predicted {name}", ends), marks, equal=True)


def error_bars(errors: dict[str, float], name: str, top: float | None = None, models: int = 1) -> Panel:
    """Mean absolute errors. The first `models` of them are models', and the rest baselines'."""
    x, y = np.arange(len(errors)), np.array(list(errors.values()))
    marks = [
        Mark("bars", "predicted", x[:models], y[:models], label="", width=0.6),
        Mark("bars", "baseline", x[models:], y[models:], label="", width=0.6),
        Mark("text", "note", x, y, text=[num(value) for value in y], anchor="above"),
    ]
    ticks = {
        float(i): label.replace(" ", "\n", 1) if len(label) > 10 else label for i, label in enumerate(errors)
    }
    up = Axis(f"MAE of {name}", (0, 1.18 * (top or y.max() or 1)))
    return Panel("Error: lower is better", Axis("", (-0.6, len(x) - 0.4), ticks=ticks), up, marks)
