"""Simplex projection (Sugihara and May 1990), in the steps of Edwards et al. (2024).

1. Find the distance dᵢ from the focal point to each point in the library.
2. Keep the E + 1 nearest.
3. Weight each by wᵢ = exp(−dᵢ/d₁), where d₁ is the distance to the nearest.
4. Predict ŷ = Σ wᵢ·yᵢ / Σ wᵢ, where yᵢ is what followed neighbour i.
"""

from dataclasses import dataclass

import numpy as np

from edmviz.basics.arrays import Floats

from .fast.neighbours import nearest
from .library import Library
from .model import Method, Model, distances_from


def closeness(distances: Floats, axis: int = -1) -> Floats:
    """exp(−d/d₁), for distances sorted along `axis`."""
    first = distances.take([0], axis=axis)
    if first.all():
        return np.exp(distances / -first)
    # When d₁ is 0 the formula fails, and its limit applies: the exact matches share all the weight.
    usual = np.exp(distances / -np.where(first > 0, first, 1))
    return np.where(first > 0, usual, distances == 0)


def average(outcomes: Floats, distances: Floats, axis: int = -1) -> Floats:
    """Σ w·y / Σ w."""
    weights = closeness(distances, axis)
    return (weights * outcomes).sum(axis=axis) / weights.sum(axis=axis)


@dataclass(frozen=True, eq=False)
class SimplexModel(Model):
    """A library of states and outcomes. Of equally near rows, the earlier is the neighbour."""

    X: Floats
    y: Floats
    k: int

    def neighbours(self, state: Floats) -> tuple[Floats, Floats, Floats]:
        """The nearest rows' outcomes, their distances, and the slopes of those distances."""
        distances, slopes = distances_from(state, self.X)
        rows = np.argsort(distances, kind="stable")[: self.k]
        return self.y[rows], distances[rows], slopes[rows]

    def predict(self, states: Floats) -> Floats:
        return np.array([average(y, d) for y, d, _ in map(self.neighbours, states)])

    def jacobian(self, states: Floats) -> Floats:
        """The prediction moves only because the weights do, until a neighbour is replaced and it jumps."""
        found = np.zeros(states.shape)
        for i, (y, d, slopes) in enumerate(map(self.neighbours, states)):
            if d[0] > 0:
                w = closeness(d)
                log_weight_slopes = np.outer(d, slopes[0]) / d[0] ** 2 - slopes / d[0]
                found[i] = (w * (y - average(y, d))) @ log_weight_slopes / w.sum()
        return found


@dataclass(frozen=True)
class Simplex(Method):
    """The simplex method with `k` neighbours; E + 1 if None."""

    k: int | None = None

    def __str__(self) -> str:
        return "simplex"

    def train(self, X: Floats, y: Floats) -> SimplexModel:
        return SimplexModel(X, y, self.k or X.shape[1] + 1)

    def held_out(self, library: Library) -> Floats:
        rows, distances = nearest(library, self.k or library.space.E + 1)
        return average(library.space.y[rows], distances)
