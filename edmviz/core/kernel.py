"""Gaussian process regression on arrays: the kernel, its priors, the fit, and the posterior.

K = signal·exp(−Σ φᵢ·dᵢ²) + noise·I, where dᵢ is the difference in coordinate i. A φᵢ near 0 switches
that coordinate off. Hyperparameters maximise the posterior density (Munch et al. 2017, as in Tsai et al. 2024).
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg import blas, lapack
from scipy.optimize import OptimizeResult, minimize
from scipy.spatial.distance import cdist
from scipy.special import expit, logit

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.errors import DataError

POLISHED = 2.2e-9  # The relative change at which the optimiser stops: scipy's default.
MOST_ROWS = 2000  # Time grows with the cube of the rows: this many take a minute or two.


class Hyper(NamedTuple):
    """Inverse squared length scales, the variance of the function, and the variance of the noise."""

    phi: Floats
    signal: float
    noise: float


class Gradient(NamedTuple):
    """Of the negative log posterior: by the free parameters and, if asked for, by X and y."""

    free: Floats
    X: Floats | None = None
    y: Floats | None = None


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
        signal, noise = self.low + (self.high - self.low) * expit(free[-2:])
        return Hyper(np.exp(free[:-2]), float(signal), float(noise))

    def free(self, hyper: Hyper) -> Floats:
        """The inverse of `hyper`."""
        shares = (np.array(hyper[1:]) - self.low) / (self.high - self.low)
        return np.r_[np.log(hyper.phi), logit(np.clip(shares, 1e-6, 1 - 1e-6))]

    def objective(
        self, free: Floats, squares: Floats, y: Floats, X: Floats | None = None
    ) -> tuple[float, Gradient]:
        """½·yᵀK⁻¹y + ½·ln|K| − ln prior, and its gradient. `squares` is `squared_differences(X)`."""
        (phi, signal, noise), n = self.hyper(free), len(y)
        shared = np.exp(blas.dgemv(-1, squares.T, phi))
        shared *= signal
        inverse, half_log_det = _invert(lapack.dtpttr(n, shared)[0], noise)
        alpha = blas.dsymv(1, inverse, y)
        # The objective changes by half the trace of dK times this.
        outer = blas.dsyr(-1, alpha, a=inverse, overwrite_a=True)
        trace, both = float(outer.trace()), lapack.dtrttp(outer)[0]
        both *= shared
        penalty = phi**self.power / np.pi
        value, by_free = float(y @ alpha / 2 + half_log_det + penalty.sum()), np.empty(len(free))
        by_free[:-2] = self.power * penalty - phi * blas.dgemv(1, squares.T, both, trans=True)
        for i, variance, slope in ((-2, signal, both.sum() / signal - trace / 2), (-1, noise, trace / 2)):
            value -= (self.shape - 1) * math.log(variance / self.cap * (1 - variance / self.cap))
            slope -= (self.shape - 1) * (1 / variance - 1 / (self.cap - variance))
            by_free[i] = slope * (variance - self.low) * (self.high - variance) / (self.high - self.low)
        if X is None:
            return value, Gradient(by_free)
        full = _symmetric(lapack.dtpttr(n, both)[0])
        return value, Gradient(by_free, -2 * phi * (full.sum(axis=1)[:, None] * X - full @ X), alpha)


def squared_differences(X: Floats) -> Floats:
    """dᵢ² for each pair of rows, (E, pairs), in LAPACK's packed order. K is symmetric, so half will do."""
    return np.ascontiguousarray(((X.T[:, :, None] - X.T[:, None, :]) ** 2)[:, np.tri(len(X), dtype=bool)])


def _invert(shared: Floats, noise: float) -> tuple[Floats, float]:
    """The upper triangle of K⁻¹, and ½·ln|K|, by Cholesky's method. It overwrites `shared`."""
    shared.flat[:: len(shared) + 1] += noise
    factor, failed = lapack.dpotrf(shared, overwrite_a=True)
    if failed:
        raise DataError("The kernel matrix is singular: the noise is too small beside the signal. Raise it.")
    half_log_det = float(np.log(factor.diagonal()).sum())
    return blas.dsyrk(1, lapack.dtrtri(factor, overwrite_c=True)[0]), half_log_det


def _symmetric(upper: Floats) -> Floats:
    return upper + np.triu(upper, 1).T


def check_size(rows: int) -> None:
    """Refuse a problem that would take too long."""
    if rows > MOST_ROWS:
        raise DataError(
            f"A Gaussian process is limited to {MOST_ROWS:,} rows, and this has {rows:,}: its time grows with "
            "the cube of the rows. Use edm.smap or edm.simplex, or fit part of the series."
        )


def best_of(
    objective: Callable[[Floats], tuple[float, Floats]],
    starts: Iterable[Floats],
    bounds: list[tuple[float, float]],
    rough: float = 0,
) -> tuple[Floats, float]:
    """The lowest minimum that L-BFGS-B finds from any start, and its value.

    Each start is followed until its value has settled to about `rough`, and only the best is then polished.
    """

    def descend(start: Floats, tolerance: float) -> OptimizeResult:
        return minimize(
            objective, start, jac=True, method="L-BFGS-B", bounds=bounds, options={"ftol": tolerance}
        )

    best = min((descend(start, rough or POLISHED) for start in starts), key=lambda result: result.fun)
    best = descend(best.x, POLISHED) if rough else best
    return best.x, float(best.fun)


