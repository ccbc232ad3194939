"""The S-map (Sugihara 1994): a regression fitted afresh at each focal point, with nearer rows weighted more."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats, chunks
from edmviz.basics.errors import number
from edmviz.core.fast.neighbours import distances, nearest
from edmviz.core.fast.regression import local_fits, relative_distances, weights
from edmviz.core.library import DEFAULT, Library, Rule, library_of
from edmviz.core.state import Space
from edmviz.core.trace import Trace
from edmviz.inputs.embedding import as_space
from edmviz.studies.scans import Scan, values_of

from .fit import Fit

THETAS = (0, 0.01, 0.1, 0.3, 0.5, 0.75, 1, 1.5, 2, 3, 4, 5, 6, 8, 10)


@dataclass(frozen=True, eq=False, repr=False)
class SMapTrace(Trace):
    """An S-map prediction. Every library row is a neighbour, and `closeness` is exp(−θ·d/d̄)."""

    method: "SMap"
    coefficients: Floats  # The intercept, then a slope for each coordinate.

    @property
    def effective(self) -> float:
        """How many equally weighted rows would carry as much information."""
        return float((self.weights**2).sum() ** 2 / (self.weights**4).sum())


@dataclass(frozen=True)
class SMap:
    """The S-map method."""

    theta: float
    intercept: bool = True
    ridge: float = 0

    def __str__(self) -> str:
        return f"S-map (θ = {self.theta:g})"

    def sweep(
        self, library: Library, thetas: Sequence[float], stack: Space | None = None
    ) -> tuple[Floats, Floats]:
        """Predictions (θ, stack, focal) and coefficients (…, 1 + E), for the data or a stack of surrogates."""
        space, pool = library.space, library.pool
        library.require(space.E + 1)
        X, y = (space.X[None], space.y[None]) if stack is None else (stack.X, stack.y)
        parts = [
            local_fits(
                X[:, pool], y[:, pool], distances(library, part, X), thetas, self.intercept, self.ridge
            )
            for part in chunks(len(library.focal), len(X) * len(pool))
        ]
        fits = np.concatenate(parts, axis=2)
        return fits[..., 0] + np.einsum("tsfe,sfe->tsf", fits[..., 1:], X[:, library.focal]), fits

    def predict(self, library: Library) -> Floats:
        return self.sweep(library, [self.theta])[0][0, 0]

    def trace(self, library: Library) -> SMapTrace:
        prediction, fits = self.sweep(library, [self.theta])
        (rows,), (apart,) = nearest(library, len(library.rows()))
        relative = relative_distances(apart)
        share = weights(relative - relative.min(), self.theta)
        raw = weights(relative, self.theta)
        return SMapTrace(
            library, rows, apart, raw, share / share.sum(), prediction.item(), self, fits[0, 0, 0]
        )


@dataclass(frozen=True, eq=False, repr=False)
class SMapFit(Fit):
    """The result of `smap`."""

    method: SMap

    @cached_property
    def coefficients(self) -> pd.DataFrame:
        """The local intercept and slopes at each focal time, in the unscaled units of `space.table`."""
        fits = self.method.sweep(self.library, [self.method.theta])[1][0, 0]
        return pd.DataFrame(
            fits, self.space.timeline.labels(self.library.focal), ["intercept", *self.space.names]
        )

    @cached_property
    def notes(self) -> list[str]:
        notes = super().notes  # First, since predicting refuses a library that is too small.
        sample = replace(self.library, focal=self.library.focal[:: 1 + len(self.library.focal) // 40])
        relative = relative_distances(distances(sample))
        squares = weights(relative - relative.min(axis=1, keepdims=True), 2 * self.method.theta)
        effective = np.median(squares.sum(axis=1) ** 2 / (squares**2).sum(axis=1))
        sparse = (
            f"With theta={self.method.theta:g}, a typical local fit rests on {effective:.1f} effective points, "
            f"too few for {self.space.E} slopes and an intercept. Lower theta, or add a penalty such as ridge=0.01."
        )
        if effective < self.space.E + 1 and not self.method.ridge:
            return [*notes, sparse]
        return notes


def smap(
    space: Space, *, theta: float, intercept: bool = True, ridge: float = 0, cv: Rule = DEFAULT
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
    method = SMap(number("theta", theta), bool(intercept), number("ridge", ridge))
    return SMapFit(as_space(space), cv, method).announce()


def scan_theta(
    space: Space,
    *,
    theta: Iterable[float] | float = THETAS,
    by: str = "rho",
    on: str = "original",
    common: bool = True,
    intercept: bool = True,
    ridge: float = 0,
    cv: Rule = DEFAULT,
) -> Scan:
    """S-map skill for each θ. Skill that rises above θ = 0 suggests nonlinearity; `nonlinearity_test` tests it.

    The options are those of `smap` and `scan_E`. Every θ is scored on the same times.

    >>> from edmviz import data, embed
    >>> scan_theta(embed(data.logistic(), E=1)).best
    10.0
    """
    thetas = [number("theta", value) for value in values_of("theta", theta)]
    method, library = SMap(0, bool(intercept), number("ridge", ridge)), library_of(as_space(space), cv)
    fits: dict[float, Fit] = {
        value: SMapFit(space, cv, replace(method, theta=value)).primed(library, predicted[0])
        for value, predicted in zip(thetas, method.sweep(library, thetas)[0], strict=True)
    }
    return Scan("theta", fits, by, on, common)
