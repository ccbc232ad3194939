"""Array types, and the memory budget that keeps long series from building a T × T matrix."""

from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.integer[Any]]
Bools: TypeAlias = NDArray[np.bool_]
Seed: TypeAlias = int | np.random.Generator | np.random.SeedSequence | None
# What users may give as data. The index, or else the position, is the time.
Table: TypeAlias = pd.DataFrame | pd.Series | NDArray[Any] | Sequence[float] | dict[Any, Any]

CELLS = 250_000  # Numbers in one working block: 2 MB, which stays in the processor's cache.

# Linux's allocator hands freed memory back to the system once it passes twice the largest array yet freed. Asking for
# it again for every block can double a fit's time. So free one large array now. It is never written to, and costs nothing.
np.empty(8 * CELLS)


def chunks(n: int, width: int, cells: int = CELLS) -> Iterator[slice]:
    """Cut `n` rows of `width` numbers each into slices of about `cells` numbers."""
    size = max(1, cells // max(1, width))
    return (slice(start, min(n, start + size)) for start in range(0, n, size))


def pairs_of(n: int) -> tuple[Ints, Ints, Ints]:
    """Each pair i ≤ j of `n` columns, and a symmetric table of where each pair stands among them."""
    i, j = np.triu_indices(n)
    place = np.empty((n, n), dtype=int)
    place[i, j] = place[j, i] = np.arange(len(i))
    return i, j, place


def runs_of(counts: Ints) -> tuple[Ints, Ints]:
    """For runs of so many items, laid end to end: the run that each item is in, and its place in that run.

    >>> runs_of(np.array([2, 0, 3]))
    (array([0, 0, 2, 2, 2]), array([0, 1, 0, 1, 2]))
    """
    run = np.repeat(np.arange(len(counts)), counts)
    first_item = np.cumsum(counts) - counts
    return run, np.arange(len(run)) - first_item[run]
