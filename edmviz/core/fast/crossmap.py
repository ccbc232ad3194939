"""Simplex estimates from many sampled libraries at once. `ccm.convergence` is the plain twin.

1. Rank each focal row's neighbours once. A sample's neighbours are then the first k of those that it holds.
2. Write whether a sample holds each of the nearer rows as one bit of a word.
3. Most large samples hold k of the first eight. That can happen in few ways, so look the estimate up.
4. For the others, walk down the ranking. The lowest bit that is set is always the next neighbour.
"""

import math
from collections.abc import Iterable
from functools import cache
from itertools import combinations

import numpy as np

from edmviz.basics.arrays import Bools, Floats, Ints, chunks
from edmviz.core.library import Library
from edmviz.core.simplex import average

from .neighbours import distances, rank

BIT_VALUES = 2 ** np.arange(8, dtype=np.uint64)


class Samples:
    """Libraries of one size. `drawn` says which rows of the pool each holds."""

    def __init__(self, library: Library, drawn: Bools) -> None:
        self.count, self.k = len(drawn), library.space.E + 1
        held = np.zeros((len(library.space.timeline), 8 * math.ceil(self.count / 8)), dtype=np.uint8)
        held[library.pool, : self.count] = drawn.T
        self.held = held.view(np.uint64)  # Eight samples a number, so that one sum serves them all.
        nearly_always_enough = (2 * self.k + 8) / drawn[0].mean()
        self.steps = min(64, 8 * math.ceil(nearly_always_enough / 8))  # The rows that one word stands for.

    def words(self, ranked: Ints) -> Ints:
        """Which of the first of each focal row's `ranked` rows each sample holds, as bits: (focal, sample)."""
        candidates = ranked[:, : self.steps].T
        size = next(size for size in (2, 4, 8) if 8 * size >= self.steps)
        packed = np.zeros((len(ranked), self.count, size), dtype=np.uint8)
        for byte, start in enumerate(range(0, len(candidates), 8)):
            held = self.held.take(candidates[start : start + 8], axis=0)
            bits = np.einsum("b,bfs->fs", BIT_VALUES[: len(held)], held, order="C")
            packed[..., byte] = bits.view(np.uint8)[:, : self.count]
        return packed.view(f"<u{size}")[..., 0]


class Ranking:
    """The `depth` nearest `rows` of each focal row in `part`, with their `outcomes`, and how far `apart` they are."""

    def __init__(self, library: Library, part: slice, depth: int) -> None:
        start, stop, _ = part.indices(len(library.focal))
        self.rows, self.apart = np.empty((stop - start, depth), dtype=int), np.empty((stop - start, depth))
        for few in chunks(stop - start, len(library.pool)):
            block = slice(start + few.start, start + few.stop)
            apart = distances(library, block)
            self.rows[few], self.apart[few] = rank(library, block, library.pool, apart, depth)
        self.outcomes, self.depth = library.space.y[self.rows], depth

    def estimates(self, focal: Ints, places: Ints) -> Floats:
        """The estimate at each of the `focal` rows, from the neighbours at its `places`, (k, focal)."""
        found = np.empty(len(focal))
        for few in chunks(len(focal), len(places), 64_000):
            chosen = places[:, few] + self.depth * focal[few]
            found[few] = _average(self.outcomes.take(chosen), self.apart.take(chosen))
        return found

    def by_first_byte(self, k: int) -> Floats:
        """Each focal row's estimate for each of the 256 first bytes that a word may have, if k bits are set."""
        ways, way_of_byte = _ways_to_hold(k, min(8, self.depth))
        count = len(self.rows)
        if not ways.size:
            return np.zeros((count, 256))
        with np.errstate(invalid="ignore"):  # Some ways take in forbidden rows. No sample needs those.
            found = self.estimates(np.arange(count).repeat(len(ways)), np.tile(ways.T, count))
        return found.reshape(count, -1).take(way_of_byte, axis=1)


def sampled_estimates(library: Library, sizes: Iterable[Samples], smallest: int, part: slice) -> list[Floats]:
    """For each size of library, the estimates at the focal rows in `part`: (sample, focal)."""
    k, whole = library.space.E + 1, len(library.pool)
    ranking = Ranking(library, part, min(whole, math.ceil((2 * k + 16) * whole / smallest)))
    table, estimates = ranking.by_first_byte(k), []
    for samples in sizes:
        words = samples.words(ranking.rows)
        first_bytes = words.astype(np.uint8)
        found = table.take(first_bytes + 256 * np.arange(len(table))[:, None])
        others = np.flatnonzero(np.bitwise_count(first_bytes) < k)
        focal = others // samples.count
        places = _walk(ranking, samples, words.take(others), focal, others)
        if places is None:  # Some sample holds too few of the nearer rows. That is rare.
            ranking = Ranking(library, part, whole)
            places = _walk(ranking, samples, samples.words(ranking.rows).take(others), focal, others)
            assert places is not None  # Every sample has enough rows in all.
        found.ravel()[others] = ranking.estimates(focal, places)
        estimates.append(found.T)
    return estimates


@cache
def _ways_to_hold(k: int, rows: int) -> tuple[Ints, Ints]:
    """Every choice of k of the first `rows` places; and for each byte, the one that its lowest bits make."""
    ways = list(combinations(range(rows), k))
    way_of_byte = np.zeros(256, dtype=int)
    for byte in range(2**rows):
        places = tuple(place for place in range(rows) if byte & 2**place)
        if len(places) >= k:
            way_of_byte[byte] = ways.index(places[:k])
    return np.array(ways), way_of_byte


def _average(outcomes: Floats, apart: Floats) -> Floats:
    """`simplex.average` along the first axis, overwriting its arguments. The nearest is given a weight of 1."""
    nearest, weights = apart[0], apart[1:]
    if not nearest.all():
        return average(outcomes, apart, axis=0)
    weights *= -1 / nearest
    weights += 1
    np.exp(weights, out=weights)
    outcomes[1:] *= weights
    return outcomes.sum(axis=0) / (1 + weights.sum(axis=0))


def _pop_lowest_bit(words: Ints) -> Ints:
    """The place of each word's lowest set bit, which is then cleared."""
    lower = words - 1
    places = np.bitwise_count(lower & ~words)
    words &= lower
    return places


def _walk(ranking: Ranking, samples: Samples, words: Ints, focal: Ints, cells: Ints) -> Ints | None:
    """Where in the ranking the neighbours stand, (k, cells); None if it ends before every sample has k.

    The `cells` are places in the table of focal rows by samples, each with its `focal` row and its first word.
    """
    k, found = samples.k, np.bitwise_count(words).astype(np.int32)
    places = np.empty((k, len(words)), dtype=np.int32)
    for place in places:  # Most samples find all their neighbours in this first word.
        place[:] = _pop_lowest_bit(words)

    depth, short = samples.steps, np.flatnonzero(found < k)
    while len(short):
        if depth >= ranking.depth:
            return None
        is_new = np.diff(focal[short], prepend=-1) > 0
        deeper = samples.words(ranking.rows[focal[short][is_new], depth : depth + samples.steps])
        words = deeper[np.cumsum(is_new) - 1, cells[short] % samples.count]
        gaining, words = short[words > 0], words[words > 0]
        while len(gaining):
            places[found[gaining], gaining] = _pop_lowest_bit(words).astype(np.int32) + depth
            found[gaining] += 1
            more = (words > 0) & (found[gaining] < k)
            gaining, words = gaining[more], words[more]
        depth, short = depth + samples.steps, short[found[short] < k]
    return places
