"""Cobwebs: the classic one on a known map, and the clockwise one of Edwards et al. (2024) on data."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats
from edmviz.basics.text import fixed, num, when
from edmviz.data import simulate
from edmviz.show.marks import diagonal, dotted
from edmviz.show.scene import Axis, Mark, Panel, Scene, broken, limits
from edmviz.show.topics.attractor.lagged_series import LaggedSeries, staircase

STEPS = 40
RATES = 201  # Growth rates across each map's range.
NUDGE = 0.001


def data_cobweb(series: LaggedSeries, row: int, *, shuffled: bool) -> Scene:
    """A series beside its phase plane, with the move that ends at `row` spelt out."""
    now, before, earlier = series.lags[:, row]
    name, time = series.space.symbol(series.space.target), when(series.space.timeline.label(row))
    if np.isnan(before + now):
        caption = f"At t = {time} there is no point: it needs this value of {name} and the one before."
    elif np.isnan(earlier):
        caption = f"At t = {time} the path starts, at ({num(before)}, {num(now)})."
    else:
        across = {1: "move right to", 0: "stay on", -1: "move left to"}[np.sign(before - earlier)]
        then = {1: "go up to", 0: "stay at", -1: "go down to"}[np.sign(now - before)]
        caption = (
            f"From ({num(earlier)}, {num(before)}) {across} the 1:1 line: the old height becomes the "
            f"new position across. Then {then} {num(now)}, the value of {name} at t = {time}."
        )
    panels = [
        series.against_time("The series, shuffled" if shuffled else "The series", row),
        series.phase_plane("Across to the 1:1 line, then to the next value", row),
    ]
    alt = f"{name} against time, and against its previous value with a clockwise cobweb joining the points."
    return Scene(panels, alt=alt, caption=caption)


@dataclass(frozen=True, eq=False)
class Map:
    """A rule for next year's population, with the range of growth rates worth showing."""

    rule: Callable[..., Floats]  # Of populations and growth rates.
    simulate: Callable[..., pd.Series]
    formula: str
    rates: tuple[float, float]
    chaotic: float  # One rate at which it is.
    top: float

    @cached_property
    def long_run(self) -> Mark:
        """The bifurcation diagram: above each growth rate, strokes over the values it goes on visiting."""
        rates, cells = np.linspace(*self.rates, RATES), 150
        x, visited = np.full(RATES, 0.41), np.zeros((RATES, cells), dtype=int)
        for step in range(3000):
            x = self.rule(x, rates)
            if step >= 1000:
                visited[np.arange(RATES), np.minimum(x / self.top * cells, cells - 1).astype(int)] = 1
        rate, edge = np.nonzero(np.diff(visited, prepend=0, append=0))
        ends = (broken(values.reshape(-1, 2)) for values in (rates[rate], edge * self.top / cells))
        return Mark("line", "library", *ends, label="", size=4.8)


MAPS = {
    "logistic": Map(simulate.logistic_map, simulate.logistic, "r·N·(1 − N)", (2, 4), 3.8, 1),
    "Ricker": Map(simulate.ricker_map, simulate.ricker, "N·exp(r·(1 − N))", (1.5, 3.5), 3.0, 3.5),
}


def map_cobweb(model: Map, r: float, start: float, step: int, *, twin: bool) -> Scene:
    """`step` turns of a map from `start`; with `twin`, a second series that starts `NUDGE` higher."""
    values, other = (model.simulate(step + 1, r=r, x0=x0).to_numpy() for x0 in (start, start + NUDGE))
    ends, times = limits(0, model.top, pad=0.03), np.arange(step + 1)
    grid = np.linspace(0, model.top, 141)
    x, y = staircase(values[:-1], values[1:])
    y[0] = 0
    downslope = (0.8 * model.top, 0.55 * model.top)
    web = [
        diagonal(ends, "1:1 line"),
        Mark("line", "library", x, y, label=""),
        Mark("line", "rule", grid, model.rule(grid, r), label="the rule", label_at=downslope),
        Mark("line", "focal", x[-3:], y[-3:], label="", key="move", size=0.8),
        Mark("points", "focal", values[-2], values[-1], label=""),
    ]
    series = [
        Mark("line", "second", times, other, label="twin", label_at=(step, other[-1])).hidden(not twin),
        *dotted("data", times, values),
        Mark("points", "focal", step, values[-1], label=""),
    ]
    taller = (ends[0], 1.14 * model.top)  # Room for the label, above the diagram.
    here = [
        model.long_run,
        Mark("line", "setting", [r, r], taller, label=f"r = {r:g}", label_at=(r, 1.07 * model.top)),
    ]
    now, rates = Axis("N(t)", ends), Axis("growth rate r", limits(model.rates, pad=0.02))
    finding = "In the long run, a larger r gives cycles and then chaos"
    panels = [
        Panel(f"Up to {model.formula}, then across", Axis("N(t−1)", ends), now, web, equal=True),
        Panel("Each height is the next value of the series", Axis("time t", limits(0, STEPS)), now, series),
        Panel(finding, rates, Axis("N", taller), here, span=2, folded=True),
    ]
    caption = f"With r = {r:g}, step {step} takes N from {fixed(values[-2], 3)} to {fixed(values[-1], 3)}."
    if twin:
        caption += f" The twin started {NUDGE} away, and is now {fixed(abs(other[-1] - values[-1]), 3)} away."
    alt = f"A cobweb between {model.formula} and the 1:1 line, its series, and the bifurcation diagram."
    return Scene(panels, alt=alt, caption=caption, height=320)
