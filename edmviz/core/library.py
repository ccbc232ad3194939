"""The one authority on leaks: which rows a prediction may learn from, and why the others may not.

Every rule comes down to three things: a pool of rows, a few times near the focal one that are taken out,
and one barred stretch (a fold, or the future). Sites move together, so a time closed in one is closed in all.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from typing import Self

import numpy as np

from edmviz.basics.arrays import Bools, Floats, Ints, chunks
from edmviz.basics.errors import DataError
from edmviz.basics.text import when

from .fast.lookup import Lookup
from .metrics import within_groups
from .state import StateSpace


class Reason(StrEnum):
    """Why a row is not in a library."""

    FOCAL = "the focal point itself"
    SAME_TIME = "a closed time, in another group"
    NO_LAGS = "a lag is missing"
    NO_OUTCOME = "outcome unknown"
    TARGET = "holds the predicted value"
    DERIVED = "computed from the predicted observation"
    WINDOW = "too close in time"
    OUTSIDE = "outside the library period"
    FOLD = "in the same fold"
    FUTURE = "not yet observed"


@dataclass(frozen=True, eq=False, kw_only=True)
class Barred:
    """A stretch closed to each focal row f: the rows r with since[f] ≤ place[r] < until[f]."""

    reason: Reason
    place: Ints
    since: Ints
    until: Ints

    def covers(self, focal: Ints, rows: Ints) -> Bools:
        """Whether each row lies in the stretch closed to its focal row."""
        return (self.place[rows] >= self.since[focal]) & (self.place[rows] < self.until[focal])


@dataclass(frozen=True, eq=False)
class Library:
    """The rows to predict from (`focal`) and, for each, the rows of the `pool` that may be its neighbours."""

    space: StateSpace
    focal: Ints
    pool: Ints
    near: dict[int, Reason] = field(default_factory=dict)  # By steps from the focal time.
    barred: Barred | None = None
    own_group: bool = False  # Whether `near` closes rows in the focal row's group alone.

    @property
    def past_only(self) -> bool:
        """Whether each prediction is a true forecast."""
        return self.barred is not None and self.barred.reason == Reason.FUTURE

    def allows(self, focal: Ints, rows: Ints) -> Bools:
        """Whether pool rows `rows` may serve `focal`; the two broadcast against each other."""
        reach, is_near = self._nearness
        closed = is_near.take(self.moment[rows] - (self.moment[focal] - reach), mode="clip")
        if self.barred:
            closed |= self.barred.covers(focal, rows)
        return ~closed

    @cached_property
    def moment(self) -> Ints:
        """Each row's place on the line along which `near` counts."""
        timeline = self.space.timeline
        if self.own_group:  # Put the groups out of each other's reach.
            return np.arange(len(timeline)) + timeline.group * self._nearness[0]
        return timeline.slot

    def near_pairs(self, focal: Ints) -> tuple[Ints, Ints]:
        """The pairs that `near` closes, as positions in `focal` and in the pool. A long pool has few."""
        return self._pool_by_time.matches(self.moment[focal, None] + np.array(list(self.near), dtype=int))

    @cached_property
    def _pool_by_time(self) -> Lookup:
        return Lookup(self.moment[self.pool])

    @cached_property
    def _nearness(self) -> tuple[int, Bools]:
        """`near` as a table, from `reach` steps before the focal row to as many after. Both ends are open."""
        reach = max(map(abs, self.near), default=0) + 1
        is_near = np.zeros(2 * reach + 1, dtype=bool)
        is_near[[reach + steps for steps in self.near]] = True
        return reach, is_near

    def rows(self) -> Ints:
        """The rows open to every focal row."""
        keep = np.ones(len(self.pool), dtype=bool)
        for part in chunks(len(self.focal), len(self.pool)):
            keep &= self.allows(self.focal[part, None], self.pool).all(axis=0)
        return self.pool[keep]

    def only(self, row: int) -> Self:
        """This library, for one focal row."""
        return replace(self, focal=np.array([row]))

    def reasons(self) -> np.ndarray:
        """Why each row of the space is closed to the first focal row; empty if it is open."""
        space, focal, group = self.space, self.focal[0], self.space.timeline.group
        reasons = np.full(len(group), Reason.OUTSIDE.value, dtype=object)
        reasons[self.pool] = ""
        closed = self.pool[~self.allows(focal, self.pool)]
        if self.barred:
            reasons[closed] = self.barred.reason.value
        for row, steps in zip(closed, self.moment[closed] - self.moment[focal], strict=True):
            if steps in self.near:
                reasons[row] = (self.near[steps] if group[row] == group[focal] else Reason.SAME_TIME).value
        reasons[~space.usable] = Reason.NO_OUTCOME.value
        reasons[~space.complete] = Reason.NO_LAGS.value
        if reasons[focal]:
            reasons[focal] = Reason.FOCAL.value
        return reasons

    def totals(self, values: Floats) -> Floats:
        """For each focal row, the sum of `values` (pool, m) over its library, without a T × T matrix."""
        focal, barred = self.focal, self.barred
        if barred:
            by_place = Lookup(barred.place[self.pool])
            sums = by_place.sums_outside(values, barred.since[focal], barred.until[focal])
        else:
            sums = np.tile(values.sum(axis=0), (len(focal), 1))
        if self.near and len(self.pool):  # Then take away the near times that were counted.
            times = (self.moment[focal] + steps for steps in self.near)
            for counted, examples, near_sums in self._pool_by_time.sums_at(values, times):
                if barred:
                    counted &= ~barred.covers(focal, self.pool[examples])
                near_sums[~counted] = 0
                sums -= near_sums
        return sums

    def groups(self) -> Iterator[tuple[slice, Self]]:
        """For each group, its place among the focal rows, and the library of its own rows alone."""
        for span in self.space.timeline.spans():
            own = slice(*np.searchsorted(self.focal, [span.start, span.stop]))
            pool = self.pool[slice(*np.searchsorted(self.pool, [span.start, span.stop]))]
            if own.stop > own.start:
                yield own, replace(self, focal=self.focal[own], pool=pool)

    def pairs(self, predicted: Floats, on: str) -> tuple[Floats, Floats]:
        """What happened beside each prediction, `on` the "original" or the "transformed" scale."""
        if on == "original":
            return self.space.observed[self.focal], self.space.restore(predicted, self.focal)
        return self.space.y[self.focal], predicted

    def correlation(self, observed: Floats, predicted: Floats) -> Floats:
        """ρ over the focal rows, within groups."""
        return within_groups(observed, predicted, self.space.timeline.group[self.focal])

    def sizes(self) -> Ints:
        """The number of rows in each focal row's library."""
        return self._sizes

    @cached_property
    def _sizes(self) -> Ints:
        return self.totals(np.ones((len(self.pool), 1)))[:, 0].astype(int)

    def require(self, needed: int) -> None:
        """Refuse to go on if some focal row has fewer than `needed` rows to learn from."""
        groups = self.space.timeline.group[-1] + 1
        if not self.barred and len(self.pool) - len(self.near) * groups >= needed:
            return
        sizes = self.sizes()
        if sizes.min() < needed:
            time = when(self.space.timeline.label(self.focal[sizes.argmin()]))
            remedy = "start Forward later" if self.past_only else "exclude fewer rows with cv="
            if groups > 1 and self.near and not self.own_group:
                remedy += ' (if the groups are independent, as separate jars are, give it groups="own")'
            raise DataError(
                f"The series is too short for E={self.space.E}: the prediction from {time} has {sizes.min()} rows "
                f"in its library and needs {needed}. {self.space.usage} Lower E, use a longer series or {remedy}."
            )

    @cached_property
    def known_until(self) -> Floats:
        """For each focal row, the last tick that its prediction may know."""
        if self.barred and self.past_only:
            return self.barred.since[self.focal] - 1.0
        return np.full(len(self.focal), self.space.known_until)

    @cached_property
    def spread(self) -> Floats:
        """What the coordinates are divided by, (focal, E). Under `Forward` it comes from the past alone."""
        if self.past_only:
            return self.space.spread(self.known_until)
        return self.space.spread(np.array([self.space.known_until])).repeat(len(self.focal), axis=0)

    def stages(self) -> Iterator[Self]:
        """Cut the focal rows into runs that can share one fitted or chosen model, trained on `rows()`.

        A fold is a run, and so is a held-out period. Under `Forward` a run ends when the past has grown
        by a tenth. Under leave-one-out every focal row stands alone.
        """
        if self.past_only:
            run = np.floor(np.log(np.maximum(1, self.sizes())) / np.log(1.1))
        elif self.barred:
            run = self.barred.since[self.focal]
        else:
            run = np.where(np.isin(self.focal, self.pool), self.focal, -1)
        return (replace(self, focal=self.focal[run == value]) for value in np.unique(run))


def forecasting(space: StateSpace, focal: Ints) -> Library:
    """The library for predictions beyond the data: every usable row."""
    return Library(space, focal, np.flatnonzero(space.usable), {0: Reason.FOCAL}, own_group=True)
