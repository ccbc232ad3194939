"""The extended Ricker model against EDM, on many simulated stocks."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from edmviz.basics.checks import values_of, whole
from edmviz.data.brood_table import temperature_stock

from .brood_table import read_broods
from .broods import Fold, broods_of
from .models import cycle_mean, edm, ricker

LENGTHS = (15, 20, 30, 40, 60, 100, 200)
TESTED = 150  # Later broods, the same for every length.


def contest(
    interaction: float, noise: float, *, lengths: Sequence[int] = LENGTHS, replicates: int = 12
) -> pd.DataFrame:
    """Each model's MAE over that of the training mean, by length and replicate.

    Both learn from a stock's first broods, and predict the recruits of `TESTED` later ones from their
    spawners and temperature. Replicate i is `temperature_stock` with `rng=i`. The limits are
    10,000 broods and 1,000 replicates.
    """
    lengths = [whole("A length", length, 1, 10_000) for length in values_of("lengths", lengths)]
    later, errors = max(lengths) + np.arange(TESTED), {}
    for seed in range(whole("replicates", replicates, 1, 1000)):
        table = temperature_stock(int(later[-1]) + 1, interaction=interaction, noise=noise, rng=seed)
        broods = broods_of(read_broods(table), ["temperature"])
        recruits = broods.recruits[:, later].sum(axis=0)
        for length in lengths:
            fold = Fold(broods, later, np.arange(length))
            by_ricker, by_edm, naive = (
                np.abs(model(fold, ("temperature",)).mean.sum(axis=0) - recruits).mean()
                for model in (ricker, edm, cycle_mean)
            )
            errors[length, seed] = by_ricker / naive, by_edm / naive
    index = pd.MultiIndex.from_tuples(errors, names=["length", "replicate"])
    return pd.DataFrame(errors.values(), index, ["ricker", "edm"]).sort_index()
