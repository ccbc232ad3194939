"""The one place that decides which rows a prediction may learn from, and says why the others may not.

A `cv=` rule turns a space into a `Library`. Every rule comes down to three things: a pool of rows, a few
rows near the focal one that are taken out, and one barred stretch (a fold, or the future).
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Bools, Floats, Ints, chunks
from edmviz.basics.errors import DataError, one_of, whole
from edmviz.basics.text import when

if TYPE_CHECKING:
    from .state import Space


class Reason(StrEnum):
    """Why a row is not in a library."""

    FOCAL = "the focal point itself"
    NO_LAGS = "a lag is missing"
    NO_OUTCOME = "outcome unknown"
    TARGET = "holds the predicted value"
    DERIVED = "computed from the predicted observation"
    WINDOW = "too close in time"
    OUTSIDE = "outside the library period"
    FOLD = "in the same fold"
    FUTURE = "not yet observed"


@dataclass(frozen=True, eq=False)
class Library:
    """The rows to predict from (`focal`) and, for each, the rows that may be its neighbours."""

    space: Space
    focal: Ints
    pool: Ints
    near: dict[int, Reason] = field(default_factory=dict)  # Steps from the focal row, in its own group.
    # With a bar, row r is closed to focal row f when since[f] <= rank[r] < until[f].
    bar: Reason | None = None
    rank: Any = None
    since: Any = None
    until: Any = None

    def allows(self, focal: Ints, rows: Ints) -> Bools:
        """Whether pool rows `rows` may serve `focal`; the two broadcast against each other."""
        reach, table = self._near_table
        closed = table.take(rows - (focal - reach), mode="clip")
        if self.space.timeline.groups is not None:
            closed &= self.space.timeline.group[rows] == self.space.timeline.group[focal]
        return ~(closed | self._barred(focal, rows)) if self.bar else ~closed

    def at(self, t: Any) -> Library:
        """This library for the one focal time `t`, which may also be the start of a forecast."""
        space, row = self.space, self.space.timeline.row(t)
        if space.complete[row] and not space.usable[row]:  # A real forecast, which may know all the data.
            return forecasting(replace(space, known_until=np.inf), np.array([row]))
        if row in self.focal:
            return replace(self, focal=np.array([row]))
        cause = (
            "the cv= rule does not predict from it" if space.complete[row] else "one of its lags is missing"
        )
        nearest = self.focal[np.abs(self.focal - row).argmin()]
        first, last, nearest = map(when, space.timeline.labels(np.array([*self.focal[[0, -1]], nearest])))
        raise DataError(
            f"{when(t)} cannot be a focal time: {cause}. Focal times run from {first} to {last}; "
            f"the nearest is {nearest}."
        )

    def rows(self) -> Ints:
        """The rows open to every focal row."""
        keep = np.ones(len(self.pool), dtype=bool)
        for part in chunks(len(self.focal), len(self.pool)):
            keep &= self.allows(self.focal[part, None], self.pool).all(axis=0)
        return self.pool[keep]

    def excluded(self) -> pd.Series:
        """Each row closed to the first focal row, with its reason, indexed by time."""
        space, focal = self.space, self.focal[0]
        reasons = np.full(len(space.timeline), Reason.OUTSIDE.value, dtype=object)
        closed = self.pool[~self.allows(focal, self.pool)]
        reasons[self.pool] = ""
        reasons[closed] = str(self.bar)
        for row in closed[space.timeline.group[closed] == space.timeline.group[focal]]:
            reasons[row] = str(self.near.get(int(row - focal), self.bar))
        reasons[~space.usable] = Reason.NO_OUTCOME.value
        reasons[~space.complete] = Reason.NO_LAGS.value
        if reasons[focal]:
            reasons[focal] = Reason.FOCAL.value
        return pd.Series(reasons, space.timeline.labels(), name="reason")[reasons != ""]

    def totals(self, values: Floats) -> Floats:
        """For each focal row, the sum of `values` (rows, m) over its library, without a T × T matrix."""
        focal, group = self.focal, self.space.timeline.group
        if self.bar:
            order = self.pool[np.argsort(self.rank[self.pool], kind="stable")]
            zero = np.zeros((1, values.shape[1]))
            before = np.vstack([zero, np.cumsum(values[order], axis=0)])
            after = np.vstack([np.cumsum(values[order[::-1]], axis=0)[::-1], zero])
            first, last = (
                np.searchsorted(self.rank[order], edge[focal]) for edge in (self.since, self.until)
            )
            sums = before[first] + after[last]
        else:
            sums = np.tile(values[self.pool].sum(axis=0), (len(focal), 1))
        pooled = np.zeros(len(group), dtype=bool)
        pooled[self.pool] = True
        for steps in self.near:
            rows = np.clip(focal + steps, 0, len(group) - 1)
            counted = (rows == focal + steps) & pooled[rows] & (group[rows] == group[focal])
            if self.bar:
                counted &= ~self._barred(focal, rows)
            sums[counted] -= values[rows[counted]]
        return sums

    def sizes(self) -> Ints:
        """The number of rows in each focal row's library."""
        return self.totals(np.ones((len(self.space.timeline), 1)))[:, 0].astype(int)

    def require(self, needed: int) -> None:
        """Refuse to go on if some focal row has fewer than `needed` rows to learn from."""
        if not self.bar and len(self.pool) - len(self.near) >= needed:
            return
        sizes = self.sizes()
        if sizes.min() < needed:
            row = self.focal[sizes.argmin()]
            remedy = "start Forward later" if self.bar == Reason.FUTURE else "exclude fewer rows with cv="
            raise DataError(
                f"The series is too short for E={self.space.E}: the prediction from "
                f"{when(self.space.timeline.label(row))} has {sizes.min()} rows in its library and needs "
                f"{needed}. {self.space.usage} Lower E, use a longer series or {remedy}."
            )

    @cached_property
    def spread(self) -> Floats:
        """What the coordinates are divided by, (focal, E). Under `Forward` it comes from the past alone."""
        if self.bar == Reason.FUTURE:
            return self.space.spread(self.since[self.focal] - 1)
        spread = self.space.spread(np.array([self.space.known_until]))
        return spread.repeat(len(self.focal), axis=0)

    def stages(self) -> Iterator[Library]:
        """Cut the focal rows into runs that can share one fitted or chosen model, trained on `rows()`.

        A fold is a run, and so is a held-out period. Under `Forward` a run ends when the past has grown
        by a tenth. Under leave-one-out every focal row stands alone.
        """
        if self.bar == Reason.FUTURE:
            run = np.floor(np.log(np.maximum(1, self.sizes())) / np.log(1.1))
        elif self.bar:
            run = self.since[self.focal]
        else:
            run = np.where(np.isin(self.focal, self.pool), self.focal, -1)
        return (replace(self, focal=self.focal[run == value]) for value in np.unique(run))

    def training(self, cv: Rule) -> Library:
        """A library for making choices: `cv` applied within the rows open to every focal row."""
        space = self.space
        if self.bar == Reason.FUTURE:
            space = replace(space, known_until=self.since[self.focal].min() - 1)
        return cv.within(space, self.rows())

    def _barred(self, focal: Ints, rows: Ints) -> Bools:
        return (self.rank[rows] >= self.since[focal]) & (self.rank[rows] < self.until[focal])

    @cached_property
    def _near_table(self) -> tuple[int, Bools]:
        reach = max(map(abs, self.near), default=0) + 1
        table = np.zeros(2 * reach + 1, dtype=bool)
        table[[reach + steps for steps in self.near]] = True
        return reach, table


