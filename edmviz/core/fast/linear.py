"""Every held-out linear fit at once, from sums over each library. `core.linear` is the plain twin."""

import numpy as np

from edmviz.basics.arrays import Floats
from edmviz.core.library import Library


def held_out(library: Library) -> Floats:
    """Least squares with an intercept on the same coordinates, on the modelled scale."""
    space, E = library.space, library.space.E
    data = np.column_stack([space.X, space.y])
    centre = np.median(data[library.pool[:3]], axis=0)  # Near the data, and never from the future.
    data = data - centre
    sizes = library.sizes()[:, None]
    mean = library.totals(data) / sizes
    moments = np.stack([library.totals(data * data[:, [j]]) / sizes for j in range(E)], axis=1)
    covariance = moments - mean[:, :E, None] * mean[:, None, :]
    variance, square = (np.diagonal(m, axis1=1, axis2=2) for m in (covariance, moments))
    sd = np.sqrt(np.where(variance > 1e-12 * square, variance, np.inf))
    # The small ridge keeps the solve defined when coordinates repeat each other.
    correlations = covariance[..., :E] / sd[:, :, None] / sd[:, None, :] + 1e-11 * np.eye(E)
    slopes = np.linalg.solve(correlations, (covariance[..., E] / sd)[..., None])[..., 0] / sd
    return centre[E] + mean[:, E] + ((data[library.focal, :E] - mean[:, :E]) * slopes).sum(axis=1)
