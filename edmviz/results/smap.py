"""`smap`, and its result."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from edmviz.basics.arguments import checks_names
from edmviz.basics.arrays import Floats
from edmviz.basics.checks import number, one_of
from edmviz.core.fast.neighbours import distances, nearest
from edmviz.core.fast.regression import relative_distances, weights_of
from edmviz.core.library import Library
from edmviz.core.smap import SMap, scaled_weights, weights
from edmviz.core.state import StateSpace
from edmviz.inputs.cv import DEFAULT, Rule
from edmviz.inputs.embedding import as_space

from .fit import Fit
from .trace import Trace, trace_of


@dataclass(frozen=True, eq=False, repr=False)
class SMapFit(Fit):
    """The result of `smap`."""

    method: SMap

    @cached_property
    def coefficients(self) -> pd.DataFrame:
        """The local intercept and slopes at each focal time, in the unscaled units of `space.table`."""
        fits = self.method.sweep(self.library, [self.method.theta])[1][0]
        return pd.DataFrame(
            fits, self.space.timeline.labels(self.library.focal), ["intercept", *self.space.names]
        )

    @cached_property
    def notes(self) -> list[str]:
        notes = super().notes  # First, since predicting refuses a library that is too small.
        stride = 1 + len(self.library.focal) // 40  # Up to 40 local fits show what is typical.
        sample = replace(self.library, focal=self.library.focal[::stride])
        relative = relative_distances(distances(sample))
        squares = weights_of(relative - relative.min(axis=1, keepdims=True), 2 * self.method.theta)
        effective = np.median(squares.sum(axis=1) ** 2 / (squares**2).sum(axis=1))
        sparse = (
            f"With theta={self.method.theta:g}, a typical local fit rests on {effective:.1f} effective points, "
            f"too few for {self.space.E} slopes and an intercept. Lower theta, or add a penalty such as ridge=0.01."
        )
        if effective < self.space.E + 1 and not self.method.ridge:
            return [*notes, sparse]
        return notes


@dataclass(frozen=True, eq=False, repr=False)
class SMapTrace(Trace):
    """An S-map prediction. Every library row is a neighbour, and `closeness` is exp(−θ·d/d̄)."""

    method: SMap
    coefficients: Floats  # The intercept, then a slope for each coordinate.

    @property
    def effective(self) -> float:
        """How many equally weighted rows would carry as much information."""
        return float((self.weights**2).sum() ** 2 / (self.weights**4).sum())


@trace_of.register
def smap_trace(method: SMap, library: Library, stage: Library | None = None) -> SMapTrace:
    prediction, coefficients = method.sweep(library, [method.theta])
    (rows,), (apart,) = nearest(library, len(library.rows()))
    raw, scaled = weights(apart, method.theta), scaled_weights(apart, method.theta)
    shares = scaled / scaled.sum()
    return SMapTrace(library, rows, apart, raw, shares, prediction.item(), method, coefficients[0, 0])


def checked_smap(theta: float, intercept: bool, ridge: float) -> SMap:
    """The S-map with a user's settings."""
    theta, intercept = number("theta", theta), one_of("intercept setting", intercept, [True, False])
    return SMap(theta, bool(intercept), number("ridge", ridge))


@checks_names
def smap(
    space: StateSpace, *, theta: float, intercept: bool = True, ridge: float = 0, cv: Rule = DEFAULT
) -> SMapFit:
    """Predict each time from a linear fit whose rows are multiplied by exp(−θ·d/d̄).

    Args:
        space: A state space from `embed`.
        theta: How local the fit is. 0 gives one linear autoregression for the whole series.
        intercept: pyEDM fits one; pbsEDM does not.
        ridge: Adds ridge × Σ (slope × its coordinate's SD)² to the squared errors, which are weighted
            so that the nearest row counts 1.
        cv: Which rows each prediction may use.

    >>> from edmviz import data, embed
    >>> space = embed(data.logistic(), E=1)
    >>> smap(space, theta=6).skill.mae < smap(space, theta=0).skill.mae / 10
    True
    """
    return SMapFit(as_space(space), cv, checked_smap(theta, intercept, ridge)).checked()
