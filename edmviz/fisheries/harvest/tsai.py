"""The model of Tsai et al. (2024): next year's index as a Gaussian process on lags of escapement.

Escapement depends on q, so q is estimated along with the hyperparameters, at the peak of their posterior.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy

from edmviz.basics.arrays import Floats
from edmviz.basics.errors import DataError
from edmviz.core.fast import hyper
from edmviz.core.gp import GP, overlaps
from edmviz.core.kernel import Hyper, Prior, Units
from edmviz.core.library import Library
from edmviz.core.state import StateSpace
from edmviz.results.trace import Trace, trace_of

from .stock import ESCAPEMENT, Stock


class Estimate(NamedTuple):
    """A fit at the posterior's peak."""

    q: float
    prior: Prior
    hyper: Hyper
    log_posterior: float


class TsaiPosterior:
    """The posterior of q and the hyperparameters. `free` values are those on the optimiser's own scale."""

    def __init__(self, stock: Stock) -> None:
        rows, unfished = stock.rows_to_learn_from(), stock.space(0)
        catches = replace(unfished, values=unfished.values | {ESCAPEMENT: stock.catch})
        self.stock, self.outcomes = stock, unfished.y[rows]
        self.index_lags, self.catch_lags = unfished.X[rows], catches.X[rows]

    @cached_property
    def prior(self) -> Prior:
        """GPEDM's priors on standardised data; or the authors' own, on the data as they come."""
        if not self.stock.as_published:
            return Prior()
        variance = float(self.outcomes.var(ddof=1))
        if variance <= 0.002:
            raise DataError("The published priors suit larger numbers than these. Leave out as_published.")
        return Prior(standardise=False, power=1, low=0.001, high=variance, cap=1.01 * variance, shape=1.1)

    def objective(self, free: Floats, q: float) -> tuple[float, Floats, float]:
        """The negative log posterior, its gradient by the free hyperparameters, and its derivative by q."""
        X, y = self.index_lags - q * self.catch_lags, self.outcomes
        by_q = np.column_stack([-self.catch_lags, np.zeros(len(y))])  # How X, then y, change with q.
        if self.stock.transform == "type2":
            y = y - np.log(X[:, 0] / self.index_lags[:, 0])
            by_q[:, -1] = self.catch_lags[:, 0] / X[:, 0]
        if self.prior.standardise:  # Anew for every q, so the derivative passes through mean and SD.
            units = Units.of(X, y)
            scaled = np.column_stack([units.X(X), units.y(y)])
            through_sd = scaled * (scaled * by_q).sum(axis=0) / (len(y) - 1)
            by_q = (by_q - by_q.mean(axis=0) - through_sd) / units.size
            X, y = scaled[:, :-1], scaled[:, -1]
        value, gradient = hyper.objective(self.prior, free, hyper.squared_differences(X), y, X)
        return value, gradient.free, float((gradient.X * by_q[:, :-1]).sum() + gradient.y @ by_q[:, -1])

    def peak(self, q: float | None = None) -> Estimate:
        """Maximise the posterior from several starts, over q too unless it is given."""
        starts, bounds = [self.prior.free(each) for each in self._starts()], hyper.bounds_for(self.stock.E)
        if q is not None:
            free, value = hyper.best_of(lambda free: self.objective(free, q)[:2], starts, bounds)
            return Estimate(q, self.prior, self.prior.hyper(free), -value)

        # One more free value gives q, as a share of `q_max`.
        q_max, bounded = self.stock.q_max, self.stock.q_is_bounded
        if bounded:
            share_of, first_tries = scipy.special.expit, scipy.special.logit([0.1, 0.5, 0.9])
        else:
            share_of, first_tries = np.exp, np.log([0.1, 0.5, 0.9, 1.3])

        def objective(free: Floats) -> tuple[float, Floats]:
            share = float(share_of(free[-1]))
            value, gradient, by_q = self.objective(free[:-1], share * q_max)
            return value, np.append(gradient, by_q * q_max * share * (1 - share if bounded else 1))

        starts = [np.append(start, each) for start in starts for each in first_tries]
        free, value = hyper.best_of(objective, starts, [*bounds, (-7, 7)])
        return Estimate(float(share_of(free[-1])) * q_max, self.prior, self.prior.hyper(free[:-1]), -value)

    def _starts(self) -> list[Hyper]:
        stock = self.stock
        if not stock.as_published:
            return [Hyper(np.full(stock.E, phi), 0.9, 0.1) for phi in (0.1, 1)]
        spread, variance = np.nanvar(stock.index[stock.years_learnt]), self.prior.high
        return [Hyper(np.full(stock.E, phi / spread), variance / 2, variance / 10) for phi in (0.03, 0.3, 3)]


@dataclass(frozen=True, eq=False, kw_only=True)
class OnEscapement(GP):
    """A GP whose coordinates depend on q. Where a period is held out, q is learnt again without it."""

    stock: Stock
    q: float | None  # If it was given.
    _estimates: dict[bytes, Estimate] = field(default_factory=dict, init=False)

    def _learnt_for(self, stage: Library) -> tuple[GP, StateSpace]:
        """The GP that serves a stage, and the space at that stage's own q."""
        if overlaps(stage) or len(rows := stage.rows()) == stage.space.usable.sum():
            return GP(self.prior, self.fixed), stage.space
        key = rows.tobytes()
        if key not in self._estimates:
            stock = replace(self.stock, learnt=rows[self.stock.records.usable[rows]])
            self._estimates[key] = TsaiPosterior(stock).peak(self.q)
        estimate = self._estimates[key]
        space = replace(self.stock.space(estimate.q), horizon=stage.space.horizon)
        return GP(estimate.prior, estimate.hyper if self.fixed else None), space

    def distribution(self, library: Library) -> Floats:
        found = np.empty((2, len(library.space.timeline)))
        for stage in self.stages(library):
            method, space = self._learnt_for(stage)
            found[:, stage.focal] = method.distribution(replace(stage, space=space))
            shift = space.start - library.space.start  # Type II's start depends on q.
            found[0, stage.focal] += shift[stage.focal]
        return found[:, library.focal]


@trace_of.register
def _trace(method: OnEscapement, library: Library, stage: Library | None = None) -> Trace:
    stage = stage or method.stages(library)[0]
    gp, space = method._learnt_for(stage)
    return trace_of(gp, replace(library, space=space), replace(stage, space=space))
