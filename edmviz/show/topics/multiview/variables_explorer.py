"""The many-variables explorer."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from functools import cache
from itertools import compress
from typing import Any

import numpy as np

from edmviz import data as datasets
from edmviz.basics.arrays import Table
from edmviz.basics.checks import names_of, one_of, whole
from edmviz.basics.errors import DataError
from edmviz.basics.text import when
from edmviz.core.simplex import Simplex
from edmviz.core.state import StateSpace
from edmviz.inputs.cv import DEFAULT, LeaveOneOut, Rule, library_at, library_of
from edmviz.inputs.embedding import embed, own_lags, target_of
from edmviz.inputs.tables import measured, prepare
from edmviz.results.fit import Done, Fit
from edmviz.show.explorer.controls import slider, tick
from edmviz.show.explorer.focal import TimeExplorer
from edmviz.show.scene import Scene

from .variables_picture import many_variables

MOST_TICKS = 16


class ManyVariables(TimeExplorer):
    """Tick coordinates on and off, and see whether paths that meet in the state space go on together.

    Every set of coordinates is standardised, and scored on the same times.

    Args:
        data: A DataFrame, with further options for `embed`. Its `lags` says which coordinates are on
            offer: by default two lags of the target and the latest value of each other column. With no
            data, the Lorenz system, in which x is predicted 10 steps ahead.
        target: The column to predict.
        ticked: The coordinates ticked at first, by name, such as ["x(t)", "z(t)"]. By default, the first two.
        t: The first focal time shown. By default, the one that those coordinates predict worst.
        cv: Which rows each prediction may use. By default, leave-one-out.
    """

    def __init__(
        self,
        data: Table | None = None,
        *,
        target: Hashable = None,
        ticked: Iterable[str] | str | None = None,
        t: Hashable = None,
        cv: Rule | None = None,
        **embed_options: Any,
    ) -> None:
        if data is None:
            data = datasets.lorenz(1000)
            target, cv = target or "x", cv or LeaveOneOut(exclude=10)
            if not embed_options.keys() & {"lags", "E", "tau"}:
                embed_options["lags"] = {"x": [0, 4, 8], "y": [0], "z": [0]}
                if ticked is None and "transform" not in embed_options:
                    ticked = ["x(t)", "z(t)"]
            embed_options.setdefault("horizon", 10)
        space = _on_offer(data, target, **embed_options)
        names = space.names[:2] if ticked is None else names_of("ticked", ticked)
        names = [one_of("coordinate", str(name).replace("(t-", "(t−"), space.names) for name in names]
        self._cv, self._fits = cv or DEFAULT, cache(self._fit)
        self._library = library = library_of(space, self._cv)
        first = self._fits(tuple(name in names for name in space.names))
        self.timeline = timeline = space.timeline
        worst = library.focal[np.abs(np.subtract(*first.pairs())).argmax()]
        row = worst if t is None else timeline.row(t)
        if row not in library.focal:
            library_at(library, t)  # It names the cause, unless only the outcome is missing.
            raise DataError(
                f"What followed {when(t)} is not known, so it cannot be compared. Choose an earlier t."
            )
        super().__init__(
            **{name: tick(name, name in names) for name in space.names},
            t=slider("focal time t*", timeline.labels(library.focal).tolist(), timeline.label(row)),
        )

    def _fit(self, ticks: tuple[bool, ...]) -> Fit:
        if not any(ticks):
            raise DataError("A state space needs at least one coordinate. Tick one.")
        whole_space = self._library.space
        space = replace(whole_space, coordinates=tuple(compress(whole_space.coordinates, ticks)))
        return Fit(space, self._cv, Simplex(), done=Done(replace(self._library, space=space)))

    def fit(self) -> Fit:
        """The fit for the coordinates that are ticked."""
        return self._fits(tuple(self.controls[name].value for name in self._library.space.names))

    def scene(self, t: Hashable, **ticks: bool) -> Scene:
        return many_variables(self.fit(), self.fit().trace(t))


def _on_offer(data: Table, target: Hashable, **options: Any) -> StateSpace:
    """The state space of every coordinate that can be ticked."""
    frame, _ = prepare(data, options.pop("time", None), options.pop("group", None))
    target = target_of(frame, target, options.get("lags"))
    if "lags" not in options:
        own = own_lags(target, options.pop("E", 2), options.pop("tau", 1))
        others = [name for name in measured(frame, numbers_only=True) if name != target]
        options["lags"] = {target: [each.lag for each in own]} | dict.fromkeys(others, 0)
    whole("horizon", options.get("horizon", 1))
    options.setdefault("scale", True)
    space = embed(frame, target=target, **options)
    if space.E > MOST_TICKS:
        raise DataError(f"{space.E} coordinates are too many to offer. Name at most {MOST_TICKS} with lags=.")
    return space
