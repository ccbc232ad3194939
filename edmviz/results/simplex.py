"""`simplex`, and its result."""

from edmviz.basics.arguments import checks_names
from edmviz.basics.checks import whole
from edmviz.basics.errors import DataError
from edmviz.core.rules import DEFAULT, Rule
from edmviz.core.simplex import Simplex
from edmviz.core.state import StateSpace
from edmviz.inputs.embedding import as_space

from .fit import Fit


class SimplexFit(Fit):
    """The result of `simplex`."""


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
