"""Several methods on the same data: where each one misses, and its error beside the baselines'."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from edmviz.basics.text import fixed, num
from edmviz.results.fit import Fit
from edmviz.show.marks import hover, thin, whiskers
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits
from edmviz.show.topics.fit.picture import error_bars


def side_by_side(fits: Mapping[str, Fit], note: str, top: float) -> Scene:
    """Each fit's held-out predictions, folded for all but the best, and their errors. They share a space and `cv`."""
    first = next(iter(fits.values()))
    errors, naive = {name: fit.skill.mae for name, fit in fits.items()}, first.baselines["mae"]
    top = max(top, *errors.values(), *naive)
    bars = error_bars({**errors, **naive}, str(first.space.target), top, models=len(fits))
    best = min(errors, key=lambda name: errors[name])
    heights = limits(first.space.y, *(fit.pairs("transformed")[1] for fit in fits.values()), pad=0.08)
    misses = [replace(miss_panel(name, fit, heights), folded=name != best) for name, fit in fits.items()]
    misses.sort(key=lambda panel: panel.folded)
    title = f"No method clearly beats {naive.idxmin()}"
    if errors[best] < 0.995 * naive.min():
        title = f"{best} is {1 - errors[best] / naive.min():.0%} below the best baseline"
    return Scene(
        [*misses, replace(bars, title=title)],
        alt=f"Held-out predictions of {', '.join(fits)} joined to what happened, and their errors beside baselines.",
        caption=f"{first.skill.n} predictions, tested by {first.cv}. {note}",
        height=350,
    )


def miss_panel(name: str, fit: Fit, heights: tuple[float, float]) -> Panel:
    """Each prediction joined to its outcome, against the first coordinate, on the modelled scale."""
    space, places = fit.space, thin(np.arange(fit.skill.n), 500)
    rows, (observed, predicted) = fit.library.focal[places], np.array(fit.pairs("transformed"))[:, places]
    x = space.X[rows, 0]

    marks = [
        whiskers("path", x, np.column_stack([observed, predicted]), size=2),
        Mark("points", "data", x, observed, label="observed", size=1.2, text=hover(space.timeline, rows)),
        Mark("points", "predicted", x, predicted, label=name, size=1.1),
    ]
    across = Axis(space.names[0], limits(space.modelled[space.coordinates[0].column]))
    title = f"{name} misses by {num(fit.skill.mae)} on average (ρ = {fixed(fit.skill.rho)})"
    return Panel(title, across, Axis(space.outcome_name, heights), marks)
