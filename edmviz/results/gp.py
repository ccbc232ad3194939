"""GP-EDM: a Gaussian process from the state space to the outcome, with one length scale for each coordinate."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats, Ints, chunks
from edmviz.basics.errors import DataError, number, whole
from edmviz.basics.text import num, paragraphs
from edmviz.core.kernel import Hyper, Posterior, Prior, Units, check_size, fit_hyper
from edmviz.core.library import DEFAULT, Library, Rule
from edmviz.core.state import Space
from edmviz.core.trace import Trace
from edmviz.inputs.embedding import as_space

from .fit import Fit

LEAST_ROWS = 4


def overlaps(library: Library) -> bool:
    """Whether rows are left out of the pool one at a time, so that all of it sets the hyperparameters."""
    return not library.bar and bool(np.isin(library.focal, library.pool).any())


@dataclass(frozen=True, eq=False, repr=False)
class GPTrace(Trace):
    """A GP prediction: mean + Σ weight·(outcome − mean), with weights k*ᵀK⁻¹, which may be negative.

    `distances` are √Σφ·d², and `closeness` is exp(−distance²).
    """

    posterior: Posterior  # Of this prediction's own library.
    sd: float  # Of a new observation, on the modelled scale.


@dataclass(frozen=True, eq=False)
class GP:
    """The GP method. Hyperparameters are fitted unless `fixed`."""

    prior: Prior = field(default_factory=Prior)
    fixed: Hyper | None = None
    starts: int = 3
    _fitted: dict[bytes, Hyper] = field(default_factory=dict, init=False)

    def __str__(self) -> str:
        return "GP"

    def train(self, space: Space, rows: Ints) -> Posterior:
        """Scaling, hyperparameters and posterior, all from `rows`."""
        check_size(len(rows))
        X, y = space.X[rows], space.y[rows]
        units, key = Units.of(X, y, self.prior.standardise), X.tobytes() + y.tobytes()
        if self.fixed is None and key not in self._fitted:
            self._fitted[key] = fit_hyper(units.X(X), units.y(y), self.prior, self.starts)
        return Posterior(X, y, self.fixed or self._fitted[key], units)

    def stages(self, library: Library) -> list[tuple[Library, Ints]]:
        """Runs of focal rows, each with the rows that its hyperparameters come from."""
        library.require(LEAST_ROWS)
        check_size(len(library.pool))
        if overlaps(library):
            return [(library, library.pool)]
        stages = [(stage, stage.rows()) for stage in library.stages()]
        if min(len(rows) for _, rows in stages) < LEAST_ROWS:
            raise DataError(
                "The series is too short to fit a GP within each fold. Use more folds or a lower E."
            )
        return stages

    def distribution(self, library: Library) -> Floats:
        """The mean and standard deviation of each prediction, (2, focal)."""
        space, pool, found = library.space, library.pool, np.empty((2, len(library.space.timeline)))
        for stage, training in self.stages(library):
            model = latest = self.train(space, training)
            closed = ~library.allows(stage.focal[:, None], pool)
            # How many rows each prediction leaves out, where the closed form applies; otherwise 0.
            counts = (
                closed.sum(axis=1) * (closed & (pool == stage.focal[:, None])).any(axis=1) * (not library.bar)
            )
            for count in np.unique(counts[counts > 0]).tolist():
                rows, left_out = (
                    stage.focal[counts == count],
                    np.nonzero(closed[counts == count])[1].reshape(-1, count),
                )
                for part in chunks(len(rows), count**2):
                    found[:, rows[part]] = model.predict_without(
                        np.searchsorted(pool, rows[part]), left_out[part]
                    )
            for row, barred in zip(stage.focal[counts == 0], closed[counts == 0], strict=True):
                if not np.array_equal(training, pool[~barred]):
                    training = pool[~barred]
                    latest = replace(model, X=space.X[training], y=space.y[training])
                found[:, [row]] = latest.predict(space.X[[row]])
        return found[:, library.focal]

    def predict(self, library: Library) -> Floats:
        return self.distribution(library)[0]

    def trace(self, library: Library, training: Ints | None = None) -> GPTrace:
        space, rows, point = library.space, library.rows(), library.space.X[library.focal]
        model = self.train(space, self.stages(library)[0][1] if training is None else training)
        apart = np.sqrt((model.units.X(space.X[rows]) - model.units.X(point)) ** 2 @ model.hyper.phi)
        rows, apart = rows[np.argsort(apart, kind="stable")], np.sort(apart)
        model = replace(model, X=space.X[rows], y=space.y[rows])
        near, (mean, sd) = model.correlation(point)[0], model.predict(point)
        return GPTrace(
            library,
            rows,
            apart,
            near,
            model.hyper.signal * near @ model.inverse,
            mean.item(),
            model,
            sd.item(),
        )


@dataclass(frozen=True, eq=False, repr=False)
class GPFit(Fit):
    """The result of `gp`. Its hyperparameters and criteria are those of the fit to every usable row."""

    method: GP

    @cached_property
    def posterior(self) -> Posterior:
        """The process fitted to every usable row, which makes the forecast."""
        return self.method.train(self.space, np.flatnonzero(self.space.usable))

    @property
    def phi(self) -> pd.Series:
        """Each standardised coordinate's relevance: its inverse squared length scale. Near 0, it is ignored."""
        return pd.Series(self.posterior.hyper.phi, self.space.names, name="phi")

    @property
    def signal(self) -> float:
        """The prior variance of the function, as a share of the outcome's variance."""
        return self.posterior.hyper.signal

    @property
    def noise(self) -> float:
        """The variance of the noise, as a share of the outcome's variance."""
        return self.posterior.hyper.noise

    @property
    def df(self) -> float:
        """Effective degrees of freedom."""
        return self.posterior.df

    @property
    def log_likelihood(self) -> float:
        """Of the in-sample residuals. Like `aic` and `bic`, it is not comparable across transforms."""
        return self.posterior.log_likelihood

    @property
    def aic(self) -> float:
        """−2·log_likelihood + 2·df."""
        return 2 * (self.df - self.log_likelihood)

    @property
    def bic(self) -> float:
        """−2·log_likelihood + df·ln n."""
        return self.df * float(np.log(len(self.posterior.y))) - 2 * self.log_likelihood

    @cached_property
    def sd(self) -> pd.Series:
        """The process's own standard deviation for each row of `table`, on the modelled scale."""
        return pd.Series(self.method.distribution(self.library)[1], self.table.index, name="sd")

    def trace(self, t: Any) -> Trace:
        library = self.library.at(t)
        for stage, training in self.method.stages(self.library):
            if library.focal[0] in stage.focal:
                return self.method.trace(library, training)
        return super().trace(t)

    def __repr__(self) -> str:
        faint = (
            5e-4 if self.method.prior.standardise else 0
        )  # Unscaled, φ is small whenever the units are large.
        relevance = ", ".join(
            f"{name} {num(phi, 2) if phi >= faint else 0}" for name, phi in self.phi.items()
        )
        shared = self.method.fixed is None and overlaps(self.library)
        extra = paragraphs(
            f"Relevance (φ): {relevance}. Degrees of freedom: {self.df:.1f}.",
            "The hyperparameters were fitted to all the rows, which flatters this skill: badly, with many lags "
            "and few rows. cv=edm.Forward() is a fair test." * shared,
        )
        return f"{super().__repr__()}\n{extra}"


