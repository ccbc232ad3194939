"""The S-map (Sugihara 1994): a regression fitted afresh at each focal point, with nearer rows weighted more.

1. Find the distance dᵢ from the focal point to each point in the library, and their mean d̄.
2. Weight each by wᵢ = exp(−θ·dᵢ/d̄).
3. Choose c to make Σ [wᵢ·(yᵢ − c₀ − c·xᵢ)]² smallest.
4. Predict ŷ = c₀ + c·x, at the focal point x.
"""

from dataclasses import dataclass

import numpy as np

from edmviz.basics.arrays import Floats

from .fast.regression import sweep
from .library import Library
from .model import Method, Model, distances_from


def weights(distances: Floats, theta: float) -> Floats:
    """exp(−θ·d/d̄)."""
    return np.exp(-theta * distances / (distances.mean() or 1))


def scaled_weights(distances: Floats, theta: float) -> Floats:
    """The weights, with the nearest row counting 1. The fit is the same, and a large θ cannot zero them all."""
    return np.exp(-theta * (distances - distances.min()) / (distances.mean() or 1))


@dataclass(frozen=True, eq=False)
class SMapModel(Model):
    """A library of states and outcomes."""

    X: Floats
    y: Floats
    method: "SMap"

    def local_fit(self, state: Floats) -> tuple[Floats, Floats]:
        """The intercept and slopes at one state, and the matrix that gives them from the weighted outcomes."""
        w = scaled_weights(distances_from(state, self.X)[0], self.method.theta)
        ones = np.full(len(self.X), float(self.method.intercept))
        penalty = np.diag(np.sqrt(self.method.ridge) * np.r_[0, self.X.std(axis=0)])
        design = np.vstack([w[:, None] * np.column_stack([ones, self.X]), penalty])
        solver = np.linalg.pinv(design)[:, : len(w)] * w
        return solver @ self.y, solver

    def coefficients(self, states: Floats) -> Floats:
        """The local intercept and slopes, (n, 1 + E). The slopes are read as interaction strengths."""
        return np.array([self.local_fit(state)[0] for state in states])

    def predict(self, states: Floats) -> Floats:
        c = self.coefficients(states)
        return c[:, 0] + (c[:, 1:] * states).sum(axis=1)

    def jacobian(self, states: Floats) -> Floats:
        """The local slopes, plus what comes of the weights shifting as the state moves."""
        found = np.empty(states.shape)
        for i, state in enumerate(states):
            (c, solver), (d, slopes) = self.local_fit(state), distances_from(state, self.X)
            beyond, mean = d - d.min(), d.mean() or 1
            from_own_distance = (slopes - slopes[d.argmin()]) / mean
            from_mean_distance = np.outer(beyond, slopes.mean(axis=0)) / mean**2
            pull = np.r_[1, state] @ solver * (self.y - c[0] - self.X @ c[1:])
            found[i] = c[1:] - 2 * self.method.theta * pull @ (from_own_distance - from_mean_distance)
        return found


@dataclass(frozen=True)
class SMap(Method):
    """The S-map method. `ridge` adds ridge × Σ (slope × its coordinate's SD)² to the squared errors."""

    theta: float
    intercept: bool = True
    ridge: float = 0

    def __str__(self) -> str:
        return f"S-map (θ = {self.theta:g})"

    def train(self, X: Floats, y: Floats) -> SMapModel:
        return SMapModel(X, y, self)

    def sweep(self, library: Library, thetas: list[float]) -> tuple[Floats, Floats]:
        """Held-out predictions (θ, focal) and coefficients (θ, focal, 1 + E), for several θ at once."""
        predictions, coefficients = sweep(library, thetas, self.intercept, self.ridge)
        return predictions[:, 0], coefficients[:, 0]

    def held_out(self, library: Library) -> Floats:
        return self.sweep(library, [self.theta])[0][0]
