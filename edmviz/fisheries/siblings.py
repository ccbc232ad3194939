"""Forecast one age of a brood from its younger siblings, which came back the year before.

Both models work on logs, so they forecast a median, and never a negative number.
"""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from edmviz.basics.arrays import Floats, Ints
from edmviz.core.library import Library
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
    age: int  # A position in `broods.ages`.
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
        logs = self.logs(self.broods.recruits[self.age])
        if self.row not in self.training:
            logs[self.row] = np.nan
        return logs

    @cached_property
    def sibling(self) -> dict[Hashable, Floats]:
        """The log return at the age before, by name. The youngest have none, and a rare age is no guide."""
        if self.age == 0:
            return {}
        younger = self.broods.recruits[self.age - 1, self.training]
        if (younger > 0).sum() <= (younger == 0).sum():
            return {}
        return {f"ln age{self.broods.ages[self.age - 1]}": self.logs(self.broods.recruits[self.age - 1])}

    @cached_property
    def recent(self) -> Floats:
        """The mean outcome of the last few broods, or of parents and grandparents if that has erred less."""
        broods = self.broods
        commonest = broods.ages[np.nansum(broods.recruits[:, self.training], axis=1).argmax()]
        generation = max(1, commonest // broods.space.timeline.step)
        means = np.array(
            [
                self._mean_before(range(1, RECENT + 1)),
                self._mean_before(range(generation, generation * GENERATIONS + 1, generation)),
            ]
        )
        errors = np.abs(means - self.outcome)[:, self.training]
        errors = errors[:, ~np.isnan(errors).any(axis=0)]
        best = means[errors.sum(axis=1).argmin() if errors.shape[1] >= RECENT else 0]
        return np.where(np.isnan(best), means[0], best)

    def _mean_before(self, lags: range) -> Floats:
        earlier = np.array([self.broods.space.timeline.shift(self.outcome, -lag) for lag in lags])
        count = (~np.isnan(earlier)).sum(axis=0)
        return np.nansum(earlier, axis=0) / np.where(count > 0, count, np.nan)

    def usable(self, offered: dict[Hashable, Floats]) -> tuple[dict[Hashable, Floats], Ints]:
        """Take each coordinate in turn, if this brood has it and enough others do. Also those others."""
        kept: dict[Hashable, Floats] = {}
        rows = self.training[~np.isnan(self.outcome[self.training])]
        for name, values in offered.items():
            left = rows[~np.isnan(values[rows])]
            if (
                not np.isnan(values[self.row])
                and len(left) > len(kept) + SPARE
                and np.ptp(values[left]) > 1e-9
            ):
                kept[name], rows = values, left
        return kept, rows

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
        X = (X - X[rows].mean(axis=0)) / np.where(X[rows].std(axis=0) > 0, X[rows].std(axis=0), 1)
        design = np.column_stack([np.ones(len(X)), X])
        fitted = design @ np.linalg.lstsq(design[rows], self.outcome[rows], rcond=None)[0]
        residuals = (self.outcome - fitted)[rows]
        return float(fitted[self.row]), float(residuals @ residuals / (len(rows) - design.shape[1]))

    def trace(self, variables: Names) -> SMapTrace | None:
        """An S-map on standardised coordinates. None if no coordinate can be used.

        The coordinates are the siblings (for the youngest, the recent mean), the variables, the spawners, and
        the previous brood's return at this age and the one before, which say how the ages are shifting.
        """
        space = self.broods.space
        offered = (self.sibling or {"recent mean": self.recent}) | self.named(variables)
        if "spawners" in space.values:
            offered["ln spawners"] = self.logs(space.values["spawners"])
        for name, logs in ({f"ln age{self.broods.ages[self.age]}": self.outcome} | self.sibling).items():
            offered[f"{name}, brood before"] = space.timeline.shift(logs, -1)
        coordinates, rows = self.usable(offered)
        if not coordinates:
            return None
        values = {name: (x - x[rows].mean()) / (x[rows].std() or 1) for name, x in coordinates.items()}
        values[TARGET] = self.logs(self.broods.recruits[self.age])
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


def regression(fold: Fold, variables: Names = ()) -> Recruits:
    """The sibling regression. An age with no siblings to go by takes its recent mean."""
    return _each_cohort(fold, variables, edm=False)


def edm(fold: Fold, variables: Names = ()) -> Recruits:
    """EDM with younger siblings among its coordinates."""
    return _each_cohort(fold, variables, edm=True)


def _each_cohort(fold: Fold, variables: Names, *, edm: bool) -> Recruits:
    broods = fold.broods
    mean, variance = np.full((2, len(broods.ages), len(fold.focal)), np.nan)
    for age, place in np.ndindex(mean.shape):
        fish = cohort(fold, int(fold.focal[place]), age)
        seen = broods.recruits[age, fish.training]
        if np.isnan(seen).all() or any(np.isnan(x[fish.row]) for x in fish.named(variables).values()):
            continue
        if not (seen > 0).any():
            mean[age, place] = variance[age, place] = 0
            continue
        log, spread = fish.smap(variables) if edm else fish.regression(variables)
        mean[age, place] = np.exp(min(log, np.log(CEILING * np.nanmax(seen))))
        variance[age, place] = mean[age, place] ** 2 * np.expm1(spread) * np.exp(spread)
    return Recruits(mean, variance)
