"""The fair rival: a linear model on the series' own lags, whose order each prediction chooses from its library.

A regression on EDM's coordinates is handicapped when they are too few, too many or too far apart.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from edmviz.basics.arrays import Floats, Ints
from edmviz.core.fast.linear import residual_variances
from edmviz.core.library import Library
from edmviz.core.linear import Linear
from edmviz.core.rules import derived
from edmviz.core.state import StateSpace
from edmviz.inputs.embedding import own_lags, vary_lags

MOST_LAGS = 13  # A year of months, and one more.
ENOUGH_ROWS = 3000  # To choose an order on. A longer library is thinned for that.
LEAST_ROWS = 10  # For a group to have a model of its own.


def best_order(library: Library, otherwise: Floats) -> Floats:
    """Held-out predictions on the modelled scale. A row whose latest value is missing takes `otherwise`."""
    on_lags: Callable[[int], StateSpace] = partial(_space_on_own_lags, library.space)
    if library.space.timeline.groups is None or library.space.by_group:
        return _chosen(library, on_lags, otherwise)
    # Unscaled groups differ in level, and one line through them all would be no rival.
    predicted, on_lags = _chosen(library, on_lags, otherwise), cache(on_lags)
    for place, own in library.groups():
        if own.sizes().min() >= LEAST_ROWS:
            predicted[place] = _chosen(own, on_lags, predicted[place])
    return predicted


def _space_on_own_lags(space: StateSpace, order: int) -> StateSpace:
    return vary_lags(space, own_lags(space.target, order))


def _within(library: Library, space: StateSpace) -> Library:
    """The library on other lags, less the rows that lack them, or that they bring the predicted value into."""
    near = library.near
    if near:
        near = near | derived(space)
    return replace(library, space=space, near=near, pool=library.pool[space.usable[library.pool]])


def _chosen(library: Library, on_lags: Callable[[int], StateSpace], otherwise: Floats) -> Floats:
    """Predict each focal row by the order that BIC prefers, or as near to it as the row's lags allow."""
    fewest, focal = int(library.sizes().min()), library.focal
    # Orders are compared on the same rows. Gaps leave fewer for each further lag, so keep at least half.
    for most in range(min(MOST_LAGS, math.isqrt(fewest)), 0, -1):
        widest = _within(library, on_lags(most))
        if widest.sizes().min() >= max(most + 4, fewest / 2 if most > 1 else 0):
            break
    else:
        return otherwise.copy()
    lags_known = np.cumprod(~np.isnan(widest.space.X[focal]), axis=1).sum(axis=1)
    stride = 1 + widest.sizes().min() // ENOUGH_ROWS
    orders = np.minimum(_by_bic(replace(widest, pool=widest.pool[::stride])), lags_known)
    predicted = otherwise.copy()
    for order in np.unique(orders[orders > 0]).tolist():
        these = orders == order
        predicted[these] = Linear().held_out(replace(_within(library, on_lags(order)), focal=focal[these]))
    return predicted


def _by_bic(library: Library) -> Ints:
    """For each focal row, the number of coordinates with the lowest BIC (Schwarz 1978).

    On short and skewed series it forecasts better than AIC, which takes too many lags.
    """
    n, slopes = library.sizes()[:, None], np.arange(1, library.space.E + 1)
    return (n * np.log(residual_variances(library)) + slopes * np.log(n)).argmin(axis=1) + 1
