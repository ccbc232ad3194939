"""Who is believed: each member's weight comes from its past errors, and the forecast is the weighted median.

1. Average each member's errors so far, by their square roots, so that one disaster is not the whole story. Older
   errors count less, and so do those made when there was little to learn from.
2. Give each family a fixed say, shared among its members.
3. Multiply that by error⁻⁴, so that a member with 19% more error has half the weight.
4. Line the forecasts up, and take the one with half the weight on either side. One wild member cannot move it.
"""

import numpy as np

from edmviz.basics.arrays import Floats, Ints
from edmviz.core.state import StateSpace

from .members import FAMILIES, Member
from .views import side_by_side

DISCOUNT = 0.98  # What an error counts for, one sampling time later.
POWER = 4


def _middle(table: Floats) -> Floats:
    """The median along the last axis, of the values that are there."""
    ranked, count = np.sort(table, axis=-1), (~np.isnan(table)).sum(axis=-1, keepdims=True)
    return np.take_along_axis(ranked, np.maximum(count - 1, 0) // 2, axis=-1)


def _misses(space: StateSpace, origins: Ints, forecasts: Floats) -> Floats:
    """The root of each forecast's error. A last column holds the middle one, which stands for any that is missing."""
    misses = np.sqrt(np.abs(forecasts - space.observed[origins, None]))
    middle = _middle(misses)
    return np.nan_to_num(np.hstack([np.where(np.isnan(misses), middle, misses), middle]))


def past_errors(space: StateSpace, origins: Ints, forecasts: Floats) -> Floats:
    """Each member's discounted error as known at each origin, (origins, members). A middling one is 1.

    With groups, a member's record in the group and its record in all of them count alike.
    """
    timeline = space.timeline
    slot, group = timeline.slot[origins], timeline.group[origins]
    slots = np.union1d(slot, slot + space.horizon)
    time, later = np.searchsorted(slots, [slot, slot + space.horizon])
    known = np.zeros((len(slots), group.max() + 1, forecasts.shape[1] + 1))
    experience = side_by_side(timeline, space.complete.astype(float)).cumsum().to_numpy()[slot, group]
    known[later, group] = experience[:, None] * _misses(space, origins, forecasts)  # Once its time has come.
    for now in range(1, len(slots)):
        known[now] += DISCOUNT * known[now - 1]
    known, typical = known[..., :-1], known[..., -1:]
    relative = np.divide(known, typical, out=np.where(known > 0, 2.0, 1.0), where=typical > 0) ** 2
    if timeline.groups is None:
        return relative[time, group]
    # Groups may be sampled in turn, so the others' record is taken from a step before.
    everywhere = np.minimum(relative, 4).mean(axis=1)
    return np.sqrt(relative[time, group] * everywhere[np.maximum(time - 1, 0)])


def weights_of(members: list[Member], forecasts: Floats, errors: Floats) -> Floats:
    """Each member's share at each origin. One that makes no forecast has none."""
    present, say = ~np.isnan(forecasts), np.zeros(forecasts.shape)
    for family, share in FAMILIES.items():
        taking_part = present & np.array([member.family == family for member in members])
        say += share * taking_part / np.maximum(1, taking_part.sum(axis=1, keepdims=True))
    errors = np.where(present, np.maximum(errors, 1e-15), np.inf)
    weights = say * (errors.min(axis=1, keepdims=True) / errors) ** POWER
    return weights / weights.sum(axis=1, keepdims=True)


def weighted_median(forecasts: Floats, weights: Floats) -> Floats:
    """For each row, the lowest forecast that has half the weight at or below it."""
    order = np.argsort(forecasts, axis=1)
    reached = np.take_along_axis(weights, order, axis=1).cumsum(axis=1) >= 0.5 - 1e-9
    rows = np.arange(len(forecasts))
    return forecasts[rows, order[rows, reached.argmax(axis=1)]]
