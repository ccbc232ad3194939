"""A check-up of a series before any model is fitted: what stands out, and what to do about it."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from edmviz.basics.arguments import checks_names
from edmviz.basics.arrays import Bools, Floats, Ints, Table
from edmviz.basics.checks import whole
from edmviz.basics.errors import listing
from edmviz.basics.result import Result, Summary
from edmviz.basics.text import fixed
from edmviz.core.metrics import autocorrelation, skewness
from edmviz.core.season import Removal
from edmviz.core.state import StateSpace
from edmviz.core.transforms import TRANSFORMS
from edmviz.inputs.embedding import embed, period_of
from edmviz.inputs.tables import Names
from edmviz.results import guards
from edmviz.times.calendar import Step

from .scans import largest_E

FEW_ZEROS = 0.05  # Up to this share, zeros are taken for values too small to see, and do not rule out a log.


class Finding(NamedTuple):
    """One thing checked. `advice` is empty if all is well."""

    topic: str
    found: str
    advice: str = ""


@dataclass(frozen=True, eq=False, repr=False)
class Checkup(Result):
    """The result of `checkup`. With groups, season, trend and sampling are judged on the longest."""

    space: StateSpace
    period: int | None
    E: int | None = None

    @property
    def values(self) -> Floats:
        """The whole series, NaN where missing."""
        return self.space.values[self.space.target]

    @cached_property
    def span(self) -> slice:
        """The rows of the group with most values."""
        return max(self.space.timeline.spans(), key=lambda span: int((~np.isnan(self.values[span])).sum()))

    @cached_property
    def rows(self) -> Ints:
        """Those of them that have a value."""
        return self.span.start + np.flatnonzero(~np.isnan(self.values[self.span]))

    @cached_property
    def skew(self) -> float:
        """The sample skewness. Groups are standardised first, since unequal sizes are not skew."""
        groups = [self.values[rows] for rows in self.space.timeline.seen(self.values)]
        return skewness(np.concatenate([(each - each.mean()) / (each.std() or 1) for each in groups]))

    @property
    def wants_log(self) -> bool:
        """Whether it is positive and strongly skewed."""
        return bool(self.skew > 1 and np.nanmin(self.values) > 0)

    @cached_property
    def transform(self) -> str | None:
        """The scale advised for a skewed amount: "log", even with a few zeros; "sqrt" with many."""
        known = self.values[~np.isnan(self.values)]
        if self.skew <= 1 or known.min() < 0:
            return None
        return "log" if (known == 0).sum() <= max(1, FEW_ZEROS * len(known)) else "sqrt"

    @property
    def zeros(self) -> float:
        """What a zero might count as before a log: half the smallest value seen."""
        return float(self.values[self.values > 0].min() / 2)

    @cached_property
    def _scaled(self) -> Floats:
        values = self.values
        if self.transform == "log":
            values = np.where(values == 0, self.zeros, values)
        return TRANSFORMS[self.transform].apply(values)

    @property
    def level(self) -> Floats:
        """The longest group, on the scale advised."""
        return self._scaled[self.span]

    @cached_property
    def season(self) -> float:
        """The share of variance in a clear season that has repeated three times or more; otherwise 0."""
        timeline = self.space.timeline
        if not self.period or not Removal(self.period).repeats(timeline, self.rows, 3):
            return 0.0
        share, p = guards.season_strength(timeline, self.rows, self._scaled, self.period)
        return share if p < 0.01 else 0.0

    @cached_property
    def adjusted(self) -> Floats:
        """`level` without its season."""
        if not self.season or not self.period:
            return self.level
        timeline = self.space.timeline
        return self.level - Removal(self.period).curve(timeline, self._scaled, self._in_season)[self.span]

    @cached_property
    def _in_season(self) -> Bools:
        return self.space.timeline.sampled(self.period, self.values)

    @property
    def trend(self) -> float:
        """The share of the remaining variance that a straight line explains."""
        return guards.trend_share(self.adjusted)

    @property
    def smoothness(self) -> float:
        """The correlation between successive values, season aside."""
        return autocorrelation(self.adjusted)

    @property
    def wants_differences(self) -> bool:
        """Whether it drifts, so that past levels are no guide to future ones."""
        return self.trend > 0.3

    @cached_property
    def findings(self) -> list[Finding]:
        """Length, gaps, trend, season, zeros and ties, skew, and sampling."""
        return [
            self._length(),
            self._gaps(),
            self._trend(),
            self._season(),
            self._ties(),
            self._skew(),
            self._sampling(),
        ]

    @property
    def table(self) -> pd.DataFrame:
        """What was `found` and the `advice`, by topic."""
        return pd.DataFrame(self.findings).set_index("topic")

    @cached_property
    def notes(self) -> list[str]:
        """The advice, under each topic that needs any."""
        return [f"{topic.capitalize()}. {advice}" for topic, _, advice in self.findings if advice]

    def _summary(self) -> Summary:
        flagged = [each.topic for each in self.findings if each.advice]
        outcome = f"take care over {listing(flagged, 7)}" if flagged else "nothing stands out"
        found = {
            f"{'!' if each.advice else '✓'} {each.topic.capitalize()}": each.found for each in self.findings
        }
        return Summary(f"Check-up of {self.space.target}: {outcome}.", "", pd.DataFrame({"found": found}))

    def _length(self) -> Finding:
        n, most = int((~np.isnan(self.values)).sum()), largest_E(self.space)
        found = f"{n} values, enough for E up to about {most}."
        if self.E and most < self.E:
            return Finding("length", found, f"E={self.E} spreads them too thinly. Lower it.")
        if n >= 40:
            return Finding("length", found)
        advice = (
            "That is short: expect wide intervals and weak tests. Similar sites can be pooled with group=."
        )
        return Finding("length", found, advice)

    def _gaps(self) -> Finding:
        off = "" if self._in_season.all() else " Part of each year is never sampled, and is not forecast."
        if not len(rows := np.flatnonzero(np.isnan(self.values) & self._in_season)):
            return Finding("gaps", f"None in the field season.{off}" if off else "None.")
        found = f"{len(rows)} missing, at {listing(self.space.timeline.labels(rows), 4)}.{off}"
        advice = "Each costs up to E + 1 rows, so keep E small. Do not fill them in: that leaks the future."
        return Finding("gaps", found, advice)

    def _trend(self) -> Finding:
        found = f"A straight line explains {self.trend:.0%} of the variance."
        if not self.wants_differences:
            return Finding("trend", found)
        advice = "New states will have no past neighbours. Use transform='diff', or remove='trend'."
        return Finding("trend", found, advice)

    def _season(self) -> Finding:
        if self.period is None:
            return Finding("season", "Not checked. If there are several values a year, give period=.")
        if not self.season:
            return Finding(
                "season", f"No clear cycle of {self.period} steps that repeats three times or more."
            )
        found = f"A cycle of {self.period} steps explains {self.season:.0%} of the variance."
        return Finding(
            "season", found, f"It makes any method look skilful. Use remove='season', period={self.period}."
        )

    def _ties(self) -> Finding:
        known = self.values[~np.isnan(self.values)]
        zeros, distinct = int((known == 0).sum()), len(np.unique(known))
        found = (
            f"{zeros} {'zero' if zeros == 1 else 'zeros'}; {distinct} different values among {len(known)}."
        )
        advice = ""
        if zeros > len(known) / 10 or distinct < min(len(known) / 2, 30):
            advice = (
                "Many states will look alike, so neighbours say little. Sum over longer steps or wider areas."
            )
        return Finding("zeros and ties", found, advice)

    def _skew(self) -> Finding:
        found = f"Skewness is {fixed(self.skew, 1)}."
        if self.skew <= 1:
            return Finding("skew", found)
        if self.wants_log:
            remedy = "Use transform='log'."
        elif self.transform == "log":
            remedy = f"Zero has no log, so use transform='log', zeros={self.zeros:.3g}, or transform='log1p'."
        elif self.transform == "sqrt":
            remedy = "With so many zeros, use transform='sqrt' or 'log1p'."
        else:
            remedy = "A log needs positive values; judge by MAE, not by ρ."
        return Finding("skew", found, f"A few large values will dominate the distances and ρ. {remedy}")

    def _sampling(self) -> Finding:
        found = f"Successive values correlate by {fixed(self.smoothness)}."
        if self.smoothness < 0.9:
            return Finding("oversampling", found)
        advice = "Neighbours in space will be neighbours in time. Test with cv=Forward(), or with LeaveOneOut"
        return Finding("oversampling", found, f"{advice}(exclude={guards.memory(self.adjusted)}).")


@checks_names
def checkup(
    data: Table,
    *,
    target: Hashable = None,
    E: int | None = None,
    period: int | None = None,
    time: Names = None,
    group: Names = None,
    step: Step | None = None,
) -> Checkup:
    """Check a series' length, gaps, trend, season, zeros and ties, skew and sampling. `edm.plot` draws it.

    Args:
        data: As for `embed`, like `target`, `time`, `group` and `step`.
        E: An embedding dimension to check the length against.
        period: Steps in a seasonal cycle. With dates, the default is a year.

    >>> from edmviz import data
    >>> checkup(data.lynx()).wants_log
    True
    """
    space = embed(data, E=1, target=target, time=time, group=group, step=step)
    period = space.timeline.per_year if period is None else period_of(period, space.timeline)
    return Checkup(space, period, None if E is None else whole("E", E, 1, 1000))
