"""Which of several equally near rows is the neighbour.

Taking the row nearest in time, as pyEDM does, turns a run of zeros into a smoother of the outcome, and noise
then shows skill. So the rows are seated round a table in a scrambled order, each focal time starts at a place of
its own, and takes the first that it comes to. The lots are fixed: they depend on the times, and on no name or seed.
"""

import numpy as np

from edmviz.basics.arrays import Ints
from edmviz.times.timeline import Timeline

from .state import StateSpace

PLACES = 2**44


def seats(timeline: Timeline, rows: Ints) -> Ints:
    """Each row's place at the table."""
    group = 0 if timeline.standing is None else timeline.standing[rows]
    return _scrambled(timeline.slot[rows] * 2**20 + group + 1)


def starting_places(timeline: Timeline, focal: Ints) -> Ints:
    """Where each focal row starts to look."""
    return _scrambled(-timeline.slot[focal] - 1)


def tie_order(space: StateSpace, focal: Ints, rows: Ints) -> Ints:
    """A number below `PLACES` for each pair of rows. Of equally near rows, that with the lowest comes first."""
    timeline = space.timeline
    if space.ties == "time":
        steps = timeline.slot[rows] - timeline.slot[focal]
        return (2 * np.abs(steps) + (steps > 0)) * 2**20 + timeline.group[rows]
    return (seats(timeline, rows) - starting_places(timeline, focal)) % PLACES


def _scrambled(numbers: Ints) -> Ints:
    """Numbers below `PLACES` that look random, and are the same on every machine."""
    bits = numbers.astype(np.uint64)
    for multiplier in (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB):
        bits *= np.uint64(multiplier)
        bits ^= bits >> np.uint64(31)
    return (bits >> np.uint64(20)).astype(np.int64)
