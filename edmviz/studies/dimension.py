"""Allowing for the choice of E in the nonlinearity test.

The E at which simplex was luckiest is also one at which the S-map tends to be, so a test at that E finds
nonlinearity twice as often as it should. The cure is to let each surrogate choose its own E in the same way.
"""

import numpy as np

from edmviz.basics.arrays import Floats, Seed
from edmviz.basics.errors import DataError
from edmviz.core.fast.stacks import simplex_on_stack, smap_errors_on_stack, some
from edmviz.core.metrics import correlation
from edmviz.core.state import StateSpace
from edmviz.core.surrogates import Null
from edmviz.inputs.cv import Rule, library_of
from edmviz.inputs.embedding import spacing

from .scans import Scan, scan_of_E


def scan_that_chose(space: StateSpace, cv: Rule) -> Scan | None:
    """The default scan of E, if the space's E is its winner, and so may well have come from it."""
    if (tau := spacing(space)) is None:
        return None
    try:
        scan = scan_of_E(space, None, tau, cv)
    except DataError:
        return None
    return scan if scan.best == space.E and len(scan.fits) > 1 else None


def gains_at_own_choice(scan: Scan, cv: Rule, thetas: list[float], null: Null, n: int, seed: Seed) -> Floats:
    """The S-map's gain on each of `n` surrogates, at the setting that the scan would choose for it."""
    libraries = [fit.library for fit in scan.fits.values()]
    space = scan.fit.library.space
    stack = null.stack(space, space.values, n, seed)
    merits = []
    for library, scored in zip(libraries, scan.scored.values(), strict=True):
        observed, predicted = stack.y[:, library.focal[scored]], simplex_on_stack(library, stack)[:, scored]
        if scan.by == "rho":
            merits.append(correlation(observed, predicted))
        else:
            merits.append(-(np.abs(predicted - observed) ** (1 if scan.by == "mae" else 2)).mean(axis=1))
    chosen, gains = np.argmax(merits, axis=0), np.empty(n)
    for choice in np.unique(chosen):
        library = library_of(list(scan.fits.values())[choice].space, cv)
        these = np.flatnonzero(chosen == choice)
        errors = smap_errors_on_stack(library, some(stack, these), thetas)
        gains[these] = errors[:, 0] - errors.min(axis=1)
    return gains
