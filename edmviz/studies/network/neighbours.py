"""Each series' neighbours, found once and used for every cause. `core.fast.neighbours.nearest` is the plain twin.

Which states of an effect lie close together does not depend on the cause. Only the library does, through the
cause's gaps and the lag. So each state keeps a shortlist of its nearest, and a library takes the first that it allows.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
import scipy

from edmviz.basics.arrays import Floats, Ints
from edmviz.core.fast.neighbours import nearest, rank
from edmviz.core.library import Library
from edmviz.core.simplex import Simplex, average

MOST_BYTES = 300_000_000  # Shortlists beyond this are found again when they are needed.


class Shortlists:
    """The nearest states in each state space that has been searched. Every coordinate is a lag of one series.

    `known` is the share of the times at which the gappiest cause is known. More gaps call for longer lists.
    """

    def __init__(self, known: float) -> None:
        self.known, self.bytes = known, 0
        self.lists: dict[tuple[int, int, bytes], tuple[Floats, Ints]] = {}

    def __reduce__(self) -> tuple[type, tuple[float]]:
        return Shortlists, (self.known,)  # Another process finds them sooner than they could be sent.

    def nearest(self, library: Library, k: int) -> tuple[Ints, Floats]:
        """The `k` nearest library rows of each focal row, nearest first, and their distances."""
        space, focal = library.space, library.focal
        states = np.flatnonzero(~np.isnan(space.X.sum(axis=1)))
        length = math.ceil((k + 3) / max(0.6, self.known) ** 2)
        if length >= len(states):
            return nearest(library, k)
        library.require(k)
        distances, places = self._search(space.X[states], length)
        own = np.searchsorted(states, focal)
        seen, candidates = distances[own] / library.spread[:, :1], states[places[own]]

        in_pool = np.zeros(len(space.timeline), dtype=bool)
        in_pool[library.pool] = True
        allowed = in_pool[candidates] & library.allows(focal[:, None], candidates)
        rows, apart = rank(library, slice(None), candidates, np.where(allowed, seen, np.inf), k)

        # A list is too short if it ran out, or ended among equally near states.
        rounding = length * (space.rounding[focal] / library.spread).sum(axis=1)
        short = apart.max(axis=1) * (1 + 1e-9) + rounding >= seen[:, -1]
        if short.any():
            rows[short], apart[short] = nearest(replace(library, focal=focal[short]), k)
        return rows, apart

    def _search(self, points: Floats, length: int) -> tuple[Floats, Ints]:
        key = (length, points.shape[1], points.tobytes())
        if key in self.lists:
            return self.lists[key]
        distances, places = scipy.spatial.KDTree(points).query(points, length)
        if self.bytes < MOST_BYTES:
            self.lists[key] = distances, places
            self.bytes += points.nbytes + distances.nbytes + places.nbytes
        return distances, places


@dataclass(frozen=True, kw_only=True)
class ShortlistedSimplex(Simplex):
    """Simplex, with its neighbours taken from the shortlists."""

    shortlists: Shortlists

    def held_out(self, library: Library) -> Floats:
        rows, distances = self.shortlists.nearest(library, library.space.E + 1)
        return average(library.space.y[rows], distances)
