"""Three ways to hold data out: one time at a time, a fold at a time, or all that is still to come.

Each takes the usable `rows` of a space. With `own_group`, what is closed to a prediction is closed in its
own group alone.
"""

from dataclasses import replace

import numpy as np

from edmviz.basics.arrays import Ints

from .library import Barred, Library, Reason
from .state import StateSpace


def too_near(space: StateSpace, exclude: str | int) -> dict[int, Reason]:
    """The rows that leave-one-out takes out, in steps from the focal row. See `edm.LeaveOneOut`."""
    near: dict[int, Reason] = {}
    if exclude == "none":
        return near
    if not isinstance(exclude, str):
        radius = min(exclude, len(space.timeline))
        near = dict.fromkeys(range(-radius, radius + 1), Reason.WINDOW)
    if exclude == "strict":
        near = derived(space)
    if exclude in ("strict", "target"):
        for column, lag in space.coordinates:
            if column == space.target:
                near[space.horizon + lag] = Reason.TARGET
    near[0] = Reason.FOCAL
    return near


def derived(space: StateSpace) -> dict[int, Reason]:
    """The rows that are computed from the observation predicted, in steps from the focal row."""
    return {space.ahead - steps: Reason.DERIVED for steps in space.reads(space.target)}


def in_folds(space: StateSpace, rows: Ints, k: int, own_group: bool) -> Library:
    """Cut the rows into `k` consecutive blocks, each closed to its own predictions."""
    place = np.arange(len(space.timeline)) if own_group else space.timeline.slot
    starts = np.sort(place[rows])[np.arange(1, k) * len(rows) // k]
    fold = np.searchsorted(starts, place, side="right")
    own_fold = Barred(reason=Reason.FOLD, place=fold, since=fold, until=fold + 1)
    return Library(space, rows, rows, too_near(space, "strict"), own_fold, own_group)


def past_only(space: StateSpace, rows: Ints, start: int) -> Library:
    """Predict from the tick `start` on, each time from rows that were wholly observed by then."""
    clock, step = space.timeline.clock, space.timeline.step
    focal = rows[clock[rows] >= start]
    made_at = clock + space.origin * step
    observed_by = clock + max(space.everything_read) * step
    if space.adjusted and len(focal):  # A season, trend or level is estimated once, from what is then known.
        space = replace(space, known_until=made_at[focal].min())
        if space.removal and space.removal.period > 1 and space.settled.min() > space.known_until:
            raise space.removal.too_short()
        focal = focal[made_at[focal] >= space.settled[focal]]
        observed_by = np.maximum(observed_by, space.settled)
    never = np.full(len(clock), np.iinfo(np.int64).max)
    future = Barred(reason=Reason.FUTURE, place=observed_by, since=made_at + 1, until=never)
    return Library(space, focal, rows, barred=future)
