"""Naive forecasts to beat. Each learns from the same library as the fit, and starts from the same moment."""

import numpy as np

from edmviz.basics.arrays import Floats
from edmviz.core.library import Library
from edmviz.core.linear import Linear


def naive_forecasts(library: Library) -> dict[str, Floats]:
    """Each baseline's prediction from every focal row, in the user's units."""
    space, focal = library.space, library.focal
    mean = _mean(library)
    forecasts = {
        "mean": mean,
        "last value": _last_value(library, mean),
        "linear AR": space.restore(Linear().held_out(library), focal),
    }
    if space.removal:
        forecasts[f"{space.removal} alone"] = space.restore(-space.start[focal], focal)
    return forecasts


def _mean(library: Library) -> Floats:
    """The mean of the library's observations: of the focal row's own group, where it has any."""
    space, group = library.space, library.space.timeline.group
    pairs = np.column_stack([space.observed, np.ones(len(group))])
    sums = library.totals(pairs)
    for member in np.unique(group[library.focal]) if space.timeline.groups is not None else []:
        own = library.totals(np.where(group[:, None] == member, pairs, 0))
        use = (group[library.focal] == member) & (own[:, 1] > 0)
        sums[use] = own[use]
    return sums[:, 0] / sums[:, 1]


def _last_value(library: Library, otherwise: Floats) -> Floats:
    """The latest observation known when the prediction is made."""
    space, focal, group = library.space, library.focal, library.space.timeline.group
    values = space.values[space.target]
    latest = np.maximum.accumulate(np.where(np.isnan(values), -1, np.arange(len(values))))
    origin = focal + space.origin
    rows = np.where(origin >= 0, latest[np.maximum(origin, 0)], -1)
    return np.where((rows >= 0) & (group[rows] == group[focal]), values[rows], otherwise)
