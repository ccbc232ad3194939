"""The model of Tsai et al. (2024): next year's index as a Gaussian process on lags of escapement, x − q·c."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.checks import one_of, whole
from edmviz.basics.errors import DataError, listing
from edmviz.core.fast import hyper
from edmviz.core.fast.hyper import best_of, bounds_for, check_size, squared_differences
from edmviz.core.kernel import Hyper, Prior, Units
from edmviz.core.state import StateSpace
from edmviz.fisheries.tables import one_stock
from edmviz.inputs.embedding import checked, embed, own_lags
from edmviz.inputs.space import Space
from edmviz.inputs.tables import Names, prepare

ESCAPEMENT = "escapement"
MOST_E = 100
TRANSFORMS = {None: None, "log": "log", "type1": "log_diff", "type2": "log"}  # As `embed` knows them.


@dataclass(frozen=True, eq=False, repr=False)
class PerEscapement(Space):
    """The type-II space: the outcome is the log of next year's index over this year's escapement."""

    @cached_property
    def start(self) -> Floats:
        return np.log(self.values[ESCAPEMENT])

    @property
    def start_name(self) -> str:
        return f"latest log {ESCAPEMENT}"

    @property
    def outcome_name(self) -> str:
        return f"{super().outcome_name} − log {ESCAPEMENT}(t)"


class Estimate(NamedTuple):
    """A fit at the posterior's peak."""

    q: float
    hyper: Hyper
    log_posterior: float


class Unfished(NamedTuple):
    """The usable rows at q = 0: their lags of the index and of the catch, and their outcomes."""

    index_lags: Floats
    catch_lags: Floats
    outcomes: Floats


@dataclass(frozen=True, eq=False)
class Stock:
    """An index and a catch on one timeline, with the choices that make them a model."""

    data: StateSpace  # Only for its timeline and values.
    catch_name: Hashable
    E: int
    transform: str | None
    as_published: bool
    learnt: Ints | None = None  # The rows that q and the hyperparameters may learn from. By default, all.

    @property
    def index(self) -> Floats:
        """The abundance index."""
        return self.data.values[self.data.target]

    @property
    def catch(self) -> Floats:
        """The catch."""
        return self.data.values[self.catch_name]

    @cached_property
    def pressure(self) -> Floats:
        """Catch over index in each year. Times q, it is the harvest rate."""
        return self.catch / self.index

    @cached_property
    def q_max(self) -> float:
        """The largest catchability that leaves some escapement in every year."""
        hardest = float(np.nanmax(self.pressure[self._years_learnt]))
        if hardest == 0:
            raise DataError(
                "Nothing was caught in the years that q is to be learnt from. Change cv=, or give q=."
            )
        return 1 / hardest

    @property
    def _years_learnt(self) -> Ints | slice:
        return slice(None) if self.learnt is None else np.unique(self.learnt[:, None] - np.arange(self.E))

    @cached_property
    def records(self) -> StateSpace:
        """The state space that needs no q: lags of the log index, then of the catch."""
        target = self.data.target
        values = {target: self.index, self.catch_name: self.catch}
        lags = own_lags(target, self.E) + own_lags(self.catch_name, self.E)
        return Space(self.data.timeline, values, target, lags, 1, {target: "log"}, False)

    def require(self, rows: int) -> None:
        """Refuse to learn from so few rows, or so many."""
        check_size(rows)
        if rows >= self.E + 6:
            return
        if self.learnt is None:
            found, remedy = self.records.usage, "Lower E."
        else:
            found, remedy = f"cv= leaves {rows} rows to learn from.", "Lower E, or leave it more."
        raise DataError(f"The series is too short for E={self.E}: {found} It needs {self.E + 6}. {remedy}")

    def space(self, q: float) -> StateSpace:
        """The state space at this catchability."""
        target, left = self.data.target, self.index - q * self.catch
        if self.transform == "type2":  # A q learnt from other years may leave nothing to take the log of.
            left = np.where(left <= 0, 1e-3 * self.index, left)
        values = {target: self.index, ESCAPEMENT: left}
        kind = PerEscapement if self.transform == "type2" else Space
        transforms: dict[Hashable, str | None] = {target: TRANSFORMS[self.transform]}
        return kind(self.data.timeline, values, target, own_lags(ESCAPEMENT, self.E), 1, transforms, False)

    @cached_property
    def _unfished(self) -> Unfished:
        space = checked(self.space(0))
        rows = np.flatnonzero(space.usable) if self.learnt is None else self.learnt
        self.require(len(rows))
        catches = replace(space, values={**space.values, ESCAPEMENT: self.catch}).X
        return Unfished(space.X[rows], catches[rows], space.y[rows])

    @cached_property
    def prior(self) -> Prior:
        """GPEDM's priors on standardised data; or the authors' own, on the data as they come."""
        if not self.as_published:
            return Prior()
        variance = float(self._unfished.outcomes.var(ddof=1))
        if variance <= 0.002:
            raise DataError("The published priors suit larger numbers than these. Leave out as_published.")
        return Prior(standardise=False, power=1, low=0.001, high=variance, cap=1.01 * variance, shape=1.1)

    def objective(self, free: Floats, q: float) -> tuple[float, Floats, float]:
        """The negative log posterior, its gradient by the free hyperparameters, and its derivative by q."""
        index, catch, y = self._unfished
        X = index - q * catch
        by_q = np.column_stack([-catch, np.zeros(len(y))])  # How X, then y, change with q.
        if self.transform == "type2":
            y = y - np.log(X[:, 0] / index[:, 0])
            by_q[:, -1] = catch[:, 0] / X[:, 0]
        if self.prior.standardise:  # Anew for every q, so the derivative passes through mean and SD.
            units = Units.of(X, y)
            scaled = np.column_stack([units.X(X), units.y(y)])
            by_q = (
                by_q - by_q.mean(axis=0) - scaled * (scaled * by_q).sum(axis=0) / (len(y) - 1)
            ) / units.size
            X, y = scaled[:, :-1], scaled[:, -1]
        value, gradient = hyper.objective(self.prior, free, squared_differences(X), y, X)
        return value, gradient.free, float((gradient.X * by_q[:, :-1]).sum() + gradient.y @ by_q[:, -1])

    def estimate(self, q: float | None = None) -> Estimate:
        """Maximise the posterior from several starts, over q too unless it is given."""
        if self.as_published:
            spread, variance = np.nanvar(self.index[self._years_learnt]), self.prior.high
            hypers = [
                Hyper(np.full(self.E, phi / spread), variance / 2, variance / 10) for phi in (0.03, 0.3, 3)
            ]
        else:
            hypers = [Hyper(np.full(self.E, phi), 0.9, 0.1) for phi in (0.1, 1)]
        starts, bounds = [self.prior.free(each) for each in hypers], bounds_for(self.E)
        if q is not None:
            free, value = best_of(lambda free: self.objective(free, q)[:2], starts, bounds)
            return Estimate(q, self.prior.hyper(free), -value)

        # The authors' q is unbounded, though the paper states a bound; type II cannot exist beyond it.
        unbounded = self.as_published and self.transform != "type2"
        share, unshare = (np.exp, np.log) if unbounded else (expit, logit)

        def objective(free: Floats) -> tuple[float, Floats]:
            part = float(share(free[-1]))
            value, gradient, by_q = self.objective(free[:-1], part * self.q_max)
            return value, np.append(gradient, by_q * self.q_max * part * (1 if unbounded else 1 - part))

        shares = (0.1, 0.5, 0.9, 1.3) if unbounded else (0.1, 0.5, 0.9)
        free, value = best_of(
            objective, [np.append(a, unshare(b)) for a, b in product(starts, shares)], [*bounds, (-7, 7)]
        )
        return Estimate(float(share(free[-1])) * self.q_max, self.prior.hyper(free[:-1]), -value)


