"""Simplex on a stack of surrogates at once. `Simplex.held_out` on each in turn is the plain twin."""

from dataclasses import replace

import numpy as np

from edmviz.basics.arrays import Floats
from edmviz.core.library import Library
from edmviz.core.simplex import Simplex, average
from edmviz.core.state import StateSpace

from .neighbours import distances, rank

STACKED_CELLS = 250_000  # Up to this many focal × library pairs, surrogates are searched as one stack.


def simplex_on_stack(library: Library, stack: StateSpace) -> Floats:
    """Held-out predictions, (surrogate, focal), with the library's rows and the stack's values."""
    if len(library.focal) * len(library.pool) <= STACKED_CELLS:
        rows, apart = rank(library, slice(None), library.pool, distances(library, stack=stack.X), stack.E + 1)
        y = np.broadcast_to(stack.y, stack.X.shape[:2])
        return average(y[np.arange(len(y))[:, None, None], rows], apart)
    predicted = []  # A long series: one surrogate at a time, through the tree.
    for i in range(len(stack.X)):
        values = {name: each if each.ndim == 1 else each[i] for name, each in stack.values.items()}
        predicted.append(Simplex().held_out(replace(library, space=replace(stack, values=values))))
    return np.array(predicted)
