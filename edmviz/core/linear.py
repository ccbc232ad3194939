"""The linear rival: one least-squares fit, ŷ = c₀ + c·x, on the same coordinates that EDM uses."""

from dataclasses import dataclass

import numpy as np

from edmviz.basics.arrays import Floats

from .fast.linear import held_out
from .library import Library
from .model import Method, Model


@dataclass(frozen=True, eq=False)
class LinearModel(Model):
    """An intercept and slopes."""

    intercept: float
    slopes: Floats

    def predict(self, states: Floats) -> Floats:
        return self.intercept + states @ self.slopes

    def jacobian(self, states: Floats) -> Floats:
        return np.tile(self.slopes, (len(states), 1))


@dataclass(frozen=True)
class Linear(Method):
    """Linear autoregression."""

    def __str__(self) -> str:
        return "linear AR"

    def train(self, X: Floats, y: Floats) -> LinearModel:
        slopes = np.linalg.lstsq(X - X.mean(axis=0), y - y.mean(), rcond=None)[0]
        return LinearModel(float(y.mean() - X.mean(axis=0) @ slopes), slopes)

    def held_out(self, library: Library) -> Floats:
        return held_out(library)