def gp(
    space: Space,
    *,
    cv: Rule = DEFAULT,
    starts: int = 3,
    phi: Any = None,
    signal: float | None = None,
    noise: float | None = None,
) -> GPFit:
    """Fit a Gaussian process, whose priors switch off coordinates that do not help. At most 2,000 rows.

    Coordinates and outcome are standardised. Under `LeaveOneOut` the hyperparameters are fitted once, to
    all rows, and the held-out predictions follow in closed form. The other rules fit them to training rows.

    Args:
        space: A state space from `embed`.
        starts: Starting points for the optimiser. They are fixed, so the fit is repeatable.
        phi: With `signal` and `noise`, fixes the hyperparameters. One number, or one for each coordinate.

    >>> from edmviz import data, embed
    >>> gp(embed(data.ricker(noise=0.05), E=3)).skill.rho > 0.99
    True
    """
    space, fixed = as_space(space), None
    if not (phi is None) == (signal is None) == (noise is None):
        raise DataError("Give phi, signal and noise together to fix them, or none of them to fit them.")
    if phi is not None:
        values = [number("phi", each) for each in np.ravel(np.array(phi, dtype=object)).tolist()]
        if len(values) not in (1, space.E):
            raise DataError(
                f"phi needs one number, or one for each of the {space.E} coordinates; got {len(values)}."
            )
        fixed = Hyper(
            np.resize(values, space.E), number("signal", signal, 1e-12), number("noise", noise, 1e-10)
        )
    return GPFit(space, cv, GP(fixed=fixed, starts=whole("starts", starts))).announce()
