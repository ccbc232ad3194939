"""Convergent cross mapping (Sugihara et al. 2012): a cause leaves its mark in the history of its effect.

1. Reconstruct the state space from lags of the effect, and take the cause as each point's outcome.
2. Draw a library of L points at random.
3. Estimate the cause at each time from its neighbours in that library.
4. Score the estimates by their correlation ρ with the cause. For a true cause, ρ rises with L.
"""

from dataclasses import replace

import numpy as np

from edmviz.basics.arrays import Bools, Floats, Ints

from .library import Library
from .model import Method


def cross_map_skill(method: Method, library: Library) -> float:
    """ρ between the cause and its estimates; with groups, about each group's own means."""
    return float(library.correlation(library.space.y[library.focal], method.held_out(library)))


def draw_libraries(rows: int, samples: int, random: np.random.Generator) -> Ints:
    """The turn at which each row joins each sample, (samples, rows). A library of L holds the turns below L."""
    return random.permuted(np.tile(np.arange(rows, dtype=np.int32), (samples, 1)), axis=1)


def convergence(method: Method, library: Library, drawn: list[Bools]) -> Floats:
    """ρ from each drawn library, (sizes, samples)."""
    return np.array(
        [
            [cross_map_skill(method, replace(library, pool=library.pool[kept])) for kept in samples]
            for samples in drawn
        ]
    )
