"""Every held-out linear fit at once, from sums over each library. `core.linear` is the plain twin."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from edmviz.basics.arrays import Floats, Ints, chunks, pairs_of
from edmviz.core.library import Library


def held_out(library: Library) -> Floats:
    """Least squares with an intercept on the same coordinates, on the modelled scale."""
    E, predicted = library.space.E, []
    for focal, mean, sd, correlations in _moments(library):
        slopes = np.linalg.solve(correlations[:, :E, :E], correlations[:, :E, E:])[..., 0]
        change = ((library.space.X[focal] - mean[:, :E]) / sd[:, :E] * slopes).sum(axis=1)
        predicted.append(mean[:, E] + change * np.where(np.isinf(sd[:, E]), 0, sd[:, E]))
    return np.concatenate(predicted)


def residual_variances(library: Library) -> Floats:
    """The share of the outcome's variance left by the first 1, 2, … E coordinates, (focal, E)."""
    distinct, which = _distinct(library)
    found = []
    for *_, left in _moments(distinct):
        shares = []
        for _ in range(library.space.E):  # Take the first remaining coordinate out of all that follow it.
            left = left[:, 1:, 1:] - left[:, 1:, :1] * left[:, :1, 1:] / np.maximum(left[:, :1, :1], 1e-11)
            shares.append(left[:, -1, -1].copy())
        found.append(np.column_stack(shares))
    return np.maximum(np.concatenate(found), 1e-9)[which]


def _distinct(library: Library) -> tuple[Library, Ints]:
    """One focal row for each run of them that share a library, and the run that each focal row is in.

    Runs are long in a fold, or in a thinned pool. Each pool row gets a random tag, and two libraries are the same
    if their tags add up to the same. The tags are whole numbers, so the sums are exact.
    """
    if len(library.focal) < 200:  # Too few to gain by it.
        return library, np.arange(len(library.focal))
    tags = np.random.default_rng(0).integers(2**53 // len(library.pool), size=(len(library.pool), 1))
    starts = np.diff(library.totals(tags.astype(float))[:, 0], prepend=-1) != 0
    return replace(library, focal=library.focal[starts]), np.cumsum(starts) - 1


def _moments(library: Library) -> Iterator[tuple[Ints, Floats, Floats, Floats]]:
    """Focal rows, a few at a time, with the means, SDs and correlations of coordinates and outcome in each library."""
    space, pool, width = library.space, library.pool, library.space.E + 1
    data = np.column_stack([space.X[pool], space.y[pool]])
    centre = np.median(data[:3], axis=0)  # Near the data, and never from the future.
    data = data - centre
    sizes = library.sizes()[:, None]
    means = library.totals(data) / sizes

    i, j, place = pairs_of(width)
    products = np.empty((len(sizes), len(i)))
    for pairs in chunks(len(i), max(len(pool), len(sizes)), cells=1_000_000):
        products[:, pairs] = library.totals(data.take(i[pairs], axis=1) * data.take(j[pairs], axis=1)) / sizes

    for part in chunks(len(sizes), width**2):
        mean, moments = means[part], products[part].take(place, axis=1)
        covariance = moments - mean[:, :, None] * mean[:, None, :]
        variance, square = (np.diagonal(m, axis1=1, axis2=2) for m in (covariance, moments))
        sd = np.sqrt(np.where(variance > 1e-12 * square, variance, np.inf))
        # The small ridge keeps the solve defined when coordinates repeat each other.
        correlations = covariance / sd[:, :, None] / sd[:, None, :] + 1e-11 * np.eye(width)
        yield library.focal[part], centre + mean, sd, correlations
