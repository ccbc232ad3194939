"""The correlation of two series within a sliding window."""

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.text import fixed, when
from edmviz.show.marks import clickable, thin, time_scale
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits
from edmviz.times.timeline import Columns, Timeline

CLEAR = 0.4  # A weaker correlation than this is hard to see in two wiggly lines.


def windowed(columns: Columns, width: int) -> Floats:
    """The correlation in the `width` rows that end at each row; NaN if half are missing or one is constant."""
    a, b = (pd.Series(_standard(values)) for values in columns.values())
    a, b = a.where(b.notna()), b.where(a.notna())
    least = max(3, width // 2 + 1)
    first, second = a.rolling(width, min_periods=least), b.rolling(width, min_periods=least)
    varied = (first.max() > first.min()) & (second.max() > second.min())
    return first.corr(b).where(varied & (np.arange(len(a)) >= width - 1)).clip(-1, 1).to_numpy()


def mirage(timeline: Timeline, columns: Columns, rhos: Floats, end: int, width: int) -> Scene:
    """The window of `width` rows that ends at row `end`, and `rhos`: the correlation in every such window."""
    (one, a), (other, b) = columns.items()
    time, inside, rows = time_scale(timeline), np.arange(end - width + 1, end + 1), thin(np.arange(len(a)))
    whole, rho = pd.Series(a).corr(pd.Series(b)), rhos[end]
    through_time = [
        Mark("band", "guide", time.x[inside[[0, -1]]], [[-1.1, 1.1]] * 2, key="window"),
        Mark("line", "guide", time.x[[0, -1]], [whole, whole], size=1.5, label="all the data"),
        clickable(Mark("line", "data", time.x[rows], rhos[rows], label=""), timeline, rows),
        Mark("points", "setting", time.x[end], rho),
    ]
    scatter = [
        Mark("points", "path", a[rows], b[rows], label="all times", size=1.6),
        Mark("points", "setting", a[thin(inside)], b[thin(inside)], label="in the window", size=0.6),
    ]
    here = "cannot be measured" if np.isnan(rho) else f"is {fixed(rho)}"
    extremes = f"from {fixed(float(np.nanmin(rhos)))} to {fixed(float(np.nanmax(rhos)))}"
    across, up = (Axis(str(name), limits(x), unit=float(np.nanstd(x)) or 1) for name, x in columns.items())
    title = f"Slide the window, and the correlation runs {extremes}"
    panels = [
        _close_up(columns, inside, rho),
        Panel(title, time.axis(), Axis("correlation", (-1.1, 1.1)), through_time),
        Panel(f"In the window the correlation {here}", across, up, scatter, equal=True, folded=True),
    ]
    caption = (
        f"From {when(timeline.label(inside[0]))} to {when(timeline.label(end))} the correlation {here}. "
        f"Windows of {width} give anything {extremes}; all the data give {fixed(whole)}."
    )
    alt = f"{one} and {other} within a sliding window, plotted against each other, and their correlation in each window."
    return Scene(panels, alt=alt, caption=caption, columns=1, height=235)


def _standard(values: Floats) -> Floats:
    return (values - np.nanmean(values)) / (np.nanstd(values) or 1)


def _close_up(columns: Columns, inside: Ints, rho: float) -> Panel:
    steps, marks = np.arange(1, len(inside) + 1), []
    for (name, values), role in zip(columns.items(), ("first", "second"), strict=True):
        y = _standard(values)[inside]
        end = (steps[-1], np.nan_to_num(y[-1]))
        width = 0.9 if len(steps) <= 100 else 0.5
        marks.append(Mark("line", role, steps, y, label=str(name), label_at=end, size=width))
        marks.append(Mark("points", role, steps, y, size=0.9).hidden(len(steps) > 100))
    if np.isnan(rho):
        title = "This window has too little to compare"
    elif abs(rho) < CLEAR:
        title = f"In this window they look little related: {fixed(rho)}"
    elif rho > 0:
        title = f"In this window they rise and fall together: {fixed(rho)}"
    else:
        title = f"In this window one rises as the other falls: {fixed(rho)}"
    letters = min(24, max(len(str(name)) for name in columns))
    margin = (0.03 + 0.011 * letters) * len(steps)  # For the names, at the ends of the lines.
    ticks = {float(step): str(step) for step in np.linspace(1, len(steps), 5).round().astype(int)}
    across = Axis("steps into the window", (1 - 0.02 * len(steps), len(steps) + margin), ticks=ticks)
    up = Axis("standardised value", limits(*map(_standard, columns.values())))
    return Panel(title, across, up, marks)
