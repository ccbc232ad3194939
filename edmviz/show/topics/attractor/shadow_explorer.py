"""The shadow manifold explorer."""

from collections.abc import Hashable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from edmviz import data as datasets
from edmviz.basics.arrays import Seed, Table
from edmviz.basics.checks import generator, number, one_of, whole
from edmviz.basics.errors import DataError, listing
from edmviz.core.simplex import Simplex
from edmviz.inputs.cv import LeaveOneOut, library_at
from edmviz.inputs.embedding import embed, own_lags, vary
from edmviz.inputs.tables import Names, measured, prepare
from edmviz.results.fit import Fit
from edmviz.show.explorer.controls import menu, slider
from edmviz.show.explorer.focal import TimeExplorer
from edmviz.show.scene import Scene, limits

from .explorer import time_slider
from .shadow_picture import shadow

NOISES = (0.0, 0.05, 0.1, 0.2, 0.3, 0.5)


class ShadowManifold(TimeExplorer):
    """A system beside its reconstruction from one variable, with a neighbourhood marked in both.

    Args:
        system: A DataFrame of a system's two or three variables, or one series, whose true state space is
            then unknown and not drawn. By default, the Lorenz system.
        variable: The column recorded at first. By default, the first.
        E: The number of lags: 1, 2 or 3.
        tau: Steps between lags. By default, 4 for the Lorenz system and otherwise 1.
        noise: Observation noise added to the record, as a share of its standard deviation.
        t: The first focal time shown.
        time: The column that holds the time, as in `embed`.
        group: A column naming replicates, as in `embed`.
        rng: Seeds the noise.
    """

    def __init__(
        self,
        system: Table | None = None,
        *,
        variable: Hashable = None,
        E: int = 3,
        tau: int | None = None,
        noise: float = 0,
        t: Hashable = None,
        time: Names = None,
        group: Names = None,
        rng: Seed = 0,
    ) -> None:
        frame, _ = prepare(datasets.lorenz(1000) if system is None else system, time, group)
        if len(names := measured(frame)) > 3:
            raise DataError(
                f"Only three variables can be drawn. Pick them from {listing(map(repr, names), 20)}."
            )
        variable = names[0] if variable is None else one_of("column", variable, names)
        E, noise = one_of("drawable E of", E, [1, 2, 3]), number("noise", noise)
        usual_tau = 4 if system is None else 1
        tau = usual_tau if tau is None else whole("tau", tau)
        self._system = embed(frame, target=variable, lags=dict.fromkeys(names, 0), scale=False)
        self._truth = {name: self._system.values[name] for name in names}
        self._blur = generator(rng).standard_normal(len(self._system.timeline))
        self._fits = lru_cache(32)(self._fit)
        first = self._fits(variable, E, tau, noise)
        self.timeline = timeline = self._system.timeline
        focal = first.library.focal
        row = focal[len(focal) // 2] if t is None else library_at(first.library, t).focal[0]
        longest = min(40, max(1, len(timeline) // 10))
        super().__init__(
            t=time_slider(timeline, timeline.label(row), focal[-1], "focal time t*"),
            variable=menu("record", {str(name): name for name in names}, variable),
            E=menu("E", [1, 2, 3], E),
            tau=slider("lag τ", sorted({tau, *range(1, longest + 1)}), tau),
            noise=slider("noise", sorted({noise, *NOISES}), noise, show="{:.0%}".format),
        )

    def _fit(self, variable: Hashable, E: int, tau: int, noise: float) -> Fit:
        values = self._system.values[variable]
        record = {variable: values + noise * np.nanstd(values) * self._blur}
        recorded = replace(self._system, values=record, target=variable, transforms={})
        space = vary(recorded, coordinates=own_lags(variable, E, tau))
        rows = int(space.usable.sum())  # Times close to the focal one would be neighbours in any space.
        return Fit(space, LeaveOneOut(exclude=min(5, rows // 20)), Simplex(min(12, max(1, rows // 8))))

    def scene(self, t: Hashable, variable: Hashable, E: int, tau: int, noise: float) -> Scene:
        fit = self._fits(variable, E, tau, noise)
        focal = fit.library.focal  # A time that lacks a lag gives way to the nearest that has them all.
        row = focal[np.abs(focal - self.timeline.row(t)).argmin()]
        ends = limits(limits(self._truth[variable], pad=0.04), fit.space.values[variable], pad=0)
        return shadow(fit.trace(self.timeline.label(row)), self._truth, ends)
