"""Forecast a salmon stock's returns: each age apart, then summed by calendar year, as Ye et al. (2015) do."""

from collections.abc import Hashable, Sequence, Sized
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from edmviz.basics.arguments import checks_names
from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.checks import names_of, one_of, whole
from edmviz.basics.errors import DataError, listing, warn
from edmviz.basics.result import Result, Summary
from edmviz.basics.text import capital, num
from edmviz.core.metrics import Skill, score
from edmviz.core.simplex import Simplex
from edmviz.inputs import tables
from edmviz.inputs.cv import FOUR_FOLDS, Rule
from edmviz.results import guards
from edmviz.results.intervals import check_level
from edmviz.results.skills import against_baselines, skill_table
from edmviz.results.trace import Trace, trace_of
from edmviz.studies.selection import greedy

from . import siblings as from_siblings
from .ages import Ages
from .brood_table import BroodTable, read_broods
from .broods import PAPERS_CYCLE, Broods, Fold, Names, Recruits, broods_of
from .outlook import TOTAL, Outlook, outlook

MODELS = {
    "edm": Fold.edm,
    "ricker": Fold.ricker,
    "cycle mean": Fold.cycle_mean,
    "sibling": from_siblings.regression,
}
PREDICTS_ITSELF = "With exclude='none' each brood helps to predict itself, so this skill is false."
NOT_CLIPPED = "Nothing was clipped: read it as a very small return."
LEVEL = 0.9


def label(variables: Names, first: str = "S") -> str:
    """A model's coordinates as the paper writes them: 'S+PT_jul'."""
    return "+".join(map(str, (first, *variables)))


