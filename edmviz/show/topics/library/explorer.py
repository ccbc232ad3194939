"""The library explorer."""

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from edmviz import data as datasets
from edmviz.basics.arrays import Table
from edmviz.basics.checks import whole
from edmviz.basics.errors import DataError, listing
from edmviz.core import library as core
from edmviz.core.state import StateSpace
from edmviz.inputs.cv import DEFAULT, Forward, LeaveOneOut, Rule, library_at, library_of
from edmviz.inputs.embedding import embed, own_lags, spacing
from edmviz.show.explorer.controls import Control, menu, offer, slider
from edmviz.show.explorer.focal import TimeExplorer, default_E
from edmviz.show.scene import Scene
from edmviz.show.views import EXPLORERS

from .picture import library_scene

RULES: dict[str, Rule] = {
    "target (Edwards et al.)": DEFAULT,
    "strict": LeaveOneOut("strict"),
    "self (rEDM, pyEDM)": LeaveOneOut("self"),
    "none": LeaveOneOut("none"),
    "within 5 steps": LeaveOneOut(5),
}
LARGEST_E = 10


@EXPLORERS.of(StateSpace)
class Library(TimeExplorer):
    """Which rows a prediction may learn from: how many, for each E and t*, and why the others may not.

    Args:
        subject: A state space, or a series with options for `embed`. By default, the first 50 years of the
            simulated salmon, differenced as in Figure 4 of Edwards et al. (2024).
        t: The first focal time shown.
        T: How many time steps to use at first, counting from the start of the series.
        cv: The first exclusion rule shown.
    """

    interval = 400

    def __init__(
        self,
        subject: Table | StateSpace | None = None,
        *,
        t: Hashable = None,
        T: int | None = None,
        cv: Rule = DEFAULT,
        **embed_options: Any,
    ) -> None:
        if subject is None:
            subject, T = datasets.salmon(), 50 if T is None else T
            embed_options = {"transform": "forward_diff"} | embed_options
        if not isinstance(subject, StateSpace):
            subject = embed(subject, **default_E(2, embed_options))
        elif embed_options:
            raise DataError(f"This is already a state space. Give {listing(embed_options)} to embed instead.")
        self.space, self.timeline = subject, subject.timeline
        self._libraries = lru_cache(32)(self._count)
        length = self._length_slider(T, cv)
        rules = RULES | {"past only": Forward(self.timeline.label(0))}
        if cv not in rules.values():
            rules[str(cv)] = cv
        libraries = self._libraries(length.value, cv)
        library = libraries.get(subject.E) or library_of(self._first_steps(length.value), cv)
        times = self.timeline.labels(library.focal).tolist()
        t = times[len(times) // 3] if t is None else self.timeline.label(library_at(library, t).focal[0])
        if t not in times:
            raise DataError(f"Nothing is known after {listing([t])}. Try t={listing(times[-1:])} or earlier.")
        dimension = {"E": slider("E", list(libraries), subject.E)} if spacing(subject) else {}
        focal = slider("focal time t*", times, t)
        super().__init__(t=focal, **dimension, T=length, cv=menu("exclude", rules, cv))

    def _length_slider(self, T: int | None, cv: Rule) -> Control:
        """From the shortest series that has two times to predict from, to the whole."""
        space, length = self.space, len(self.timeline)
        two_rows = library_of(space, cv).focal[:2].max() + max(0, space.ahead) + 1
        shortest = min(length, max(10, two_rows, 3 * space.removal.period if space.removal else 0))
        T = length if T is None else whole("T", T)
        if not shortest <= T <= length:
            raise DataError(f"T must be from {shortest} to {length}, the length of the series; got {T}.")
        lengths = np.union1d(np.geomspace(shortest, length, 500).round().astype(int), [T])
        return slider("length T", lengths.tolist(), T)

    def _first_steps(self, T: int) -> StateSpace:
        """The space with every later observation blank, which is the same as a shorter series."""
        kept = np.arange(len(self.timeline)) < T
        values = {name: np.where(kept, column, np.nan) for name, column in self.space.values.items()}
        return replace(self.space, values=values)

    def _count(self, T: int, cv: Rule) -> dict[int, core.Library]:
        """The library for each E that has a time to predict from."""
        space, tau, found = self._first_steps(T), spacing(self.space), {}
        for E in range(1, max(LARGEST_E, space.E) + 1) if tau else [space.E]:
            varied = replace(space, coordinates=own_lags(space.target, E, tau)) if tau else space
            with suppress(DataError):  # A season changes no library, and the early past is too short for one.
                found[E] = replace(library_of(replace(varied, removal=None), cv), space=varied)
        if not found:
            raise DataError(f"With T = {T}, {cv} leaves no time to predict from. Raise T.")
        return found

    def adjust(self) -> None:
        libraries = self._libraries(self.settings["T"], self.settings["cv"])
        if "E" in self.controls:
            offer(self.controls["E"], list(libraries))
        focal = libraries[self.settings.get("E", self.space.E)].focal
        offer(self.controls["t"], self.timeline.labels(focal).tolist())

    def scene(self, t: Hashable, T: int, cv: Rule, E: int | None = None) -> Scene:
        return library_scene(self._libraries(T, cv), E or self.space.E, self.timeline.row(t), T)
