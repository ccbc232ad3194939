"""The state space as its users meet it."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats
from edmviz.basics.result import Result, Summary
from edmviz.core.state import StateSpace
from edmviz.times.timeline import Columns

from .cv import DEFAULT, Rule, library_at, library_of


@dataclass(frozen=True, eq=False, repr=False)
class Space(StateSpace, Result):
    """A state space, made by `embed`."""

    # A space that differs only in its coordinates has the same season and trend, which are slow to fit.
    sibling: StateSpace | None = None

    @cached_property
    def expected(self) -> Floats:
        """The season, trend or group mean taken out of each row's outcome; zero if none was."""
        return self.sibling.expected if self.sibling and self._shares_series() else super().expected

    @cached_property
    def levels(self) -> Columns:
        """Each column after any log and any adjustment, before differencing."""
        return self.sibling.levels if self.sibling and self._shares_series() else super().levels

    @cached_property
    def _rests(self) -> Columns:
        return self.sibling._rests if self.sibling and self._shares_series() else super()._rests

    def _shares_series(self) -> bool:
        names = [field.name for field in fields(StateSpace) if field.name != "coordinates"]
        return all(getattr(self, name) is getattr(self.sibling, name) for name in names)

    @property
    def table(self) -> pd.DataFrame:
        """The lag matrix, unscaled: a row for each time, a column for each coordinate, then the outcome."""
        columns = [*self.names, self.outcome_name]
        return pd.DataFrame(np.column_stack([self.X, self.y]), self.timeline.labels(), columns)

    def library(self, t: Any, *, cv: Rule = DEFAULT) -> list[Any]:
        """The times that may serve as neighbours of focal time `t`."""
        return self.timeline.labels(library_at(library_of(self, cv), t).rows()).tolist()

    def _summary(self) -> Summary:
        table, remarks = self.table, []
        if self.E > 6:
            table = table.iloc[:, [*range(6), self.E]]
            remarks.append(f"Only 6 of the {self.E} coordinates are shown.")
        return Summary(f"State space: {self}.", self.usage, table, remarks, rows=6)

    def __str__(self) -> str:
        names = self.names if self.E <= 5 else [*self.names[:2], "…", self.names[-1]]
        done = []
        if self.scale and not self.by_group:
            done.append("standardised")
        if self.adjusted:
            done.append(f"′ means {self.adjustment}")
        if self.zeros:
            done.append(f"a zero counts as {self.zeros:.3g}")
        return f"{self.outcome_name} from {', '.join(names)}" + (f" ({'; '.join(done)})" if done else "")
