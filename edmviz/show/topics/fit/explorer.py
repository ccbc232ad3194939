"""The explorer for any fit that has none of its own."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from math import isnan

from edmviz import data as datasets
from edmviz.basics.errors import DataError
from edmviz.basics.text import num, when
from edmviz.core.library import Library
from edmviz.results.fit import Fit
from edmviz.show.explorer.focal import TimeExplorer, focal_slider
from edmviz.show.scene import Scene
from edmviz.show.verbs import explain
from edmviz.show.views import EXPLORERS
from edmviz.studies.choice import AverageTrace, Candidate, Choice
from edmviz.studies.multiview import multiview


@dataclass(frozen=True)
class _Remembered(Choice):
    """A choice that ranks the candidates once for each run of focal rows. It serves one fit only."""

    rankings: dict[bytes, list[tuple[Candidate, float]]] = field(default_factory=dict, compare=False)

    def ranking(self, stage: Library) -> list[tuple[Candidate, float]]:
        if (key := stage.focal.tobytes()) not in self.rankings:
            self.rankings[key] = super().ranking(stage)
        return self.rankings[key]


@EXPLORERS.of(Fit)
class Prediction(TimeExplorer):
    """The picture from `explain`, at any focal time. Click a point, or move the slider, to choose t*.

    Args:
        fit: Any fit, such as the result of `multiview` or of a scan's `nested`. By default, multiview on
            a simulated stock and three months' temperatures.
        t: The first focal time shown.
    """

    interval = 700

    def __init__(self, fit: Fit | None = None, *, t: Hashable = None) -> None:
        if fit is None:
            stock = datasets.driven_stock()[["recruits", "apr", "may", "jun"]]
            fit = multiview(stock, target="recruits", E=2)
        if not isinstance(fit, Fit):
            raise DataError(
                f"This explorer opens a fit; got a {type(fit).__name__}. Make one first, as in "
                "edm.multiview(data, target=..., E=2)."
            )
        if type(fit.method) is Choice:
            fit = replace(fit, method=_Remembered(**vars(fit.method)))
        self._fit, self.timeline = fit, fit.space.timeline
        self._scenes = lru_cache(256)(self._scene)
        super().__init__(t=focal_slider(fit, t))

    def fit(self) -> Fit:
        """The fit on show."""
        return self._fit

    def scene(self, t: Hashable) -> Scene:
        return self._scenes(t)

    def _scene(self, t: Hashable) -> Scene:
        trace, method = self._fit.trace(t), self._fit.method
        outcome = f"What happened was {num(trace.observed)}."
        if isnan(trace.observed):
            outcome = "That is not known yet."
        caption = (
            f"From t* = {when(trace.focal)}, the predicted {trace.library.space.target} at {when(trace.time)} "
            f"is {num(trace.predicted)}. {outcome}"
        )
        if isinstance(method, Choice) and not isinstance(trace, AverageTrace):
            stages = (stage for stage in method.stages(self._fit.library) if trace.row in stage.focal)
            chosen = method.choose(next(stages, trace.library))[0]
            caption += f" The choice for this time ({method}) is {chosen.label}."
        return replace(explain(self._fit, trace.focal).scene, caption=caption)
