"""A stock that can be fished out: growth is a Gaussian process around a density-dependent trend.

    ln(next index / e) = a − b·e + g(e) + noise,    where e = index − q·catch, and b > 0

No escapement leaves no stock. With more lags, each earlier escapement adds a g of its own, half as large.

g is written as a sum of its kernel's main shapes, so for one *setting* (a q, a φ and a size of g) the model is a
Bayesian regression, solved exactly. No setting is chosen: a grid of them is weighed by how well each fits.

A state holds E lags of the log index, then E lags of the catch. An outcome is the log of the next index.
"""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import beta, softmax, stdtr, stdtrit

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.errors import DataError
from edmviz.core.fast.hyper import check_size
from edmviz.core.kernel import correlations
from edmviz.core.library import Library
from edmviz.core.model import Method, Model
from edmviz.results.trace import Trace, trace_of

LEAST_ROWS, MOST_LAGS = 5, 10
KNOTS = np.linspace(0, 1, 65)  # Values of `crowding` at which g is held. It runs straight between them.
SHAPES = 8  # These hold over 99.9% of the kernel's variance, at every φ.
PHIS = (1.0, 4.0, 16.0)
SIZES = np.array([0.3, 1, 3, 10])  # The standard deviation of g, over that of the noise.
Q_VALUES = 20
LEAST_LEFT = 1e-6  # The share of the index that is taken to escape, if a q would leave none.


def crowding(relative: Floats) -> Floats:
    """Escapement over its usual size, squeezed into 0 to 1. This is the coordinate of g."""
    return relative / (1 + relative)


@cache
def shapes() -> Floats:
    """For each φ, curves whose sum, with standard normal weights, is a draw of g: (φ, knots, shapes)."""
    found = []
    for phi in PHIS:
        variances, curves = np.linalg.eigh(correlations(KNOTS[:, None], KNOTS[:, None], np.array([phi])))
        curves, variances = curves[:, -SHAPES:], variances[-SHAPES:]
        found.append(curves * np.sign(curves[0]) * np.sqrt(variances))
    return np.array(found)


def lag_sizes(E: int) -> Floats:
    """How large each lag's g is, beside the first's."""
    return 0.5 ** np.arange(E)


def between_knots(relative: Floats) -> tuple[Ints, Floats]:
    """The knot below each relative escapement, and how far it lies towards the next."""
    place = crowding(relative) * (len(KNOTS) - 1)
    below = np.minimum(place.astype(int), len(KNOTS) - 2)
    return below, place - below


def escapements(states: Floats, q: Floats) -> Floats:
    """What was left at each lag, for each q: (q, states, E)."""
    log_index, catch = np.hsplit(states, 2)
    index = np.exp(log_index)
    return np.maximum(index - q[:, None, None] * catch, LEAST_LEFT * index)


def grown(start: Floats, log_growth: Floats) -> Floats:
    """What `start` grows to. It stays finite."""
    return start * np.exp(np.minimum(log_growth, 300))


def regressors(relative: Floats) -> Floats:
    """What multiplies each shape's weight, then a, then b: from (q, states, E) to (φ, q, states, terms)."""
    below, part = between_knots(relative)
    heights = shapes()[:, below] + part[..., None] * np.diff(shapes(), axis=1)[:, below]
    bends = (heights * lag_sizes(relative.shape[-1])[:, None]).reshape(*heights.shape[:3], -1)
    ones = np.ones((*bends.shape[:3], 1))
    return np.concatenate([bends, ones, -relative[..., :1] * ones], axis=-1)


class Parts(NamedTuple):
    """What adds up to a prediction, each averaged over the settings."""

    log_escapement: Floats
    trend: Floats
    bend: Floats


