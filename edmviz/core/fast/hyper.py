"""The search for a GP's hyperparameters, with exact gradients. `kernel.log_posterior` is the plain twin."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
import scipy

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.errors import DataError
from edmviz.core.kernel import Hyper, Prior

POLISHED = 2.2e-9  # The relative change at which the optimiser stops: scipy's default.
MOST_ROWS = 2000  # Time grows with the cube of the rows: this many take a minute or two.
LEAST_SIMILARITY = 1e-4  # That is fitted, as in GPEDM.


class Gradient(NamedTuple):
    """Of the negative log posterior: by the free parameters, by each pair's ln kinship and, if asked, by X and y."""

    free: Floats
    kinship: Floats
    X: Floats | None = None
    y: Floats | None = None


def objective(
    prior: Prior,
    free: Floats,
    squares: Floats,
    y: Floats,
    X: Floats | None = None,
    kinship: Floats | None = None,
) -> tuple[float, Gradient]:
    """½·yᵀK⁻¹y + ½·ln|K| − ln prior, and its gradient.

    `squares` is `squared_differences(X)`. With groups, `kinship` has a factor for each of the same pairs.
    """
    (phi, signal, noise), n = prior.hyper(free), len(y)
    shared = np.exp(scipy.linalg.blas.dgemv(-1, squares.T, phi))
    shared *= signal
    if kinship is not None:
        shared *= kinship
    inverse, half_log_det = _invert(scipy.linalg.lapack.dtpttr(n, shared)[0], noise)
    alpha = scipy.linalg.blas.dsymv(1, inverse, y)
    # The objective changes by half the trace of dK times this.
    outer = scipy.linalg.blas.dsyr(-1, alpha, a=inverse, overwrite_a=True)
    trace, both = float(outer.trace()), scipy.linalg.lapack.dtrttp(outer)[0]
    both *= shared
    penalty = phi**prior.power / np.pi
    value, by_free = float(y @ alpha / 2 + half_log_det + penalty.sum()), np.empty(len(free))
    by_free[:-2] = prior.power * penalty - phi * scipy.linalg.blas.dgemv(1, squares.T, both, trans=True)
    for i, variance, slope in ((-2, signal, both.sum() / signal - trace / 2), (-1, noise, trace / 2)):
        value -= (prior.shape - 1) * math.log(variance / prior.cap * (1 - variance / prior.cap))
        slope -= (prior.shape - 1) * (1 / variance - 1 / (prior.cap - variance))
        by_free[i] = slope * (variance - prior.low) * (prior.high - variance) / (prior.high - prior.low)
    if X is None:
        return value, Gradient(by_free, both)
    full = _symmetric(scipy.linalg.lapack.dtpttr(n, both)[0])
    return value, Gradient(by_free, both, -2 * phi * (full.sum(axis=1)[:, None] * X - full @ X), alpha)


def squared_differences(X: Floats) -> Floats:
    """dᵢ² for each pair of rows, (E, pairs), in LAPACK's packed order. K is symmetric, so half will do."""
    return np.ascontiguousarray(((X.T[:, :, None] - X.T[:, None, :]) ** 2)[:, np.tri(len(X), dtype=bool)])


def _invert(shared: Floats, noise: float) -> tuple[Floats, float]:
    """The upper triangle of K⁻¹, and ½·ln|K|, by Cholesky's method. It overwrites `shared`."""
    shared.flat[:: len(shared) + 1] += noise
    factor, failed = scipy.linalg.lapack.dpotrf(shared, overwrite_a=True)
    if failed:
        raise DataError("The kernel matrix is singular: the noise is too small beside the signal. Raise it.")
    half_log_det = float(np.log(factor.diagonal()).sum())
    return scipy.linalg.blas.dsyrk(1, scipy.linalg.lapack.dtrtri(factor, overwrite_c=True)[0]), half_log_det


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

    def descend(start: Floats, tolerance: float) -> scipy.optimize.OptimizeResult:
        return scipy.optimize.minimize(
            objective, start, jac=True, method="L-BFGS-B", bounds=bounds, options={"ftol": tolerance}
        )

    best = min((descend(start, rough or POLISHED) for start in starts), key=lambda result: result.fun)
    best = descend(best.x, POLISHED) if rough else best
    return best.x, float(best.fun)


def bounds_for(E: int) -> list[tuple[float, float]]:
    """Limits on the free parameters, wide enough to bind only where they have ceased to matter."""
    return [(-25.0, 6.0)] * E + [(-15.0, 15.0)] * 2


def fit_hyper(X: Floats, y: Floats, prior: Prior, starts: int) -> Hyper:
    """The most probable hyperparameters for data already in their units, from fixed starts."""
    check_size(len(y))
    squares, E = squared_differences(X), X.shape[1]

    def to_minimise(free: Floats) -> tuple[float, Floats]:
        value, gradient = objective(prior, free, squares, y)
        return value, gradient.free

    return prior.hyper(best_of(to_minimise, _starting_points(prior, E, starts), bounds_for(E), rough=1e-4)[0])


def _starting_points(prior: Prior, E: int, starts: int) -> list[Floats]:
    phis = np.geomspace(0.1, 2, starts) if starts > 1 else [0.1]
    noises = [0.1, 0.5, 0.02]
    return [prior.free(Hyper(np.full(E, phi), 0.9, noises[i % 3])) for i, phi in enumerate(phis)]


class Pooling:
    """What a hierarchical GP minimises. Unless `similarity` is given, its logit is the last free parameter."""

    def __init__(self, X: Floats, y: Floats, group: Ints, prior: Prior, similarity: float | None) -> None:
        self.squares, self.y, self.prior, self.similarity = squared_differences(X), y, prior, similarity
        self.between = (group[:, None] != group)[np.tri(len(y), dtype=bool)]  # Pairs from different groups.

    def settings(self, free: Floats) -> tuple[Hyper, float]:
        """The hyperparameters and the similarity that the free parameters stand for."""
        if self.similarity is not None:
            return self.prior.hyper(free), self.similarity
        similarity = LEAST_SIMILARITY + (1 - LEAST_SIMILARITY) * scipy.special.expit(free[-1])
        return self.prior.hyper(free[:-1]), float(similarity)

    def __call__(self, free: Floats) -> tuple[float, Floats]:
        """`objective` and its gradient, with a Beta(2, 2) prior on a similarity that is free."""
        (_, rho), usual = self.settings(free), free[: len(self.squares) + 2]
        kinship = np.where(self.between, rho, 1.0)
        value, gradient = objective(self.prior, usual, self.squares, self.y, kinship=kinship)
        if self.similarity is not None:
            return value, gradient.free
        by_rho = gradient.kinship[self.between].sum() / rho - 1 / rho + 1 / (1 - rho)
        by_logit = by_rho * (rho - LEAST_SIMILARITY) * (1 - rho) / (1 - LEAST_SIMILARITY)
        return value - math.log(rho * (1 - rho)), np.r_[gradient.free, by_logit]

    def best(self, starts: int) -> tuple[Hyper, float]:
        """The most probable hyperparameters and similarity, from fixed starts."""
        E = len(self.squares)
        points, bounds = _starting_points(self.prior, E, starts), bounds_for(E)
        if self.similarity is None:
            points, bounds = [np.r_[point, 0] for point in points], [*bounds, (-15.0, 15.0)]
        return self.settings(best_of(self, points, bounds, rough=1e-4)[0])


def inverse_of(shared: Floats, noise: float) -> Floats:
    """(shared + noise·I)⁻¹. It overwrites `shared`."""
    check_size(len(shared))
    return _symmetric(_invert(shared, noise)[0])
