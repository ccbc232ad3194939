"""One prediction, opened up."""

from dataclasses import dataclass
from functools import cached_property, singledispatch
from typing import Any

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.result import Result, Summary
from edmviz.basics.text import num, when
from edmviz.core.fast.neighbours import nearest
from edmviz.core.library import Library
from edmviz.core.model import Method


@dataclass(frozen=True, eq=False, repr=False)
class Trace(Result):
    """All that led to one prediction.

    Attributes:
        distances: From the focal point to each neighbour, nearest first, after any scaling.
        closeness: Each neighbour's raw weight, such as exp(−d/d₁) in simplex.
        weights: Each neighbour's share. In simplex they sum to 1 and average the outcomes.
        prediction: On the scale that was modelled.
    """

    library: Library
    rows: Ints  # The neighbours, as rows of the space.
    distances: Floats
    closeness: Floats
    weights: Floats
    prediction: float

    @property
    def row(self) -> int:
        """The focal row of the space."""
        return int(self.library.focal[0])

    @property
    def focal(self) -> Any:
        """The focal time."""
        return self.library.space.timeline.label(self.row)

    @property
    def time(self) -> Any:
        """The time of the observation predicted."""
        return self.library.space.timeline.label(self.row, self.library.space.ahead)

    @property
    def neighbours(self) -> list[Any]:
        """The neighbours' times, nearest first."""
        return self.library.space.timeline.labels(self.rows).tolist()

    @property
    def outcomes(self) -> Floats:
        """Where each neighbour went, on the modelled scale."""
        return self.library.space.y[self.rows]

    @property
    def predicted(self) -> float:
        """The prediction in the user's units."""
        return float(self.library.space.restore(np.array([self.prediction]), self.library.focal)[0])

    @property
    def observed(self) -> float:
        """What happened, in the user's units; NaN for a forecast beyond the data."""
        return float(self.library.space.observed[self.row])

    @cached_property
    def excluded(self) -> pd.Series:
        """The reason for each row that could not be a neighbour, indexed by time."""
        reasons = pd.Series(self.library.reasons(), self.library.space.timeline.labels(), name="reason")
        return reasons[reasons != ""]

    @property
    def table(self) -> pd.DataFrame:
        """Each neighbour's distance, weight and outcome."""
        columns = {"distance": self.distances, "weight": self.weights, "outcome": self.outcomes}
        return pd.DataFrame(columns, self.library.space.timeline.labels(self.rows))

    @cached_property
    def notes(self) -> list[str]:
        """What to know before trusting this prediction."""
        if self.row in self.rows:
            return ["The focal point is its own neighbour, so this prediction has seen the answer."]
        return []

    def _summary(self) -> Summary:
        outcome = self.library.space.outcome_name
        return Summary(
            f"From focal time {when(self.focal)}, the predicted {outcome} is {num(self.prediction, 4)}.",
            f"It rests on {len(self.rows)} of {len(self.library.rows())} library rows, nearest first:",
            self.table,
            rows=12,
        )


@singledispatch
def trace_of(method: Method, library: Library, stage: Library | None = None) -> Trace:
    """The working behind the library's one prediction. Whatever is tuned or chosen comes from its `stage`.

    By default every row counts alike. A method gives its own working with `@trace_of.register`.
    """
    (rows,), (distances,) = nearest(library, len(library.rows()))
    alike = np.ones(len(rows))
    return Trace(library, rows, distances, alike, alike / len(rows), float(method.held_out(library)[0]))
