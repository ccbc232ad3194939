"""Which picture, explanation, explorer and story each class has. A topic's modules put themselves on these lists."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeAlias, TypeVar

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Table
from edmviz.core.state import StateSpace
from edmviz.results.fit import Fit

Subject: TypeAlias = Table | StateSpace | Fit | None  # What most explorers open.
View = TypeVar("View", bound=Callable[..., Any])
SERIES = (pd.Series, pd.DataFrame, np.ndarray, list, tuple)


@dataclass(frozen=True)
class Views:
    """The views of one `kind`. The topics' modules that hold them have names that end with that word."""

    kind: str
    by_class: dict[type, Callable[..., Any]] = field(default_factory=dict)

    def of(self, *classes: type) -> Callable[[View], View]:
        """A decorator that makes a function, or an explorer, the view of these classes."""

        def register(view: View) -> View:
            self.by_class.update(dict.fromkeys(classes, view))
            return view

        return register


PICTURES = Views("picture")
EXPLORERS = Views("explorer")
EXPLANATIONS = Views("explanation")  # By the class of the trace.
STORIES = Views("story")  # A fit's is found by the class of its method, unless its own class has one.
