"""GP-EDM (Munch et al. 2017): a Gaussian process from the state space to the outcome.

With k the kernel between a state and each library point, and K the kernel among those points:
the prediction is kᵀK⁻¹y, and its variance is signal − kᵀK⁻¹k + noise.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from edmviz.basics.arrays import Bools, Floats, Ints
from edmviz.basics.errors import DataError

from .fast.hyper import check_size, fit_hyper, inverse_of
from .fast.unseen import held_out_errors
from .kernel import Hyper, Prior, Units, correlations
from .library import Library
from .model import Method, Model
from .state import StateSpace

LEAST_ROWS = 4


@dataclass(frozen=True, eq=False)
class Posterior(Model):
    """A Gaussian process that has seen (X, y). Arguments and results are unscaled; `hyper` is in `units`."""

    X: Floats
    y: Floats
    hyper: Hyper
    units: Units

    @cached_property
    def row_units(self) -> Units:
        """The units of each row of the data. Here all have those of the states that it is asked about."""
        return Units(*(np.tile(each, (len(self.y), 1)) for each in self.units))

    def for_group(self, group: int) -> Self:
        """The process that predicts for one group. Here it is the same for all."""
        return self

    def given(self, X: Floats, y: Floats, member: Ints) -> Self:
        """The same settings and units on other data, whose rows are of the groups `member`."""
        return replace(self, X=X, y=y)

    def correlation(self, A: Floats, B: Floats | None = None) -> Floats:
        """exp(−Σ φᵢ·dᵢ²) from each row of A to each row of B, or of the data."""
        others = self.row_units.X(self.X) if B is None else self.units.X(B)
        return correlations(self.units.X(A), others, self.hyper.phi)

    @cached_property
    def inverse(self) -> Floats:
        """K⁻¹."""
        return inverse_of(self.hyper.signal * self.correlation(self.X), self.hyper.noise)

    @cached_property
    def alpha(self) -> Floats:
        """K⁻¹y."""
        return self.inverse @ self.row_units.y(self.y)

    def predict(self, states: Floats) -> Floats:
        weighted = self.correlation(states) @ self.alpha
        return self.units.centre[-1] + self.units.size[-1] * self.hyper.signal * weighted

    def jacobian(self, states: Floats) -> Floats:
        """Each library point's share of the prediction fades as the state moves away from it."""
        shares = self.hyper.signal * self.correlation(states) * self.alpha
        away = shares.sum(axis=1, keepdims=True) * self.units.X(states) - shares @ self.row_units.X(self.X)
        return -2 * self.hyper.phi * away * self.units.size[-1] / self.units.size[:-1]

    def sample(self, states: Floats, shocks: Floats) -> Floats:
        mean, sd = self.mean_and_sd(states)
        return mean + sd * shocks

    def mean_and_sd(self, X: Floats) -> tuple[Floats, Floats]:
        """The mean at each row of X, and the standard deviation of a new observation there."""
        (_, signal, noise), near = self.hyper, self.correlation(X)
        explained = signal**2 * np.einsum("ij,ij->i", near @ self.inverse, near)
        return self.units.restore(signal * (near @ self.alpha), np.maximum(signal - explained, 0) + noise)

    def without(self, rows: Ints, unseen: Bools) -> tuple[Floats, Floats]:
        """`mean_and_sd` at its own `rows`, each as if it and the others on its line of `unseen` had not been seen."""
        errors, variances = held_out_errors(self.inverse, self.alpha, rows, unseen)
        units = self.row_units.line(rows)
        return units.restore(units.y(self.y[rows]) - errors, variances)

    @cached_property
    def df(self) -> float:
        """Effective degrees of freedom: the trace of the hat matrix."""
        return float(len(self.y) - self.hyper.noise * self.inverse.trace())

    @cached_property
    def log_likelihood(self) -> float:
        """Of the in-sample residuals, with variance RSS / (n − df), as in Table 1 of Tsai et al. (2024)."""
        n, residuals = len(self.y), self.hyper.noise * self.alpha * self.row_units.size[:, -1]
        variance = max(residuals @ residuals / (n - self.df), 1e-300)
        return float(-(n * np.log(2 * np.pi * variance) + n - self.df) / 2)


def overlaps(library: Library) -> bool:
    """Whether rows are left out of the pool one at a time, so that all of it sets the hyperparameters."""
    return not library.barred and bool(np.isin(library.focal, library.pool).any())


@dataclass(frozen=True, eq=False)
class GP(Method):
    """The GP method. Hyperparameters are fitted unless `fixed`."""

    prior: Prior = field(default_factory=Prior)
    fixed: Hyper | None = None
    starts: int = 3
    _fitted: dict[bytes, Hyper] = field(default_factory=dict, init=False)

    def __str__(self) -> str:
        return "GP"

    def train(self, X: Floats, y: Floats) -> Posterior:
        """Scaling, hyperparameters and posterior, all from these rows."""
        check_size(len(y))
        units, key = Units.of(X, y, self.prior.standardise), X.tobytes() + y.tobytes()
        if self.fixed is None and key not in self._fitted:
            self._fitted[key] = fit_hyper(units.X(X), units.y(y), self.prior, self.starts)
        return Posterior(X, y, self.fixed or self._fitted[key], units)

    def train_on(self, space: StateSpace, rows: Ints) -> Posterior:
        """`train` on some rows of a space. A GP does its own scaling."""
        return self.train(space.X[rows], space.y[rows])

    def learn_from(self, library: Library) -> Posterior:
        model = self.train_on(library.space, library.rows())
        asking = np.unique(library.space.timeline.group[library.focal])
        return model.for_group(int(asking[0])) if len(asking) == 1 else model

    def stages(self, library: Library) -> list[Library]:
        library.require(LEAST_ROWS)
        check_size(len(library.pool))
        if overlaps(library):
            return [library]
        stages = list(library.stages())
        if min(len(stage.rows()) for stage in stages) < LEAST_ROWS:
            raise DataError(
                "The series is too short to fit a GP within each fold. Use more folds or a lower E."
            )
        return stages

    def tuned_on(self, stage: Library) -> Posterior:
        """The process whose scaling and hyperparameters serve a whole stage."""
        return self.train_on(stage.space, stage.pool if overlaps(stage) else stage.rows())

    def distribution(self, library: Library) -> Floats:
        """The mean and standard deviation of each held-out prediction, (2, focal)."""
        space, found = library.space, np.empty((2, len(library.space.timeline)))
        group = space.timeline.group
        for stage in self.stages(library):
            model, seen = self.tuned_on(stage), None
            closed = ~library.allows(stage.focal[:, None], library.pool)
            own_row_closed = (closed & (library.pool == stage.focal[:, None])).any(axis=1)
            shortcut = own_row_closed & overlaps(stage)
            places = np.searchsorted(library.pool, stage.focal[shortcut])
            found[:, stage.focal[shortcut]] = model.without(places, closed[shortcut])
            in_time = np.argsort(space.timeline.clock[stage.focal])  # Rows of one time share their library.
            for i in in_time[~shortcut[in_time]]:
                row, rows = stage.focal[i], library.pool[~closed[i]]
                if seen is None or not np.array_equal(seen, rows):
                    model, seen = model.given(space.X[rows], space.y[rows], group[rows]), rows
                found[:, [row]] = model.for_group(group[row]).mean_and_sd(space.X[[row]])
        return found[:, library.focal]

    def held_out(self, library: Library) -> Floats:
        return self.distribution(library)[0]
