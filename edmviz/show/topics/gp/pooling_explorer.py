"""The pooling explorer: one group's curve, as it borrows more or less from the others."""

from collections.abc import Hashable
from dataclasses import replace
from functools import cache
from typing import Any

from edmviz.basics.checks import one_of
from edmviz.basics.errors import quiet
from edmviz.basics.text import fixed, num
from edmviz.core.hierarchical import HierarchicalGP
from edmviz.data.ponds import ponds
from edmviz.results.gp import gp
from edmviz.results.hierarchical import HierarchicalFit
from edmviz.show.explorer.base import Explorer
from edmviz.show.explorer.controls import menu, slider
from edmviz.show.explorer.focal import as_fit, default_E
from edmviz.show.marks import best_baseline
from edmviz.show.scene import Scene
from edmviz.show.views import EXPLORERS, Subject

from .explorer import QUICK, coordinate_menu, left_out_in_turn
from .pooling_picture import BAND, borrowing_panel, error_panel

STOPS = [step / 10 for step in range(11)]


@EXPLORERS.of(HierarchicalFit)
class Pooling(Explorer):
    """One group's curve in a hierarchical GP, as its similarity to the other groups goes from 0 to 1.

    The other hyperparameters stay as fitted. With several coordinates one varies, and the rest are held at
    their means. Click a point to see its group.

    Args:
        subject: A hierarchical fit, a state space with groups, or a table with options for `embed`. By
            default, eight simulated ponds with eight years each.
        show: The group on show at first.
    """

    plays, interval = "similarity", 500

    def __init__(self, subject: Subject = None, *, show: Hashable = None, **embed_options: Any) -> None:
        if subject is None:
            subject, embed_options = ponds(), {"group": "pond"} | default_E(1, embed_options)
        given = as_fit(subject, **embed_options)
        with quiet():
            fit = given if isinstance(given, HierarchicalFit) else gp(given.space, hierarchical=True)
        assert isinstance(fit, HierarchicalFit)
        self._fit, self._tuned = replace(fit, cv=left_out_in_turn(given.cv)), cache(self._tune)
        distinct = [stop for stop in STOPS if abs(stop - fit.similarity) > 0.005]
        stops = sorted({*distinct, 0, 1, fit.similarity})
        self._errors = {stop: self._tuned(stop).skill.mae for stop in stops}
        self._source = "fitted" if fit.method.similarity is None else "given"
        groups = fit.responses.groups
        show = next(iter(groups)) if show is None else one_of("group", show, groups)
        own = f"{fixed(fit.similarity)} {self._source}"
        labels = {own if stop == fit.similarity else fixed(stop): stop for stop in stops}
        controls = {
            "similarity": slider("similarity", labels, fit.similarity, live=len(fit.posterior.y) <= QUICK),
            "group": menu("group", list(groups), show),
        }
        if fit.space.E > 1:
            controls["along"] = coordinate_menu("respond to", fit.space, fit.posterior)
        super().__init__(**controls)

    def _tune(self, similarity: float) -> HierarchicalFit:
        method = HierarchicalGP(fixed=self._fit.posterior.hyper, similarity=similarity)
        return replace(self._fit, method=method)

    def clicked(self, point: int) -> None:
        self.set(group=self._fit.space.timeline.label(point)[0])

    def scene(self, similarity: float, group: Hashable, along: int = 0) -> Scene:
        space, (best, its_error) = self._fit.space, best_baseline(self._fit)
        panels = [
            borrowing_panel(self._tuned(similarity).responses, group, along),
            error_panel(self._errors, self._source, self._fit.similarity, similarity, space.target),
        ]
        caption = f"Tested by {self._fit.cv}, on which the best baseline ({best}) has an error of {num(its_error)}. {BAND}"
        if space.E > 1:
            caption += " The curve holds the other coordinates at their means, and the points do not."
        alt = (
            f"One group's curve of {space.outcome_name} against {space.names[along]}, among the points of all "
            "the groups, beside the held-out error at each similarity."
        )
        return Scene(panels, alt=alt, caption=caption, columns=5, height=400)
