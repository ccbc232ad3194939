"""Simplex, the S-map and a Gaussian process on the same data."""

from functools import cache
from typing import Any

import numpy as np

from edmviz.core.gp import GP, overlaps
from edmviz.core.simplex import Simplex
from edmviz.core.smap import SMap
from edmviz.core.state import StateSpace
from edmviz.inputs.cv import DEFAULT, Forward, Rule
from edmviz.inputs.embedding import own_lags, spacing, vary
from edmviz.results.fit import Fit
from edmviz.show.explorer.base import Explorer
from edmviz.show.explorer.controls import menu, slider
from edmviz.show.explorer.focal import as_fit, or_ricker
from edmviz.show.scene import Scene
from edmviz.show.views import Subject
from edmviz.studies.choice import Candidate, Choice, ChosenFit
from edmviz.studies.scans import THETAS, largest_E, scan_theta

from .methods_picture import side_by_side

FORWARD_ROWS = range(24, 201)  # Fewer leave too little past to tune on, and more are slow.


def three_fits(space: StateSpace, cv: Rule) -> dict[str, Fit]:
    """The three methods, with θ tuned on the same rows as the GP's hyperparameters."""
    gp = Fit(space, cv, GP())
    gp.predictions  # noqa: B018  It refuses a series that is too long before the S-map spends time on it.
    if overlaps(gp.library):
        smap = scan_theta(space, by="mae", cv=cv).fit
    else:
        candidates = tuple(Candidate(theta, space.coordinates, SMap(theta)) for theta in THETAS)
        smap = ChosenFit(space, cv, Choice("S-map", candidates, by="mae"))
    return {"simplex": Fit(space, cv, Simplex()), "S-map": smap, "GP": gp}


class ThreeMethods(Explorer):
    """Simplex, the S-map and a Gaussian process, tested on the same times beside the baselines.

    A series of 24 to 200 usable rows starts on the true forecast test; others start on leave-one-out.

    Args:
        subject: A fit, whose space and `cv` are used; a state space; or a series with options for
            `embed`. By default, 40 years of a simulated Ricker stock with E = 4.
    """

    def __init__(self, subject: Subject = None, **embed_options: Any) -> None:
        subject, embed_options = or_ricker(subject, embed_options, E=4, T=40)
        self._space = space = as_fit(subject, **embed_options).space
        rows = np.flatnonzero(space.usable)
        # One start for every E, so that they are scored on the same times.
        middle = rows[np.argsort(space.timeline.clock[rows], kind="stable")[len(rows) // 2]]
        self._tests = {"past data only": Forward(space.timeline.label(middle)), "leave-one-out": DEFAULT}
        test = "past data only" if len(rows) in FORWARD_ROWS else "leave-one-out"
        if isinstance(subject, Fit):
            test = str(subject.cv)
            self._tests[test] = subject.cv
        controls, E = {}, None
        if spacing(space):  # The coordinates are the target's own lags, so their number can change.
            E = space.E
            controls["E"] = slider("E", range(1, max(E, largest_E(space)) + 1), E, live=False)
        self._fits = cache(self._fit)
        self._top = 1.12 * self._fits(E, test)["GP"].baselines["mae"].max()
        super().__init__(**controls, test=menu("tested by", list(self._tests), test))

    def _fit(self, E: int | None, test: str) -> dict[str, Fit]:
        space = self._space
        lags = space.coordinates if E is None else own_lags(space.target, E, spacing(space) or 1)
        return three_fits(vary(space, coordinates=lags), self._tests[test])

    def scene(self, test: str, E: int | None = None) -> Scene:
        fits = self._fits(E, test)
        if isinstance(method := fits["S-map"].method, SMap):
            note = f"θ = {method.theta:g} and the GP's settings were tuned on these same times, which flatters both."
        else:
            note = "θ and the GP's settings were tuned on the training rows alone."
        return side_by_side(fits, note, self._top)
