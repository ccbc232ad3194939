"""Simplex estimates from many sampled libraries at once. `ccm.convergence` is the plain twin."""

import numpy as np

from edmviz.basics.arrays import Floats
from edmviz.core.library import Library
from edmviz.core.simplex import average

from .neighbours import distances, rank


def sampled_estimates(library: Library, members: list[np.ndarray], part: slice) -> Floats:
    """Estimates at the focal rows in `part` from every sampled library, (size, focal, sample).

    Each focal row's neighbours are ranked once. Walking down that ranking, a sample's neighbours are the
    first k rows that it holds, so no sample needs a search. `members` is (rows, sample) for each size.
    """
    k, y = library.space.E + 1, library.space.y
    rows, apart = rank(library, part, library.pool, distances(library, part), len(library.pool))
    outcomes, ranked = y[rows].ravel(), np.ascontiguousarray(rows.T)
    starts, levels = (
        rows.shape[1] * np.arange(len(rows))[:, None],
        np.arange(k, dtype=np.int16)[:, None, None],
    )
    estimates = []
    for member in members:
        held = np.zeros((len(rows), member.shape[1]), dtype=np.int16)
        place = np.zeros((k, *held.shape), dtype=np.int32)
        for depth in range(0, len(ranked), 16):
            # Few enough steps to count in single bytes, which is what makes the walk fast.
            if not (short := held.min(axis=1) < k).any():
                break
            left = slice(None) if short.mean() > 0.6 else np.flatnonzero(short)
            wanted = np.clip(levels + 1 - held[left], 0, 17).astype(np.uint8)
            count, steps = np.zeros(wanted.shape[1:], np.uint8), np.zeros(wanted.shape, np.uint8)
            for candidates in ranked[depth : depth + 16, left]:
                count += member.take(candidates, axis=0)
                steps += (count < wanted).view(np.uint8)
            held[left] += count
            place[:, left] += steps
        chosen = place + starts
        estimates.append(average(outcomes.take(chosen), apart.take(chosen), axis=0))
    return np.array(estimates)
