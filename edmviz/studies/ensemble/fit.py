"""`ensemble`, and its result."""

from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from edmviz.basics.arguments import checks_names
from edmviz.basics.arrays import Floats, Ints, Table
from edmviz.basics.checks import any_names_of
from edmviz.basics.errors import DataError, listing
from edmviz.basics.result import Result, Summary
from edmviz.basics.text import num, when
from edmviz.core.library import Library, forecasting
from edmviz.core.model import Method, Model
from edmviz.core.state import StateSpace
from edmviz.inputs.cv import Forward, library_at
from edmviz.inputs.embedding import embed, own_lags, period_of, target_of
from edmviz.inputs.newdata import drivers_of, on_fitted_times
from edmviz.inputs.tables import Names, prepare
from edmviz.results.autoregression import best_order
from edmviz.results.baselines import BEST_ORDER
from edmviz.results.fit import Fit
from edmviz.times.calendar import Step
from edmviz.times.timeline import Columns, Timeline

from .record import Record
from .views import View, is_amount, library_of_past

LEAST = 10  # Values in a series.
MOST_DRIVERS = 20
# The default test. Many groups reach the first in a few times, so the second prevails.
MOST_TESTED, LEAST_TIMES = 300, 10


@dataclass(frozen=True)
class Ensemble(Method):
    """The ensemble as a method. `period` is the length of any seasonal cycle."""

    period: int | None = None

    def __str__(self) -> str:
        return "ensemble"

    def train(self, X: Floats, y: Floats) -> Model:
        raise DataError(
            "An ensemble is not one map from a state to the next value: its members look at different lags. "
            "For that, fit one model, as with edm.smap or edm.gp."
        )


@dataclass(frozen=True, eq=False, repr=False)
class EnsembleTrace(Result):
    """One forecast of an ensemble, opened up."""

    library: Library  # The whole fit's.
    record: Record
    row: int

    @property
    def space(self) -> StateSpace:
        """The series."""
        return self.library.space

    @property
    def focal(self) -> Any:
        """The focal time."""
        return self.space.timeline.label(self.row)

    @property
    def time(self) -> Any:
        """The time of the observation predicted."""
        return self.space.timeline.label(self.row, self.space.ahead)

    @property
    def predicted(self) -> float:
        """The weighted median of the members' forecasts."""
        return float(self.record.predicted(np.array([self.row]))[0])

    @property
    def observed(self) -> float:
        """What happened; NaN for a forecast beyond the data."""
        return float(self.space.observed[self.row])

    @cached_property
    def table(self) -> pd.DataFrame:
        """The members at this time, as in `EnsembleFit.members`."""
        return self.record.table(np.array([self.row]))

    def _summary(self) -> Summary:
        finding = (
            f"From focal time {when(self.focal)}, the predicted {self.space.target} is {num(self.predicted)}."
        )
        return Summary(finding, "It is the weighted median of these members' forecasts:", self.table, rows=8)


