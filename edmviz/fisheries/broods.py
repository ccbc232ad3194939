"""A salmon brood table, and the models that predict each age's recruits from spawners and environment."""

import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.checks import whole
from edmviz.basics.errors import DataError, listing
from edmviz.core.fast.neighbours import nearest
from edmviz.core.library import Library
from edmviz.core.simplex import average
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

    @cached_property
    def recruits(self) -> Floats:
        """Recruits at each age, (ages, rows)."""
        return np.array([self.space.values[f"age{age}"] for age in self.ages])

    @property
    def return_years(self) -> Ints:
        """The year in which each row's youngest fish return."""
        return self.years + self.ages[0]

    @cached_property
    def rows(self) -> Ints:
        """The broods with recruits at every age, and with spawners if the models need them."""
        spawners = 0 if self.siblings else self.space.values["spawners"]
        return np.flatnonzero(~np.isnan(self.recruits.sum(axis=0) + spawners))

    def as_table(self) -> BroodTable:
        """The table of these columns, from which other models can be fitted."""
        frame = pd.DataFrame(self.space.values, self.years)
        fish = ["spawners", *(f"age{age}" for age in self.reading.ages)]
        others = [name for name in frame if name not in fish]
        return BroodTable(
            frame.assign(**{name: 0.0 for name in fish[1:] if name not in frame}), self.reading, others, []
        )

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

    def shows_cycle(self, cycle: int, rows: Ints) -> bool:
        """Whether these broods' cycle lines differ in size, by an analysis of variance on ranks."""
        ranks, line = scipy.stats.rankdata(self.recruits[:, rows].sum(axis=0)), self.years[rows] % cycle
        lines = [ranks[line == each] for each in np.unique(line)]
        if len(lines) < 2 or min(map(len, lines)) < 2 or not any(map(np.ptp, lines)):
            return False
        return bool(scipy.stats.f_oneway(*lines).pvalue < CYCLE_LEVEL)

    def with_usual_cycle(self, cv: Rule) -> "Broods":
        """The paper's four years, if every line has broods to learn from; otherwise no cycle.

        The sibling models use it only for their naive rivals, and take it only if the lines differ.
        """
        training = [fold.training for fold in self.folds(cv, self.rows)]
        lines = np.unique(self.years % PAPERS_CYCLE)
        fits = all(
            np.bincount(self.years[rows] % PAPERS_CYCLE, minlength=PAPERS_CYCLE)[lines].min() >= 2
            for rows in training
        )
        if self.siblings:
            cycles = fits and self.shows_cycle(PAPERS_CYCLE, training[0])
        else:
            cycles = fits or self.as_published or len(self.rows) < FEWEST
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
    lags: dict[Hashable, list[int]] = {name: [] for name in (*names, *variables)}
    if not siblings:
        lags = {"spawners": [0], **lags}
    else:
        lags[names[0]] = [0]
        if "spawners" in frame and frame["spawners"].nunique() > 1:
            lags["spawners"] = []
    space = embed(
        frame,
        target=names[0],
        lags=lags,
        horizon=1 if siblings else 0,  # `embed` refuses a target that is its own coordinate.
        scale=False,
        group=False,
        step=1 if len(ages) > 1 else None,
    )
    if siblings:
        space = _with_next_brood(replace(space, horizon=0))
    cycle = whole("cycle", cycle, 1, MOST_CYCLE)
    return Broods(space, tuple(ages), cycle, bool(as_published), table.reading, siblings)


def _with_next_brood(space: StateSpace) -> StateSpace:
    """Add a blank row for next year's youngest fish, whose brood the table may not list yet."""
    timeline = space.timeline
    clock = np.append(timeline.clock, timeline.clock[-1] + timeline.step)
    return replace(
        space,
        timeline=replace(timeline, clock=clock, group=np.append(timeline.group, 0), dated=None),
        values={name: np.append(values, np.nan) for name, values in space.values.items()},
    )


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
    past_only: bool = False  # Whether these are true forecasts.

    @cached_property
    def moments(self) -> dict[Hashable, tuple[Floats, Floats]]:
        """Each column's mean and SD for each row. Fish are scaled within their cycle line."""
        broods = self.broods
        moments: dict[Hashable, tuple[Floats, Floats]] = {}
        known = np.arange(len(broods.years)) if broods.as_published else self.training
        for name, values in broods.space.values.items():
            if broods.siblings and name not in [f"age{age}" for age in broods.ages]:
                continue  # Only the naive forecasts ask.
            cycle = broods.cycle if re.fullmatch(r"spawners|smolts|age\d+", str(name)) else 1
            line, used = broods.years % cycle, known[~np.isnan(values[known])]
            count = np.bincount(line[used], minlength=cycle)
            if len(self.training) < 2 and not broods.as_published:
                raise DataError(
                    f"Too few complete broods are left to predict that of {broods.years[self.focal[0]]}. Use a "
                    "longer series, a later start, or cv=edm.LeaveOneOut()."
                )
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
