"""`lyapunov`: do nearby states part, or close?"""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from edmviz.basics.arguments import checks_names
from edmviz.basics.arrays import Seed, Table
from edmviz.basics.checks import generator, number, one_of, whole
from edmviz.basics.errors import DataError
from edmviz.basics.result import Result, Summary
from edmviz.basics.text import fixed, num
from edmviz.core.season import Removal
from edmviz.core.state import StateSpace
from edmviz.inputs.embedding import embed_with_period, period_of
from edmviz.inputs.tables import Names
from edmviz.times.calendar import Step

from . import cautious, published
from .cautious import Cautious
from .estimate import THRESHOLD
from .forms import FORMS, Fixed
from .notes import review
from .published import Published

MOST_TIMES = 5000


@dataclass(frozen=True, eq=False, repr=False)
class Lyapunov(Result):
    """The largest Lyapunov exponent of a series, made by `lyapunov`."""

    estimate: Cautious | Published
    period: int  # Of the season; 1 if none is known.

    @property
    def exponent(self) -> float:
        """The mean log growth of a small gap between two states, per time step. As published, `LEmean`."""
        return self.estimate.exponent

    @property
    def chaotic(self) -> bool:
        """Whether the record shows chaos. False means only that it does not: noise can hide it."""
        return self.estimate.chaotic

    @property
    def spread(self) -> tuple[float, float] | None:
        """The middle 90% of the sampling spread, which leaves out bias and the choice of model. None as published."""
        return (self.lower, self.estimate.upper) if isinstance(self.estimate, Cautious) else None

    @property
    def lower(self) -> float:
        """What must exceed 0.01 for chaos: the lower end of `spread` or, as published, `LEmin`."""
        return self.estimate.lower

    @property
    def settings(self) -> dict[str, str | float]:
        """The `form`, `E`, `tau` and `theta` of the S-map, as `lyapunov` takes them."""
        form = self.estimate.form
        return {"form": form.name, "E": form.E, "tau": form.tau, "theta": self.estimate.theta}

    @property
    def r2(self) -> float:
        """The S-map's leave-one-out R², in the series' own units. As published, `R2abund`."""
        return self.estimate.r2

    @property
    def table(self) -> pd.DataFrame:
        """Each time's `value`, and its `local` exponent: the log growth of a gap in the next step.

        A time has no local exponent if it lacks a lag, or what followed.
        """
        form = self.estimate.form
        local = np.full(len(form.values), np.nan)
        local[self.estimate.rows] = self.estimate.followed[1]
        return pd.DataFrame({"value": form.values, "local": local}, form.series.timeline.labels())

    @property
    def by_group(self) -> pd.DataFrame:
        """For each group, the mean of its local exponents under the shared rule, and how many there are."""
        if self.estimate.form.series.timeline.groups is None:
            raise DataError("This series has no groups. Name them with group=, or read .exponent.")
        local = self.table["local"].groupby(level=0, sort=False)
        return pd.DataFrame({"exponent": local.mean(), "states": local.count()})

    @cached_property
    def notes(self) -> list[str]:
        """What to know before trusting the exponent."""
        return review(self.estimate, self.period)

    @property
    def pace(self) -> str:
        """The exponent in plain words."""
        if abs(self.exponent) <= THRESHOLD:
            return "a small gap between two states hardly changes"
        verb = "doubles" if self.exponent > 0 else "halves"
        return f"a small gap between two states {verb} every {num(math.log(2) / abs(self.exponent), 2)} steps"

    def _summary(self) -> Summary:
        found, series = self.estimate, self.estimate.form.series
        verdict = "looks chaotic" if self.chaotic else "shows no clear sign of chaos"
        figures = {"exponent": self.exponent}
        if isinstance(found, Cautious):
            figures |= {"sampling spread, from": found.lower, "to": found.upper}
            remarks = [
                _reason(found),
                "The sampling spread holds 90% of resampled estimates. It is not a confidence interval: it leaves "
                "out the choice of model, and the way that errors in the counts pull the exponent down.",
            ]
        else:
            verdict += " by the recipe of Rogers et al. (2022)"
            figures["lower figure"] = found.lower
            remarks = [
                f"The recipe finds chaos if its lower figure is above {THRESHOLD}. That figure comes from windows "
                "that overlap almost wholly, so it is not a confidence bound."
            ]
        if not self.chaotic:
            remarks.append("This does not rule chaos out: noise and a short record both hide it.")
        groups = series.timeline.groups
        pooled = "" if groups is None else f" in {len(groups)} groups that share one rule (see .by_group)"
        return Summary(
            f"{series.target} {verdict}. The Lyapunov exponent is {fixed(self.exponent)} a step: on average, "
            f"{self.pace}.",
            f"It comes from the slopes of an S-map at {len(found.rows):,} states{pooled}. The S-map predicts "
            f"{found.form}, with E = {found.form.E}, τ = {found.form.tau} and θ = {found.theta:g}.",
            pd.DataFrame([figures | {"held-out R²": self.r2}], index=[str(series.target)]),
            remarks,
        )


