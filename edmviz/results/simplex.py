"""`simplex`, and its result."""

from edmviz.basics.arguments import checks_names
from edmviz.basics.checks import whole
from edmviz.basics.errors import DataError
from edmviz.core.fast.neighbours import nearest
from edmviz.core.library import Library
from edmviz.core.simplex import Simplex, average, closeness
from edmviz.core.state import StateSpace
from edmviz.inputs.cv import DEFAULT, Rule
from edmviz.inputs.embedding import as_space

from .fit import Fit
from .trace import Trace, trace_of


class SimplexFit(Fit):
    """The result of `simplex`."""


class SimplexTrace(Trace):
    """A simplex prediction."""


@trace_of.register
def simplex_trace(method: Simplex, library: Library, stage: Library | None = None) -> SimplexTrace:
    (rows,), (distances,) = nearest(library, method.k or library.space.E + 1)
    weights, prediction = closeness(distances), average(library.space.y[rows], distances)
    return SimplexTrace(library, rows, distances, weights, weights / weights.sum(), float(prediction))


@checks_names
def simplex(space: StateSpace, *, k: int | None = None, cv: Rule = DEFAULT) -> SimplexFit:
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
    return fit.checked()