def _recruits(model: str, plan: Sequence[tuple[Fold, Names]]) -> Recruits:
    """Predicted recruits of every brood; NaN for one that is in no fold."""
    broods = plan[0][0].broods
    predict = from_siblings.edm if model == "edm" and broods.siblings else MODELS[model]
    by_age = np.full((2, *broods.recruits.shape), np.nan)
    for fold, variables in plan:
        by_age[:, :, fold.focal] = predict(fold, variables)
    return Recruits(*by_age)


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
            broods, predicted = folds[0].broods, _recruits(model, [(fold, variables) for fold in folds])
            skills[variables] = _skill(broods, broods.returns(predicted.mean))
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
    def _held_out(self) -> Recruits:
        return _recruits(self.model, self.plan)

    @cached_property
    def _columns(self) -> pd.DataFrame:
        broods = self.broods
        predicted, variance = map(broods.returns, self._held_out)
        usual = broods.returns(_recruits("cycle mean", self.plan).mean)
        observed = broods.returns(broods.recruits)
        last = broods.space.timeline.shift(observed, -max(1, broods.cycle // broods.space.timeline.step))
        _skill(broods, predicted)  # Refuses too few years.
        columns = {"observed": observed, "predicted": predicted, "se": np.sqrt(variance)}
        columns |= {"cycle mean": usual, "last cycle": np.where(np.isnan(last), usual, last)}
        return pd.DataFrame(columns, pd.Index(broods.return_years, name="year")).dropna()

    @property
    def table(self) -> pd.DataFrame:
        """`observed`, `predicted` and `se`, by year of return.

        For EDM, `se` is the paper's, from the spread of the neighbours. It is too narrow to use as an interval.
        """
        return self._columns[["observed", "predicted", "se"]]

    @property
    def naive(self) -> pd.DataFrame:
        """The cycle line's mean; the returns one cycle earlier (that mean, if unknown); the sibling regression.

        The last is left out where it is the model itself, or there is only one age.
        """
        naive = self._columns[["cycle mean", "last cycle"]]
        if len(self.broods.ages) == 1 or (self.model == "sibling" and not self.variables):
            return naive
        return naive.assign(sibling=self._sibling)

    @cached_property
    def _sibling(self) -> pd.Series:
        predicted = _recruits("sibling", [(fold, ()) for fold, _ in self.plan]).mean
        return pd.Series(self.broods.returns(predicted), self.broods.return_years)

    @property
    def skill(self) -> Skill:
        """`rho`, `mae`, `rmse` and `n`, in the table's units."""
        return score(*self._columns[["observed", "predicted"]].to_numpy().T)

    @property
    def baselines(self) -> pd.DataFrame:
        """The skill of the `naive` forecasts on the same years."""
        observed, naive = self._columns["observed"].to_numpy(), self.naive
        return pd.DataFrame([dict(score(observed, naive[name].to_numpy())) for name in naive], list(naive))

    @property
    def name(self) -> str:
        """The model, in words."""
        edm = "EDM with siblings" if self.broods.siblings else "EDM"
        return {"edm": edm, "ricker": "Ricker", "sibling": "sibling regression"}.get(self.model, self.model)

    def predictors(self, variables: Names) -> str:
        """What the model goes by, as a `label`."""
        return label(variables, "siblings" if self.broods.siblings else "S")

    @property
    def choices(self) -> pd.Series:
        """The coordinates used in each fold, indexed by its first brood year."""
        return pd.Series(
            {int(self.broods.years[fold.focal[0]]): self.predictors(names) for fold, names in self.plan},
            name="chosen",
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
        warn(*self._warnings)
        return self

    @property
    def _warnings(self) -> list[str]:
        notes = list(self.broods.reading.warnings)
        if guards.excludes_nothing(self.cv):
            notes.append(PREDICTS_ITSELF)
        if self.model == "cycle mean" and self.variables:
            notes.append(
                "The cycle mean uses no variables, so variables= has no effect. Leave it out, or choose another model."
            )
        if self.broods.siblings and len(self.broods.ages) == 1:
            notes.append("With one age there are no siblings to go by, so a recent mean takes their place.")
        return notes

    @cached_property
    def notes(self) -> list[str]:
        """What to know before trusting this skill."""
        notes = self._warnings + self.broods.reading.notes
        if self.broods.as_published:
            notes.append("As published: the scaling has seen the held-out years.")
        if self.tried is not None:
            notes.append("The variables were chosen on these same years, so the skill is too high.")
        if len(years := self.table.index[self.table["predicted"] < 0]):
            notes.append(f"The forecast is negative in {listing(years)}. {NOT_CLIPPED}")
        return notes

    def trace(self, year: int) -> dict[int, Trace]:
        """For each age that returns in `year`, the simplex prediction of its brood's scaled recruits.

        With siblings it is the S-map's, of log recruits; an age that had only its recent mean has none.
        """
        if self.model != "edm":
            raise DataError(f"The {self.model} model has no neighbours to open. Use model='edm'.")
        one_of("forecast for", year, self._columns.index.tolist())
        traces: dict[int, Trace] = {}
        for i, age in enumerate(self.broods.ages):
            row = self.broods.space.timeline.row(year - age)
            fold, variables = next((fold, names) for fold, names in self.plan if row in fold.focal)
            if not self.broods.siblings:
                traces[age] = trace_of(Simplex(), fold.library(variables, age).only(row))
            elif trace := from_siblings.cohort(fold, row, i).trace(variables):
                traces[age] = trace
        return traces

    @cached_property
    def _coming(self) -> tuple[Floats, Ints]:
        """Predicted recruits of the latest broods, and the rows of the years to come that they make up."""
        broods = self.broods
        last_observed = np.flatnonzero(~np.isnan(broods.returns(broods.recruits)))[-1]
        latest = np.arange(max(0, last_observed + 1 - broods.ages[-1] + broods.ages[0]), len(broods.years))
        if broods.siblings:  # Later years' siblings have not come back.
            latest = latest[latest <= last_observed + 1]
        else:
            latest = latest[~np.isnan(broods.space.values["spawners"][latest])]
        fold = Fold(broods, latest, broods.rows, past_only=True)
        predicted = _recruits(self.model, [(fold, self._variables(fold))]).mean
        rows = np.flatnonzero(~np.isnan(broods.returns(predicted)))
        return predicted, rows[rows > last_observed]

    def outlook(self, level: float = LEVEL) -> Outlook | None:
        """The forecast by age, with its notes. None if there is no year to forecast."""
        predicted, rows = self._coming
        if not len(rows):
            return None
        found = outlook(self.broods, predicted, self._held_out.mean, rows, level)
        if guards.excludes_nothing(self.cv):
            found.notes.append(
                "With exclude='none' no error was held out, so these intervals are too narrow."
            )
        return found

    @checks_names
    def forecast(self, *, level: float = LEVEL, by_age: bool = False) -> pd.DataFrame:
        """`predicted`, `lower` and `upper` for the years to come whose parents have already spawned.

        A model that uses siblings forecasts next year alone. Intervals come from the ranked held-out
        misses, taken as roots, and stay above zero.

        Args:
            by_age: Give each year a row for each age, and then its "total". The ages' forecasts add up to the
                total's; their bounds do not.
        """
        found = self.outlook(check_level(level))
        if found is None:
            raise DataError(
                "No brood is still at sea, or none has all that the model needs. Add the latest spawners and "
                "variables, with recruits blank."
            )
        warn(*found.notes)
        return found.table if by_age else pd.DataFrame(found.table.xs(TOTAL, level="age"))

    def _next_year(self) -> list[str]:
        """The first year's forecast, in total and by age."""
        if (found := self.outlook()) is None:
            return []
        year = found.table.index[0][0]
        said = {
            age: f"{num(predicted)} ({num(lower)} to {num(upper)})"
            for age, predicted, lower, upper in found.table.loc[year].itertuples()
        }
        lines = [f"Forecast for {year}, with {LEVEL:.0%} interval: {said.pop(TOTAL)}."]
        if len(said) > 1:
            lines += [f"Age {age.removeprefix('age')}: {text}." for age, text in said.items()]
        return lines + found.notes

    def _advice(self) -> list[str]:
        """A word on the paper's cycle, where the stock does not show it."""
        broods = self.broods
        if broods.cycle != PAPERS_CYCLE or broods.siblings or broods.as_published or self.model != "edm":
            return []
        if broods.shows_cycle(PAPERS_CYCLE, broods.rows):
            return []
        return ["No four-year cycle shows, though this model assumes one. Try siblings=True, or cycle=1."]

    def _summary(self) -> Summary:
        if isinstance(self.variables, Search):
            using = " with variables chosen within each training set"
        elif self.broods.siblings:
            using = f", using {listing(self.variables)}" if self.variables else ""
        else:
            using = f" with {label(self.variables)}"
        baselines = self.baselines
        return Summary(
            f"{capital(self.name)}: {against_baselines(self.skill, baselines)}",
            f"Returns forecast by {self.name}{using}; tested by {self.cv}. {self.broods.reading.sentence}".strip(),
            skill_table(self.name, self.skill, baselines, places=3),
            [*self._next_year(), *self._advice()],
        )


def _prepared(
    table: BroodTable, variables: Names, *, cycle: int | None, cv: Rule, as_published: bool, siblings: bool
) -> Broods:
    """The broods as the options ask for them."""
    if siblings and as_published:
        raise DataError("The paper has no model with siblings. Leave out as_published=True.")
    broods = broods_of(
        table, variables, cycle=1 if cycle is None else cycle, as_published=as_published, siblings=siblings
    )
    if answers := [name for name in variables if table.is_answer(name)]:
        note = (
            f"{listing(map(repr, answers))} looks like the recruits themselves. If so, this skill is false."
        )
        broods = replace(broods, reading=replace(broods.reading, warnings=[*broods.reading.warnings, note]))
    return broods.with_usual_cycle(cv) if cycle is None else broods


@checks_names
def forecast_returns(
    broods: Any,
    *,
    model: str = "edm",
    variables: Sequence[Hashable] | None = (),
    siblings: bool = False,
    cycle: int | None = None,
    cv: Rule = FOUR_FOLDS,
    as_published: bool = False,
    time: tables.Names = None,
    spawners: Hashable = None,
    ages: Ages = None,
) -> ReturnsFit:
    """Forecast returns from spawners or younger siblings and, if given, environmental variables.

    Args:
        broods: One stock's table, by brood year, with spawners, recruits by age, and any variables (see
            `align`). Leave blank the fish that are not back yet. `edm.data.sockeye()` is one.
        model: "edm", "ricker", "sibling" or "cycle mean". With `variables`, the first two are the paper's
            multivariate EDM and extended Ricker. "sibling" regresses each age on the same brood's return at
            the age before, on logs, and gives the youngest its recent mean. It needs no spawners.
        siblings: Make younger siblings coordinates of EDM, which is then an S-map on logs. It needs no cycle,
            and uses spawners if there are any.
        cycle: Years in the stock's cycle, at most 100. The paper's EDM scales spawners, smolts and recruits
            within each cycle line; 1 scales all years together. By default 4, or 1 if the table is too short for
            that. With siblings it sets only the naive forecasts, and is 4 only if the lines clearly differ.
        cv: Which broods each forecast may use. `Forward` uses only fish that had already returned.
        as_published: Scale with every year, as the paper does. By default only training years are used.
        time: The column that holds the brood year, as in `embed`. By default, it is found.
        spawners: Their column. By default "spawners" or "escapement", in any letter case.
        ages: The columns of recruits: a list of their names, a list of ages, or a dict from name to age. By
            default, every heading such as `age4`, `Age5+`, `1.3` (European) or `5_2` (Gilbert–Rich). Columns
            of one total age are added, and a plus group returns at its youngest age.
    """
    no_names = variables is None or (isinstance(variables, Sized) and not len(variables))
    names = () if no_names else tuple(names_of("variables", variables))
    one_of("model", model, MODELS)
    if siblings and model not in ("edm", "sibling"):
        raise DataError(f"The {model} model cannot use siblings. Choose model='edm' or model='sibling'.")
    table = read_broods(broods, time=time, spawners=spawners, ages=ages, variables=names)
    siblings = bool(siblings) or model == "sibling"
    prepared = _prepared(table, names, cycle=cycle, cv=cv, as_published=as_published, siblings=siblings)
    return ReturnsFit(prepared, model, names, cv).checked()


@checks_names
def search_returns(
    broods: Any,
    *,
    candidates: Sequence[Hashable],
    model: str = "edm",
    most: int = 2,
    nested: bool | None = None,
    cycle: int | None = None,
    cv: Rule = FOUR_FOLDS,
    as_published: bool = False,
    time: tables.Names = None,
    spawners: Hashable = None,
    ages: Ages = None,
) -> ReturnsFit:
    """Choose up to `most` variables greedily by ρ, and forecast with them. Ricker takes exactly one.

    Args:
        most: At most 100.
        nested: Choose afresh within each training set, by four inner folds, so that the skill is honest.
            That is the default unless `as_published`. Otherwise the choice is made on the years that are
            scored, and `.tried` lists the search. Other options are those of `forecast_returns`.
    """
    search = Search(tuple(names_of("candidates", candidates)), whole("most", most, 1, 100))
    read = read_broods(broods, time=time, spawners=spawners, ages=ages, variables=search.candidates)
    table = _prepared(read, search.candidates, cycle=cycle, cv=cv, as_published=as_published, siblings=False)
    one_of("model", model, ["edm", "ricker"])
    if nested is None:
        nested = not as_published
    fit = ReturnsFit(table, model, search, cv) if nested else search.scored(table, model, cv)
    return fit.checked()
