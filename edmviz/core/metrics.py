"""How good predictions are."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.checks import one_of
from edmviz.basics.text import fixed, num

MEASURES = {"rho": 1, "mae": -1, "rmse": -1}  # The sign that makes more mean better.


@dataclass(frozen=True, repr=False)
class Skill:
    """Pearson's correlation, mean absolute error and root mean squared error of `n` predictions."""

    rho: float
    mae: float
    rmse: float
    n: int

    def keys(self) -> list[str]:
        """The names of the measures, so that `dict(skill)` works."""
        return [*MEASURES, "n"]

    def __getitem__(self, measure: str) -> Any:
        return getattr(self, one_of("measure", measure, self.keys()))

    def __repr__(self) -> str:
        return f"ρ = {fixed(self.rho, 3)}, MAE = {num(self.mae)}, RMSE = {num(self.rmse)}, n = {self.n}"


def correlation(a: Floats, b: Floats) -> Floats:
    """Pearson's ρ along the last axis. It is 0 if either side is constant: that tracks nothing."""
    a, b, n = a - a[..., :1], b - b[..., :1], a.shape[-1]
    a, b = a - a.sum(axis=-1, keepdims=True) / n, b - b.sum(axis=-1, keepdims=True) / n
    size = np.sqrt(np.vecdot(a, a)) * np.sqrt(np.vecdot(b, b))
    return np.maximum(-1, np.minimum(1, np.vecdot(a, b) / (size + (size == 0))))


def centred(values: Floats, group: Ints) -> Floats:
    """Values less their own group's mean, along the last axis. Groups lie end to end."""
    if group[0] == group[-1]:
        return values
    starts = np.flatnonzero(np.diff(group, prepend=-1))
    counts = np.diff(starts, append=len(group))
    first = values[..., starts].repeat(counts, axis=-1)  # So that a constant group gives exactly zero.
    values = values - first
    return values - (np.add.reduceat(values, starts, axis=-1) / counts).repeat(counts, axis=-1)


def within_groups(a: Floats, b: Floats, group: Ints) -> Floats:
    """ρ once each group's means are taken out, so that knowing which site is the large one earns nothing."""
    return correlation(centred(a, group), centred(b, group))


def score(observed: Floats, predicted: Floats) -> Skill:
    """The skill of `predicted`."""
    errors, n = np.abs(predicted - observed), len(observed)
    return Skill(
        float(correlation(observed, predicted)), float(errors.sum() / n), math.sqrt(errors @ errors / n), n
    )


def autocorrelation(values: Floats, lag: int = 1) -> float:
    """The correlation between values `lag` steps apart, skipping gaps."""
    both = ~np.isnan(values[lag:] + values[:-lag])
    return float(correlation(values[lag:][both], values[:-lag][both])) if both.sum() > 2 else 0.0


def skewness(values: Floats) -> float:
    """The sample skewness, skipping gaps."""
    apart = values - np.nanmean(values)
    return float(np.nanmean((apart / (np.nanstd(apart) or 1)) ** 3))