def bounds_for(E: int) -> list[tuple[float, float]]:
    """Limits on the free parameters, wide enough to bind only where they have ceased to matter."""
    return [(-25.0, 6.0)] * E + [(-15.0, 15.0)] * 2


class Units(NamedTuple):
    """The centre and size of each coordinate and, last, of the outcome."""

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
        return (X - self.centre[:-1]) / self.size[:-1]

    def y(self, y: Floats) -> Floats:
        """Outcomes in these units."""
        return (y - self.centre[-1]) / self.size[-1]


def fit_hyper(X: Floats, y: Floats, prior: Prior, starts: int) -> Hyper:
    """The most probable hyperparameters for data already in their units, from fixed starts."""
    check_size(len(y))
    squares, E = squared_differences(X), X.shape[1]

    def objective(free: Floats) -> tuple[float, Floats]:
        value, gradient = prior.objective(free, squares, y)
        return value, gradient.free

    phis = np.geomspace(0.1, 2, starts) if starts > 1 else [0.1]
    noises = [0.1, 0.5, 0.02]
    points = [prior.free(Hyper(np.full(E, phi), 0.9, noises[i % 3])) for i, phi in enumerate(phis)]
    return prior.hyper(best_of(objective, points, bounds_for(E), rough=1e-4)[0])


@dataclass(frozen=True, eq=False)
class Posterior:
    """A Gaussian process that has seen (X, y). Arguments and results are unscaled; `hyper` is in `units`."""

    X: Floats
    y: Floats
    hyper: Hyper
    units: Units

    def correlation(self, A: Floats, B: Floats | None = None) -> Floats:
        """exp(−Σ φᵢ·dᵢ²) from each row of A to each row of B, or of the data."""
        stretch = np.sqrt(self.hyper.phi)
        squares = cdist(
            self.units.X(A) * stretch, self.units.X(self.X if B is None else B) * stretch, "sqeuclidean"
        )
        return np.exp(-np.minimum(squares, 100, out=squares), out=squares)

    @cached_property
    def inverse(self) -> Floats:
        """K⁻¹."""
        check_size(len(self.y))
        return _symmetric(_invert(self.hyper.signal * self.correlation(self.X), self.hyper.noise)[0])

    @cached_property
    def alpha(self) -> Floats:
        """K⁻¹y."""
        return self.inverse @ self.units.y(self.y)

    def predict(self, X: Floats) -> tuple[Floats, Floats]:
        """The mean at each row of X, and the standard deviation of a new observation there."""
        (_, signal, noise), near = self.hyper, self.correlation(X)
        explained = signal**2 * np.einsum("ij,ij->i", near @ self.inverse, near)
        return self._unscaled(signal * (near @ self.alpha), np.maximum(signal - explained, 0) + noise)

    def draw(self, X: Floats, shocks: Floats) -> Floats:
        """Plausible functions at the rows of X: one for each row of `shocks`, which are standard normal."""
        near = self.hyper.signal * self.correlation(X)
        covariance = self.hyper.signal * self.correlation(X, X) - near @ self.inverse @ near.T
        variances, directions = np.linalg.eigh(covariance)
        root = directions * np.sqrt(np.maximum(variances, 0)) @ directions.T
        return self.predict(X)[0] + self.units.size[-1] * shocks @ root

    def predict_without(self, rows: Ints, left_out: Ints) -> tuple[Floats, Floats]:
        """`predict` at its own `rows`, each as if its line of `left_out`, which includes it, were unseen.

        No refit is needed: the held-out errors are (K⁻¹)ₛₛ⁻¹·αₛ, and that inverse is their covariance.
        """
        own, blocks = left_out == rows[:, None], self.inverse[left_out[:, :, None], left_out[:, None, :]]
        covariance = np.linalg.solve(blocks, own[..., None].astype(float))[..., 0]
        mean = self.units.y(self.y[rows]) - (covariance * self.alpha[left_out]).sum(axis=1)
        return self._unscaled(mean, covariance[own])

    @cached_property
    def df(self) -> float:
        """Effective degrees of freedom: the trace of the hat matrix."""
        return float(len(self.y) - self.hyper.noise * self.inverse.trace())

    @cached_property
    def log_likelihood(self) -> float:
        """Of the in-sample residuals, with variance RSS / (n − df), as in Table 1 of Tsai et al. (2024)."""
        n, residuals = len(self.y), self.hyper.noise * self.alpha * self.units.size[-1]
        variance = max(residuals @ residuals / (n - self.df), 1e-300)
        return float(-(n * np.log(2 * np.pi * variance) + n - self.df) / 2)

    def _unscaled(self, mean: Floats, variance: Floats) -> tuple[Floats, Floats]:
        return self.units.centre[-1] + self.units.size[-1] * mean, self.units.size[-1] * np.sqrt(variance)
