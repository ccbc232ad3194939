"""Every held-out linear fit at once, from sums over each library. `core.linear` is the plain twin."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from edmviz.basics.arrays import CELLS, Floats, chunks
from edmviz.core.library import Library


def held_out(library: Library) -> Floats:
    """Least squares with an intercept on the same coordinates, on the modelled scale."""
    E, predicted = library.space.E, []
    for part in _parts(library):
        mean, sd, correlations = _moments(part)
        slopes = np.linalg.solve(correlations[:, :E, :E], correlations[:, :E, E:])[..., 0]
        change = ((library.space.X[part.focal] - mean[:, :E]) / sd[:, :E] * slopes).sum(axis=1)
        predicted.append(mean[:, E] + change * np.where(np.isinf(sd[:, E]), 0, sd[:, E]))
    return np.concatenate(predicted)


def residual_variances(library: Library) -> Floats:
    """The share of the outcome's variance left by the first 1, 2, … E coordinates, (focal, E)."""
    found = []
    for part in _parts(library):
        left, shares = _moments(part)[2], []
        for _ in range(library.space.E):  # Take the first remaining coordinate out of all that follow it.
            left = left[:, 1:, 1:] - left[:, 1:, :1] * left[:, :1, 1:] / np.maximum(left[:, :1, :1], 1e-11)
            shares.append(left[:, -1, -1].copy())
        found.append(np.column_stack(shares))
    return np.maximum(np.concatenate(found), 1e-9)


def _parts(library: Library) -> Iterator[Library]:
    """A few focal rows at a time. Each part sums the whole pool again, so a long pool takes larger parts."""
    width = (library.space.E + 1) ** 2
    for part in chunks(len(library.focal), width, max(CELLS, len(library.pool) * width // 12)):
        yield replace(library, focal=library.focal[part])


def _moments(library: Library) -> tuple[Floats, Floats, Floats]:
    """The means, standard deviations and correlations of coordinates and outcome, in each focal row's library."""
    space, pool = library.space, library.pool
    data = np.column_stack([space.X[pool], space.y[pool]])
    centre = np.median(data[:3], axis=0)  # Near the data, and never from the future.
    data = data - centre
    sizes = library.sizes()[:, None]
    mean = library.totals(data) / sizes
    moments = np.stack([library.totals(data * column[:, None]) / sizes for column in data.T], axis=1)
    covariance = moments - mean[:, :, None] * mean[:, None, :]
    variance, square = (np.diagonal(m, axis1=1, axis2=2) for m in (covariance, moments))
    sd = np.sqrt(np.where(variance > 1e-12 * square, variance, np.inf))
    # The small ridge keeps the solve defined when coordinates repeat each other.
    return centre + mean, sd, covariance / sd[:, :, None] / sd[:, None, :] + 1e-11 * np.eye(space.E + 1)
