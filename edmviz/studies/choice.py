"""Choosing among models inside each training set, so that the choice never sees the times it is scored on."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats, Ints
from edmviz.core.library import Library
from edmviz.core.metrics import MEASURES, score
from edmviz.core.model import Method, Model
from edmviz.core.state import Coordinate
from edmviz.inputs.cv import LeaveOneOut, Rule, training
from edmviz.results.fit import Fit
from edmviz.results.trace import Trace, trace_of


@dataclass(frozen=True)
class Candidate:
    """A method on some of a space's coordinates."""

    label: Hashable
    coordinates: tuple[Coordinate, ...]
    method: Method

    def narrow(self, library: Library) -> Library:
        """The same rows, seen through this candidate's coordinates."""
        return replace(library, space=replace(library.space, coordinates=self.coordinates))

    def held_out(self, library: Library) -> Floats:
        """Its prediction from each focal row."""
        return self.method.held_out(self.narrow(library))

    def merit(self, library: Library, by: str, on: str) -> float:
        """Its skill by one measure, signed so that more is better."""
        return MEASURES[by] * score(*library.pairs(self.held_out(library), on))[by]


@dataclass(frozen=True, eq=False, repr=False)
class AverageTrace(Trace):
    """The mean of several predictions: `parts` holds each one's own trace, by label."""

    parts: dict[Hashable, Trace]


@dataclass(frozen=True, eq=False)
class Average(Model):
    """The mean of several models, each of which looks at some of the coordinates."""

    parts: list[tuple[Model, list[int]]]

    def predict(self, states: Floats) -> Floats:
        return np.mean([model.predict(states[:, columns]) for model, columns in self.parts], axis=0)


@dataclass(frozen=True)
class Choice(Method):
    """The method that averages the `top` candidates, as ranked within each training set."""

    description: str
    candidates: tuple[Candidate, ...]
    top: int = 1
    by: str = "rho"
    on: str = "original"
    inner: Rule | None = LeaveOneOut("strict")  # noqa: RUF009  None ranks on the focal rows: a leak.

    def __str__(self) -> str:
        return self.description

    def ranking(self, stage: Library) -> list[tuple[Candidate, float]]:
        """The candidates and their merit, best first."""
        library = stage if self.inner is None else training(stage, self.inner)
        merits = [(each, each.merit(library, self.by, self.on)) for each in self.candidates]
        return sorted(merits, key=lambda pair: -round(pair[1], 12) if self.by == "rho" else -pair[1])

    def choose(self, stage: Library) -> list[Candidate]:
        """The candidates that predict this stage."""
        return [candidate for candidate, _ in self.ranking(stage)[: self.top]]

    def stages(self, library: Library) -> list[Library]:
        return [library] if self.inner is None else list(library.stages())

    def _average(self, chosen: list[Candidate], library: Library) -> Average:
        parts = []
        for each in chosen:
            columns = [library.space.coordinates.index(coordinate) for coordinate in each.coordinates]
            parts.append((each.method.learn_from(each.narrow(library)), columns))
        return Average(parts)

    def learn_from(self, library: Library) -> Model:
        ranked_on = library if self.inner else replace(library, focal=library.pool)
        return self._average(self.choose(ranked_on), library)

    def models(self, library: Library) -> Iterator[tuple[Ints, Model]]:
        for stage in self.stages(library):
            chosen = self.choose(stage)
            for row in stage.focal:
                yield np.array([row]), self._average(chosen, stage.only(row))

    def held_out(self, library: Library) -> Floats:
        predicted = np.empty(len(library.focal))
        for stage in self.stages(library):
            parts = [candidate.held_out(stage) for candidate in self.choose(stage)]
            predicted[np.searchsorted(library.focal, stage.focal)] = np.mean(parts, axis=0)
        return predicted


@trace_of.register
def _trace(method: Choice, library: Library, stage: Library | None = None) -> Trace:
    parts = {
        each.label: trace_of(each.method, each.narrow(library)) for each in method.choose(stage or library)
    }
    if len(parts) == 1:
        return parts.popitem()[1]
    table = pd.concat(
        pd.DataFrame({"distance": part.distances, "weight": part.weights / len(parts)}, part.rows)
        for part in parts.values()
    )
    pooled = table.groupby(level=0).agg({"distance": "min", "weight": "sum"}).sort_values("distance")
    distances, weights = pooled.to_numpy().T
    prediction = float(np.mean([part.prediction for part in parts.values()]))
    return AverageTrace(library, pooled.index.to_numpy(), distances, weights, weights, prediction, parts)


@dataclass(frozen=True, eq=False, repr=False)
class ChosenFit(Fit):
    """A fit whose model was chosen afresh within each training set."""

    method: Choice

    @cached_property
    def choices(self) -> pd.Series:
        """The best candidate for each run of predictions, indexed by the first time in the run."""
        stages = self.method.stages(self.library)
        times = self.space.timeline.labels(np.array([stage.focal[0] for stage in stages]), self.space.ahead)
        return pd.Series([self.method.choose(stage)[0].label for stage in stages], times, name="chosen")
