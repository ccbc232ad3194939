"""What every forecasting method returns: predictions, their skill, baselines, traces and forecasts."""

from collections.abc import Iterator
from dataclasses import InitVar, dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd

from edmviz.basics.arguments import checks_names
from edmviz.basics.arrays import Floats, Ints, Seed, Table
from edmviz.basics.checks import generator, one_of, whole
from edmviz.basics.errors import DataError, warn
from edmviz.basics.result import Result, Summary
from edmviz.basics.text import capital, fixed
from edmviz.core.library import Library, forecasting
from edmviz.core.metrics import Skill, score
from edmviz.core.model import Method, Model
from edmviz.core.state import StateSpace
from edmviz.inputs.cv import DEFAULT, Rule, library_at, library_of
from edmviz.inputs.embedding import vary
from edmviz.inputs.newdata import groups_in_fit, read_newdata, space_of_newdata, unpredicted
from edmviz.inputs.tables import Names
from edmviz.times.timeline import Columns, Timeline

from . import guards
from .baselines import naive_forecasts
from .forecast import MOST_STEPS, SIDES, forecast
from .intervals import check_level, half_widths
from .paths import MOST_DRAWS, as_far_as_drivers_go, future_of, iterated, known_ahead, paths, unused_drivers
from .skills import against_baselines, skill_table
from .trace import Trace, trace_of