@dataclass(frozen=True, eq=False)
class GrowthPosterior(Model):
    """The regression at every setting. Arrays over settings are (size of g, φ, q).

    `q` is a grid of equal steps, so that its prior is flat. The priors of a, b and ln(noise) are flat too.
    """

    X: Floats
    y: Floats
    q: Floats

    @cached_property
    def usual(self) -> Floats:
        """The mean escapement at each q, which frees b and g of the index's units."""
        return escapements(self.X, self.q)[..., 0].mean(axis=1)

    def regressors(self, states: Floats) -> Floats:
        """`regressors` at these states."""
        return regressors(escapements(states, self.q) / self.usual[:, None, None])

    @cached_property
    def factor(self) -> Floats:
        """The Cholesky factor of the penalised sums of squares of the regressors and, last, of log growth.

        Its last row holds the estimates, and its last entry is the root of the residual sum of squares.
        """
        terms, growth = self.regressors(self.X), self.y - np.log(escapements(self.X, self.q)[..., 0])
        columns = np.concatenate([terms, np.tile(growth[..., None], (len(PHIS), 1, 1, 1))], axis=-1)
        squares = columns.swapaxes(-1, -2) @ columns
        penalty = np.full((len(SIZES), squares.shape[-1]), 1e-9)  # A trace, lest the data fit exactly.
        penalty[:, :-3] = SIZES[:, None] ** -2
        return np.linalg.cholesky(squares + penalty[:, None, None, None] * np.eye(squares.shape[-1]))

    @property
    def freedom(self) -> int:
        """The rows, less one each for a and b."""
        return len(self.y) - 2

    @cached_property
    def scatter(self) -> Floats:
        """The estimated standard deviation of the noise."""
        return self.factor[..., -1, -1] / np.sqrt(self.freedom)

    @cached_property
    def t_of_b(self) -> Floats:
        """The free estimate of b, in standard errors. It is floored where its tail would round to zero."""
        return np.maximum(self.factor[..., -1, -2] / self.scatter, -25)

    @cached_property
    def weights(self) -> Floats:
        """Each setting's posterior probability: its restricted likelihood, times the chance that b > 0."""
        logs = np.log(np.diagonal(self.factor, axis1=-2, axis2=-1))
        log_weights = -self.freedom * logs[..., -1] - logs[..., :-1].sum(axis=-1)
        log_weights -= (logs.shape[-1] - 3) * np.log(SIZES)[:, None, None]
        return softmax(log_weights + np.log(stdtr(self.freedom, self.t_of_b)))

    @property
    def q_weights(self) -> Floats:
        """The posterior probability of each q."""
        return self.weights.sum(axis=(0, 1))

    def q_quantile(self, share: float) -> float:
        """The q below which this share of the posterior lies."""
        return float(np.interp(share, np.cumsum(self.q_weights) - self.q_weights / 2, self.q))

    @property
    def median_q(self) -> float:
        """The one q that stands for them all."""
        return self.q_quantile(0.5)

    @cached_property
    def coefficients(self) -> Floats:
        """The posterior mean of the shapes' weights, a and b. Ruling out b ≤ 0 raises the mean of b."""
        t, freedom = self.t_of_b, self.freedom
        density = (1 + t**2 / freedom) ** (-(freedom + 1) / 2) / (np.sqrt(freedom) * beta(0.5, freedom / 2))
        raised = (freedom + t**2) / (freedom - 1) * density / stdtr(freedom, t)
        estimates = self.factor[..., -1, :-1].copy()
        estimates[..., -1] = self.scatter * (t + raised)
        return _back_substitute(self.factor, estimates)

    def parts(self, states: Floats) -> Parts:
        """The terms of each prediction."""
        weighted = (self.weights[..., None] * self.coefficients).sum(axis=0)
        terms = np.einsum("pqnk,pqk->nk", self.regressors(states), weighted)
        log_escapement = self.q_weights @ np.log(escapements(states, self.q)[..., 0])
        return Parts(log_escapement, terms[:, -2:].sum(axis=1), terms[:, :-2].sum(axis=1))

    def predict(self, states: Floats) -> Floats:
        return np.asarray(np.sum(self.parts(states), axis=0))

    def influence(self, state: Floats) -> Floats:
        """Each row's share in the log growth predicted from one state, (1, 2E). The shares sum to 1."""
        factor = self.factor[..., :-1, :-1]
        solved = np.linalg.solve(
            factor @ factor.swapaxes(-1, -2), self.regressors(state).swapaxes(-1, -2)[None]
        )
        return np.einsum("spq,pqnk,spqk->n", self.weights, self.regressors(self.X), solved[..., 0])

    def draw(self, count: int, random: np.random.Generator) -> "DrawnStocks":
        """Stocks that might have made the data. Each has its own q, φ, trend, g and noise."""
        picks = random.choice(self.weights.size, count, p=self.weights.ravel())
        setting = np.unravel_index(picks, self.weights.shape)
        _, phi, q = setting
        factor, t, scatter = self.factor[setting], self.t_of_b[setting], self.scatter[setting]
        # First b, from the positive part of its t distribution; then the noise, given b; then the rest.
        beyond = -stdtrit(self.freedom, (1 - random.random(count)) * stdtr(self.freedom, t))
        noise = scatter * np.sqrt((self.freedom + beyond**2) / random.chisquare(self.freedom + 1, count))
        estimates = factor[:, -1, :-1] + noise[:, None] * random.standard_normal(factor[:, -1, :-1].shape)
        estimates[:, -1] = scatter * (t + beyond)
        drawn = _back_substitute(factor, estimates)
        by_lag = drawn[:, :-2].reshape(count, -1, SHAPES)
        bends = by_lag @ shapes()[phi].swapaxes(1, 2) * lag_sizes(by_lag.shape[1])[:, None]
        return DrawnStocks(self.q[q], self.usual[q], drawn[:, -2], drawn[:, -1], bends, noise)


