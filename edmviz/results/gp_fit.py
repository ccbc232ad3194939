"""The result of `gp`, and one of its predictions opened up."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.text import num
from edmviz.core.gp import GP, Posterior, overlaps
from edmviz.core.library import Library
from edmviz.core.model import Model

from .fit import Fit
from .trace import Trace, trace_of


@dataclass(frozen=True, eq=False, repr=False)
class GPFit(Fit):
    """The result of `gp`. Its hyperparameters and criteria are those of the fit to every usable row."""

    method: GP

    @cached_property
    def _distribution(self) -> Floats:
        return self.method.distribution(self.library)

    @cached_property
    def predictions(self) -> Floats:
        return self._distribution[0]

    @cached_property
    def posterior(self) -> Posterior:
        """The process fitted to every usable row, which makes the forecast."""
        return self.method.train_on(self.space, np.flatnonzero(self.space.usable))

    def models(self) -> Iterator[tuple[Ints, Model]]:
        """Each group's map, from all the data. One row has little sway over a GP, and refitting for each is slow."""
        focal, group = self.library.focal, self.space.timeline.group
        for each in np.unique(group[focal]).tolist():
            yield focal[group[focal] == each], self.model_for(each)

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
        return pd.Series(self._distribution[1], self.table.index, name="sd")

    def _remarks(self) -> list[str]:
        faint = 5e-4 if self.method.prior.standardise else 0  # Unscaled, large units make any φ small.
        relevance = ", ".join(
            f"{name} {num(phi, 2) if phi >= faint else 0}" for name, phi in self.phi.items()
        )
        remarks = [*super()._remarks(), f"Relevance (φ): {relevance}. Degrees of freedom: {self.df:.1f}."]
        if self.method.fixed is None and overlaps(self.library):
            remarks.append(
                "The hyperparameters were fitted to all the rows, which flatters this skill: badly, with many "
                "lags and few rows. cv=edm.Forward() is a fair test."
            )
        return remarks


@dataclass(frozen=True, eq=False, repr=False)
class GPTrace(Trace):
    """A GP prediction: mean + Σ weight·(outcome − mean), with weights k*ᵀK⁻¹, which may be negative.

    `distances` are √Σφ·d², and `closeness` is exp(−distance²). In a hierarchical GP, another group's
    closeness is multiplied by the similarity, and each group's values are in its own units.
    """

    posterior: Posterior  # Of this prediction's own library.
    sd: float  # Of a new observation, on the modelled scale.


@trace_of.register
def gp_trace(method: GP, library: Library, stage: Library | None = None) -> GPTrace:
    space, rows, state = library.space, library.rows(), library.space.X[library.focal]
    group = space.timeline.group
    model = method.tuned_on(stage or method.stages(library)[0]).for_group(group[library.focal[0]])
    model = model.given(space.X[rows], space.y[rows], group[rows])
    apart = np.sqrt((model.row_units.X(model.X) - model.units.X(state)) ** 2 @ model.hyper.phi)
    rows, apart = rows[np.argsort(apart, kind="stable")], np.sort(apart)
    model = model.given(space.X[rows], space.y[rows], group[rows])  # The same rows, nearest first.
    near, (mean, sd) = model.correlation(state)[0], model.mean_and_sd(state)
    weights = model.hyper.signal * near @ model.inverse
    return GPTrace(library, rows, apart, near, weights, mean.item(), model, sd.item())
