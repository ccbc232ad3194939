"""Plainer accounts of a series than chaos, and the ranks on which they and the S-maps are compared."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import scipy

from edmviz.basics.arrays import Floats
from edmviz.core.library import Library
from edmviz.core.season import Removal
from edmviz.core.smap import SMap
from edmviz.core.state import StateSpace

from .forms import offset

RESOLUTION = 0.02  # Values closer than this many standard deviations share a rank.
EXACT = 0.005  # A cycle that repeats to within this many standard deviations is exact.
LONGEST_CYCLE = 64


def unskewed(values: Floats) -> Floats:
    """Logs, unless some values are negative."""
    return values if np.nanmin(values) < 0 else np.log(values + offset(values))


class Ranks:
    """The place of a value among those of a series, from 0 to 1. Ties share their middle place."""

    def __init__(self, values: Floats) -> None:
        seen = values[~np.isnan(values)]
        level = unskewed(seen)
        _, tie, counts = np.unique(
            np.round((level - level.min()) / (RESOLUTION * level.std())),
            return_inverse=True,
            return_counts=True,
        )
        self.values = np.bincount(tie, seen) / counts
        self.places = (np.cumsum(counts) - counts / 2) / counts.sum()

    def of(self, values: Floats) -> Floats:
        """The places of these values."""
        return np.interp(values, self.values, self.places)

    def misses(self, predicted: Floats, observed: Floats) -> Floats:
        """The squared errors, in places."""
        return (self.of(predicted) - self.of(observed)) ** 2


def linear_misses(series: StateSpace, libraries: Iterable[Library], period: int) -> Floats:
    """The held-out misses of the best autoregression: on the values, their normal scores or their logs.

    It is given each group's mean and season, which are no sign of chaos either.
    """
    values, ranks = series.values[series.target], Ranks(series.values[series.target])
    scores = scipy.special.ndtri(ranks.of(values))
    versions = [  # Each with the way back to the user's units.
        (values, lambda level: level),
        (scores, lambda level: np.interp(scipy.special.ndtr(level), ranks.places, ranks.values)),
    ]
    if np.nanmin(values) >= 0:
        versions.append((unskewed(values), lambda level: np.exp(np.minimum(level, 300)) - offset(values)))
    found = []
    for version, restore in versions:
        usual = (series.removal or Removal(period)).curve(series.timeline, version, ~np.isnan(values))
        for library in libraries:
            space = library.space.on_levels({series.target: version - usual})
            ahead = library.focal + space.horizon
            predicted = SMap(0).held_out(replace(library, space=space)) + usual[ahead]
            found.append(ranks.misses(restore(predicted), values[ahead]))
    return min(found, key=np.mean)


def exact_cycle(series: StateSpace) -> int | None:
    """The length of the cycle that the later half of the record repeats exactly, if it does. 1 is a constant."""
    level, timeline = unskewed(series.values[series.target]), series.timeline
    late = np.concatenate([rows[len(rows) // 2 :] for rows in timeline.seen(level)])
    tolerance = EXACT * np.nanstd(level)
    for length in range(1, min(LONGEST_CYCLE, len(late) // 2) + 1):
        changes = (level - timeline.shift(level, -length))[late]
        changes = changes[~np.isnan(changes)]
        if len(changes) >= len(late) / 2 and np.sqrt(np.mean(changes**2)) < tolerance:
            return length
    return None