def _reason(found: Cautious) -> str:
    """Why the default recipe gives its verdict."""
    if found.cycle:
        return "The record comes to repeat itself, which chaos never does."
    if found.chaotic:
        return f"The whole spread is above {THRESHOLD}, and the S-map predicts clearly better than a linear model."
    if found.lower > THRESHOLD:
        return (
            "Gaps seem to grow, but the S-map is not clearly better than a linear model, which cannot be chaotic. "
            "Noise or a trend could have made these slopes."
        )
    return f"To count as chaos, the whole spread would have to be above {THRESHOLD}."


@checks_names
def lyapunov(
    series: Table,
    *,
    as_published: bool = False,
    form: str | None = None,
    E: int | None = None,
    tau: int | None = None,
    theta: float | None = None,
    target: Hashable = None,
    time: Names = None,
    group: Names = None,
    step: Step | None = None,
    scale: str | None = None,
    remove: str | Iterable[str] | None = None,
    period: int | None = None,
    rng: Seed = 0,
) -> Lyapunov:
    """Estimate how fast nearby states part or close, from the slopes of an S-map, and say if that is chaos.

    Give the values as they were counted: logs are taken where they help. If there are zeros, 1 is added to
    counts first, or the least positive value to other measurements. There may be up to 5,000 values.

    Args:
        series: An array, a Series, or a DataFrame with `target`.
        as_published: Follow Rogers et al. (2022) exactly. Their recipe finds more of the chaos that is
            there, but often calls skewed noise chaotic too.
        form: What the S-map predicts: "change" (the change, from the values), "growth" (the change in the
            log, from the values) or "log" (the change in the log, from the logs). By default, the best.
        E: The number of lags. By default, the best from 1 to 6.
        tau: Steps between lags, and steps ahead. By default it is chosen.
        theta: How local the S-map is. By default, the best.
        target: As in `embed`. So are `time`, `group`, `step`, `scale` and `remove`. Groups share one rule.
        period: Steps in a season's cycle. With dates, the default is a year. If the series has such a season,
            the S-map is told the time of year, unless `as_published`.
        rng: For the sampling spread.

    >>> from edmviz.data import ricker
    >>> lyapunov(ricker(r=3)).chaotic, lyapunov(ricker(r=1.5, noise=0.2)).chaotic
    (True, False)
    """
    given = Fixed(
        form=None if form is None else one_of("form", form, FORMS),
        E=None if E is None else whole("E", E, most=20),
        tau=None if tau is None else whole("tau", tau, most=1000),
        theta=None if theta is None else number("theta", theta, 0, 100),
    )
    one_of("setting of as_published called", as_published, [True, False])
    one_of("scale setting", scale, [None, "group"])
    options = {"target": target, "time": time, "group": group, "step": step, "scale": scale, "remove": remove}
    space = embed_with_period(series, period, options, E=1)
    _check(space, given)
    season, random = _season(space, period), generator(rng)
    if as_published:
        return Lyapunov(published.estimate(space, given), season)
    return Lyapunov(cautious.estimate(space, given, season, random), season)


def _check(space: StateSpace, given: Fixed) -> None:
    values = space.values[space.target]
    if (count := int((~np.isnan(values)).sum())) > MOST_TIMES:
        raise DataError(
            f"A Lyapunov exponent is limited to {MOST_TIMES:,} values; got {count:,}. Use part of the record, "
            "fewer groups or a coarser time step."
        )
    if given.form in ("growth", "log") and np.nanmin(values) < 0:
        raise DataError(
            f"form={given.form!r} takes logs, and {space.target} has negative values. Use form='change', or "
            "leave form out."
        )


def _season(space: StateSpace, period: int | None) -> int:
    """Steps in the season's cycle: as given, or a year if the dates show enough years. Otherwise 1."""
    timeline = space.timeline
    if period is None and timeline.per_year is None:
        return 1
    steps = period_of(period, timeline)
    if any(Removal(steps).repeats(timeline, rows, 3) for rows in timeline.seen(space.values[space.target])):
        return steps
    if period is not None and space.removal is None:
        raise DataError(f"period={period} needs a record of three cycles or more. Leave it out.")
    return 1
