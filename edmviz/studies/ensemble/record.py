"""The ensemble run through a series: at each time, what every member said, what it weighed, and what came of it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.errors import DataError
from edmviz.core.library import Library, forecasting
from edmviz.core.state import StateSpace
from edmviz.results.forecast import SIDES
from edmviz.results.intervals import half_widths

from .members import SIMPLE, Member, forecasts_of_members
from .views import is_amount
from .weights import past_errors, weighted_median, weights_of

# The members run for some times before the first that is scored, to earn their weights. Many groups need fewer.
MOST_WARM_UP, LEAST_WARM_UP, WARM_UP_ROWS = 100, 8, 2000
MOST_ORIGINS = 100_000
NOVICE = 4  # A group's first few forecasts say little about how far off later ones will be.


class TooManyForecasts(DataError):
    """The ensemble would need more than `MOST_ORIGINS`."""


def origins_of(library: Library) -> Ints:
    """The rows to forecast from: from a little before the library's focal rows to the end of each group."""
    space, timeline = library.space, library.space.timeline
    groups = timeline.seen(space.values[space.target])
    warm_up = np.clip(WARM_UP_ROWS // len(groups), LEAST_WARM_UP, MOST_WARM_UP)
    recent = np.flatnonzero(space.complete & (timeline.slot >= timeline.slot[library.focal].min() - warm_up))
    return np.union1d(recent, [rows[-1] for rows in groups])


@dataclass(frozen=True, eq=False)
class Record:
    """`forecasts`, `errors` and `weights` have a row for each of the `origins`, and a column for each member."""

    space: StateSpace
    origins: Ints
    members: list[Member]
    forecasts: Floats
    errors: Floats
    weights: Floats

    @classmethod
    def of(cls, library: Library, period: int | None) -> Self:
        """Run every member from each origin."""
        space = library.space
        if space.horizon < 1:
            raise DataError("An ensemble only forecasts. Give a horizon of 1 or more.")
        origins = origins_of(library)
        if len(origins) > MOST_ORIGINS:
            raise TooManyForecasts(
                f"An ensemble is limited to {MOST_ORIGINS:,} forecasts, and this one needs {len(origins):,}. "
                "Start the test later with cv=edm.Forward(start), use fewer groups, or fit a single model."
            )
        found = forecasts_of_members(space, origins, period)
        members, forecasts = list(found), np.column_stack(list(found.values()))
        errors = past_errors(space, origins, forecasts)
        return cls(space, origins, members, forecasts, errors, weights_of(members, forecasts, errors))

    @cached_property
    def _medians(self) -> Floats:
        return weighted_median(self.forecasts, self.weights)

    def predicted(self, rows: Ints) -> Floats:
        """The ensemble's forecast from each of these rows."""
        return self._medians[np.searchsorted(self.origins, rows)]

    def table(self, rows: Ints) -> pd.DataFrame:
        """Each member's `family`, `weight`, `error` and `forecast` at a row, or their means over several."""
        places = np.searchsorted(self.origins, rows)
        columns = {
            "family": [member.family for member in self.members],
            "weight": self.weights[places].mean(axis=0),
            "error": (self.errors[places] / np.maximum(self.errors[places, :1], 1e-15)).mean(axis=0),
            "forecast": self.forecasts[places[0]],
        }
        table = pd.DataFrame(columns, pd.Index(list(map(str, self.members)), name="member"))
        table = table.iloc[np.flatnonzero(~np.isnan(self.forecasts[places]).all(axis=0))]
        if len(rows) > 1:  # Each group has a forecast of its own.
            table = table.drop(columns="forecast")
        return table.sort_values("weight", ascending=False, kind="stable")

    @cached_property
    def edm_share(self) -> Floats:
        """The weight that the EDM members hold at each origin."""
        return self.weights[:, [member.family not in SIMPLE for member in self.members]].sum(axis=1)

    def with_interval(self, rows: Ints, level: float) -> tuple[Floats, list[str]]:
        """The forecast from each row and the ends of its interval, (3, rows); and any note on those.

        The width is a ranked past error of the ensemble, with the recent ones counting more. An amount's errors
        are taken on the fourth root, between the log, whose intervals explode near zero, and the square root.
        """
        space, timeline, values = self.space, self.space.timeline, self.space.values[self.space.target]
        amount, groups = is_amount(space).all(), timeline.seen(values)
        power, lift = 0.25 if amount else 1.0, np.zeros(len(timeline))
        for own in groups:
            if amount and values[own].min() == 0 < values[own].max():  # A root is too steep at zero.
                lift[own] = values[own][values[own] > 0].min()
        scored = self.origins[space.usable[self.origins]]
        if len(practised := np.intersect1d(scored, np.concatenate([own[NOVICE:] for own in groups]))):
            scored = practised
        observed, predicted = space.observed[scored] + lift[scored], self.predicted(scored) + lift[scored]
        errors = observed**power - predicted**power
        age = timeline.slot[scored].max() - timeline.slot[scored]
        counts = (1 - (1 - level) / 3) ** age  # A higher level needs a longer memory.
        rooted = replace(space, values={space.target: (values + lift) ** power})
        widths, notes = half_widths(forecasting(rooted, scored), errors, level, counts)
        centre = self.predicted(rows)
        ends = (centre + lift[rows]) ** power + SIDES * widths[rows]
        if amount:
            ends = np.maximum(np.maximum(ends, 0) ** (1 / power) - lift[rows], 0)
        return np.array([centre, np.minimum(ends[1], centre), np.maximum(ends[2], centre)]), notes
