"""Forecast one age of a brood from its younger siblings, which came back the year before.

Both models work on logs, so they forecast a median, and never a negative number.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from edmviz.basics.arrays import Floats, Ints
from edmviz.core.library import Library
from edmviz.core.linear import Linear
from edmviz.core.smap import SMap
from edmviz.core.state import Coordinate
from edmviz.results.smap import SMapTrace, smap_trace

from .broods import Broods, Fold, Names, Recruits

RECENT = 5  # Broods in the recent mean.
GENERATIONS = 2  # Or ancestors in it, for a stock that cycles.
SMAP = SMap(theta=0.5, ridge=1)  # A few dozen broods are too few to choose θ by.
SPARE = 3  # A fit needs this many more broods than it has coordinates.
CEILING = 10  # No forecast exceeds this many times the largest return learnt from.
TARGET = "ln recruits"


@dataclass(frozen=True, eq=False)
class Cohort:
    """The fish of one brood at one age, and the broods from which their number may be learnt."""

    broods: Broods
    row: int
    age: int
    training: Ints

    def logs(self, counts: Floats) -> Floats:
        """Logs, with a zero counting as half the least positive value learnt from. NaN if there is none."""
        seen = counts[self.training]
        if not (seen > 0).any():
            return np.full(len(counts), np.nan)
        return np.log(np.where(counts == 0, seen[seen > 0].min() / 2, counts))

    @cached_property
    def outcome(self) -> Floats:
        """Each brood's log recruits at this age. Our own is hidden, so that no coordinate can carry it."""
        logs = self.logs(self.broods.at(self.age))
        if self.row not in self.training:
            logs[self.row] = np.nan
        return logs

    @cached_property
    def sibling(self) -> dict[Hashable, Floats]:
        """The log return at the age before, by name. The youngest have none, and a rare age is no guide."""
        before = max((age for age in self.broods.ages if age < self.age), default=None)
        if before is None:
            return {}
        younger = self.broods.at(before)
        if (younger[self.training] > 0).sum() <= (younger[self.training] == 0).sum():
            return {}
        return {f"ln age{before}": self.logs(younger)}

    @cached_property
    def recent(self) -> Floats:
        """The mean outcome of the last few broods, or of parents and grandparents if that has erred less."""
        broods = self.broods
        commonest = broods.ages[np.nansum(broods.recruits[:, self.training], axis=1).argmax()]
        generation = max(1, commonest // broods.space.timeline.step)
        latest = self._mean_before(range(1, RECENT + 1))
        ancestors = self._mean_before(range(generation, generation * GENERATIONS + 1, generation))
        by_latest, by_ancestors = (np.abs(mean - self.outcome)[self.training] for mean in (latest, ancestors))
        both = ~np.isnan(by_latest + by_ancestors)
        if both.sum() >= RECENT and by_ancestors[both].sum() < by_latest[both].sum():
            return np.where(np.isnan(ancestors), latest, ancestors)
        return latest

    def _mean_before(self, lags: range) -> Floats:
        earlier = np.array([self.broods.space.timeline.shift(self.outcome, -lag) for lag in lags])
        count = (~np.isnan(earlier)).sum(axis=0)
        return np.nansum(earlier, axis=0) / np.where(count > 0, count, np.nan)

    def usable(self, offered: dict[Hashable, Floats]) -> tuple[dict[Hashable, Floats], Ints]:
        """Take each coordinate in turn, if this brood has it and enough others do.

        Returns those taken, standardised, and the other broods that have them all.
        """
        kept: dict[Hashable, Floats] = {}
        rows = self.training[~np.isnan(self.outcome[self.training])]
        for name, values in offered.items():
            left = rows[~np.isnan(values[rows])]
            informative = len(left) > len(kept) + SPARE and np.ptp(values[left]) > 1e-9
            if informative and not np.isnan(values[self.row]):
                kept[name], rows = values, left
        return {name: (x - x[rows].mean()) / (x[rows].std() or 1) for name, x in kept.items()}, rows

    def named(self, variables: Names) -> dict[Hashable, Floats]:
        """The user's variables, as they are."""
        return {name: self.broods.space.values[name] for name in variables}

    def without_coordinates(self) -> tuple[float, float]:
        """The recent mean, or after a gap the overall mean; and the variance of the outcomes."""
        seen = self.outcome[self.training]
        seen = seen[~np.isnan(seen)]
        recent = self.recent[self.row]
        return float(seen.mean() if np.isnan(recent) else recent), float(seen.var())

    def regression(self, variables: Names) -> tuple[float, float]:
        """ln R(age) = a + b·ln R(age before) + c·variables, and the variance about it."""
        offered = self.sibling | self.named(variables)
        if variables and not self.sibling:
            offered = {"recent mean": self.recent} | offered
        coordinates, rows = self.usable(offered)
        if not coordinates:
            return self.without_coordinates()
        X = np.column_stack(list(coordinates.values()))
        fitted = Linear().train(X[rows], self.outcome[rows]).predict(X)
        residuals = (self.outcome - fitted)[rows]
        return float(fitted[self.row]), float(residuals @ residuals / (len(rows) - len(coordinates) - 1))

    def trace(self, variables: Names) -> SMapTrace | None:
        """An S-map on standardised coordinates. None if no coordinate can be used.

        The coordinates are the siblings (for the youngest, the recent mean), the variables, the spawners, and
        the previous brood's return at this age and the one before, which say how the ages are shifting.
        """
        space = self.broods.space
        offered = (self.sibling or {"recent mean": self.recent}) | self.named(variables)
        if "spawners" in space.values:
            offered["ln spawners"] = self.logs(space.values["spawners"])
        for name, logs in ({f"ln age{self.age}": self.outcome} | self.sibling).items():
            offered[f"{name}, brood before"] = space.timeline.shift(logs, -1)
        coordinates, rows = self.usable(offered)
        if not coordinates:
            return None
        values = coordinates | {TARGET: self.logs(self.broods.at(self.age))}
        space = replace(
            space,
            values=values,
            target=TARGET,
            coordinates=tuple(Coordinate(name, 0) for name in coordinates),
            transforms=dict.fromkeys(values),
        )
        return smap_trace(SMAP, Library(space, np.array([self.row]), rows))

    def smap(self, variables: Names) -> tuple[float, float]:
        """The prediction of `trace`, and the variance about its local fit."""
        if (trace := self.trace(variables)) is None:
            return self.without_coordinates()
        intercept, slopes = trace.coefficients[0], trace.coefficients[1:]
        residuals = trace.outcomes - intercept - trace.library.space.X[trace.rows] @ slopes
        return trace.prediction, float(trace.weights @ residuals**2)


def cohort(fold: Fold, row: int, age: int) -> Cohort:
    """A true forecast may learn from every earlier brood, complete or not: all have passed this age."""
    return Cohort(fold.broods, row, age, np.arange(row) if fold.past_only else fold.training)


def from_siblings(
    fold: Fold, variables: Names, predict: Callable[[Cohort, Names], tuple[float, float]]
) -> Recruits:
    """A fold's recruits, where `predict` gives each cohort's log and the variance about it."""
    broods = fold.broods
    median, log_variance = np.full((2, len(broods.ages), len(fold.focal)), np.nan)
    for i, place in np.ndindex(median.shape):
        fish = cohort(fold, int(fold.focal[place]), broods.ages[i])
        seen = broods.recruits[i, fish.training]
        if np.isnan(seen).all() or any(np.isnan(x[fish.row]) for x in fish.named(variables).values()):
            continue
        if not (seen > 0).any():
            median[i, place] = log_variance[i, place] = 0
            continue
        log, log_variance[i, place] = predict(fish, variables)
        median[i, place] = np.exp(min(log, np.log(CEILING * np.nanmax(seen))))
    return Recruits.lognormal(median, log_variance)
