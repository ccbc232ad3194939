"""The three forms of S-map of Rogers et al. (2022). Each predicts τ steps ahead, from lags τ apart.

======  ==========================  ========  ============
Form    Predicts                    From      In the paper
======  ==========================  ========  ============
change  x(t+τ) − x(t)               x         fd-ut
growth  log x(t+τ) − log x(t)       x         gr-ut
log     log x(t+τ) − log x(t)       log x     gr-log
======  ==========================  ========  ============
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from edmviz.basics.arrays import Floats, Ints
from edmviz.core.state import Coordinate, StateSpace
from edmviz.inputs.embedding import own_lags
from edmviz.times.timeline import Columns

FORMS = ("change", "growth", "log")
MOST_LAGS = 6


class Fixed(NamedTuple):
    """The settings that the user gave. None leaves one to be chosen."""

    form: str | None
    E: int | None
    tau: int | None
    theta: float | None


def offset(values: Floats) -> float:
    """What is added before a log: nothing, unless there are zeros. Then 1 for counts, or else the least value seen."""
    seen = values[~np.isnan(values)]
    if seen.min() != 0:
        return 0.0
    return 1.0 if (seen == seen.round()).all() else float(seen[seen > 0].min())


def suitable(series: StateSpace, only: str | None) -> list[str]:
    """The forms to try: the one asked for, or all those that the series allows."""
    if only:
        return [only]
    return ["change"] if np.nanmin(series.values[series.target]) < 0 else list(FORMS)


@dataclass(frozen=True, eq=False)
class Form:
    """One form, with `E` lags `tau` apart, of a series."""

    name: str
    series: StateSpace  # In the user's units.
    E: int
    tau: int
    period: int = 1  # If more than 1, the place in a cycle of so many steps is an input too.

    def __str__(self) -> str:
        adjusted = f" ({self.series.adjustment})" if self.series.adjusted else ""
        outcome = "changes in the log" if self.logged else "changes"
        inputs = "logs" if self.name == "log" else "values"
        season = " and the season" if self.period > 1 else ""
        return f"{outcome} from past {inputs}{season}{adjusted}"

    @property
    def values(self) -> Floats:
        """The series, in the user's units."""
        return self.series.values[self.series.target]

    @property
    def logged(self) -> bool:
        """Whether it predicts changes in the log."""
        return self.name != "change"

    @cached_property
    def offset(self) -> float:
        """What is added to the values first."""
        return offset(self.values) if self.logged else 0.0

    @cached_property
    def scale(self) -> StateSpace:
        """The series, logged if this form needs it."""
        if not self.logged:
            return self.series
        target = self.series.target
        return replace(self.series, values={target: self.values + self.offset}, transforms={target: "log"})

    @property
    def level(self) -> Floats:
        """The series whose changes are predicted."""
        return self.scale.levels[self.scale.target]

    @cached_property
    def space(self) -> StateSpace:
        """The lags, each row with the change that followed."""
        timeline = self.scale.timeline
        values: Columns = {
            "input": np.exp(self.level) if self.name == "growth" else self.level,
            "change": self.level - timeline.shift(self.level, -self.tau),
        }
        lags = own_lags("input", self.E, self.tau)
        if self.period > 1:
            angle, radius = 2 * np.pi * timeline.season(self.period), np.nanstd(values["input"]) / 2
            values |= {"sine": radius * np.sin(angle), "cosine": radius * np.cos(angle)}
            lags += (Coordinate("sine", 0), Coordinate("cosine", 0))
        return StateSpace(timeline, values, "change", lags, self.tau, {}, scale=False)

    def restore(self, change: Floats, rows: Ints) -> Floats:
        """The values that these changes from `rows` lead to, in the user's units."""
        ahead = rows + self.tau
        taken_out = self.scale.timeline.shift(self.scale.expected, -self.scale.ahead)[ahead]
        level = (self.level[rows] + change) * self.scale.unit[rows] + taken_out
        return self.scale.transform(self.scale.target).undo(level) - self.offset

    def slopes(self, coefficients: Floats, rows: Ints) -> Floats:
        """How the next level depends on each lag of the level, (…, rows, E), given the S-map's coefficients."""
        slopes = coefficients[..., 1 : 1 + self.E].copy()  # No nudge changes the season.
        if self.name == "growth":  # Its inputs are e to the level.
            slopes *= self.space.X[rows, : self.E]
        slopes[..., 0] += 1  # The next level is this one, plus the change.
        return slopes