def stock_of(
    data: Any,
    index: Hashable,
    catch: Hashable,
    E: int = 1,
    transform: str | None = None,
    as_published: bool = False,
    time: Names = None,
) -> Stock:
    """Check a user's index and catch."""
    one_stock(data, time)
    frame, _ = prepare(data, time, False)
    index, catch = (one_of("column", name, frame.columns) for name in (index, catch))
    if index in (catch, ESCAPEMENT):
        raise DataError(
            f"The index must be a column of its own, not called {index!r}. Check index= and catch=."
        )
    space = _laid_out(frame, index, catch)
    transform = one_of("transform", transform, [*TRANSFORMS, "none"])
    transform = None if transform == "none" else transform
    stock = Stock(space, catch, whole("E", E, 1, MOST_E), transform, bool(as_published))
    for name, bad, fault in (
        (index, stock.index <= 0, "zero or negative"),
        (catch, stock.catch < 0, "negative"),
    ):
        if bad.any():
            raise DataError(
                f"{name!r} is {fault} at {listing(space.timeline.labels(np.flatnonzero(bad)))}, which leaves "
                "no sensible escapement. Correct it, or leave the cell blank to treat that year as missing."
            )
    if not (stock.pressure > 0).any():
        raise DataError(
            f"No year has both {index!r} and a {catch!r} above zero. Check that their years match."
        )
    return stock


def _laid_out(frame: pd.DataFrame, index: Hashable, catch: Hashable) -> StateSpace:
    """Both columns on one timeline. The catch is only subtracted, so it may be constant, as a quota is."""
    lags = {index: [0], catch: []}
    known = frame[catch].notna().to_numpy()
    quota = frame[catch][known].to_numpy(dtype=float) if frame[catch].dtype.kind in "iuf" else np.empty(0)
    if len(quota) < 2 or not np.isfinite(quota).all() or np.ptp(quota) > 0:
        return embed(frame, target=index, lags=lags)
    frame = frame.copy()  # `embed` refuses a constant column, so row numbers stand in for it.
    frame[catch] = np.where(known, np.arange(len(frame)), np.nan)
    space = embed(frame, target=index, lags=lags)
    return replace(
        space, values={**space.values, catch: np.where(np.isnan(space.values[catch]), np.nan, quota[0])}
    )