def _back_substitute(factor: Floats, estimates: Floats) -> Floats:
    return np.linalg.solve(factor[..., :-1, :-1].swapaxes(-1, -2), estimates[..., None])[..., 0]


@dataclass(frozen=True, eq=False)
class DrawnStocks(Model):
    """Many stocks at once, each a map from lags of escapement to log growth.

    The states take the stocks in turn, as many times over as they like.
    """

    q: Floats
    usual: Floats
    a: Floats
    b: Floats
    bends: Floats  # g at the knots, (stocks, E, knots).
    noise: Floats

    def predict(self, states: Floats) -> Floats:
        count, E, knots = self.bends.shape
        relative = states.reshape(-1, count, E) / self.usual[:, None]
        below, part = between_knots(relative)
        below += knots * np.arange(count * E).reshape(count, E)
        low, high = self.bends.take(below), self.bends.take(below + 1)
        return np.ravel(self.a - self.b * relative[..., 0] + (low + part * (high - low)).sum(axis=-1))

    def sample(self, states: Floats, shocks: Floats) -> Floats:
        return self.predict(states) + np.ravel(self.noise * shocks.reshape(-1, len(self.noise)))


def regrowth(model: GrowthPosterior, escapement: Floats, draws: int = 2000) -> Floats:
    """Next year's index, then the ends of its 90% band, (3, n): at the median q, with all lags equal."""
    random = np.random.default_rng(0)  # It is for pictures, which should not flicker.
    stocks = replace(model, q=np.array([model.median_q])).draw(draws, random)
    states = np.tile(np.repeat(escapement, draws)[:, None], model.X.shape[1] // 2)
    growth = stocks.sample(states, np.tile(random.standard_normal(draws), len(escapement)))
    return grown(escapement, np.quantile(growth.reshape(-1, draws), [0.5, 0.05, 0.95], axis=1))


@dataclass(frozen=True, eq=False, repr=False)
class GrowthTrace(Trace):
    """A prediction of the growth model. `distances` are in log escapement, and `weights` may be negative."""

    posterior: GrowthPosterior  # Of this prediction's own library.


@dataclass(frozen=True)
class Growth(Method):
    """The growth model. Catchability is learnt along with the rest, unless `q` is given."""

    q: float | None = None

    def __str__(self) -> str:
        return "growth model"

    def train(self, X: Floats, y: Floats, also: Floats | None = None) -> GrowthPosterior:
        """q must leave some escapement in each of the states X, and in any `also` known."""
        if self.q is not None:
            return GrowthPosterior(X, y, np.array([self.q]))
        log_index, catch = np.hsplit(X if also is None else np.vstack([X, also]), 2)
        hardest = (catch / np.exp(log_index)).max()
        if hardest == 0:  # Nothing was caught, so q has no effect.
            return GrowthPosterior(X, y, np.ones(1))
        coarse, step = GrowthPosterior(X, y, _steps(0, 1 / hardest)), 1 / hardest / Q_VALUES
        likely = coarse.q[coarse.q_weights > 1e-3 * coarse.q_weights.max()]
        low, high = max(0, likely[0] - step), min(1 / hardest, likely[-1] + step)
        return coarse if high - low > 0.7 / hardest else GrowthPosterior(X, y, _steps(low, high))

    def learn_from(self, library: Library) -> GrowthPosterior:
        rows, space = library.rows(), library.space
        return self.train(space.X[rows], space.y[rows], also=space.X[library.focal])

    def held_out(self, library: Library) -> Floats:
        check_library(library)
        return super().held_out(library)


@trace_of.register
def _trace(method: Growth, library: Library, stage: Library | None = None) -> GrowthTrace:
    model, state = method.learn_from(library), library.space.X[library.focal]
    here, *others = np.log(escapements(np.vstack([state, model.X]), np.array([model.median_q]))[0, :, 0])
    apart = np.abs(np.array(others) - here)
    order, prediction = np.argsort(apart, kind="stable"), float(model.predict(state)[0])
    weights = model.influence(state)[order]
    return GrowthTrace(library, library.rows()[order], apart[order], weights, weights, prediction, model)


def check_library(library: Library) -> None:
    """Refuse a library that leaves some prediction too few rows to learn from, or has too many."""
    check_size(len(library.pool))
    if (fewest := library.sizes().min()) < LEAST_ROWS:
        remedy = "start Forward later" if library.past_only else "exclude fewer rows with cv="
        raise DataError(
            f"The series is too short: one prediction has {fewest} rows to learn from, and needs {LEAST_ROWS}. "
            f"Lower E, use a longer series or {remedy}."
        )


def _steps(low: float, high: float) -> Floats:
    """The middles of equal steps from `low` to `high`."""
    return low + (high - low) * (np.arange(Q_VALUES) + 0.5) / Q_VALUES
