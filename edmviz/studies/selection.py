"""Greedy choice of coordinates (Ye et al. 2015): keep adding the one that helps most, while one helps."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

import pandas as pd

from edmviz.basics.arguments import checks_names
from edmviz.basics.arrays import Table
from edmviz.basics.checks import names_of, one_of, whole
from edmviz.basics.errors import DataError, quiet
from edmviz.basics.result import Result, Summary
from edmviz.core.library import Library
from edmviz.core.metrics import MEASURES, score
from edmviz.core.simplex import Simplex
from edmviz.core.state import Coordinate, StateSpace
from edmviz.inputs.cv import FOUR_FOLDS, Rule, library_of, training
from edmviz.inputs.embedding import embed
from edmviz.results import guards
from edmviz.results.fit import Done
from edmviz.results.simplex import SimplexFit
from edmviz.results.skills import for_display

from .choice import Candidate, Choice, ChosenFit

Item = TypeVar("Item")


def greedy(
    offered: Sequence[Item], merit: Callable[[tuple[Item, ...]], float], most: int
) -> dict[tuple[Item, ...], float]:
    """The merit of every set tried, best first. The search starts from the empty set."""
    best: tuple[Item, ...] = ()
    tried = {best: merit(best)}
    for size in range(1, most + 1):
        tried |= {(*best, item): merit((*best, item)) for item in offered if item not in best}
        best = max(tried, key=tried.__getitem__)
        if len(best) < size:
            break
    return dict(sorted(tried.items(), key=lambda pair: -pair[1]))


@dataclass(frozen=True)
class Greedy(Choice):
    """Simplex on the `base` coordinates and up to `most` more of the space's, chosen in training."""

    base: tuple[Coordinate, ...] = ()
    most: int = 2

    def search(self, library: Library) -> list[tuple[Candidate, float]]:
        """Every set tried on this library, best first."""

        def candidate(added: tuple[Coordinate, ...]) -> Candidate:
            coordinates = (*self.base, *added)
            names = replace(library.space, coordinates=coordinates).names
            return Candidate(" + ".join(names), coordinates, Simplex())

        offered = [each for each in library.space.coordinates if each not in self.base]
        tried = greedy(offered, lambda added: candidate(added).merit(library, self.by, self.on), self.most)
        return [(candidate(added), merit) for added, merit in tried.items()]

    def ranking(self, stage: Library) -> list[tuple[Candidate, float]]:
        return self.search(training(stage, FOUR_FOLDS))


@dataclass(frozen=True, eq=False, repr=False)
class Selection(Result):
    """The result of `select`.

    Attributes:
        table: The skill of every set of coordinates tried, best first, all on the same times.
        best: The winning set, as `lags=` for `embed`.
        fit: Its simplex fit.
    """

    table: pd.DataFrame
    best: dict[Hashable, list[int]]
    fit: SimplexFit
    space: StateSpace
    method: Greedy

    def nested(self, *, cv: Rule | None = None) -> ChosenFit:
        """The honest skill of the search: repeat it within each training set, then predict the rest."""
        return ChosenFit(self.space, self.fit.cv if cv is None else cv, self.method).checked()

    @cached_property
    def notes(self) -> list[str]:
        """What to know before trusting this search. Each note is also issued as a warning."""
        return guards.leaks(self.fit.library, self.fit.cv)

    def _summary(self) -> Summary:
        caution = (
            "The winner was chosen on the times it is scored on, so its skill is too high. .nested() scores "
            "the search on unseen times."
        )
        return Summary(
            f"Best by {self.method.by}: {self.table.index[0]}.",
            f"The best of {len(self.table)} sets of coordinates, tested by {self.fit.cv}:",
            for_display(self.table),
            [caution],
            rows=5,
        )


@checks_names
def select(
    data: Table,
    *,
    target: Hashable,
    candidates: Sequence[Hashable] | Mapping[Any, Iterable[int]],
    base: Mapping[Any, Iterable[int]] | None = None,
    most: int = 2,
    by: str = "rho",
    on: str = "original",
    cv: Rule = FOUR_FOLDS,
    **embed_options: Any,
) -> Selection:
    """Add coordinates to a simplex model one at a time, each time the one that helps most.

    Args:
        data: A DataFrame. Further options go to `embed`.
        candidates: Columns on offer, each at lag 0; or columns and lags, as in `embed`'s `lags`.
        base: The coordinates always kept. By default the target at lag 0.
        most: The most coordinates to add.
        by: The measure to improve: "rho", "mae" or "rmse"; `on` is its scale, as in `scan_E`.

    >>> from edmviz import data
    >>> select(data.driven_stock(), target="recruits", candidates=["jan", "may", "sep"], most=1).best
    {'recruits': [0], 'may': [0]}
    """
    one_of("measure", by, MEASURES)
    one_of("scale", on, ["original", "transformed"])
    if not isinstance(candidates, Mapping):
        candidates = {name: [0] for name in names_of("candidates", candidates)}
    with quiet():  # Each holds only some of the columns.
        kept = embed(data, target=target, lags=base or {target: [0]}, **embed_options)
        offered = embed(data, target=target, lags=candidates, **embed_options)
    coordinates = list(dict.fromkeys(kept.coordinates + offered.coordinates))
    if len(coordinates) == kept.E:
        raise DataError("Every candidate is already in the base. Offer other columns or lags.")
    space = embed(data, target=target, lags=_as_lags(coordinates), **embed_options)
    most = whole("most", most, 1, 1000)
    method = Greedy("greedy search", (), by=by, on=on, base=kept.coordinates, most=most)
    library = library_of(space, cv)
    tried = [candidate for candidate, _ in method.search(library)]
    narrowed = [each.narrow(library) for each in tried]
    fits = [
        SimplexFit(replace(space, coordinates=own.space.coordinates), cv, Simplex(), done=Done(own))
        for own in narrowed
    ]
    index = pd.Index([each.label for each in tried], name="coordinates")
    table = pd.DataFrame([dict(score(*fit.pairs(on))) for fit in fits], index)
    return Selection(table, _as_lags(tried[0].coordinates), fits[0], space, method).checked()


def _as_lags(coordinates: Iterable[Coordinate]) -> dict[Hashable, list[int]]:
    lags: dict[Hashable, list[int]] = {}
    for column, lag in coordinates:
        lags.setdefault(column, []).append(lag)
    return lags
