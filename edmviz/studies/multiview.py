"""Multiview embedding (Ye and Sugihara 2016): average the forecasts of the best few of many reconstructions."""

import math
from collections.abc import Hashable, Sequence
from functools import cached_property
from itertools import combinations
from typing import Any

import pandas as pd

from edmviz.basics.arguments import checks_names
from edmviz.basics.arrays import Table
from edmviz.basics.checks import names_of, one_of, whole
from edmviz.basics.errors import DataError
from edmviz.core.simplex import Simplex
from edmviz.inputs.cv import FOUR_FOLDS, LeaveOneOut, Rule
from edmviz.inputs.embedding import embed, own_lags
from edmviz.inputs.tables import measured, prepare

from .choice import Candidate, Choice, ChosenFit

MOST_VIEWS = 5000


class MultiviewFit(ChosenFit):
    """The result of `multiview`."""

    @cached_property
    def notes(self) -> list[str]:
        leak = (
            "The views were ranked on the times they are scored on, so this skill is too high. "
            "Use rank_on='training'."
        )
        return [leak, *super().notes] if self.method.inner is None else super().notes

    @cached_property
    def views(self) -> pd.DataFrame:
        """The views averaged in each run of predictions, best first, with their `rho` in training."""
        rows = [
            (self.space.timeline.label(stage.focal[0], self.space.ahead), view.label, rho)
            for stage in self.method.stages(self.library)
            for view, rho in self.method.ranking(stage)[: self.method.top]
        ]
        return pd.DataFrame(rows, columns=["from", "view", "rho"])


@checks_names
def multiview(
    data: Table,
    *,
    target: Hashable,
    E: int,
    columns: Sequence[Hashable] | None = None,
    depth: int | None = None,
    top: int | None = None,
    rank_on: str = "training",
    cv: Rule = FOUR_FOLDS,
    **embed_options: Any,
) -> MultiviewFit:
    """Make a view from every set of `E` lagged columns, and average the simplex forecasts of the best.

    Args:
        data: A DataFrame. Further options go to `embed`.
        columns: The columns that views draw on. By default every numeric one.
        depth: Lags of each column on offer. By default `E`.
        top: Views to average. By default the square root of their number.
        rank_on: "training" ranks views by leave-one-out within each training set. "focal" ranks them
            on the very times they are scored on, as pyEDM does; that is a leak, offered only to compare.
        cv: Which rows each prediction may use. Under `LeaveOneOut` every prediction has its own
            ranking, which is slow.
    """
    frame, _ = prepare(data, embed_options.pop("time", None), embed_options.pop("group", None))
    numeric, E = measured(frame, numbers_only=True), whole("E", E)
    depth = E if depth is None else whole("depth", depth, 1, 100)
    steps = [each.lag for each in own_lags(target, depth, embed_options.pop("tau", 1))]
    lags = dict.fromkeys(numeric if columns is None else names_of("columns", columns), steps)
    space = embed(frame, target=target, lags=lags, **embed_options)
    count = math.comb(space.E, E)
    if not 1 <= count <= MOST_VIEWS:
        raise DataError(
            f"{space.E} lagged columns make {count} views of {E}, and the limit is 1 to {MOST_VIEWS}. "
            "Change E or depth=, or name the columns to use with columns=."
        )
    top = math.isqrt(count) if top is None else whole("top", top)
    if top > count:
        raise DataError(f"top={top} is more than the {count} views there are. Lower it.")
    views = []
    for view in combinations(zip(space.names, space.coordinates, strict=True), E):
        names, coordinates = zip(*view, strict=True)
        views.append(Candidate(", ".join(names), coordinates, Simplex()))
    leak = one_of("place to rank views called", rank_on, ["training", "focal"]) == "focal"
    method = Choice("multiview", tuple(views), top, inner=None if leak else LeaveOneOut("strict"))
    return MultiviewFit(space, cv, method).checked()
