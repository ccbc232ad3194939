"""Forecast a salmon stock's returns as Ye et al. (2015) do: each age apart, then summed by calendar year."""

from collections.abc import Hashable, Sequence, Sized
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from edmviz.basics.arguments import checks_names
from edmviz.basics.arrays import Floats
from edmviz.basics.checks import names_of, one_of, whole
from edmviz.basics.errors import DataError, listing, warn
from edmviz.basics.result import Result, Summary
from edmviz.basics.text import capital
from edmviz.core.metrics import Skill, score
from edmviz.core.rules import FOUR_FOLDS, Rule
from edmviz.core.simplex import Simplex, SimplexTrace
from edmviz.inputs import tables
from edmviz.results import guards
from edmviz.results.fit import against_baselines, skill_table
from edmviz.results.intervals import check_level, half_width
from edmviz.studies.selection import greedy

from .broods import Broods, Fold, Names, broods_of

MODELS = {"edm": Fold.edm, "ricker": Fold.ricker, "cycle mean": Fold.cycle_mean}
PREDICTS_ITSELF = "With exclude='none' each brood helps to predict itself, so this skill is false."
NOT_CLIPPED = "Nothing was clipped: read it as a very small return."


def label(variables: Names) -> str:
    """A model's coordinates as the paper writes them: 'S+PT_jul'."""
    return "+".join(map(str, ("S", *variables)))


def _returns(model: str, plan: Sequence[tuple[Fold, Names]]) -> tuple[Floats, Floats]:
    """Predicted returns and their variance for every row; NaN where a contributing brood is not predicted."""
    broods = plan[0][0].broods
    by_age = np.full((2, *broods.recruits.shape), np.nan)
    for fold, variables in plan:
        by_age[:, :, fold.focal] = MODELS[model](fold, variables)
    return broods.returns(by_age[0]), broods.returns(by_age[1])


def _skill(broods: Broods, predicted: Floats) -> Skill:
    observed = broods.returns(broods.recruits)
    both = ~np.isnan(predicted + observed)
    if both.sum() < 3:
        raise DataError(
            f"Only {both.sum()} years of returns can be tested. Use a longer series with fewer gaps."
        )
    return score(observed[both], predicted[both])


@dataclass(frozen=True)
class Search:
    """The paper's search: greedy for EDM; for Ricker, the best single variable, always included."""

    candidates: Names
    most: int

    def run(self, model: str, folds: list[Fold]) -> dict[Names, Skill]:
        """The skill of every set tried, best by ρ first."""
        skills: dict[Names, Skill] = {}

        def merit(variables: Names) -> float:
            if model == "ricker" and not variables:
                return -np.inf
            skills[variables] = _skill(
                folds[0].broods, _returns(model, [(fold, variables) for fold in folds])[0]
            )
            return skills[variables].rho

        tried = greedy(self.candidates, merit, 1 if model == "ricker" else self.most)
        return {variables: skills[variables] for variables in tried if variables in skills}

    def scored(self, broods: Broods, model: str, cv: Rule) -> "ReturnsFit":
        """The winner of a search on the very years that are scored."""
        skills = self.run(model, list(broods.folds(cv, broods.rows)))
        tried = pd.DataFrame(
            [*map(dict, skills.values())], pd.Index([*map(label, skills)], name="predictors")
        )
        return ReturnsFit(broods, model, next(iter(skills)), cv, tried, self)