@dataclass(frozen=True, eq=False)
class Done:
    """Work that a study has already done for a fit, or done for many fits at once."""

    library: Library
    predictions: Floats | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Predictions(Result):
    """Predictions on one scale: a `table` of observed and predicted values, and their `skill`."""

    table: pd.DataFrame
    skill: Skill
    fit: "Fit"

    @cached_property
    def notes(self) -> list[str]:
        """Those of the fit."""
        return self.fit.notes

    def _summary(self) -> Summary:
        context = f"Predicting {self.fit.space}; tested by {self.fit.cv}."
        return Summary(f"On the modelled scale: {self.skill}.", context, self.table, rows=6)


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Result):
    """Held-out predictions of a series. Print it for a summary."""

    space: StateSpace
    cv: Rule
    method: Method
    _done: Done | None = field(default=None, init=False)
    # `dataclasses.replace` passes an InitVar's default on, so a changed fit never inherits stale work.
    done: InitVar[Done | None] = field(default=None, kw_only=True)

    _cannot_iterate: ClassVar[str] = ""  # Why not, for a kind of fit that cannot be fed its own predictions.

    def __post_init__(self, done: Done | None) -> None:
        object.__setattr__(self, "_done", done)

    @cached_property
    def library(self) -> Library:
        """Which rows each prediction may use."""
        return self._done.library if self._done else library_of(self.space, self.cv)

    @cached_property
    def predictions(self) -> Floats:
        """A prediction from each of `library.focal`, on the modelled scale."""
        if self._done and self._done.predictions is not None:
            return self._done.predictions
        return self.method.held_out(self.library)

    @cached_property
    def model(self) -> Model:
        """The map learnt from every usable row, on the modelled scale."""
        return self.method.learn_from(forecasting(self.space, np.array([], dtype=int)))

    def model_for(self, group: int) -> Model:
        """The map for the group in this place of `timeline.groups`. Most methods learn one for all."""
        return self.model

    def models(self) -> Iterator[tuple[Ints, Model]]:
        """The maps behind `predictions`, each with the focal rows that it serves."""
        return self.method.models(self.library)

    @checks_names
    def predict(self, newdata: Table, *, time: Names = None, group: Names = None) -> pd.DataFrame:
        """Predict from each state of another table, with the model that all the fitted data give.

        The table has the same columns, and is read as `embed` reads one. The result has `predicted`, in the
        user's units, indexed by the time predicted. It starts where the table first has all the lags, and
        ends one horizon past it. The fitted season, trend and scaling are applied as they stand.
        """
        timeline, columns = read_newdata(self._as_given, newdata, time, group)
        new, rows, predicted = self._predict(timeline, columns)
        table = pd.DataFrame({"predicted": predicted}, new.labels(rows, self.space.ahead))
        warn(
            *unpredicted(self._as_given, timeline, table.index),
            *guards.negative(self.space, predicted, table.index),
        )
        return table

    @property
    def _as_given(self) -> StateSpace:
        """The space, in terms of the user's own columns."""
        return self.space

    def _predict(self, timeline: Timeline, columns: Columns) -> tuple[Timeline, Ints, Floats]:
        """A timeline, the rows of it that new data allow a prediction from, and those predictions."""
        new = space_of_newdata(self.space, timeline, columns)
        rows, predicted = np.flatnonzero(new.complete), np.empty(len(new.timeline))
        groups = np.zeros(len(new.timeline), dtype=int)
        if self._map_by_group:
            groups = groups_in_fit(self.space.timeline, new.timeline)
        for each in np.unique(groups[rows]).tolist():
            own = rows[groups[rows] == each]
            predicted[own] = self.model_for(each).predict(new.X[own])
        return new.timeline, rows, new.restore(predicted[rows], rows)

    @property
    def _map_by_group(self) -> bool:
        return self.model_for(int(self.space.timeline.group[0])) is not self.model

    def pairs(self, on: str = "original") -> tuple[Floats, Floats]:
        """Observed and predicted values as arrays, `on` the "original" or the "transformed" scale."""
        return self.library.pairs(self.predictions, on)

    @property
    def table(self) -> pd.DataFrame:
        """`observed` and `predicted` in the user's units, indexed by the time predicted."""
        return self._table("original", self.space.ahead)

    @cached_property
    def skill(self) -> Skill:
        """`rho`, `mae`, `rmse` and `n`, in the user's units."""
        return score(*self.pairs())

    @property
    def transformed(self) -> Predictions:
        """`table` and `skill` on the scale that was modelled."""
        table = self._table("transformed", self.space.horizon)
        return Predictions(table, score(*self.pairs("transformed")), self)

    @cached_property
    def naive(self) -> dict[str, Floats]:
        """Each baseline's predictions, for the rows of `table`."""
        return naive_forecasts(self.library)

    @property
    def baselines(self) -> pd.DataFrame:
        """The skill of the mean, the last value and two linear autoregressions, on the same times.

        "linear AR" uses the fit's coordinates. "best-order AR" uses as many of the series' own lags as suit it.
        """
        observed = self.pairs()[0]
        return pd.DataFrame([dict(score(observed, naive)) for naive in self.naive.values()], list(self.naive))

    @property
    def has_skill(self) -> bool:
        """Whether it predicts better than the mean and the last value."""
        return bool(self.skill.mae < self.baselines["mae"][["mean", "last value"]].min())

    @cached_property
    def by_group(self) -> pd.DataFrame:
        """Each group's own `rho`, `mae`, `rmse` and `n`, with its best `baseline` and that `baseline_mae`."""
        timeline, (observed, predicted) = self.space.timeline, self.pairs()
        if timeline.groups is None:
            raise DataError("This fit has no groups, so .skill is all there is. Name any sites with group=.")
        rows = {}
        for place, own in self.library.groups():
            errors = {name: score(observed[place], naive[place]).mae for name, naive in self.naive.items()}
            best = min(errors, key=errors.__getitem__)
            skill = dict(score(observed[place], predicted[place]))
            rows[timeline.group[own.focal[0]]] = skill | {"baseline": best, "baseline_mae": errors[best]}
        return pd.DataFrame(list(rows.values()), timeline.groups[list(rows)])

    @property
    def group_wins(self) -> int:
        """In how many groups the error is below that of every baseline."""
        return int((self.by_group["mae"] < 0.995 * self.by_group["baseline_mae"]).sum())

    @cached_property
    def notes(self) -> list[str]:
        """What to know before trusting this fit. Each note is also issued as a warning."""
        return guards.review(self.library, self.cv, self.pairs()[1])

    def trace(self, t: Any) -> Trace:
        """All that led to the prediction from focal time `t`, which may be the start of the forecast."""
        library = library_at(self.library, t)
        own_stage = (stage for stage in self.method.stages(self.library) if library.focal[0] in stage.focal)
        return trace_of(self.method, library, next(own_stage, None))

    def ahead(self, horizon: int) -> Self:
        """The same fit at another horizon: the model behind that step of `forecast`."""
        if horizon == self.space.horizon:
            return self
        return replace(self, space=vary(self.space, horizon=whole("horizon", horizon, None)))

    @checks_names
    def forecast(
        self,
        steps: int = 1,
        *,
        level: float = 0.9,
        iterate: bool | None = None,
        drivers: Table | None = None,
        draws: int = 500,
        rng: Seed = 0,
    ) -> pd.DataFrame:
        """Forecast the next `steps` times: `predicted`, `lower` and `upper`, in the user's units.

        By default each step is predicted directly from the latest state, not from the step before. Its
        interval is the prediction plus and minus the ⌈level·(n+1)⌉-th smallest of that step's n held-out
        errors, on the modelled scale. With groups, it is scaled to each group's own errors. Seasons that are
        never sampled are passed over.

        Args:
            iterate: Feed each prediction back in to make the next. The interval then holds the middle `level`
                of `draws` `paths`. By default this is done only as far as drivers are known past the
                target's end, since nothing else can use those values.
            drivers: The drivers' values for the times to come, as a table by time, or as lists that start
                at the first of those times: `{"sst": [12.1, 12.4]}`. They are taken as certain.
        """
        steps, level = whole("steps", steps, 1, MOST_STEPS), check_level(level)
        draws, random, tested = whole("draws", draws, 20, MOST_DRAWS), generator(rng), self._tested()
        if one_of("setting of iterate called", iterate, [None, True, False]) is False and drivers is not None:
            raise DataError(
                "Only an iterated forecast can use the drivers' future values. Leave iterate= out."
            )
        if iterate or drivers is not None:
            one_step = self._one_step()
            table, notes = iterated(one_step, future_of(one_step.space, steps, drivers), level, draws, random)
            warn(*notes, *guards.negative(self.space, table["predicted"].to_numpy(), table.index))
            return table
        table, notes = forecast(tested, steps, level)
        if steps > 1 and iterate is None and not self._cannot_iterate and known_ahead(self.space):
            table, notes = as_far_as_drivers_go(tested.ahead(1), table, notes, steps, level, draws, random)
        else:
            notes += unused_drivers(self.space, steps)
        warn(*notes)
        return table

    @checks_names
    def paths(
        self, steps: int, *, drivers: Table | None = None, draws: int = 500, rng: Seed = 0
    ) -> pd.DataFrame:
        """Possible futures, a column each. Every step feeds back a prediction plus a held-out error, drawn at random."""
        steps, draws = whole("steps", steps, 1, MOST_STEPS), whole("draws", draws, 1, MOST_DRAWS)
        one_step = self._one_step()
        table, notes = paths(one_step, future_of(one_step.space, steps, drivers), draws, generator(rng))
        warn(*notes)
        return table.drop(columns=0)

    def _one_step(self) -> Self:
        if self._cannot_iterate:
            raise DataError(self._cannot_iterate)
        return self._tested().ahead(1)

    def _tested(self) -> Self:
        """This fit, or one whose errors are truly held out."""
        if self.space.horizon < 1:
            raise DataError("This fit estimates the present or the past. To forecast, embed with horizon=1.")
        return replace(self, cv=DEFAULT) if guards.excludes_nothing(self.cv) else self

    def with_interval(self, rows: Ints, level: float) -> tuple[Floats, list[str]]:
        """For `forecast`: the prediction from each row and the ends of its interval, (3, rows); and any note."""
        widths, notes = half_widths(self.library, np.subtract(*self.pairs("transformed")), level)
        centre = self.method.held_out(forecasting(self.space, rows))
        return self.space.restore(centre + SIDES * widths[rows], rows), notes

    def verdict(self) -> str:
        """How the fit compares with the best baseline, in a sentence."""
        return capital(self._comparison())

    def _comparison(self) -> str:
        pooled = against_baselines(self.skill, self.baselines)
        if self.space.timeline.groups is None:
            return pooled
        if not self.group_wins:
            return "in no group does it beat that group's best baseline on error (MAE)."
        return (
            f"pooled, {pooled} It beats every baseline in {self.group_wins} of {len(self.by_group)} groups."
        )

    def _summary(self) -> Summary:
        method = str(self.method)
        table = skill_table(method, self.skill, self.baselines).drop(columns="n")
        # A mean that leaves out each value in turn falls when that value rises: its ρ says nothing.
        table.loc["mean", "ρ"] = "–"
        if self.space.timeline.groups is not None:
            observed, predicted = self.pairs()
            within = [self.library.correlation(observed, each) for each in (predicted, *self.naive.values())]
            table.insert(1, "ρ within groups", [fixed(float(rho)) for rho in within])
            table.loc["mean", "ρ within groups"] = "–"
        context = (
            f"Predicting {self._subject}; tested by {self.cv}. "
            f"Skill on {self.skill.n} predictions, in the units of {self.space.target}:"
        )
        return Summary(f"{capital(method)}: {self._comparison()}", context, table, self._remarks())

    @property
    def _subject(self) -> str:
        return str(self.space)

    def _remarks(self) -> list[str]:
        """What a summary says under its table. Each kind of fit may add to it."""
        if self.space.timeline.groups is None:
            return [self.space.usage]
        return [self.space.usage, ".by_group gives each group's own skill."]

    def _table(self, on: str, steps: int) -> pd.DataFrame:
        times = self.space.timeline.labels(self.library.focal, steps)
        return pd.DataFrame(np.column_stack(self.pairs(on)), times, ["observed", "predicted"])
