"""`gp`: check the user's choices, and fit a plain or a hierarchical Gaussian process."""

import numpy as np
from numpy.typing import ArrayLike

from edmviz.basics.arguments import checks_names
from edmviz.basics.checks import number, one_of, whole
from edmviz.basics.errors import DataError, listing
from edmviz.core.gp import GP
from edmviz.core.hierarchical import HierarchicalGP
from edmviz.core.kernel import Hyper
from edmviz.core.state import StateSpace
from edmviz.inputs.cv import DEFAULT, Rule
from edmviz.inputs.embedding import as_space

from .gp_fit import GPFit
from .hierarchical import HierarchicalFit


@checks_names
def gp(
    space: StateSpace,
    *,
    cv: Rule = DEFAULT,
    hierarchical: bool = False,
    similarity: float | None = None,
    starts: int = 3,
    phi: ArrayLike | None = None,
    signal: float | None = None,
    noise: float | None = None,
) -> GPFit:
    """Fit a Gaussian process, whose priors switch off coordinates that do not help. At most 2,000 rows.

    Coordinates and outcome are standardised. Under `LeaveOneOut` the hyperparameters are fitted once, to
    all rows, and the held-out predictions follow in closed form. The other rules fit them to training rows.

    Args:
        space: A state space from `embed`.
        hierarchical: Give each group its own map, which borrows from the others as far as they prove alike
            (Munch et al. 2017). Without it, groups share one map. For groups of different size, embed with
            `scale="group"`.
        similarity: Fixes how alike the groups' maps are, from 0 (independent) to 1 (identical).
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
    starts = whole("starts", starts, 1, 100)
    if one_of("setting of hierarchical called", hierarchical, [True, False]):
        _check_groups(space)
        if similarity is not None:
            similarity = number("similarity", similarity, 0, 1)
        elif fixed is not None:
            raise DataError("To fix a hierarchical GP, give similarity too, with phi, signal and noise.")
        method = HierarchicalGP(fixed=fixed, starts=starts, similarity=similarity)
        return HierarchicalFit(space, cv, method).checked()
    if similarity is not None:
        raise DataError("similarity= says how alike the groups are. Add hierarchical=True, or leave it out.")
    return GPFit(space, cv, GP(fixed=fixed, starts=starts)).checked()


def _check_groups(space: StateSpace) -> None:
    if space.timeline.groups is None:
        raise DataError(
            "A hierarchical GP pools several groups, and this is one series. Name the column of sites with "
            "group= in edm.embed, or leave out hierarchical=."
        )
    taking_part = space.timeline.groups[np.unique(space.timeline.group[space.usable])]
    if len(taking_part) < 2:
        raise DataError(
            f"A hierarchical GP needs two groups or more, and only {listing(taking_part)} has a time with all "
            "its lags and its outcome known. Add groups, lower E, or leave out hierarchical=."
        )
