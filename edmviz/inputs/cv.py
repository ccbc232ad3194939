"""The `cv=` rules as users write them, in their own times. Each turns a state space into a `Library`."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from edmviz.basics.arguments import checks_names
from edmviz.basics.arrays import Bools, Ints
from edmviz.basics.checks import one_of, whole
from edmviz.basics.errors import DataError
from edmviz.basics.text import when
from edmviz.core.library import Library, forecasting
from edmviz.core.rules import in_folds, past_only, too_near
from edmviz.core.state import StateSpace


class Rule:
    """What every `cv=` object does."""

    def within(self, space: StateSpace, rows: Ints) -> Library:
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
        groups: With "all", the times that are dropped are dropped in every group, since sites move
            together. "own" drops them in the focal row's group alone, which suits independent replicates.
    """

    exclude: str | int = "target"
    groups: str = field(default="all", kw_only=True)

    def __post_init__(self) -> None:
        _check_exclude(self.exclude)
        _check_groups(self.groups)

    def __str__(self) -> str:
        changed = [] if self.exclude == "target" else [f"exclude={self.exclude!r}"]
        if self.groups == "own":
            changed.append("groups='own'")
        return f"leave-one-out ({', '.join(changed)})" if changed else "leave-one-out"

    def within(self, space: StateSpace, rows: Ints) -> Library:
        return Library(space, rows, rows, too_near(space, self.exclude), own_group=self.groups == "own")


@dataclass(frozen=True, kw_only=True)
class Split(Rule):
    """Learn from one period and predict from another.

    Args:
        library: `(first, last)`, or a list of such ranges. A row counts if all it reads lies in one.
        predict: The focal times, in the same form. Both ends are included, and "2004" ends with 2004.
        exclude: As in `LeaveOneOut`; it matters where the periods overlap.
        groups: As in `LeaveOneOut`.
    """

    library: Any
    predict: Any
    exclude: str | int = "target"
    groups: str = "all"

    def __post_init__(self) -> None:
        _check_exclude(self.exclude)
        _check_groups(self.groups)

    def __str__(self) -> str:
        return f"a split (library {self.library}, focal times {self.predict})"

    def within(self, space: StateSpace, rows: Ints) -> Library:
        reads = space.everything_read
        pool = rows[_inside(space, "library", self.library, min(reads), max(reads))[rows]]
        focal = rows[_inside(space, "predict", self.predict, 0, 0)[rows]]
        return Library(space, focal, pool, too_near(space, self.exclude), own_group=self.groups == "own")


@dataclass(frozen=True)
class KFold(Rule):
    """Cut the usable rows into `k` consecutive blocks, and predict each from the others.

    Rows computed from the predicted observation are dropped too. A block holds the same times in every
    group; with `groups="own"`, the groups are laid end to end and then cut.
    """

    k: int = 4
    groups: str = field(default="all", kw_only=True)

    def __post_init__(self) -> None:
        whole("The number of folds", self.k, 2)
        _check_groups(self.groups)

    def __str__(self) -> str:
        return f"{self.k}-fold cross-validation"

    def within(self, space: StateSpace, rows: Ints) -> Library:
        own = self.groups == "own"
        times = len(rows) if own else len(np.unique(space.timeline.slot[rows]))
        if self.k > times:
            raise DataError(f"{self.k} folds need as many usable times, and there are {times}. Use fewer.")
        return in_folds(space, rows, self.k, own)


@dataclass(frozen=True)
class Forward(Rule):
    """Predict each time from its past alone: the one rule that is a true forecast test.

    Scaling uses each prediction's own past. A removed season or trend, and each group's own level and
    spread, are estimated once, from the data known at `start`. A group that begins later is adjusted by its
    first values, and takes part once those are in.

    Args:
        start: The first focal time. By default, halfway through the usable rows.
    """

    start: Any = None

    def __str__(self) -> str:
        return "past data only" + ("" if self.start is None else f", from time {when(self.start)}")

    def within(self, space: StateSpace, rows: Ints) -> Library:
        clock = space.timeline.clock
        if self.start is None:
            start = np.sort(clock[rows])[len(rows) // 2]
        elif isinstance(self.start, tuple):  # A (group, time) pair: all groups start at that time.
            start = space.timeline.calendar.tick(self.start[1])
        else:
            start = space.timeline.calendar.tick(self.start)
        return past_only(space, rows, start)


def _check_exclude(exclude: str | int) -> None:
    if isinstance(exclude, str):
        one_of("exclusion rule", exclude, ["target", "strict", "self", "none"])
    else:
        whole("An exclusion radius", exclude, 0)


def _check_groups(groups: str) -> None:
    one_of("setting of groups called", groups, ["all", "own"])


def _inside(space: StateSpace, name: str, ranges: Any, first: int, last: int) -> Bools:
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
    position: Ints
    for ends in ranges:
        if all(isinstance(end, tuple) for end in ends):  # (group, time) pairs mark a run of rows.
            position, step = np.arange(len(timeline)), 1
            a, b = (float(timeline.row(end)) for end in ends)
        else:
            position, step = timeline.clock, timeline.step
            a, b = timeline.calendar.tick(ends[0]), timeline.calendar.last_tick(ends[1])
        if a > b:
            raise DataError(f"{name}={ends} ends before it starts. Put the earlier time first.")
        inside |= (position + first * step >= a) & (position + last * step <= b)
    return inside


for rule in (LeaveOneOut, Split, KFold, Forward):
    rule.__init__ = checks_names(rule.__init__)  # type: ignore[method-assign, arg-type]

DEFAULT = LeaveOneOut()
FOUR_FOLDS = KFold(4)


def library_of(space: StateSpace, cv: Rule) -> Library:
    """Apply a `cv=` rule to a whole space."""
    if not isinstance(cv, Rule):
        raise DataError(
            f"cv must be edm.LeaveOneOut(), edm.KFold(4), edm.Split(...) or edm.Forward(); got {cv!r}."
        )
    library = cv.within(space, np.flatnonzero(space.usable))
    if not len(library.focal):
        raise DataError(f"{cv} leaves no time to predict from. {space.usage} Choose times inside the series.")
    return library


def library_at(library: Library, t: Any) -> Library:
    """A library for the one focal time `t`, which may also be the start of a forecast."""
    space, focal = library.space, library.focal
    row = space.timeline.row(t)
    if space.complete[row] and not space.usable[row]:  # A real forecast, which may know all the data.
        return forecasting(replace(space, known_until=np.inf), np.array([row]))
    if row in focal:
        return library.only(row)
    cause = "the cv= rule does not predict from it" if space.complete[row] else "one of its lags is missing"
    nearest_row = focal[np.abs(focal - row).argmin()]
    first, last, nearest = map(when, space.timeline.labels(np.array([focal[0], focal[-1], nearest_row])))
    raise DataError(
        f"{when(t)} cannot be a focal time: {cause}. Focal times run from {first} to {last}; "
        f"the nearest is {nearest}."
    )


def training(stage: Library, cv: Rule) -> Library:
    """A library for making choices: `cv` applied within the rows open to every focal row of `stage`."""
    space = stage.space
    if stage.past_only:
        space = replace(space, known_until=stage.known_until.min())
    return cv.within(space, stage.rows())
