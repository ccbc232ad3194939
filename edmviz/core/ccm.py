"""Convergent cross mapping (Sugihara et al. 2012): a cause leaves its mark in the history of its effect.

1. Reconstruct the state space from lags of the effect, and take the cause as each point's outcome.
2. Draw a library of L points at random.
3. Estimate the cause at each time from its neighbours in that library.
4. Score the estimates by their correlation ρ with the cause. For a true cause, ρ rises with L.
"""

from dataclasses import replace

import numpy as np

from edmviz.basics.arrays import Bools, Floats

from .library import Library
from .metrics import correlation
from .model import Method


def cross_map_skill(method: Method, library: Library) -> float:
    """ρ between the cause and its estimates."""
    return float(correlation(library.space.y[library.focal], method.held_out(library)))


def draw_libraries(rows: int, size: int, samples: int, random: np.random.Generator) -> Bools:
    """Which of the pool's rows are in each library of `size`, (samples, rows), drawn without replacement."""
    return random.permuted(np.tile(np.arange(rows), (samples, 1)), axis=1) < size


def convergence(method: Method, library: Library, drawn: list[Bools]) -> Floats:
    """ρ from each drawn library, (sizes, samples)."""
    return np.array(
        [
            [cross_map_skill(method, replace(library, pool=library.pool[kept])) for kept in samples]
            for samples in drawn
        ]
    )
