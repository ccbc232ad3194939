"""Held-out predictions for a stack of surrogates at once. Fitting each in turn is the plain twin."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from edmviz.basics.arrays import Floats, Ints, chunks
from edmviz.core.library import Library
from edmviz.core.simplex import Simplex, average
from edmviz.core.state import StateSpace

from .neighbours import distances, rank
from .regression import sweep

STACKED_CELLS = 250_000  # Up to this many focal × library pairs, surrogates are searched as one stack.


def some(stack: StateSpace, which: int | slice | Ints) -> StateSpace:
    """Some of a stack's surrogates; or one, as an ordinary space."""
    values = {name: each if each.ndim == 1 else each[which] for name, each in stack.values.items()}
    return replace(stack, values=values)


def _height(stack: StateSpace) -> int:
    return max(len(each) for each in stack.values.values() if each.ndim > 1)


def _pieces(library: Library, stack: StateSpace) -> Iterator[StateSpace]:
    """The stack on the library's coordinates, as many surrogates at a time as the processor's cache holds."""
    stack = replace(stack, coordinates=library.space.coordinates)
    return (some(stack, part) for part in chunks(_height(stack), len(library.focal) * len(library.pool)))


def simplex_on_stack(library: Library, stack: StateSpace) -> Floats:
    """Held-out predictions, (surrogate, focal), with the library's rows and the stack's values."""
    predicted: list[Floats] = []
    for piece in _pieces(library, stack):
        if len(library.focal) * len(library.pool) <= STACKED_CELLS:
            rows, apart = rank(
                library, slice(None), library.pool, distances(library, stack=piece.X), piece.E + 1
            )
            y = np.broadcast_to(piece.y, piece.X.shape[:2])
            predicted.extend(average(y[np.arange(len(y))[:, None, None], rows], apart))
        else:  # A long series goes through the tree.
            spaces = (some(piece, i) for i in range(_height(piece)))
            predicted.extend(Simplex().held_out(replace(library, space=space)) for space in spaces)
    return np.array(predicted)


def smap_errors_on_stack(library: Library, stack: StateSpace, thetas: Sequence[float]) -> Floats:
    """The S-map's mean absolute error, (surrogate, θ)."""
    errors = []
    for piece in _pieces(library, stack):
        predicted, _ = sweep(library, thetas, intercept=True, ridge=0, stack=piece)
        errors.append(np.abs(predicted - piece.y[:, library.focal]).mean(axis=-1).T)
    return np.concatenate(errors)