@dataclass(frozen=True, eq=False, repr=False)
class ReturnsFit(Result):
    """Held-out forecasts of returns, by calendar year.

    Attributes:
        variables: The coordinates beside spawners; or, for a nested search, how they are chosen.
        tried: After a search on the years that are scored, the skill of every set tried, best first.
    """

    broods: Broods
    model: str
    variables: Names | Search
    cv: Rule
    tried: pd.DataFrame | None = None
    search: Search | None = None  # The one behind `tried`.

    def _variables(self, fold: Fold) -> Names:
        if not isinstance(self.variables, Search):
            return self.variables
        return next(iter(self.variables.run(self.model, list(self.broods.folds(FOUR_FOLDS, fold.training)))))

    @cached_property
    def plan(self) -> list[tuple[Fold, Names]]:
        """Each fold with the variables that predict it."""
        return [(fold, self._variables(fold)) for fold in self.broods.folds(self.cv, self.broods.rows)]

    @cached_property
    def _columns(self) -> pd.DataFrame:
        broods = self.broods
        predicted, variance = _returns(self.model, self.plan)
        usual, _ = _returns("cycle mean", self.plan)
        observed = broods.returns(broods.recruits)
        last = broods.space.timeline.shift(observed, -max(1, broods.cycle // broods.space.timeline.step))
        _skill(broods, predicted)  # Refuses too few years.
        columns = {"observed": observed, "predicted": predicted, "se": np.sqrt(variance)}
        columns |= {"cycle mean": usual, "last cycle": np.where(np.isnan(last), usual, last)}
        return pd.DataFrame(columns, pd.Index(broods.years + broods.ages[0], name="year")).dropna()

    @property
    def table(self) -> pd.DataFrame:
        """`observed`, `predicted` and `se`, by year of return.

        For EDM, `se` is the paper's, from the spread of the neighbours. It is too narrow to use as an interval.
        """
        return self._columns[["observed", "predicted", "se"]]

    @property
    def naive(self) -> pd.DataFrame:
        """The cycle line's mean, and the returns one cycle earlier (that mean, where those are unknown)."""
        return self._columns[["cycle mean", "last cycle"]]

    @property
    def skill(self) -> Skill:
        """`rho`, `mae`, `rmse` and `n`, in the table's units."""
        return score(*self._columns[["observed", "predicted"]].to_numpy().T)

    @property
    def baselines(self) -> pd.DataFrame:
        """The skill of the `naive` forecasts on the same years."""
        observed = self._columns["observed"].to_numpy()
        return pd.DataFrame(
            [dict(score(observed, self.naive[name].to_numpy())) for name in self.naive], list(self.naive)
        )

    @property
    def choices(self) -> pd.Series:
        """The coordinates used in each fold, indexed by its first brood year."""
        return pd.Series(
            {int(self.broods.years[fold.focal[0]]): label(names) for fold, names in self.plan}, name="chosen"
        )

    def redone(self, model: str, as_published: bool) -> "ReturnsFit":
        """The same variables, or the same way of choosing them, with another model or scaling."""
        if (model, as_published) == (self.model, self.broods.as_published):
            return self
        broods = replace(self.broods, as_published=as_published)
        if self.search is not None:
            return self.search.scored(broods, model, self.cv)
        return ReturnsFit(broods, model, self.variables, self.cv).checked()

    def checked(self) -> Self:
        self.table  # noqa: B018  Do the work now, so that any error appears here.
        if guards.excludes_nothing(self.cv):
            warn(PREDICTS_ITSELF)
        return self

    @cached_property
    def notes(self) -> list[str]:
        """What to know before trusting this skill."""
        notes = []
        if guards.excludes_nothing(self.cv):
            notes.append(PREDICTS_ITSELF)
        if self.broods.as_published:
            notes.append("As published: the scaling has seen the held-out years.")
        if self.tried is not None:
            notes.append("The variables were chosen on these same years, so the skill is too high.")
        if len(years := self.table.index[self.table["predicted"] < 0]):
            notes.append(f"The forecast is negative in {listing(years)}. {NOT_CLIPPED}")
        return notes

    def trace(self, year: int) -> dict[int, SimplexTrace]:
        """For each age that returns in `year`, the simplex prediction of its brood's scaled recruits."""
        if self.model != "edm":
            raise DataError(f"The {self.model} model has no neighbours to open. Use model='edm'.")
        one_of("forecast for", year, self._columns.index.tolist())
        traces = {}
        for age in self.broods.ages:
            row = self.broods.space.timeline.row(year - age)
            fold, variables = next((fold, names) for fold, names in self.plan if row in fold.focal)
            traces[age] = Simplex().trace(replace(fold.library(variables, age), focal=np.array([row])))
        return traces

    @checks_names
    def forecast(self, *, level: float = 0.9) -> pd.DataFrame:
        """`predicted`, `lower` and `upper` for the years to come whose parents have already spawned.

        Intervals come from the ranked held-out errors, each as a share of its cycle line's mean.
        """
        broods, held = self.broods, self._columns
        fold = Fold(broods, np.flatnonzero(~np.isnan(broods.space.values["spawners"])), broods.rows)
        fold = replace(fold, focal=fold.focal[fold.focal >= broods.rows[-1] - broods.ages[-1]])
        plan = [(fold, self._variables(fold))]
        predicted, usual = _returns(self.model, plan)[0], _returns("cycle mean", plan)[0]
        rows = np.flatnonzero(~np.isnan(predicted))
        last_observed = np.flatnonzero(~np.isnan(broods.returns(broods.recruits)))[-1]
        rows = rows[rows > last_observed]
        if not len(rows):
            raise DataError(
                "No brood is still at sea. Add the latest spawners and variables, with recruits blank."
            )
        held = held[held["cycle mean"] > 0]
        errors = ((held["predicted"] - held["observed"]) / held["cycle mean"]).to_numpy()
        width, notes = half_width(errors, check_level(level))
        ends = predicted[rows, None] + width * usual[rows, None] * [0, -1, 1]
        if (ends[:, 0] < 0).any():
            notes.append(f"A forecast is negative. {NOT_CLIPPED}")
        if guards.excludes_nothing(self.cv):
            notes.append("With exclude='none' no error was held out, so these intervals are too narrow.")
        warn(*notes)
        years = pd.Index(broods.years[rows] + broods.ages[0], name="year")
        return pd.DataFrame(ends, years, ["predicted", "lower", "upper"])

    def _summary(self) -> Summary:
        if isinstance(self.variables, Search):
            using = "variables chosen within each training set"
        else:
            using = label(self.variables)
        name = {"edm": "EDM", "ricker": "Ricker"}.get(self.model, self.model)
        return Summary(
            f"{capital(name)}: {against_baselines(self.skill, self.baselines)}",
            f"Returns forecast by {name} with {using}; tested by {self.cv}.",
            skill_table(name, self.skill, self.baselines, places=3),
        )


@checks_names
def forecast_returns(
    broods: Any,
    *,
    model: str = "edm",
    variables: Sequence[Hashable] | None = (),
    cycle: int = 4,
    cv: Rule = FOUR_FOLDS,
    as_published: bool = False,
    time: tables.Names = None,
) -> ReturnsFit:
    """Forecast returns from spawners and, if given, environmental variables.

    Args:
        broods: One stock's table, by brood year, with `spawners`, recruits by age in columns such as `age4`
            and `age5`, and any variables (see `align`). `edm.data.sockeye()` is one.
        model: "edm", "ricker" or "cycle mean". With `variables`, the first two are the paper's
            multivariate EDM and extended Ricker.
        cycle: Years in the stock's cycle. Spawners, smolts and recruits are scaled within each cycle
            line; 1 scales all years together. At most 100.
        cv: Which broods each forecast may use. `Forward` uses only broods that had fully returned.
        as_published: Scale with every year, as the paper does. By default only training years are used.
        time: The column that holds the brood year, as in `embed`. By default, it is found.
    """
    no_names = variables is None or (isinstance(variables, Sized) and not len(variables))
    names = () if no_names else tuple(names_of("variables", variables))
    table = broods_of(broods, names, cycle, as_published, time)
    return ReturnsFit(table, one_of("model", model, MODELS), names, cv).checked()


@checks_names
def search_returns(
    broods: Any,
    *,
    candidates: Sequence[Hashable],
    model: str = "edm",
    most: int = 2,
    nested: bool | None = None,
    cycle: int = 4,
    cv: Rule = FOUR_FOLDS,
    as_published: bool = False,
    time: tables.Names = None,
) -> ReturnsFit:
    """Choose up to `most` variables greedily by ρ, and forecast with them. Ricker takes exactly one.

    Args:
        most: At most 100.
        nested: Choose afresh within each training set, by four inner folds, so that the skill is honest.
            That is the default unless `as_published`. Otherwise the choice is made on the years that are
            scored, and `.tried` lists the search. Other options are those of `forecast_returns`.
    """
    search = Search(tuple(names_of("candidates", candidates)), whole("most", most, 1, 100))
    table = broods_of(broods, search.candidates, cycle, as_published, time)
    one_of("model", model, ["edm", "ricker"])
    if nested is None:
        nested = not as_published
    fit = ReturnsFit(table, model, search, cv) if nested else search.scored(table, model, cv)
    return fit.checked()
