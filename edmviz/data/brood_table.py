"""A simulated salmon stock, as a brood table, whose response to temperature depends on its abundance."""

import math

import numpy as np
import pandas as pd

from edmviz.basics.arguments import checks_names
from edmviz.basics.arrays import Floats, Seed
from edmviz.basics.checks import generator, number

from .simulate import BURN_IN, index, portable, shocks, with_burn_in

AGE4 = 0.85  # The share of each brood that returns at four; the rest return at five.


def typical_recruits(spawners: Floats | float, temperature: Floats, interaction: float) -> Floats:
    """The recruits of `temperature_stock` before noise."""
    per_degree = -0.3 + interaction * np.tanh(3 * (spawners - 1))
    return spawners * np.exp(1.6 - 0.8 * spawners + per_degree * (temperature - 10))


@checks_names
def temperature_stock(
    T: int = 60, *, interaction: float = 0.4, noise: float = 0.2, obs_noise: float = 0, rng: Seed = 0
) -> pd.DataFrame:
    """`spawners`, recruits at `age4` and `age5` (all in millions), and each brood's sea `temperature` (°C).

    R = S·exp(1.6 − 0.8·S + γ·(U − 10) + noise), where U is the temperature and
    γ = −0.3 + interaction·tanh(3·(S − 1)). With `interaction=0` that is the extended Ricker model. As it
    grows, warmth harms a small brood more and a large one less; beyond 0.3, warmth helps a large one.

    A fishery takes from 20% to 80% of each year's returns, at random, and the rest spawn (kept within 0.01
    to 5 million). Temperatures are independent, with a standard deviation of 1 °C. The stock has no dominant
    cycle line, so forecast it with `cycle=1`. Both noises are lognormal; `obs_noise` blurs each count of fish.
    """
    strength = number("interaction", interaction, 0, 1)
    steps = with_burn_in(T)
    sea, fishery, chance = generator(rng).integers(2**32, size=3).tolist()
    temperature = generator(sea).normal(10, 1, steps)
    escaping = generator(fishery).uniform(0.2, 0.8, steps)
    process, blur = shocks(chance, (steps, 3), noise, obs_noise)
    spawners, recruits = [], [2.0] * 5
    for warmth, share, shock in zip(temperature, escaping, process[:, 0], strict=True):
        returns = AGE4 * recruits[-4] + (1 - AGE4) * recruits[-5]
        parents = portable(share * returns, 0.01, 5)
        spawners.append(parents)
        recruits.append(portable(float(typical_recruits(parents, warmth, strength)) * math.exp(shock)))
    fish = np.column_stack([spawners, np.outer(recruits[5:], [AGE4, 1 - AGE4])]) * np.exp(blur)
    table = np.column_stack([fish, temperature])[BURN_IN:]
    return pd.DataFrame(table, index(T).rename("brood year"), ["spawners", "age4", "age5", "temperature"])
