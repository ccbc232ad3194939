"""Simplex projection (Sugihara and May 1990): a weighted average of where the nearest neighbours went."""

from dataclasses import dataclass

import numpy as np

from edmviz.basics.arrays import Floats
from edmviz.basics.errors import DataError, whole
from edmviz.core.fast.neighbours import nearest
from edmviz.core.library import DEFAULT, Library, Rule
from edmviz.core.state import Space
from edmviz.core.trace import Trace
from edmviz.inputs.embedding import as_space

from .fit import Fit


def closeness(distances: Floats, axis: int = -1) -> Floats:
    """exp(−d/d₁), for distances sorted along `axis`.

    When d₁ is 0 the formula fails, and its limit applies: the exact matches share all the weight.
    """
    first = distances.take([0], axis=axis)
    if first.all():
        return np.exp(distances / -first)
    return np.where(first > 0, np.exp(distances / -np.where(first > 0, first, 1)), distances == 0)


def average(outcomes: Floats, distances: Floats, axis: int = -1) -> Floats:
    """The simplex prediction from neighbours' outcomes and distances."""
    weights = closeness(distances, axis)
    return (weights * outcomes).sum(axis=axis) / weights.sum(axis=axis)


@dataclass(frozen=True)
class Simplex:
    """The simplex method with `k` neighbours; E + 1 if None."""

    k: int | None = None

    def __str__(self) -> str:
        return "simplex"

    def predict(self, library: Library) -> Floats:
        rows, distances = nearest(library, self.k or library.space.E + 1)
        return average(library.space.y[rows], distances)

    def trace(self, library: Library) -> Trace:
        (rows,), (distances,) = nearest(library, self.k or library.space.E + 1)
        raw = closeness(distances)
        return Trace(
            library, rows, distances, raw, raw / raw.sum(), float(average(library.space.y[rows], distances))
        )


class SimplexFit(Fit):
    """The result of `simplex`."""


def simplex(space: Space, *, k: int | None = None, cv: Rule = DEFAULT) -> SimplexFit:
    """Predict each time from the `k` nearest points in its library, weighted by exp(−d/d₁).

    Args:
        space: A state space from `embed`.
        k: The number of neighbours. The default, E + 1, is the fewest that can surround a point.
        cv: Which rows each prediction may use: `LeaveOneOut`, `Split`, `KFold` or `Forward`.

    >>> from edmviz import data, embed
    >>> simplex(embed(data.logistic(), E=1)).skill.rho > 0.99
    True
    """
    fit = SimplexFit(as_space(space), cv, Simplex(k))
    if k is not None and whole("k", k) > (fewest := fit.library.sizes().min()):
        raise DataError(f"k={k} neighbours are more than the {fewest} rows in the smallest library. Lower k.")
    return fit.announce()
