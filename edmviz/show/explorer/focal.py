"""What explorers of one prediction share: a focal time, chosen by slider or by click."""

from typing import Any

import numpy as np

from edmviz.basics.errors import DataError, listing
from edmviz.core.rules import DEFAULT
from edmviz.core.state import StateSpace
from edmviz.data.simulate import salmon
from edmviz.inputs.embedding import embed
from edmviz.results.fit import Fit
from edmviz.results.forecast import starts

from .base import Explorer
from .controls import offer, slider


def focal_times(fit: Fit) -> list[Any]:
    """Every time that a fit predicts from, with the start of its forecast."""
    rows = fit.library.focal
    if fit.space.horizon > 0 and fit.space.timeline.groups is None:
        rows = np.union1d(rows, [starts(fit.space)[0][0]])
    return fit.space.timeline.labels(rows).tolist()


def focal_slider(fit: Fit, t: Any = None) -> Any:
    """A slider over the focal times. By default it starts at a point away from the crowd."""
    space, rows = fit.space, fit.library.focal
    if t is None:
        away = np.abs(space.X[rows, 0] - np.median(space.X[rows, 0]))
        row = rows[np.argsort(away, kind="stable")[int(0.9 * (len(rows) - 1))]]
    else:
        row = fit.library.at(t).focal[0]
    return slider("focal time t*", focal_times(fit), space.timeline.label(row))


class FocalExplorer(Explorer):
    """An explorer with a control `t`, and marks whose ids are rows of the space."""

    def fit(self) -> Fit:
        """The fit for the controls as they stand. It should be cached."""
        raise NotImplementedError

    def adjust(self) -> None:
        offer(self.controls["t"], focal_times(self.fit()))

    def clicked(self, point: int) -> None:
        if (time := self.fit().space.timeline.label(point)) in self._offered("t"):
            self.set(t=time)


def as_fit(subject: Any, method: Any, **embed_options: Any) -> Fit:
    """A fit from a fit, a state space, a series, or nothing: then the salmon's first differences."""
    if isinstance(subject, Fit | StateSpace) and embed_options:
        raise DataError(f"This is already embedded. Give {listing(embed_options)} to embed instead.")
    if isinstance(subject, Fit):
        return subject
    if subject is None:
        subject, embed_options = salmon(), {"transform": "diff"} | embed_options
    if not isinstance(subject, StateSpace):
        embed_options.setdefault("E", None if "lags" in embed_options else 2)
        subject = embed(subject, **embed_options)
    return Fit(subject, DEFAULT, method)
