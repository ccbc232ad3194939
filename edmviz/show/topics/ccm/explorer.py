"""The cross mapping explorer."""

from collections.abc import Hashable
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from edmviz import data as datasets
from edmviz.basics.arrays import Table
from edmviz.basics.errors import DataError, listing, quiet
from edmviz.results.fit import Fit
from edmviz.show.explorer.controls import menu, offer, slider
from edmviz.show.explorer.focal import FocalExplorer, focal_slider
from edmviz.show.scene import Scene
from edmviz.show.views import EXPLORERS
from edmviz.studies.crossmap import CrossMap, ccm
from edmviz.times.timeline import as_frame

from .picture import cross_mapping, lag_skill, question
from .two_series import coupling_control, two_columns


@EXPLORERS.of(CrossMap)
class CrossMapping(FocalExplorer):
    """Neighbours found in the effect's state space, lit up in the cause's; and the skill that results.

    The curves are means over random libraries, with bands from 5% to 95%. No test is run: use `ccm`.

    Args:
        subject: The result of `ccm`, shown in its own direction; or a DataFrame, shown in both, with
            further options for `ccm` such as `E`. By default, two simulated species.
        cause: The column first asked about as a cause. Needed if there are more than two.
        effect: The other column.
        coupling: The first effect of x on y shown, for the simulated species only.
        t: The first focal time shown.
    """

    plays, interval = "size", 700

    def __init__(
        self,
        subject: Table | CrossMap | None = None,
        *,
        cause: Hashable = None,
        effect: Hashable = None,
        coupling: float | None = None,
        t: Hashable = None,
        **options: Any,
    ) -> None:
        extra = coupling_control(subject, coupling)
        self._subject, named = subject, {"cause": cause, "effect": effect}
        self._options: dict[str, Any] = {"E": 2, "samples": 50, "n": 0, "rng": 0} | options
        if not isinstance(subject, CrossMap):
            frame = as_frame(datasets.coupled() if subject is None else subject)
            self._columns = two_columns(frame, options.get("group"), **named)
        elif given := [*options, *(name for name, column in named.items() if column is not None)]:
            raise DataError(f"This is already a cross map. Give {listing(given)} to edm.ccm instead.")
        self._maps = cache(self._map)
        results, _ = self._maps(extra["coupling"].value if extra else None)
        if len(results) > 1:
            extra = {"direction": menu("ask", {question(each): i for i, each in enumerate(results)}), **extra}
        fit, sizes = results[0].fit, results[0].table.index.tolist()
        super().__init__(t=focal_slider(fit, t), size=slider("library size", sizes, sizes[-1]), **extra)

    def _map(self, coupling: float | None) -> tuple[list[CrossMap], list[pd.Series]]:
        """The result in each direction, and its skill by lag."""
        if isinstance(self._subject, CrossMap):
            return [self._subject], [lag_skill(self._subject)]
        data = self._subject if coupling is None else datasets.coupled(x_on_y=coupling)
        one, other = self._columns
        results = [ccm(data, cause=one, effect=other, **self._options)]
        with quiet():  # Once is enough to hear of a shared trend.
            results.append(ccm(data, cause=other, effect=one, **self._options))
        return results, [*map(lag_skill, results)]

    def _result(self) -> CrossMap:
        return self._maps(self.settings.get("coupling"))[0][self.settings.get("direction", 0)]

    def fit(self) -> Fit:
        return self._result().fit

    def adjust(self) -> None:
        self.timeline = self.fit().space.timeline
        offer(self.controls["t"], self.timeline.labels(self.fit().library.focal).tolist())
        offer(self.controls["size"], self._result().table.index.tolist())

    def scene(self, t: Hashable, size: int, direction: int = 0, coupling: float | None = None) -> Scene:
        fit = self.fit()
        # One fixed order, so that a larger library holds every smaller one.
        pool = np.sort(np.random.default_rng(0).permutation(fit.library.pool)[:size])
        trace = fit.method.trace(replace(fit.library.at(t), pool=pool))
        return cross_mapping(trace, *self._maps(coupling), direction)
