"""The Gaussian process explorer: from the prior to the fit, one point at a time."""

from collections.abc import Hashable
from dataclasses import replace
from functools import lru_cache
from typing import Any

from edmviz.basics.checks import number, whole
from edmviz.core.gp import GP, Posterior
from edmviz.core.hierarchical import HierarchicalGP
from edmviz.core.kernel import Hyper
from edmviz.core.state import StateSpace
from edmviz.inputs.cv import DEFAULT, LeaveOneOut, Rule
from edmviz.results.gp_fit import GPFit
from edmviz.show.explorer.controls import Control, menu, slider
from edmviz.show.explorer.focal import TimeExplorer, as_fit, focal_slider, or_ricker
from edmviz.show.scene import Scene
from edmviz.show.views import EXPLORERS, Subject

from .picture import learning, relevance

STEPS = (1.5, 2, 3, 5, 10)
FACTORS = {f"÷ {k:g}": 1 / k for k in reversed(STEPS)} | {"fitted": 1} | {f"× {k:g}": k for k in STEPS}
QUICK = 300  # With more rows than this, sliders act on release.


def left_out_in_turn(cv: Rule) -> Rule:
    """The test of a GP that is on show: this one, if it leaves out each row in turn, or else the usual one."""
    return cv if isinstance(cv, LeaveOneOut) and cv.exclude != "none" else DEFAULT


def coordinate_menu(description: str, space: StateSpace, model: Posterior) -> Control:
    """A menu of the coordinates, set to the most relevant."""
    return menu(description, {name: j for j, name in enumerate(space.names)}, int(relevance(model).argmax()))


@EXPLORERS.of(GPFit)
class GaussianProcess(TimeExplorer):
    """A Gaussian process learning its curve point by point, with its length scale and noise on sliders.

    The settings marked "fitted", and the prior's mean, come from all the points. With several coordinates
    the picture is a slice: one varies, and the rest are held as at t*. Click a point to slice through it.

    Args:
        subject: A GP fit, a state space, or a series with options for `embed`. By default, 40 years of a
            simulated Ricker stock with E = 1.
        points: How many points it has seen at first; 0 is the prior. By default, all.
        t: The focal time to mark, and to slice through.
    """

    plays, interval = "points", 500

    def __init__(
        self, subject: Subject = None, *, points: int | None = None, t: Hashable = None, **embed_options: Any
    ) -> None:
        subject, embed_options = or_ricker(subject, embed_options, E=1, T=40)
        given = as_fit(subject, **embed_options)
        space, method = given.space, given.method
        if not isinstance(method, GP) or isinstance(method, HierarchicalGP):
            method = GP()  # It draws one curve for all groups.
        self._fit = fit = GPFit(space, left_out_in_turn(given.cv), method)
        method.stages(fit.library)  # Refuses too few rows, or too many.
        self.timeline, self._tuned = space.timeline, lru_cache(16)(self._tune)
        count = len(fit.posterior.y)
        points = count if points is None else int(number("points", whole("points", points, 0), 0, count))
        live = count <= QUICK
        controls = {
            "points": slider("points seen", range(count + 1), points, live=live),
            "length": slider("length scale", FACTORS, 1, live=live),
            "noise": slider("noise", FACTORS, 1, live=live),
        }
        if space.E > 1 or t is not None:
            controls["t"] = focal_slider(fit, t)
        if space.E > 1:
            controls["along"] = coordinate_menu("slice along", space, fit.posterior)
        super().__init__(**controls)

    def _tune(self, length: float, noise: float) -> GPFit:
        phi, signal, variance = self._fit.posterior.hyper
        hyper = Hyper(phi / length**2, signal, variance * noise**2)
        return replace(self._fit, method=GP(self._fit.method.prior, hyper))

    def scene(self, points: int, length: float, noise: float, t: Hashable = None, along: int = 0) -> Scene:
        row = None if t is None else self.timeline.row(t)
        return learning(self._tuned(length, noise), self._fit.posterior, points, along, row)
