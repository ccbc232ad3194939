"""Allowing for many tests, by the step-down maximum of Westfall and Young (1993).

1. Put every pair on one scale: how far its skill stands above its own surrogates', in their standard deviations.
2. Each round of surrogates is a whole network with no links. Ask how often its best pair beats the real best pair.
3. Set that pair aside, in the data and in the surrogates, and ask the same of the next best.

Since p counts networks and not pairs, it can fall to 1/(n + 1) however many pairs there are.
"""

import numpy as np

from edmviz.basics.arrays import Floats
from edmviz.studies import repeat


def standardised(skills: Floats) -> Floats:
    """Fisher's z of each ρ, (draws, pairs), less its pair's mean and over its standard deviation."""
    z = np.arctanh(np.clip(skills, -0.999999, 0.999999))
    spread = z.std(axis=0)
    return (z - z.mean(axis=0)) / np.where(spread > 1e-9, spread, np.inf)


def adjusted_p(rho: Floats, null: Floats) -> Floats:
    """For each pair, the chance that any unlinked pair would stand out as far. `null` is (surrogates, pairs)."""
    scores = standardised(np.vstack([rho, null]))  # The data count as one draw, like any other.
    weakest_first = np.argsort(scores[0], kind="stable")
    real, drawn = scores[0, weakest_first], scores[1:, weakest_first]
    p = repeat.p_value(real, np.maximum.accumulate(drawn, axis=1))
    adjusted = np.empty(len(rho))
    strongest_first = np.flip(weakest_first)  # No pair does better than a stronger one.
    adjusted[strongest_first] = np.maximum.accumulate(np.flip(p))
    return np.maximum(adjusted, repeat.p_value(rho, null))