def forecasting(space: Space, focal: Ints) -> Library:
    """The library for predictions beyond the data: every usable row."""
    return Library(space, focal, np.flatnonzero(space.usable), {0: Reason.FOCAL})


def library_of(space: Space, cv: Rule) -> Library:
    """Apply a `cv=` rule to a whole space."""
    if not isinstance(cv, Rule):
        raise DataError(
            f"cv must be edm.LeaveOneOut(), edm.KFold(4), edm.Split(...) or edm.Forward(); got {cv!r}."
        )
    library = cv.within(space, np.flatnonzero(space.usable))
    if not len(library.focal):
        raise DataError(f"{cv} leaves no time to predict from. {space.usage} Choose times inside the series.")
    return library


class Rule:
    """What every `cv=` object does."""

    def within(self, space: Space, rows: Ints) -> Library:
        """The library when `rows` are the usable ones."""
        raise NotImplementedError


@dataclass(frozen=True)
class LeaveOneOut(Rule):
    """Predict each time from all the others, less the rows that `exclude` names.

    Args:
        exclude: "target" drops rows with the predicted value among their coordinates (Edwards et al.
            2024). "strict" also drops every row computed from the predicted observation. "self" drops
            only the focal row, as pyEDM does. A whole number drops all rows within that many steps.
            "none" drops nothing, to show why one must.
    """

    exclude: str | int = "target"

    def __post_init__(self) -> None:
        _check_exclude(self.exclude)

    def __str__(self) -> str:
        return "leave-one-out" + ("" if self.exclude == "target" else f" (exclude={self.exclude!r})")

    def within(self, space: Space, rows: Ints) -> Library:
        return Library(space, rows, rows, _near(space, self.exclude))