@dataclass(frozen=True, eq=False, repr=False)
class EnsembleFit(Fit):
    """The result of `ensemble`."""

    method: Ensemble
    _cannot_iterate = (
        "An ensemble forecasts each step directly, and so cannot use drivers' future values. "
        "To iterate, fit one model, as with edm.smap or edm.gp."
    )

    @cached_property
    def record(self) -> Record:
        """Every member's forecasts and weights."""
        return Record.of(self.library, self.method.period)

    @cached_property
    def predictions(self) -> Floats:
        return self.record.predicted(self.library.focal)

    def with_interval(self, rows: Ints, level: float) -> tuple[Floats, list[str]]:
        return self.record.with_interval(rows, level)

    def _predict(self, timeline: Timeline, columns: Columns) -> tuple[Timeline, Ints, Floats]:
        """An ensemble cannot stop learning, so new data carry on from the old, and each forecast knows all before it."""
        longer, placed, rows = on_fitted_times(self.space, timeline, columns)
        target, old = self.space.target, longer.values
        both = ~np.isnan(placed[target]) & ~np.isnan(old[target])
        if (placed[target] != old[target])[both].any():
            raise DataError(
                "An ensemble predicts new data by carrying on through them, and these differ from the fitted data at "
                "the same times. Give later times, or make another ensemble of the new series."
            )
        space = replace(
            longer, values={name: np.where(np.isnan(placed[name]), old[name], placed[name]) for name in old}
        )
        rows = np.sort(rows[space.complete[rows]])
        record = Record.of(forecasting(space, rows), self.method.period)
        return space.timeline, rows, record.predicted(rows)

    @cached_property
    def ends(self) -> Ints:
        """The last row of each group that has a value."""
        return np.array([rows[-1] for rows in self.space.timeline.seen(self.space.values[self.space.target])])

    @property
    def members(self) -> pd.DataFrame:
        """Who makes the next forecast, heaviest first: each member's `family`, `weight`, `error` and `forecast`.

        `error` is its recent error, relative to that of repeating the last value. With groups, these are means
        over the groups, and `trace((group, time)).table` has one group's own, with the forecasts.
        """
        return self.record.table(self.ends)

    def trace(self, t: Any) -> EnsembleTrace:  # type: ignore[override]
        """The members' forecasts and weights at focal time `t`, which may be the start of the forecast."""
        row = self.space.timeline.row(t)
        if row not in self.ends:
            library_at(self.library, t)  # It says why a time cannot be focal.
        return EnsembleTrace(self.library, self.record, row)

    @cached_property
    def naive(self) -> dict[str, Floats]:
        """The baselines. The ensemble has the choice of scale and season, so its strongest rival has too."""
        naive, observed = dict(super().naive), self.pairs()[0]
        scales = [None, "sqrt", "log"] if is_amount(self.space).all() else [None]
        views = [View(scale, period) for period in {None, self.method.period} for scale in scales]
        rivals = [self._autoregression(view, naive[BEST_ORDER]) for view in views]
        naive[BEST_ORDER] = min(rivals, key=lambda rival: float(np.abs(rival - observed).mean()))
        return naive

    def _autoregression(self, view: View, otherwise: Floats) -> Floats:
        """The best-order AR's forecasts in one view, with `otherwise` wherever it can make none."""
        focal, found = self.library.focal, otherwise.copy()
        library = library_of_past(view.of(self.space), focal)
        if library and len(library.focal):
            with suppress(DataError):
                predicted = best_order(library, np.full(len(library.focal), np.nan))
                found[np.searchsorted(focal, library.focal)] = library.space.restore(predicted, library.focal)
        return np.where(np.isnan(found), otherwise, found)

    @cached_property
    def notes(self) -> list[str]:
        views, notes = {member.view for member in self.record.members}, []
        if self.method.period and not any(view.period for view in views):
            notes.append(
                f"The season of {self.method.period} steps has not yet been seen twice, so no member allows for it."
            )
        used = {view.driver for view in views}
        if idle := [name for name in drivers_of(self.space) if name not in used]:
            notes.append(
                f"{listing(idle)} had too few values beside {self.space.target} for any member to use."
            )
        return notes

    @property
    def _subject(self) -> str:
        return f"{self.space.target}, {self.space.horizon} step(s) ahead"

    def _remarks(self) -> list[str]:
        members = self.members
        shares = members.groupby("family")["weight"].sum().sort_values(ascending=False)
        said = listing((f"{family} {share:.0%}" for family, share in shares.items()), 10)
        return [
            f"{len(members)} members make the next forecast, and .members lists them. Their weight by family: {said}.",
            *super()._remarks()[1:],
        ]


def _test_from(space: StateSpace) -> Forward:
    """The later half of the series, or the end of a long one."""
    ticks = np.sort(space.timeline.clock[space.usable])
    latest = min(ticks[-min(MOST_TESTED, len(ticks))], np.unique(ticks)[-LEAST_TIMES:][0])
    return Forward(space.timeline.calendar.labels(np.array([max(ticks[len(ticks) // 2], latest)]))[0])


@checks_names
def ensemble(
    data: Table,
    *,
    target: Hashable = None,
    drivers: Sequence[Hashable] | None = (),
    period: int | None = None,
    cv: Forward | None = None,
    time: Names = None,
    group: Names = None,
    step: Step | None = None,
) -> EnsembleFit:
    """Forecast with many EDM models and simple ones at once, each weighted by its past errors.

    There is nothing to choose: the members span scales, E and θ. A series that has never been negative gets
    no negative forecast or bound. To ask whether EDM is needed, use `analyse`.

    Args:
        data: As for `embed`, like `target`, `time`, `group` and `step`. At least 10 values. Groups share their
            libraries, each standardised on its own.
        drivers: Columns that might help. Each adds members that use its latest value.
        period: Steps in a seasonal cycle; with dates, a year. It adds members that take the season out.
        cv: `Forward(start)` says where the test starts. By default it is the later half, up to 300 values.

    >>> from edmviz import data
    >>> fit = ensemble(data.lynx())
    >>> fit.skill.mae < fit.baselines["mae"]["last value"], fit.forecast(2).index.tolist()
    (np.True_, [1935, 1936])
    """
    frame, group = prepare(data, time, group)
    target = target_of(frame, target)
    offered = any_names_of("drivers", drivers)
    if target in offered:
        raise DataError(
            f"{target!r} is the target, and its own past is always used. Leave it out of drivers=."
        )
    if len(offered) > MOST_DRIVERS:
        raise DataError(
            f"An ensemble is limited to {MOST_DRIVERS} drivers. Screen them first, with edm.driver_test."
        )
    if cv is not None and not isinstance(cv, Forward):
        raise DataError(
            f"An ensemble is weighted by its past errors, so cv must be edm.Forward(start); got {cv}."
        )
    space = embed(
        frame, target=target, lags={name: [0] for name in [target, *offered]}, scale=False, step=step
    )
    space = replace(space, coordinates=own_lags(target, 1))
    if (count := int(space.complete.sum())) < LEAST:
        raise DataError(
            f"{target!r} has {count} values, and an ensemble needs at least {LEAST}. "
            "Use a longer series, or pool similar sites with group=."
        )
    cycle = space.timeline.per_year if period is None else period_of(period, space.timeline)
    return EnsembleFit(space, cv or _test_from(space), Ensemble(cycle)).checked()
