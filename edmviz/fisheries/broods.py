"""A salmon brood table, and the models that predict each age's recruits from spawners and environment."""

import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.checks import whole
from edmviz.basics.errors import DataError, listing
from edmviz.core.fast.neighbours import nearest
from edmviz.core.library import Library
from edmviz.core.rules import Forward, Rule, library_of
from edmviz.core.simplex import average
from edmviz.core.state import Coordinate, StateSpace
from edmviz.inputs import tables
from edmviz.inputs.embedding import embed

from .tables import one_stock, years_of

Names = tuple[Hashable, ...]
MOST_CYCLE = 100


@dataclass(frozen=True, eq=False)
class Broods:
    """A checked brood table. Its rows are brood years, and are the rows of `space`."""

    space: StateSpace
    ages: tuple[int, ...]
    cycle: int
    as_published: bool  # Scale with every year, the held-out ones too.

    @property
    def years(self) -> Ints:
        """The brood year of each row."""
        return self.space.timeline.clock

    @cached_property
    def recruits(self) -> Floats:
        """Recruits at each age, (ages, rows)."""
        return np.array([self.space.values[f"age{age}"] for age in self.ages])

    @cached_property
    def rows(self) -> Ints:
        """The broods with spawners and recruits at every age."""
        return np.flatnonzero(~np.isnan(self.recruits.sum(axis=0) + self.space.values["spawners"]))

    def returns(self, by_age: Floats) -> Floats:
        """Sum the ages that come back together. Row t holds the year in which brood t's youngest return."""
        shift, step = self.space.timeline.shift, self.space.timeline.step
        return np.sum(
            [shift(part, (self.ages[0] - age) // step) for age, part in zip(self.ages, by_age, strict=True)],
            axis=0,
        )

    def folds(self, cv: Rule, rows: Ints) -> Iterator["Fold"]:
        """Cut `rows` into broods to predict and broods to learn from."""
        library_of(self.space, cv)  # Refuses what is not a rule, or leaves nothing to predict.
        library = cv.within(self.space, rows)
        if not isinstance(cv, Forward):
            yield from (Fold(self, stage.focal, stage.rows()) for stage in library.stages())
            return
        for row in library.focal:  # A brood is known only once its oldest fish are back.
            known = self.years[rows] + self.ages[-1] < self.years[row] + self.ages[0]
            yield Fold(self, np.array([row]), rows[known])


def by_brood_year(data: Any, time: tables.Names = None) -> pd.DataFrame:
    """One stock's table, indexed by year."""
    frame = one_stock(data, time)
    return frame.set_axis(years_of(frame.index))


def broods_of(
    data: Any, variables: Sequence[Hashable], cycle: int, as_published: bool, time: tables.Names = None
) -> Broods:
    """Check a user's brood table."""
    frame = by_brood_year(data, time)
    ages = sorted(int(found[1]) for name in frame if (found := re.fullmatch(r"age([1-9]\d*)", str(name))))
    if frame.index.dtype.kind not in "iuf":
        raise DataError(
            "A brood table has the brood year as its index, with one row for each. If the year is in a column, "
            "name it with time=."
        )
    if "spawners" not in frame or not ages:
        raise DataError(
            "A brood table has the brood year as its index, a column 'spawners', and recruits by age in columns "
            f"such as 'age4' and 'age5'. This one has {listing(map(repr, frame), 12)}; rename them."
        )
    names = [f"age{age}" for age in ages]
    if held := [name for name in variables if name in (*names, "spawners", "recruits")]:
        raise DataError(
            f"{held[0]!r} is the answer, or is in every model already. Leave it out of the variables."
        )
    lags: dict[Hashable, list[int]] = {"spawners": [0]} | {name: [] for name in (*names, *variables)}
    space = embed(
        frame,
        target=names[0],
        lags=lags,
        horizon=0,
        scale=False,
        group=False,
        step=1 if len(ages) > 1 else None,
    )
    for name in ("spawners", *names):
        if (below := space.values[name] < 0).any():
            years = listing(space.timeline.clock[below])
            raise DataError(
                f"{name!r} is negative in {years}. If that is a missing-value code, leave the cell blank."
            )
    return Broods(space, tuple(ages), whole("cycle", cycle, 1, MOST_CYCLE), bool(as_published))


def variables_of(data: Any) -> list[Hashable]:
    """The columns of a brood table that could be coordinates beside spawners: numbers that vary."""
    frame = by_brood_year(data)
    return [
        name
        for name in tables.measured(frame, numbers_only=True)
        if not re.fullmatch(r"spawners|recruits|age\d+", str(name)) and frame[name].nunique() > 1
    ]


class Recruits(NamedTuple):
    """Predicted recruits and their variance, each (ages, focal rows); NaN where a variable is missing."""

    mean: Floats
    variance: Floats


@dataclass(frozen=True, eq=False)
class Fold:
    """Broods to predict, and those to learn from."""

    broods: Broods
    focal: Ints
    training: Ints

    @cached_property
    def moments(self) -> dict[Hashable, tuple[Floats, Floats]]:
        """Each column's mean and SD for each row. Fish are scaled within their cycle line."""
        broods = self.broods
        moments: dict[Hashable, tuple[Floats, Floats]] = {}
        known = np.arange(len(broods.years)) if broods.as_published else self.training
        for name, values in broods.space.values.items():
            cycle = broods.cycle if re.fullmatch(r"spawners|smolts|age\d+", str(name)) else 1
            line, used = broods.years % cycle, known[~np.isnan(values[known])]
            count = np.bincount(line[used], minlength=cycle)
            if count[line].min() < 2:
                raise DataError(
                    f"Too few years to scale {name!r}: each cycle line needs two to learn from. Use a longer "
                    "series, a later start, or cycle=1."
                )
            mean = np.bincount(line[used], values[used], cycle) / np.maximum(count, 1)
            squares = np.bincount(line[used], (values[used] - mean[line[used]]) ** 2, cycle)
            moments[name] = mean[line], np.sqrt(squares / np.maximum(count - 1, 1))[line]
        return moments

    @cached_property
    def scaled(self) -> dict[Hashable, Floats]:
        """Each column in standard deviations from its mean."""
        values = self.broods.space.values
        return {
            name: (values[name] - mean) / np.where(sd > 0, sd, 1) for name, (mean, sd) in self.moments.items()
        }

    def library(self, variables: Names, age: int) -> Library:
        """The state space of scaled spawners and `variables`, for one age's scaled recruits."""
        coordinates = tuple(Coordinate(name, 0) for name in ("spawners", *variables))
        values = {name: self.scaled[name] for name in (f"age{age}", "spawners", *variables)}
        space = replace(self.broods.space, values=values, coordinates=coordinates, target=f"age{age}")
        return Library(
            space, self.focal[space.complete[self.focal]], self.training[space.complete[self.training]]
        )

    def edm(self, variables: Names) -> Recruits:
        """Simplex for each age, unscaled by the focal brood's cycle line. All ages share their neighbours."""
        library = self.library(variables, self.broods.ages[0])
        mean, variance = np.full((2, len(self.broods.ages), len(self.focal)), np.nan)
        if len(focal := library.focal):
            rows, apart = nearest(library, library.space.E + 1)
            place = np.searchsorted(self.focal, focal)
            for i, age in enumerate(self.broods.ages):
                centre, sd = self.moments[f"age{age}"]
                outcomes = self.scaled[f"age{age}"][rows]
                scaled = average(outcomes, apart)
                mean[i, place] = centre[focal] + sd[focal] * scaled
                variance[i, place] = sd[focal] ** 2 * average((outcomes - scaled[:, None]) ** 2, apart)
        return Recruits(mean, variance)

    def ricker(self, variables: Names) -> Recruits:
        """R = S·exp(α − β·S + γ·U), by least squares on ln(R/S), shared among ages in their mean shares."""
        broods, values = self.broods, self.broods.space.values
        spawners, total = values["spawners"], broods.recruits.sum(axis=0)
        if (zero := (spawners * total)[broods.rows] == 0).any():
            years = listing(broods.years[broods.rows[zero]])
            raise DataError(
                f"The Ricker model needs ln(recruits/spawners), and one is zero in {years}. Blank it."
            )
        design = np.column_stack([np.ones(len(total)), *(values[name] for name in ("spawners", *variables))])
        rows = self.training[~np.isnan(design[self.training].sum(axis=1))]
        if len(rows) <= design.shape[1]:
            raise DataError(f"Only {len(rows)} broods are left to fit the Ricker model. Use a longer series.")
        fitted, variance = ricker_fit(design[rows], total[rows])
        shared = broods.rows if broods.as_published else rows
        shares = (broods.recruits[:, shared] / total[shared]).mean(axis=1, keepdims=True)
        mean = shares * spawners[self.focal] * np.exp(design[self.focal] @ fitted)
        return Recruits(mean, mean**2 * np.expm1(variance) * np.exp(variance))

    def cycle_mean(self, variables: Names = ()) -> Recruits:
        """The naive forecast: the mean of the brood's own cycle line."""
        mean, sd = np.array([self.moments[f"age{age}"] for age in self.broods.ages]).transpose(1, 0, 2)
        return Recruits(mean[:, self.focal], sd[:, self.focal] ** 2)


def ricker_fit(design: Floats, recruits: Floats) -> tuple[Floats, float]:
    """Coefficients and residual variance of ln(R/S). The columns of `design` are 1, S, then any others."""
    growth = np.log(recruits / design[:, 1])
    size = np.abs(design).max(axis=0)  # Columns of like size keep the solution accurate.
    size[size == 0] = 1
    fitted = np.linalg.lstsq(design / size, growth, rcond=None)[0] / size
    return fitted, float(((growth - design @ fitted) ** 2).sum() / (len(growth) - len(fitted)))
