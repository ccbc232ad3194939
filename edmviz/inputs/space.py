"""The state space as its users meet it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from edmviz.basics.text import paragraphs
from edmviz.core.rules import DEFAULT, Rule, library_of
from edmviz.core.state import StateSpace


@dataclass(frozen=True, eq=False, repr=False)
class Space(StateSpace):
    """A state space, made by `embed`."""

    @property
    def table(self) -> pd.DataFrame:
        """The lag matrix, unscaled: a row for each time, a column for each coordinate, then the outcome."""
        columns = [*self.names, self.outcome_name]
        return pd.DataFrame(np.column_stack([self.X, self.y]), self.timeline.labels(), columns)

    def library(self, t: Any, *, cv: Rule = DEFAULT) -> list[Any]:
        """The times that may serve as neighbours of focal time `t`."""
        return self.timeline.labels(library_of(self, cv).at(t).rows()).tolist()

    def __repr__(self) -> str:
        return paragraphs(f"State space: {self}.", self.usage)

    def __str__(self) -> str:
        names = self.names if self.E <= 5 else [*self.names[:2], "…", self.names[-1]]
        done = []
        if self.scale:
            done.append("standardised")
        if self.removal:
            done.append(f"′ means {self.removal} removed")
        return f"{self.outcome_name} from {', '.join(names)}" + (f" ({'; '.join(done)})" if done else "")
