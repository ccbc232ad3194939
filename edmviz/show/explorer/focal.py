"""What explorers of one prediction share: a focal time, chosen by slider or by click."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from edmviz.basics.errors import DataError, listing
from edmviz.core.simplex import Simplex
from edmviz.core.state import StateSpace
from edmviz.data.simulate import ricker, salmon
from edmviz.inputs.cv import DEFAULT, library_at
from edmviz.inputs.embedding import embed
from edmviz.results.fit import Fit
from edmviz.results.forecast import starts
from edmviz.show.explorer.controls import Control
from edmviz.show.views import Subject
from edmviz.times.timeline import Timeline

from .base import Explorer
from .controls import offer, slider


def focal_times(fit: Fit) -> list[Hashable]:
    """Every time that a fit predicts from, with the start of its forecast."""
    rows = fit.library.focal
    if fit.space.horizon > 0 and fit.space.timeline.groups is None:
        rows = np.union1d(rows, [starts(fit.space)[0][0]])
    return fit.space.timeline.labels(rows).tolist()


def focal_slider(fit: Fit, t: Hashable = None) -> Control:
    """A slider over the focal times. By default it starts at a point away from the crowd."""
    space, rows = fit.space, fit.library.focal
    if t is None:
        away = np.abs(space.X[rows, 0] - np.median(space.X[rows, 0]))
        row = rows[np.argsort(away, kind="stable")[int(0.9 * (len(rows) - 1))]]
    else:
        row = library_at(fit.library, t).focal[0]
    return slider("focal time t*", focal_times(fit), space.timeline.label(row))


class TimeExplorer(Explorer):
    """An explorer whose marks' ids are rows of `timeline`, so that a click sets the control `t`."""

    plays = "t"
    timeline: Timeline

    def clicked(self, point: int) -> None:
        time = self.timeline.label(point)
        if "t" in self.controls and time in self._offered("t"):
            self.set(t=time)


class FocalExplorer(TimeExplorer):
    """An explorer of one prediction, whose control `t` offers the focal times of its fit."""

    def fit(self) -> Fit:
        """The fit for the controls as they stand. It should be cached."""
        raise NotImplementedError

    def adjust(self) -> None:
        self.timeline = self.fit().space.timeline
        offer(self.controls["t"], focal_times(self.fit()))


def default_E(E: int, embed_options: dict[str, Any]) -> dict[str, Any]:
    """Options for `embed`, with this E unless they choose the coordinates themselves."""
    return embed_options if "lags" in embed_options else {"E": E} | embed_options


def or_ricker(
    subject: Subject, options: dict[str, Any], E: int, **stock: Any
) -> tuple[Subject, dict[str, Any]]:
    """A subject and its options for `embed`. Given none, a noisy Ricker stock, by default with this E."""
    if subject is None:
        return ricker(noise=0.1, **stock), default_E(E, options)
    return subject, options


def as_fit(subject: Subject, **embed_options: Any) -> Fit:
    """A fit as it is; or simplex on a state space, a series or, given nothing, the salmon's changes."""
    if isinstance(subject, Fit | StateSpace) and embed_options:
        raise DataError(f"This is already embedded. Give {listing(embed_options)} to edm.embed instead.")
    if isinstance(subject, Fit):
        return subject
    if subject is None:
        subject, embed_options = salmon(), {"transform": "diff"} | embed_options
    if not isinstance(subject, StateSpace):
        subject = embed(subject, **default_E(2, embed_options))
    return Fit(subject, DEFAULT, Simplex())
