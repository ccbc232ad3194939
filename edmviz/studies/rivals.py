"""The strongest simple rival: a regression that has its pick of scale, order and season.

A fit's own baselines share its scale, and on the wrong scale a regression is too easy to beat.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product

import numpy as np
import scipy

from edmviz.basics.arrays import Floats
from edmviz.basics.errors import DataError
from edmviz.core.metrics import autocorrelation
from edmviz.core.season import Removal
from edmviz.core.state import StateSpace
from edmviz.inputs.cv import library_of
from edmviz.results.baselines import BEST_ORDER, regressions
from edmviz.results.fit import Fit

BEST_SCALE = "best-scale AR"


def advantage(errors: Floats, rival: Floats) -> float:
    """The one-sided p that absolute `errors` are smaller than the rival's (a Diebold–Mariano test)."""
    gain = rival - errors
    if len(gain) < 3 or gain.mean() <= 1e-6 * rival.mean():
        return 1.0
    memory = min(max(autocorrelation(gain), 0), 0.9)  # Runs of good luck count as fewer years.
    n = len(gain) * (1 - memory) / (1 + memory)
    return float(
        scipy.special.stdtr(max(n - 1, 1), -gain.mean() / max(gain.std(ddof=1), 1e-300) * np.sqrt(n))
    )


def best_regression(fit: Fit) -> Floats:
    """The forecasts, at a fit's own times, of whichever regression did best. So it has the benefit of hindsight."""
    observed = fit.pairs()[0]
    return min(_regressions(fit), key=lambda predicted: float(np.abs(predicted - observed).mean()))


def _regressions(fit: Fit) -> Iterator[Floats]:
    yield fit.naive["linear AR"]
    yield fit.naive[BEST_ORDER]
    for view in _other_views(fit.space):
        with suppress(DataError):  # Such as a season that has not been seen twice.
            library = library_of(view, fit.cv)
            if np.isin(fit.library.focal, library.focal).all():
                same_times = np.searchsorted(library.focal, fit.library.focal)
                for predicted in regressions(library).values():
                    yield predicted[same_times]


def _other_views(space: StateSpace) -> Iterator[StateSpace]:
    """The same lags of the counts, their roots and their logs; and of each, less any season."""
    lowest, year = np.nanmin(space.values[space.target]), space.timeline.per_year
    scales = [None] if lowest < 0 else [None, "sqrt", "log" if lowest > 0 or space.zeros else "log1p"]
    season = space.removal or (Removal(year) if year else None)
    as_given = {name: each for name, each in space.transforms.items() if each and name != space.target}
    drivers = [{}, as_given] if as_given else [{}]  # Plain, and on the fit's own scale.
    for scale, removal, others in product(scales, [None, season] if season else [None], drivers):
        if (scale, removal, others) != (space.transforms.get(space.target), space.removal, as_given):
            yield replace(space, transforms={**others, space.target: scale}, removal=removal)
