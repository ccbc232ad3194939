"""The attractor explorer."""

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from edmviz import data as datasets
from edmviz.basics.arrays import Table
from edmviz.basics.checks import whole
from edmviz.basics.errors import DataError
from edmviz.core.simplex import Simplex
from edmviz.core.state import StateSpace
from edmviz.inputs.cv import DEFAULT
from edmviz.inputs.embedding import embed, own_lags, vary
from edmviz.inputs.tables import Names
from edmviz.results.fit import Fit
from edmviz.show.explorer.controls import Control, menu, slider
from edmviz.show.explorer.focal import TimeExplorer
from edmviz.show.marks import thin
from edmviz.show.scene import Panel, Scene
from edmviz.show.views import EXPLORERS, SERIES
from edmviz.times.calendar import Step
from edmviz.times.timeline import Timeline

from .lagged_series import LaggedSeries
from .picture import DIMENSIONS, prediction_panel, six_panels


def phase_space(series: Table | None, **options: Any) -> StateSpace:
    """The phase plane of a series; with none, of the simulated salmon."""
    return embed(datasets.salmon() if series is None else series, E=2, **options)


def time_slider(timeline: Timeline, t: Hashable, last: int, description: str = "time t") -> Control:
    """A slider over the times up to row `last`, set to `t` or to its end. A long series gets fewer stops."""
    row = last if t is None else timeline.row(t)
    rows = np.union1d(thin(np.arange(len(timeline))), [row, last])
    return slider(description, timeline.labels(rows[rows <= max(row, last)]).tolist(), timeline.label(row))


@EXPLORERS.of(*SERIES)
class Attractor(TimeExplorer):
    """A series turning into an attractor: the six panels of Figure 1 in Edwards et al. (2024).

    It opens on the first two. Play it, move the slider, or click a time in (a) or (c). Drag (e) to turn it.
    Panel (f) uses the whole series, and scores the changes as the paper does; `simplex` gives skill in the
    series' own units.

    Args:
        series: An array, Series or DataFrame. By default, the simulated salmon.
        t: The first time shown. By default, the last.
        E: Open panel (f) too, with the predictions for this E.
        target: The column to draw, if there are several.
        time: The column that holds the time, as in `embed`.
        group: A column naming replicates, as in `embed`.
        step: The time step, if it is not the commonest gap.
    """

    interval = 250

    def __init__(
        self,
        series: Table | None = None,
        *,
        t: Hashable = None,
        E: int | None = None,
        target: Hashable = None,
        time: Names = None,
        group: Names = None,
        step: Step | None = None,
    ) -> None:
        levels = phase_space(series, target=target, time=time, group=group, step=step)
        changes = replace(levels, transforms={levels.target: "forward_diff"})
        self.timeline = levels.timeline
        self._levels, self._changes = LaggedSeries(levels), LaggedSeries(changes)
        fits = {} if E is None else {whole("E", E): _fit(changes, E)}
        for lags in set(DIMENSIONS) - set(fits):
            with suppress(DataError):  # A short series supports only the smaller E, or none.
                fits[lags] = _fit(changes, lags)
        fits, self._asked = dict(sorted(fits.items())), E is not None
        self._predictions: dict[int | str, Panel] = {"all": prediction_panel(self._changes, fits)}
        self._predictions |= {E: prediction_panel(self._changes, {E: fit}) for E, fit in fits.items()}
        super().__init__(
            t=time_slider(self.timeline, t, len(self.timeline) - 1),
            E=menu("E in (f)", list(self._predictions), E or "all"),
        )

    def scene(self, t: Hashable, E: int | str) -> Scene:
        predictions = self._predictions[E]
        scene = six_panels(self._levels, self._changes, predictions, self.timeline.row(t))
        return replace(scene, panels=[*scene.panels[:-1], predictions]) if self._asked else scene


def _fit(changes: StateSpace, E: int) -> Fit:
    fit = Fit(vary(changes, coordinates=own_lags(changes.target, E)), DEFAULT, Simplex())
    fit.pairs()  # Raises now, if the series is too short.
    return fit
