"""The simplex explorer."""

from collections.abc import Hashable
from dataclasses import replace
from functools import cache
from typing import Any

from edmviz.inputs.embedding import own_lags, spacing, vary
from edmviz.results.fit import Fit
from edmviz.results.simplex import SimplexFit
from edmviz.show.explorer.controls import slider, tick
from edmviz.show.explorer.focal import FocalExplorer, as_fit, focal_slider
from edmviz.show.scene import Scene
from edmviz.show.views import EXPLORERS, Subject
from edmviz.studies.scans import largest_E

from .picture import FOCAL, TRUTH, simplex_step


@EXPLORERS.of(SimplexFit)
class Simplex(FocalExplorer):
    """One simplex prediction, step by step. Click a point, or move the slider, to choose t*.

    Args:
        subject: A simplex fit, a state space, or a series with options for `embed`.
        t: The first focal time shown.
        step: The first step shown, from 1 (the focal point alone) to 7 (all). By default it starts at 1,
            but shows the whole prediction from a time `t` that is asked for.
    """

    plays, interval = "step", 1500

    def __init__(
        self, subject: Subject = None, *, t: Hashable = None, step: int | None = None, **embed_options: Any
    ) -> None:
        if step is None:
            step = FOCAL if t is None else TRUTH
        first = as_fit(subject, **embed_options)
        space, tau = first.space, spacing(first.space)

        @cache
        def with_E(E: int | None) -> Fit:
            if E is None or space.E == E:
                return first
            return replace(first, space=vary(space, coordinates=own_lags(space.target, E, tau or 1)))

        self._fits = with_E
        dimension = {"E": slider("E", range(1, max(space.E, largest_E(space)) + 1), space.E)} if tau else {}
        super().__init__(
            t=focal_slider(first, t),
            step=slider("step", range(FOCAL, TRUTH + 1), step),
            **dimension,
            zoom=tick("zoom on the neighbours"),
        )

    def fit(self) -> Fit:
        return self._fits(self.settings.get("E"))

    def scene(self, t: Hashable, step: int, zoom: bool, E: int | None = None) -> Scene:
        return simplex_step(self.fit().trace(t), step, zoom=zoom)
