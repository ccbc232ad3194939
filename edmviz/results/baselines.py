"""Naive forecasts to beat. Each learns from the same library as the fit, and starts from the same moment."""

import numpy as np

from edmviz.basics.arrays import Floats
from edmviz.core.library import Library
from edmviz.core.linear import Linear

from .autoregression import best_order

BEST_ORDER = "best-order AR"


def naive_forecasts(library: Library) -> dict[str, Floats]:
    """Each baseline's prediction from every focal row, in the user's units."""
    space, focal = library.space, library.focal
    forecasts = {"mean": _mean(library), "last value": last_value(library)} | regressions(library)
    if space.removal:
        forecasts[f"{space.removal} alone"] = space.restore(-space.start[focal], focal)
    return forecasts


def regressions(library: Library) -> dict[str, Floats]:
    """The linear baselines: on the fit's own coordinates, and on as many of the series' lags as suit it."""
    space, linear = library.space, Linear().held_out(library)
    forecasts = {"linear AR": space.restore(linear, library.focal)}
    if space.horizon > 0:
        forecasts[BEST_ORDER] = space.restore(best_order(library, otherwise=linear), library.focal)
    return forecasts


def _mean(library: Library) -> Floats:
    """The mean of the library's observations: of the focal row's own group, where it has any."""
    space = library.space
    pairs = np.column_stack([space.observed, np.ones(len(space.timeline))])
    sums = library.totals(pairs[library.pool])
    if space.timeline.groups is not None:
        for place, own in library.groups():
            own_sums = own.totals(pairs[own.pool])
            sums[place] = np.where(own_sums[:, 1:] > 0, own_sums, sums[place])
    return sums[:, 0] / sums[:, 1]


def last_value(library: Library) -> Floats:
    """The latest observation known when the prediction is made; the mean, where there is none."""
    space, focal, group = library.space, library.focal, library.space.timeline.group
    values = space.values[space.target]
    latest = np.maximum.accumulate(np.where(np.isnan(values), -1, np.arange(len(values))))
    origin = focal + space.origin
    rows = np.where(origin >= 0, latest[np.maximum(origin, 0)], -1)
    known = (rows >= 0) & (group[rows] == group[focal])
    if known.all():
        return values[rows]
    return np.where(known, values[rows], _mean(library))
