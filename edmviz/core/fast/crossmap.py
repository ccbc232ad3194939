"""Simplex estimates from many sampled libraries at once. `ccm.convergence` is the plain twin.

Each focal row's neighbours are ranked once. Walking down that ranking, a sample's neighbours are the first k
rows that it holds, so no sample needs a search of its own. The walk takes up to 64 steps at a time: whether
the sample holds each of those rows is one bit of a word, and the lowest set bit is the next neighbour.
"""

import math
from collections.abc import Iterable

import numpy as np

from edmviz.basics.arrays import Bools, Floats, Ints, chunks
from edmviz.core.library import Library
from edmviz.core.simplex import average

from .neighbours import distances, rank


class Samples:
    """Libraries of one size, laid out for the walk."""

    def __init__(self, library: Library, drawn: Bools) -> None:
        self.count, self.share = len(drawn), float(drawn[0].mean())
        self.held = np.zeros((len(library.space.timeline), self.count), dtype=np.uint8)
        self.held[library.pool] = drawn.T

    def words(self, candidates: Ints) -> Ints:
        """For up to 64 `candidates` of each focal row, (steps, focal), those that each sample holds, as bits."""
        size = 2 if len(candidates) <= 16 else 4 if len(candidates) <= 32 else 8
        packed = np.zeros((candidates.shape[1], self.count, size), dtype=np.uint8)
        for byte, start in enumerate(range(0, len(candidates), 8)):
            *earlier, bits = self.held.take(candidates[start : start + 8], axis=0)
            for held in reversed(earlier):
                bits += bits  # Doubling moves each bit up one place.
                bits |= held
            packed[..., byte] = bits
        return packed.view(f"<u{size}")[..., 0]


def sampled_estimates(library: Library, sizes: Iterable[Samples], smallest: int, part: slice) -> list[Floats]:
    """For each size of library, the estimates at the focal rows in `part`: (sample, focal)."""
    k, whole = library.space.E + 1, len(library.pool)
    likely_enough = min(whole, math.ceil((2 * k + 16) * whole / smallest))
    ranking, outcomes, apart = _ranked(library, part, likely_enough)
    estimates: list[Floats] = []
    for samples in sizes:
        while (places := _walk(ranking, samples, k)) is None:
            # Some sample holds too few of the nearer rows. That is rare, and every sample has enough in all.
            assert len(ranking) < whole
            ranking, outcomes, apart = _ranked(library, part, whole)
        found = np.empty((samples.count, len(apart)))
        for few in chunks(len(apart), k * samples.count, 64_000):
            chosen = places[:, few] + len(ranking) * np.arange(few.start, few.stop)[:, None]
            found[:, few] = _average(outcomes.take(chosen), apart.take(chosen)).T
        estimates.append(found)
    return estimates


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


def _ranked(library: Library, part: slice, depth: int) -> tuple[Ints, Floats, Floats]:
    """The `depth` nearest rows of each focal row in `part`, (depth, focal); then their outcomes and distances."""
    start, stop, _ = part.indices(len(library.focal))
    rows, apart = np.empty((stop - start, depth), dtype=int), np.empty((stop - start, depth))
    for few in chunks(stop - start, len(library.pool), 100_000):
        block = slice(start + few.start, start + few.stop)
        rows[few], apart[few] = rank(library, block, library.pool, distances(library, block), depth)
    return np.ascontiguousarray(rows.T), library.space.y[rows], apart


def _lowest_bit(words: Ints) -> Ints:
    """The place of each word's lowest set bit."""
    return np.bitwise_count(~words & (words - 1))


def _walk(ranking: Ints, samples: Samples, k: int) -> Ints | None:
    """Where in the `ranking`, (depth, focal), each sample's neighbours stand: (k, focal, sample).

    None if the ranking ends before every sample has k.
    """
    steps = min(64, 8 * math.ceil((2 * k + 2) / samples.share / 8))
    words = samples.words(ranking[:steps])
    found = np.bitwise_count(words).astype(np.int32)
    places = np.empty((k, *words.shape), dtype=np.int32)
    for place in places:  # Most samples find all their neighbours in this first word.
        place[:] = _lowest_bit(words)
        words &= words - 1

    flat_places, flat_found = places.reshape(k, -1), found.ravel()
    depth, short = steps, np.flatnonzero(flat_found < k)
    while len(short):
        if depth >= len(ranking):
            return None
        focal, sample = np.divmod(short, samples.count)
        is_new = np.diff(focal, prepend=-1) > 0
        bits = samples.words(ranking[depth : depth + steps, focal[is_new]])[np.cumsum(is_new) - 1, sample]
        gaining, bits = short[bits > 0], bits[bits > 0]
        while len(gaining):
            flat_places[flat_found[gaining], gaining] = _lowest_bit(bits).astype(np.int32) + depth
            flat_found[gaining] += 1
            bits &= bits - 1
            more = (bits > 0) & (flat_found[gaining] < k)
            gaining, bits = gaining[more], bits[more]
        depth, short = depth + steps, short[flat_found[short] < k]
    return places
