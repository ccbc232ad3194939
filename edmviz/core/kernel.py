"""A Gaussian process's kernel, and how probable its hyperparameters are.

K = signal·exp(−Σ φᵢ·dᵢ²) + noise·I, where dᵢ is the difference in coordinate i. A φᵢ near 0 switches
that coordinate off. Hyperparameters maximise the posterior density (Munch et al. 2017, as in Tsai et al. 2024).
In a hierarchical GP, the first term is multiplied by the `similarity` wherever two rows are of different groups.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from edmviz.basics.arrays import Floats, Ints


class Hyper(NamedTuple):
    """Inverse squared length scales, the variance of the function, and the variance of the noise."""

    phi: Floats
    signal: float
    noise: float


@dataclass(frozen=True)
class Prior:
    """ln p(φ) = −Σ φ^power / π. The variances lie in (low, high), with a Beta(shape, shape) on (0, cap)."""

    standardise: bool = True
    power: int = 2
    low: float = 1e-4
    high: float = 4.9999
    cap: float = 5
    shape: float = 2

    def hyper(self, free: Floats) -> Hyper:
        """From what the optimiser sees: ln φ, then the logits of the two variances."""
        signal, noise = self.low + (self.high - self.low) * scipy.special.expit(free[-2:])
        return Hyper(np.exp(free[:-2]), float(signal), float(noise))

    def free(self, hyper: Hyper) -> Floats:
        """The inverse of `hyper`."""
        shares = (np.array(hyper[1:]) - self.low) / (self.high - self.low)
        return np.r_[np.log(hyper.phi), scipy.special.logit(np.clip(shares, 1e-6, 1 - 1e-6))]

    def log_density(self, hyper: Hyper) -> float:
        """ln p(φ, signal, noise), up to a constant."""
        shares = np.array([hyper.signal, hyper.noise]) / self.cap
        return float(
            (self.shape - 1) * np.log(shares * (1 - shares)).sum() - (hyper.phi**self.power).sum() / np.pi
        )


def correlations(A: Floats, B: Floats, phi: Floats) -> Floats:
    """exp(−Σ φᵢ·dᵢ²) from each row of A to each row of B."""
    squares = scipy.spatial.distance.cdist(A * np.sqrt(phi), B * np.sqrt(phi), "sqeuclidean")
    np.minimum(squares, 100, out=squares)
    squares *= -1
    return np.exp(squares, out=squares)


def kinship(a: Ints, b: Ints, similarity: float) -> Floats:
    """From each group in `a` to each in `b`: 1 if they are the same, and otherwise `similarity`."""
    return np.where(a[:, None] == b, 1.0, similarity)


def log_posterior(hyper: Hyper, prior: Prior, X: Floats, y: Floats, related: Floats | float = 1) -> float:
    """−½·yᵀK⁻¹y − ½·ln|K| + ln prior: what the hyperparameters maximise. `related` is the rows' `kinship`."""
    K = hyper.signal * correlations(X, X, hyper.phi) * related + hyper.noise * np.eye(len(y))
    return float(-y @ np.linalg.solve(K, y) / 2 - np.linalg.slogdet(K)[1] / 2 + prior.log_density(hyper))


class Units(NamedTuple):
    """The centre and size of each coordinate and, last, of the outcome. There may be one such line a row."""

    centre: Floats
    size: Floats

    @classmethod
    def of(cls, X: Floats, y: Floats, standardise: bool = True) -> "Units":
        """Means and sample standard deviations; or zeros and ones."""
        data = np.column_stack([X, y])
        if not standardise:
            return cls(np.zeros(data.shape[1]), np.ones(data.shape[1]))
        size = data.std(axis=0, ddof=1)
        return cls(data.mean(axis=0), np.where(size > 1e-13 * np.abs(data).max(axis=0), size, 1))

    def X(self, X: Floats) -> Floats:
        """Coordinates in these units."""
        return (X - self.centre[..., :-1]) / self.size[..., :-1]

    def y(self, y: Floats) -> Floats:
        """Outcomes in these units."""
        return (y - self.centre[..., -1]) / self.size[..., -1]

    def line(self, which: int | Ints) -> "Units":
        """One line, or several, of units that have many."""
        return Units(self.centre[which], self.size[which])

    def restore(self, mean: Floats, variance: Floats) -> tuple[Floats, Floats]:
        """The mean and standard deviation of outcomes, from their mean and variance in these units."""
        return self.centre[..., -1] + self.size[..., -1] * mean, self.size[..., -1] * np.sqrt(variance)
