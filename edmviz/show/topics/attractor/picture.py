"""Figure 1 of Edwards et al. (2024): one series drawn six ways, built up through time."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from edmviz.basics.text import fixed, num, when
from edmviz.core.metrics import score
from edmviz.results.fit import Fit
from edmviz.show.marks import diagonal, thin
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits

from .lagged_series import LaggedSeries

DIMENSIONS = range(2, 7)  # The values of E in panel (f).


def six_panels(levels: LaggedSeries, changes: LaggedSeries, predictions: Panel, row: int) -> Scene:
    """What is known at `row`. It opens on the series and its phase plane.

    `changes` holds forward differences, so its latest known value belongs to the row before.
    """
    space = levels.space
    N, Y = space.symbol(space.target), changes.space.symbol(space.target)
    known = changes.lags[0, changes.past(row - 1)]
    start, end = limits(changes.time.x)
    margin = np.full(len(known), start - 0.01 * (end - start))
    column = Mark("points", "data", margin, known, label="", key="column", size=0.7)
    differences = changes.against_time(f"(c) Its changes, {Y}(t) = {N}(t+1) − {N}(t)", row - 1, column)
    wider = replace(differences.x, limits=(start - 0.05 * (end - start), end))
    more = [
        replace(differences, x=wider),
        changes.phase_plane("(d) The changes with two lags, E = 2", row - 1),
        changes.three_lags("(e) With three lags, E = 3", row - 1),
        predictions,
    ]
    panels = [
        levels.against_time("(a) A series through time…", row),
        levels.phase_plane("(b) …is a shape, drawn against its own past", row),
        *(replace(panel, folded=True) for panel in more),
    ]
    value, change = levels.lags[0, row], changes.lags[0, row - 1] if row else np.nan
    caption = f"At t = {when(space.timeline.label(row))}, {N} is "
    caption += "missing" if np.isnan(value) else num(value)
    caption += "." if np.isnan(change) else f", a change of {num(change)}."
    caption += " In (b), the value before goes across and this value goes up."
    alt = (
        f"{N} against time and against its previous value. Further panels show its changes against time, "
        "against one lag and against two, and predicted against observed changes."
    )
    return Scene(panels, alt=alt, caption=caption)


def prediction_panel(changes: LaggedSeries, fits: Mapping[int, Fit]) -> Panel:
    """Panel (f): predicted against observed changes over the whole series, in purple for the best of the fits."""
    name = changes.space.symbol(changes.space.target)
    ends = changes.axes[0].limits or (0, 1)
    rhos = {E: score(*fit.pairs("transformed")).rho for E, fit in fits.items()}
    ranked = sorted(fits, key=lambda E: np.nan_to_num(rhos[E], nan=-1))  # The best is drawn last, on top.
    marks = [diagonal(ends)]
    for E in ranked:
        pairs = np.array(fits[E].pairs("transformed"))
        some = thin(np.arange(pairs.shape[1]), 400)
        role, label, size = "path", "other E", 1.7
        if ranked[-1] == E:
            role, label, size = "predicted", f"E = {E}", 1
        marks.append(Mark("points", role, *pairs[:, some], label=label, key=f"E={E}", size=size))
    title = "(f) Too few values to predict"
    if fits:
        title = f"(f) For E = {', '.join(map(str, rhos))}: ρ = {', '.join(map(fixed, rhos.values()))}"
    return Panel(title, Axis(f"observed {name}", ends), Axis(f"predicted {name}", ends), marks, equal=True)
