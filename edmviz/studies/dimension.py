"""Allowing for the choice of E in the nonlinearity test.

The E at which simplex was luckiest is also one at which the S-map tends to be, so a test at that E finds
nonlinearity twice as often as it should. The cure is to let each surrogate choose its own E in the same way.
"""

from dataclasses import replace

import numpy as np

from edmviz.basics.arrays import Floats, Seed
from edmviz.basics.errors import DataError
from edmviz.core.fast.regression import sweep
from edmviz.core.fast.stacks import simplex_on_stack
from edmviz.core.metrics import correlation
from edmviz.core.rules import Rule, library_of
from edmviz.core.state import StateSpace
from edmviz.core.surrogates import Null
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
        own = replace(stack, coordinates=library.space.coordinates)
        observed, predicted = own.y[:, library.focal[scored]], simplex_on_stack(library, own)[:, scored]
        if scan.by == "rho":
            merits.append(correlation(observed, predicted))
        else:
            merits.append(-(np.abs(predicted - observed) ** (1 if scan.by == "mae" else 2)).mean(axis=1))
    chosen, gains = np.argmax(merits, axis=0), np.empty(n)
    for choice in np.unique(chosen):
        library = library_of(list(scan.fits.values())[choice].space, cv)
        values = {name: v[chosen == choice] for name, v in stack.values.items()}
        own = replace(stack, values=values, coordinates=library.space.coordinates)
        predicted = sweep(library, thetas, intercept=True, ridge=0, stack=own)[0]
        errors = np.abs(predicted - own.y[:, library.focal]).mean(axis=-1)
        gains[chosen == choice] = errors[0] - errors.min(axis=0)
    return gains