@dataclass(frozen=True, kw_only=True)
class Split(Rule):
    """Learn from one period and predict from another.

    Args:
        library: `(first, last)`, or a list of such ranges. A row counts if all it reads lies in one.
        predict: The focal times, in the same form. Both ends are included.
        exclude: As in `LeaveOneOut`; it matters where the periods overlap.
    """

    library: Any
    predict: Any
    exclude: str | int = "target"

    def __post_init__(self) -> None:
        _check_exclude(self.exclude)

    def __str__(self) -> str:
        return f"a split (library {self.library}, focal times {self.predict})"

    def within(self, space: Space, rows: Ints) -> Library:
        reads = set().union(*map(space.reads, space.values))
        pool = rows[_inside(space, "library", self.library, min(reads), max(reads))[rows]]
        focal = rows[_inside(space, "predict", self.predict, 0, 0)[rows]]
        return Library(space, focal, pool, _near(space, self.exclude))


@dataclass(frozen=True)
class KFold(Rule):
    """Cut the usable rows into `k` consecutive blocks, and predict each from the others.

    Rows computed from the predicted observation are dropped too.
    """

    k: int = 4

    def __post_init__(self) -> None:
        whole("The number of folds", self.k, 2)

    def __str__(self) -> str:
        return f"{self.k}-fold cross-validation"

    def within(self, space: Space, rows: Ints) -> Library:
        if self.k > len(rows):
            raise DataError(f"{self.k} folds need as many usable rows, and there are {len(rows)}. Use fewer.")
        starts = rows[np.arange(1, self.k) * len(rows) // self.k]
        fold = np.searchsorted(starts, np.arange(len(space.timeline)), side="right")
        return Library(space, rows, rows, _near(space, "strict"), Reason.FOLD, fold, fold, fold + 1)


@dataclass(frozen=True)
class Forward(Rule):
    """Predict each time from its past alone: the one rule that is a true forecast test.

    Scaling uses each prediction's own past. A removed season or trend is estimated once, from the data
    known at `start`.

    Args:
        start: The first focal time. By default, halfway through the usable rows.
    """

    start: Any = None

    def __str__(self) -> str:
        return "past data only" + ("" if self.start is None else f", from time {when(self.start)}")

    def within(self, space: Space, rows: Ints) -> Library:
        clock, step = space.timeline.clock, space.timeline.step
        if self.start is None:
            start = np.sort(clock[rows])[len(rows) // 2]
        else:
            start = space.timeline.calendar.tick(
                self.start[1] if isinstance(self.start, tuple) else self.start
            )
        focal = rows[clock[rows] >= start]
        if space.removal and len(focal):
            space = replace(space, known_until=clock[focal].min() + space.origin * step)
        latest = clock + max(set().union(*map(space.reads, space.values))) * step
        never = np.full(len(clock), np.iinfo(np.int64).max)
        return Library(space, focal, rows, {}, Reason.FUTURE, latest, clock + space.origin * step + 1, never)


def _check_exclude(exclude: Any) -> None:
    if isinstance(exclude, str):
        one_of("exclusion rule", exclude, ["target", "strict", "self", "none"])
    else:
        whole("An exclusion radius", exclude, 0)


def _near(space: Space, exclude: str | int) -> dict[int, Reason]:
    """The rows that an exclusion rule takes out, in steps from the focal row."""
    near: dict[int, Reason] = {}
    if not isinstance(exclude, str):
        radius = min(exclude, len(space.timeline))
        near = dict.fromkeys(range(-radius, radius + 1), Reason.WINDOW)
    if exclude == "strict":
        near = {space.ahead - steps: Reason.DERIVED for steps in space.reads(space.target)}
    if exclude in ("strict", "target"):
        near |= {
            space.horizon + lag: Reason.TARGET for name, lag in space.coordinates if name == space.target
        }
    return near if exclude == "none" else near | {0: Reason.FOCAL}


def _inside(space: Space, name: str, ranges: Any, first: int, last: int) -> Bools:
    """Rows for which the times from `first` to `last` steps away lie within one of the ranges."""
    timeline = space.timeline

    def is_time(value: Any) -> bool:
        if isinstance(value, tuple) and timeline.groups is not None:
            return len(value) == 2 and value[0] in timeline.groups
        return not isinstance(value, tuple | list)

    def is_range(value: Any) -> bool:
        return isinstance(value, tuple | list) and len(value) == 2 and all(map(is_time, value))

    ranges = [ranges] if is_range(ranges) else ranges
    if not isinstance(ranges, tuple | list) or not ranges or not all(map(is_range, ranges)):
        raise DataError(f"{name} must be (first, last) or a list of such ranges; got {ranges!r}.")
    inside = np.zeros(len(timeline), dtype=bool)
    for ends in ranges:
        if all(isinstance(end, tuple) for end in ends):  # (group, time) pairs mark a run of rows.
            position, step, (a, b) = np.arange(len(timeline)), 1, map(timeline.row, ends)
        else:
            position, step, (a, b) = timeline.clock, timeline.step, map(timeline.calendar.tick, ends)  # type: ignore[assignment]
        if a > b:
            raise DataError(f"{name}={ends} ends before it starts. Put the earlier time first.")
        inside |= (position + first * step >= a) & (position + last * step <= b)
    return inside


DEFAULT = LeaveOneOut()
