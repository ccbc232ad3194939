"""The cross mapping explorer."""

from collections.abc import Hashable
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from edmviz import data as datasets
from edmviz.basics.arrays import Table
from edmviz.basics.errors import DataError, listing
from edmviz.inputs.cv import library_at
from edmviz.inputs.tables import prepare
from edmviz.results.fit import Fit
from edmviz.results.trace import trace_of
from edmviz.show.explorer.controls import menu, offer, slider
from edmviz.show.explorer.focal import FocalExplorer, focal_slider
from edmviz.show.scene import Scene
from edmviz.show.views import EXPLORERS
from edmviz.studies.crossmap import CrossMap, ccm

from .picture import cross_mapping, directions, question
from .two_series import coupling_control, two_columns


@EXPLORERS.of(CrossMap)
class CrossMapping(FocalExplorer):
    """Neighbours found in the effect's state space, lit up in the cause's; and the skill that results.

    The curves are means over random libraries, with bands from 5% to 95%. No test is run: use `ccm`.

    Args:
        subject: The result of `ccm`; or a DataFrame, with further options for `ccm` such as `E`, `time` and
            `group`. By default, two simulated species. With one effect, both directions are shown.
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
        self._subject = datasets.coupled() if subject is None else subject
        named = {"cause": cause, "effect": effect}
        if not isinstance(self._subject, CrossMap):
            self._subject, _ = prepare(self._subject, options.pop("time", None), options.pop("group", None))
            named = dict(zip(named, two_columns(self._subject, **named), strict=True))
        elif options or cause is not None or effect is not None:
            given = [*options, *(name for name, column in named.items() if column is not None)]
            raise DataError(f"This is already a cross map. Give {listing(given)} to edm.ccm instead.")
        self._options: dict[str, Any] = {"E": 2, "samples": 50, "n": 0, "rng": 0} | named | options
        self._maps = cache(self._map)
        results = self._maps(extra["coupling"].value if extra else None)
        if len(results) > 1:
            extra = {"direction": menu("ask", {question(each): i for i, each in enumerate(results)}), **extra}
        fit, sizes = results[0].fit, results[0].table.index.tolist()
        super().__init__(t=focal_slider(fit, t), size=slider("library size", sizes, sizes[-1]), **extra)

    def _map(self, coupling: float | None) -> list[CrossMap]:
        """The result in each direction."""
        if isinstance(self._subject, CrossMap):
            return directions(self._subject)
        data = self._subject if coupling is None else datasets.coupled(x_on_y=coupling)
        return directions(ccm(data, **self._options))

    def _result(self) -> CrossMap:
        return self._maps(self.settings.get("coupling"))[self.settings.get("direction", 0)]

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
        trace = trace_of(fit.method, replace(library_at(fit.library, t), pool=pool))
        return cross_mapping(trace, self._maps(coupling), direction)
