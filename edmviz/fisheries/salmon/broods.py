"""A checked brood table, and its folds: the broods to predict, with those to learn from."""

import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.checks import whole
from edmviz.basics.errors import DataError, listing
from edmviz.core.library import Library
from edmviz.core.state import Coordinate, StateSpace
from edmviz.inputs.cv import Forward, Rule, library_of
from edmviz.inputs.embedding import embed

from .brood_table import BroodTable, Reading

Names = tuple[Hashable, ...]
MOST_CYCLE = 100
PAPERS_CYCLE = 4
FEWEST = 10  # Broods, below which a table too short for cycle lines is refused and not scaled as one.
FEWEST_COMPLETE = 4
CYCLE_LEVEL = 0.01  # Of the test that cycle lines differ.


@dataclass(frozen=True, eq=False)
class Broods:
    """A checked brood table. Its rows are brood years, and are the rows of `space`."""

    space: StateSpace
    ages: tuple[int, ...]  # Those at which any fish came back.
    cycle: int
    as_published: bool  # Scale with every year, the held-out ones too.
    reading: Reading
    siblings: bool = False  # Forecast a year ahead from younger siblings, with or without spawners.

    @property
    def years(self) -> Ints:
        """The brood year of each row."""
        return self.space.timeline.clock

    def at(self, age: int) -> Floats:
        """Each brood's recruits at one age."""
        return self.space.values[f"age{age}"]

    @cached_property
    def recruits(self) -> Floats:
        """Recruits at each age, (ages, rows)."""
        return np.array([self.at(age) for age in self.ages])

    @cached_property
    def observed(self) -> Floats:
        """The whole run in each of `return_years`."""
        return self.returns(self.recruits)

    @property
    def return_years(self) -> Ints:
        """The year in which each row's youngest fish return."""
        return self.years + self.ages[0]

    @cached_property
    def rows(self) -> Ints:
        """The broods with recruits at every age, and with spawners if the models need them."""
        known = ~np.isnan(self.recruits).any(axis=0)
        if not self.siblings:
            known &= ~np.isnan(self.space.values["spawners"])
        return np.flatnonzero(known)

    def as_table(self) -> BroodTable:
        """The table of these columns, from which other models can be fitted."""
        frame = pd.DataFrame(self.space.values, self.years)
        ages = [f"age{age}" for age in self.reading.ages]
        others = [name for name in frame if name not in ("spawners", *ages)]
        without_fish = {name: 0.0 for name in ages if name not in frame}
        return BroodTable(frame.assign(**without_fish), self.reading, others, used=[])

    def by_return(self, by_age: Floats) -> Floats:
        """Line up the ages that come back together, in the rows of `return_years`."""
        shift, step = self.space.timeline.shift, self.space.timeline.step
        return np.array(
            [shift(part, (self.ages[0] - age) // step) for age, part in zip(self.ages, by_age, strict=True)]
        )

    def returns(self, by_age: Floats) -> Floats:
        """The sum of `by_return`."""
        return self.by_return(by_age).sum(axis=0)

    def folds(self, cv: Rule, rows: Ints) -> Iterator["Fold"]:
        """Cut `rows` into broods to predict and broods to learn from."""
        library_of(self.space, cv)  # Refuses what is not a rule, or leaves nothing to predict.
        if not len(rows):
            raise DataError(
                "No brood has both its spawners and all its recruits. model='sibling' needs no spawners."
            )
        library = cv.within(self.space, rows)
        if not len(library.focal):
            raise DataError(
                f"Testing by {cv} leaves no complete brood to predict. Choose earlier brood years."
            )
        if not isinstance(cv, Forward):
            yield from (Fold(self, stage.focal, stage.rows()) for stage in library.stages())
            return
        for row in library.focal:  # A brood is known only once its oldest fish are back.
            known = self.years[rows] + self.ages[-1] < self.years[row] + self.ages[0]
            yield Fold(self, np.array([row]), rows[known], past_only=True)

    def shows_cycle(self, rows: Ints) -> bool:
        """Whether these broods' four cycle lines differ in size, by an analysis of variance on ranks."""
        ranks = scipy.stats.rankdata(self.recruits[:, rows].sum(axis=0))
        line = self.years[rows] % PAPERS_CYCLE
        lines = [ranks[line == each] for each in np.unique(line)]
        if len(lines) < 2 or min(map(len, lines)) < 2 or not any(map(np.ptp, lines)):
            return False
        return bool(scipy.stats.f_oneway(*lines).pvalue < CYCLE_LEVEL)

    def with_usual_cycle(self, cv: Rule) -> "Broods":
        """The paper's four years, if every line has broods to learn from; otherwise no cycle.

        The sibling models use it only for their naive rivals, and take it only if the lines differ.
        """
        training = [fold.training for fold in self.folds(cv, self.rows)]
        line = self.years % PAPERS_CYCLE
        enough = all(np.bincount(line[rows], minlength=PAPERS_CYCLE)[line].min() >= 2 for rows in training)
        if self.siblings:
            cycles = enough and self.shows_cycle(training[0])
        else:
            cycles = enough or self.as_published or len(self.rows) < FEWEST
        return replace(self, cycle=PAPERS_CYCLE if cycles else 1)


def broods_of(
    table: BroodTable,
    variables: Sequence[Hashable] = (),
    *,
    cycle: int = 1,
    as_published: bool = False,
    siblings: bool = False,
) -> Broods:
    """The fish and the chosen variables, on a row for every year."""
    frame, ages = table.frame, table.ages
    names = [f"age{age}" for age in ages]
    for name in variables:
        if name == "recruits" or (name not in table.others and name in (*frame, *table.used)):
            raise DataError(
                f"{name!r} is the answer, or is in every model already. Leave it out of the variables."
            )
    if "spawners" not in frame and not siblings:
        raise DataError(
            f"This model needs the spawners, and the brood table has {listing(map(repr, table.used + table.others), 12)}. "
            "Name their column with spawners=, or rename it 'spawners'. model='sibling' needs none."
        )
    if (complete := len(frame[names].dropna())) < FEWEST_COMPLETE:
        raise DataError(
            f"Only {complete} broods have a count at every age. If a blank means that no fish came back, write 0 "
            "there; otherwise use a longer series."
        )
    # The space only lays the columns out. Each fold makes its own coordinates.
    unlagged: dict[Hashable, list[int]] = {name: [] for name in (*names, *variables)}
    step = 1 if len(ages) > 1 else None
    lay_out = partial(embed, frame, target=names[0], scale=False, group=False, step=step)
    if siblings:
        if "spawners" in frame and frame["spawners"].nunique() > 1:
            unlagged["spawners"] = []
        space = _with_next_brood(lay_out(lags=unlagged | {names[0]: [0]}))
    else:
        space = lay_out(lags={"spawners": [0], **unlagged}, horizon=0)
    cycle = whole("cycle", cycle, 1, MOST_CYCLE)
    return Broods(space, tuple(ages), cycle, bool(as_published), table.reading, siblings)


def _with_next_brood(space: StateSpace) -> StateSpace:
    """Add a blank row for next year's youngest fish, whose brood the table may not list yet."""
    timeline, _ = space.timeline.padded(0, 1)
    values = {name: np.append(column, np.nan) for name, column in space.values.items()}
    return replace(space, timeline=timeline, values=values, horizon=0)


class Recruits(NamedTuple):
    """Predicted recruits and their variance, each (ages, focal rows); NaN where a variable is missing."""

    mean: Floats
    variance: Floats

    @classmethod
    def lognormal(cls, median: Floats, log_variance: Floats | float) -> "Recruits":
        """From a model of the logs."""
        return cls(median, median**2 * np.expm1(log_variance) * np.exp(log_variance))


@dataclass(frozen=True, eq=False)
class Fold:
    """Broods to predict, and those to learn from."""

    broods: Broods
    focal: Ints
    training: Ints
    past_only: bool = False  # Whether these are true forecasts.

    @cached_property
    def moments(self) -> dict[Hashable, tuple[Floats, Floats]]:
        """Each column's mean and SD for each row. Fish are scaled within their cycle line."""
        broods = self.broods
        if len(self.training) < 2 and not broods.as_published:
            raise DataError(
                f"Too few complete broods are left to predict that of {broods.years[self.focal[0]]}. Use a "
                "longer series, a later start, or cv=edm.LeaveOneOut()."
            )
        # With siblings, only the naive forecasts ask.
        names = [f"age{age}" for age in broods.ages] if broods.siblings else broods.space.values
        return {name: self._moments_of(name) for name in names}

    def _moments_of(self, name: Hashable) -> tuple[Floats, Floats]:
        broods, values = self.broods, self.broods.space.values[name]
        cycle = broods.cycle if re.fullmatch(r"spawners|smolts|age\d+", str(name)) else 1
        known = np.arange(len(values)) if broods.as_published else self.training
        line, used = broods.years % cycle, known[~np.isnan(values[known])]
        count = np.bincount(line[used], minlength=cycle)[line]
        if count.min() < 2:
            raise DataError(
                f"Too few years to scale {name!r}: each cycle line needs two to learn from. Use a longer "
                "series, a later start, or cycle=1."
            )
        mean = np.bincount(line[used], values[used], cycle)[line] / count
        squares = np.bincount(line[used], (values - mean)[used] ** 2, cycle)[line]
        return mean, np.sqrt(squares / (count - 1))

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
        focal, pool = (rows[space.complete[rows]] for rows in (self.focal, self.training))
        return Library(space, focal, pool)
