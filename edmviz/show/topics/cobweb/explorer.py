"""The two cobweb explorers."""

from collections.abc import Hashable
from dataclasses import replace
from functools import cache

import numpy as np

from edmviz.basics.arrays import Seed, Table
from edmviz.basics.checks import generator, number, one_of
from edmviz.basics.errors import DataError
from edmviz.inputs.tables import Names
from edmviz.show.explorer.base import Explorer
from edmviz.show.explorer.controls import menu, offer, slider, tick
from edmviz.show.explorer.focal import TimeExplorer
from edmviz.show.scene import Scene
from edmviz.show.topics.attractor.explorer import phase_space, time_slider
from edmviz.show.topics.attractor.lagged_series import LaggedSeries
from edmviz.times.calendar import Step

from .picture import MAPS, RATES, STEPS, Map, data_cobweb, map_cobweb


def _rates(model: Map, r: float | None) -> list[float]:
    """A map's growth rates, with `r` in place of the nearest. Every map has as many, to share a slider."""
    rates = np.linspace(*model.rates, RATES).round(2)
    if r is not None:
        rates[np.abs(rates - r).argmin()] = r
    return rates.tolist()


class Cobweb(Explorer):
    """The classic cobweb on a known rule, beside its series and its bifurcation diagram.

    Args:
        model: "logistic" or "Ricker". For a series of your own, use `DataCobweb`.
        r: The growth rate: 2 to 4 for the logistic map, 1.5 to 3.5 for Ricker's. By default, a chaotic one.
        start: The first population size, from 0.01 to 0.99.
        step: How many steps are shown at first, up to 40.
        twin: Also draw a series that starts 0.001 higher.
    """

    plays, interval = "step", 500

    def __init__(
        self,
        model: str = "logistic",
        *,
        r: float | None = None,
        start: float = 0.1,
        step: int = 1,
        twin: bool = False,
    ) -> None:
        if not isinstance(model, str):
            raise DataError(
                "Cobweb draws a known rule, 'logistic' or 'Ricker'. For a series, use DataCobweb."
            )
        model = one_of("model", "Ricker" if model == "ricker" else model, MAPS)
        r = number("r", MAPS[model].chaotic if r is None else r, *MAPS[model].rates)
        start = number("start", start, 0.01, 0.99)
        self._rates = {name: _rates(each, r if name == model else None) for name, each in MAPS.items()}
        super().__init__(
            model=menu("rule", list(MAPS), model),
            r=slider("growth rate r", self._rates[model], r),
            start=slider("start", sorted({start, *(i / 20 for i in range(1, 20))}), start),
            step=slider("step", range(1, STEPS + 1), one_of("step", step, range(1, STEPS + 1))),
            twin=tick("add a twin", bool(twin)),
        )

    def adjust(self) -> None:
        offer(self.controls["r"], self._rates[self.controls["model"].value])

    def scene(self, model: str, r: float, start: float, step: int, twin: bool) -> Scene:
        return map_cobweb(MAPS[model], r, start, step, twin=twin)


class DataCobweb(TimeExplorer):
    """The clockwise cobweb of Edwards et al. (2024): no rule, only the data. Click the series to choose t.

    Args:
        series: An array, Series or DataFrame. By default, the simulated salmon.
        transform: What is drawn first: "forward_diff" (the paper's changes), None (the values) or "log".
        t: The first time shown. By default, the last that has a change.
        target: The column to draw, if there are several.
        time: The column that holds the time, as in `embed`.
        group: A column naming replicates, as in `embed`.
        step: The time step, if it is not the commonest gap.
        rng: Seeds the shuffle.
    """

    interval = 700

    def __init__(
        self,
        series: Table | None = None,
        *,
        transform: str | None = "forward_diff",
        t: Hashable = None,
        target: Hashable = None,
        time: Names = None,
        group: Names = None,
        step: Step | None = None,
        rng: Seed = 0,
    ) -> None:
        views = {"changes": "forward_diff", "values": None, "logs": "log"}
        one_of("transform", transform, views.values())
        space = phase_space(series, target=target, time=time, group=group, step=step, transform=transform)
        values = space.values[space.target]
        if np.nanmin(values) <= 0:
            del views["logs"]
        mixed, known = values.copy(), ~np.isnan(values)
        mixed[known] = generator(rng).permutation(values[known])
        self.timeline = space.timeline

        @cache
        def drawn(view: str, shuffle: bool) -> LaggedSeries:
            record = {space.target: mixed if shuffle else values}
            return LaggedSeries(replace(space, values=record, transforms={space.target: views[view]}))

        self._series = drawn
        super().__init__(
            t=time_slider(self.timeline, t, len(self.timeline) - 1 - space.lead),
            view=menu("draw the", list(views), next(name for name in views if views[name] == transform)),
            shuffle=tick("shuffle the times"),
        )

    def scene(self, t: Hashable, view: str, shuffle: bool) -> Scene:
        return data_cobweb(self._series(view, shuffle), self.timeline.row(t), shuffled=shuffle)
